"""Computing the references that a cache lacks."""

from collections.abc import Sequence

from ...datasets import InfeasibleError, InputError, Instance, NoPlanError
from ...datasets.files import PathLike
from ...datasets.record import require_all
from ...heuristics import SolverError, solve
from ...heuristics.methods import require_honoured
from ...heuristics.solving import prepare_for
from ..parallel.workers import Jobs, Progress, Workers, at_most
from .cache import Attempt, Reference, ReferenceCache, key_of, reference_from

DEFAULT_TIME_LIMIT = 10.0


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
    """Each instance's reference, computed where it is missing and stored as soon as it is known.

    With `improve`, unproven references are tried again too, unless `method` has already had as
    much time on them. So an interrupted call resumes when it is repeated.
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
