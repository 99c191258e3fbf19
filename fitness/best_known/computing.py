"""Computing the references that a cache lacks."""

from collections.abc import Sequence

from ...datasets import InfeasibleError, InputError, Instance, NoPlanError
from ...datasets.files import PathLike
from ...datasets.model.plain_values import takes_numpy
from ...datasets.record import require_all
from ...heuristics import SolverError, solve
from ...heuristics.methods import require_honoured
from ...heuristics.solving import prepare_for
from ..parallel.workers import Jobs, Progress, Workers, at_most
from .cache import Attempt, Reference, ReferenceCache, key_of, reference_from

DEFAULT_TIME_LIMIT = 10.0


@takes_numpy
def references(
    instances: Sequence[Instance],
    *,
    method: str = "mip",
    time_limit: float = DEFAULT_TIME_LIMIT,
    improve: bool = False,
    jobs: Jobs = None,
    cache: PathLike | None = None,
    progress: Progress | None = None,
) -> list[Reference]:
    """Get each instance's best known cost and bound, and compute those that are missing.

    Each reference is stored as soon as it is known, so an interrupted call resumes when it is
    repeated.

    Args:
        instances: The instances.
        method: `mip` or `search`.
        time_limit: The seconds that the method may take on each instance.
        improve: Whether to try unproven references again too. Those on which `method` has already
            had as much time are left as they are.
        jobs: The number of worker processes, or the client of a Dask cluster. None means one
            process for each processor.
        cache: The folder of references. The default is $LOTSMITH_CACHE, or else the user's cache.
        progress: Called with what is being done, how many instances are finished, and how many
            there are.

    Returns:
        A reference for each instance, in their order. Its `cost` is None where no plan is known.

    Raises:
        InputError: An option is wrong, the method cannot honour a field of an instance, or the
            cache is damaged or cannot be written.
        SolverError: The MIP solver failed. The finished references are kept.
        WorkerError: The workers keep failing.
    """
    require_all(instances, Instance)
    if method not in ("mip", "search"):
        raise InputError(f"method: references come from mip or search, got {method!r}")
    store = ReferenceCache(cache)
    distinct = {key_of(instance): instance for instance in instances}
    cached = {key: store.get(instance) for key, instance in distinct.items()}
    known = {key: reference for key, reference in cached.items() if reference}
    tasks = [
        (instance, method, time_limit)
        for key, instance in distinct.items()
        if key not in known or (improve and _is_worth_trying(known[key], method, time_limit))
    ]
    if tasks and progress:
        progress("computing references", 0, len(tasks))
    for instance, *_ in tasks:
        require_honoured(instance, method)
        prepare_for(instance, method)  # once here, or every worker would compile
    with Workers(at_most(jobs, len(tasks))) as workers:
        for done, (_, reference) in enumerate(workers.run(_attempt, tasks), 1):
            known[reference.key] = store.put(distinct[reference.key], reference)
            if progress:
                progress("computing references", done, len(tasks))
    return [known[key_of(instance)] for instance in instances]


def _is_worth_trying(reference: Reference, method: str, time_limit: float) -> bool:
    if reference.lots is not None and reference.lower_bound is None:  # its proof was withdrawn
        return True
    return not reference.is_proven and not any(
        attempt.method == method and (attempt.time_limit or 0.0) >= time_limit
        for attempt in reference.attempts
    )


def _attempt(_: None, instance: Instance, method: str, time_limit: float) -> Reference:
    from ...heuristics.mip.highs import SETTINGS

    settings = SETTINGS if method == "mip" else {"seed": 0}
    attempt = Attempt(method=method, time_limit=time_limit, settings=settings)
    try:
        plan = solve(instance, method=method, time_limit=time_limit)
    except SolverError:
        raise
    except NoPlanError as error:
        status = "infeasible" if isinstance(error, InfeasibleError) else "no-plan"
        return Reference(
            key=key_of(instance), name=instance.name, status=status, attempts=[attempt]
        )
    return reference_from(instance, plan, attempt)
