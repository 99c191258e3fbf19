"""A whole run of cyclic scheduling, from an instance to its front."""

import sys
from tempfile import TemporaryDirectory

from ...datasets.files import PathLike, read_document, write_document
from ...datasets.model.cyclic import CyclicInstance
from ...datasets.model.plain_values import takes_numpy
from ...fitness.cyclic.judge import Chromosome
from ...fitness.parallel.workers import Jobs, job_count
from ...heuristics.cyclic.seeds import common_cycle
from ..runs.driver import Resources, Watcher, drive, restore
from ..runs.history import Row
from ..runs.run_folder import RunFolder, no_generation_yet, other_data
from .front import ScheduleFront
from .results import conclude
from .search import ScheduleSearch
from .settings import ScheduleSettings

FRONT = "front.json"


@takes_numpy
def schedule(
    instance: CyclicInstance,
    *,
    out: PathLike | None = None,
    settings: ScheduleSettings | None = None,
    jobs: Jobs = None,
    watch: Watcher | None = None,
) -> ScheduleFront:
    """Evolve a Pareto front of cyclic schedules.

    Args:
        instance: The items, with their steady rates.
        out: A run folder to create, from which `resume` can continue. It must be new or empty.
            Without it, no files are kept.
        settings: What decides the result, and when the run ends. The default is
            `ScheduleSettings()`.
        jobs: The number of worker processes, or the client of a Dask cluster. The default is one
            process for each processor. It changes no result.
        watch: Called after each generation, with its row of the history and the share of the run
            that is done, from 0 to 1.

    Returns:
        The front, with a suggested compromise and baselines.

    Raises:
        InputError: The settings do not suit the instance, or `jobs` cannot be used. It is also
            raised if `out` is in use, cannot be written, or is deleted during the run.
        InfeasibleError: The load, or an item's initial stock, rules out every schedule.
        NoPlanError: No schedule that was found meets the given stock.
        WorkerError: The workers keep failing.
    """
    if out is None:
        with TemporaryDirectory(prefix="lotsmith-") as scratch:
            return schedule(instance, out=scratch, settings=settings, jobs=jobs, watch=watch)
    with RunFolder(out) as folder:
        return start(folder, instance, settings or ScheduleSettings(), Resources(jobs, watch=watch))


def start(
    folder: RunFolder, instance: CyclicInstance, settings: ScheduleSettings, resources: Resources
) -> ScheduleFront:
    instance.require_feasible()
    fields = settings.resolved(instance).model_dump(exclude_none=True)
    job_count(resources.jobs)
    data = {"fingerprint": instance.fingerprint}
    folder.create("schedule", fields, data=data, inputs=[instance.to_dict()])
    return complete(folder, resources)


def complete(folder: RunFolder, resources: Resources) -> ScheduleFront:
    """Take a locked folder from wherever it stands to its results."""
    if folder.read_config().outcome:
        return front_in(folder)
    search = _search(folder, resources.jobs)
    # Compile here, once for all workers and before the clock starts.
    search.judge.time(Chromosome(common_cycle(search.judge.instance)))
    with search.workers:
        outcome = drive(search, folder, resources.watch, minimised=_both_ends)
    result = conclude(search, outcome.generations)
    write_document("schedules", folder.root / FRONT, result.to_dict())
    folder.update_config(outcome=outcome)
    return result


def _both_ends(row: Row) -> float:
    """Neither end of the front ever gets worse, so this falls whenever either improves."""
    ends = [figure for name, figure in row.items() if name.startswith("best_")]
    return sum(ends) if row["front"] else sys.float_info.max


def stored_instance(folder: RunFolder) -> CyclicInstance:
    config = folder.read_config_of("schedule")
    found = [CyclicInstance.parse(fields, place) for place, fields in folder.read_inputs().items()]
    if [instance.fingerprint for instance in found] != [(config.data or {}).get("fingerprint")]:
        raise other_data(folder.inputs)
    return found[0]


def _search(folder: RunFolder, jobs: Jobs) -> ScheduleSearch:
    instance = stored_instance(folder)
    settings = ScheduleSettings.parse(folder.read_config().settings, folder.config)
    return ScheduleSearch(instance, settings.resolved(instance), jobs)


def read_front(path: PathLike) -> ScheduleFront:
    """Read the folder of `schedule`, without disturbing a live run.

    Args:
        path: The run folder.

    Returns:
        The front. For an unfinished run it is worked out from the last checkpoint.

    Raises:
        InputError: The folder holds no run of schedules, is damaged, or has no finished generation.
        NoPlanError: An unfinished run has not yet found a schedule that meets the given stock.
    """
    with RunFolder(path) as folder:
        folder.open()
        return front_in(folder)


def front_in(folder: RunFolder) -> ScheduleFront:
    search = _search(folder, 1)
    if folder.read_config().outcome:
        file = folder.root / FRONT
        return ScheduleFront.parse(read_document("schedules", file), file)
    if checkpoint := restore(search, folder):
        return conclude(search, checkpoint.generation)
    raise no_generation_yet(folder)
