"""A whole run of cyclic scheduling, from an instance to its front."""

import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from ...datasets.cyclic import CyclicInstance
from ...datasets.files import PathLike, read_document, write_document
from ...fitness.cyclic.judge import Chromosome
from ...fitness.workers import Jobs, job_count
from ...heuristics.cyclic.seeds import common_cycle
from ..driver import Resources, Watcher, drive, restore
from ..history import Row
from ..run_folder import RunFolder, no_generation_yet, other_data
from .front import ScheduleFront
from .results import conclude
from .search import ScheduleSearch
from .settings import ScheduleSettings

FRONT = "front.json"


def schedule(
    instance: CyclicInstance,
    *,
    out: PathLike | None = None,
    settings: ScheduleSettings | None = None,
    jobs: Jobs = None,
    watch: Watcher | None = None,
) -> ScheduleFront:
    """Evolve a Pareto front of cyclic schedules. With the new folder `out`, it can be resumed.

    `jobs` is a number of worker processes or the client of a Dask cluster. It changes no result.
    """
    if out is None:
        with TemporaryDirectory(prefix="lotsmith-") as scratch:
            return schedule(instance, out=scratch, settings=settings, jobs=jobs, watch=watch)
    instance.require_feasible()
    fields = (settings or ScheduleSettings()).resolved(instance).model_dump(exclude_none=True)
    job_count(jobs)
    folder, data = RunFolder(out), {"fingerprint": instance.fingerprint}
    with folder.created("schedule", fields, data=data, inputs=[instance.to_dict()]):
        return complete(folder, Resources(jobs, watch=watch))


def complete(folder: RunFolder, resources: Resources) -> ScheduleFront:
    """Take a locked folder from wherever it stands to its results."""
    if folder.read_config().outcome:
        return read_front(folder.path)
    search = _search(folder, resources.jobs)
    # Compile here, once for all workers and before the clock starts.
    search.judge.time(Chromosome(common_cycle(search.judge.instance)))
    with search.workers:
        outcome = drive(search, folder, resources.watch, minimised=_both_ends)
    result = conclude(search, outcome.generations)
    write_document("schedules", folder.path / FRONT, result.to_dict())
    folder.update_config(outcome=outcome)
    return result


def _both_ends(row: Row) -> float:
    """Neither end of the front ever gets worse, so this falls whenever either improves."""
    ends = [figure for name, figure in row.items() if name.startswith("best_")]
    return sum(ends) if row["front"] else sys.float_info.max


def stored_instance(path: Path) -> CyclicInstance:
    folder = RunFolder(path)
    config = folder.read_config_of("schedule")
    found = [CyclicInstance.parse(fields, place) for place, fields in folder.read_inputs().items()]
    if [instance.fingerprint for instance in found] != [(config.data or {}).get("fingerprint")]:
        raise other_data(folder.inputs)
    return found[0]


def _search(folder: RunFolder, jobs: Jobs) -> ScheduleSearch:
    instance = stored_instance(folder.path)
    settings = ScheduleSettings.parse(folder.read_config().settings, folder.config)
    return ScheduleSearch(instance, settings.resolved(instance), jobs)


def read_front(path: PathLike) -> ScheduleFront:
    """Read the folder of `schedule`. An unfinished run's front comes from its checkpoint."""
    folder = RunFolder(path)
    search = _search(folder, 1)
    if folder.read_config().outcome:
        file = folder.path / FRONT
        return ScheduleFront.parse(read_document("schedules", file), file)
    if checkpoint := restore(search, folder):
        return conclude(search, checkpoint.generation)
    raise no_generation_yet(folder)
