"""Continuing a run of any kind."""

import logging
from importlib import import_module
from typing import Any

from ...datasets import InputError
from ...datasets.files import PathLike
from ...datasets.model.plain_values import takes_numpy
from ...fitness.parallel.workers import Jobs, Progress, job_count
from ...fitness.versions import differences
from ..settings import Limits
from .driver import Resources, Watcher, limit_reached
from .plugins import require_plugins
from .run_folder import RunFolder

log = logging.getLogger("lotsmith")
#: For each kind of run, the module with its `complete(folder, resources)`, which takes a locked
#: folder from wherever it stands to its results and returns them.
KINDS = {
    "rule": "lotsmith.evolve.rules.rule_run",
    "policy": "lotsmith.evolve.policies.policy_run",
    "study": "lotsmith.evolve.studies.studies",
    "schedule": "lotsmith.evolve.cyclic.run",
}


@takes_numpy
def resume(
    path: PathLike,
    *,
    generations: int | None = None,
    time_limit: float | None = None,
    stagnation: int | None = None,
    jobs: Jobs = None,
    cache: PathLike | None = None,
    progress: Progress | None = None,
    watch: Watcher | None = None,
) -> Any:
    """Continue a run or a study after any kind of stop, or extend a finished one.

    If any limit is given, the given limits replace all of the run's own. They are totals that count
    from the run's first start.

    Args:
        path: The folder that `evolve`, `evolve_policy`, `study` or `schedule` made.
        generations: The last generation.
        time_limit: Seconds of evolution, summed over the first start and all resumes.
        stagnation: The number of generations in a row without improvement that ends the run.
        jobs: The number of worker processes, or the client of a Dask cluster. The default is one
            process for each processor. It changes no result.
        cache: The folder of references. The default is $LOTSMITH_CACHE, or else the user's cache.
        progress: Called while references are computed, with what is being done, how many are
            finished, and how many there are.
        watch: Called after each generation, with its row of the history and the share of the run
            that is done, from 0 to 1.

    Returns:
        What the call that began the run would have returned: a `Run`, a `PolicyRun`, a
            `Study` or a `ScheduleFront`.

    Raises:
        InputError: The folder holds no run, is in use, is damaged, or cannot be written. It is also
            raised if the run is already beyond `generations`, or if a function of yours that it
            uses is not declared or has changed.
        NoPlanError: The single instance has no plan, or no schedule meets the given stock.
        SolverError: The MIP solver failed while it computed a reference.
        WorkerError: The workers keep failing. `resume` continues the run.
    """
    limits = Limits(generations=generations, time_limit=time_limit, stagnation=stagnation)
    with RunFolder(path) as folder:
        return continue_run(folder, limits, Resources(jobs, cache, progress, watch))


def continue_run(folder: RunFolder, limits: Limits, resources: Resources) -> Any:
    """Lock the folder, and take its run to the `limits`, or if they are empty to its own."""
    job_count(resources.jobs)
    kind_of(folder)  # a folder of an unknown kind is left untouched
    folder.reopen()
    require_plugins(folder)
    if limits.limits:
        set_limits(folder, limits)
    _notice_edited_limits(folder)
    config = folder.read_config()
    if not config.outcome and (different := differences(config.versions or {})):
        log.warning(
            "the software has changed since the run began (%s), so the result may differ "
            "from an undisturbed run's",
            different,
        )
    return import_module(KINDS[kind_of(folder)]).complete(folder, resources)


def kind_of(folder: RunFolder) -> str:
    if (kind := folder.read_config().kind) not in KINDS:
        raise InputError(f"{folder.config}: this lotsmith knows no kind {kind!r}; upgrade it")
    return kind


def _notice_edited_limits(folder: RunFolder) -> None:
    """A run whose limits were raised in config.toml is no longer finished."""
    checkpoint = folder.checkpoints.read() if folder.read_config().outcome else None
    if checkpoint and not limit_reached(folder.read_limits(), checkpoint):
        folder.update_config(outcome=None)


def set_limits(folder: RunFolder, limits: Limits) -> None:
    """Give a locked run other limits, after which it is no longer finished."""
    config = folder.read_config()
    if limits.limits == folder.read_limits().limits:
        return
    reached = config.outcome.generations if config.outcome else 0
    if checkpoint := folder.checkpoints.read():
        reached = checkpoint.generation
    if limits.generations is not None and limits.generations < reached:
        raise InputError(
            f"{folder.path}: is already at generation {reached}, and generations is the total, "
            f"got {limits.generations}; for that many more give {reached + limits.generations}"
        )
    folder.update_config(settings={**limits.limits, **config.without_limits}, outcome=None)
