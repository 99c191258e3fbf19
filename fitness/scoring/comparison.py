"""Methods and rules side by side, against the best known costs."""

import logging
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ...datasets import InputError, Instance, NoPlanError
from ...datasets.errors import suggest
from ...datasets.files import PathLike
from ...datasets.model.plain_values import takes_numpy
from ...datasets.record import require_all
from ...datasets.suites import POLICY_SUITE, load_suite
from ...heuristics import Rule, solve
from ...heuristics.methods import METHODS, choose_method, require_honoured
from ...heuristics.solving import prepare_for
from ..best_known.cache import Reference
from ..best_known.computing import references
from ..checking.checker import check
from ..gap import TIE, estimate, relative_gap
from ..parallel.workers import Jobs, Progress, Workers, at_most
from .results import Comparison, Result, Summary

log = logging.getLogger("lotsmith")

CLASSICS = ("dixon-silver", "abc")


class Contender(NamedTuple):
    name: str
    method: str
    rule: Rule | None = None
    time_limit: float | None = None
    seed: int = 0


@takes_numpy
def compare(
    instances: Sequence[Instance] = (),
    *,
    suite: str | None = None,
    methods: Sequence[str] | None = None,
    rules: Mapping[str, Rule] | None = None,
    against: str | None = None,
    time_limit: float | None = None,
    seed: int = 0,
    jobs: Jobs = 1,
    cache: PathLike | None = None,
    progress: Progress | None = None,
) -> Comparison:
    """Run methods and rules on instances, and measure their gaps to the best known costs.

    Missing references are computed first. Every plan goes through the checker.

    Args:
        instances: The instances.
        suite: A bundled suite, whose test instances take the place of `instances`.
        methods: Names in `METHODS`. The default is `dixon-silver` and `abc`, and also `evolved` if
            no rule is given, as far as these honour the instances' fields.
        rules: Rules to run too, each under the name that it gets in the result.
        against: The method or rule that the others are tested against. The default is the first.
            A method that is not among `methods` is run as well.
        time_limit: The seconds that `search` or a method with a MIP may take on each instance.
        seed: It fixes the methods' random choices.
        jobs: The number of worker processes, or the client of a Dask cluster. None means one
            process for each processor.
        cache: The folder of references. The default is $LOTSMITH_CACHE, or else the user's cache.
        progress: Called with what is being done, how many instances are finished, and how many
            there are.

    Returns:
        A summary for each method and rule, with its result on each instance. Where a method finds
            no plan, that is a result and no error.

    Raises:
        InputError: There is nothing to compare, an option is wrong, a method and a rule share a
            name, or a method honours none of the instances.
        SolverError: The MIP solver failed while it computed a reference. The finished references
            are kept.
        WorkerError: The workers keep failing.
    """
    require_all(instances, Instance)
    if suite is not None:
        instances = suite_instances(suite, has_instances=bool(instances))
    if isinstance(methods, str):
        raise InputError(f"methods: should be a list of names, such as [{methods!r}]")
    if rules is not None and not isinstance(rules, Mapping):
        raise InputError("rules: should be a dict from a name to a rule")
    if methods is None:
        methods = _default_methods(instances, has_rules=bool(rules)) if instances else []
    if against is not None and against not in (named := [*methods, *(rules or {})]):
        if against not in METHODS:
            raise InputError(
                f"against: {against!r} is neither a method nor one of the compared rules; "
                f"{suggest(str(against), dict.fromkeys([*named, *METHODS]))} "
                "(list a rule among the rules too, as with --rule)",
                field="against",
            )
        methods = [against, *methods]
    contenders = [
        Contender(name, choose_method(name, None), None, time_limit, seed)
        for name in dict.fromkeys(methods)
    ]
    contenders += [Contender(name, "evolved", rule) for name, rule in (rules or {}).items()]
    if not contenders or not instances:
        raise InputError("a comparison needs at least one instance, and one method or rule")
    if twice := set(methods) & set(rules or {}):
        raise InputError(f"a method and a rule are both named {min(twice)!r}; rename the rule")
    for method in dict.fromkeys(contender.method for contender in contenders):
        if not _honours_any(method, instances):
            require_honoured(instances[0], method)
    known = references(instances, jobs=jobs, cache=cache, progress=progress)
    return run_contest(instances, known, contenders, against=against, jobs=jobs, progress=progress)


def suite_instances(suite: str, *, has_instances: bool) -> Sequence[Instance]:
    """Those of the test part, which no shipped rule was trained or chosen on."""
    if has_instances:
        raise InputError("suite: cannot go with instances of your own; give one or the other")
    if suite == POLICY_SUITE:
        raise InputError(f"suite: {suite!r} has no references; compare policies by simulating them")
    return load_suite(suite).test


def _honours_any(method: str, instances: Sequence[Instance]) -> bool:
    return not all(map(METHODS[method].unhonoured, instances))


def _default_methods(instances: Sequence[Instance], *, has_rules: bool) -> list[str]:
    usual = [*CLASSICS, *([] if has_rules else ["evolved"])]
    chosen = [method for method in usual if _honours_any(method, instances)]
    if left_out := [method for method in usual if method not in chosen]:
        log.warning("left out, as they cannot honour these instances: %s", ", ".join(left_out))
    if chosen or has_rules:
        return chosen
    return [method for method in ("search", "mip") if _honours_any(method, instances)] or ["mip"]


def run_contest(
    instances: Sequence[Instance],
    known: Sequence[Reference],
    contenders: Sequence[Contender],
    *,
    against: str | None = None,
    jobs: Jobs = 1,
    progress: Progress | None = None,
) -> Comparison:
    for contender in contenders:
        for instance in instances:
            prepare_for(instance, contender.method)  # once here, or every worker would compile
    rows: dict[int, list[Result]] = {}
    with Workers(at_most(jobs, len(instances)), contenders) as workers:
        for number, row in workers.run(_run_all, [(instance,) for instance in instances]):
            rows[number] = _with_gaps(row, known[number])
            if progress:
                progress("comparing", len(rows), len(instances))
    kept = [
        number
        for number, reference in enumerate(known)
        if reference.cost is not None or any(result.cost is not None for result in rows[number])
    ]
    table = [rows[number] for number in kept]
    return Comparison(
        instances=len(kept),
        proven=sum(known[number].status == "optimal" for number in kept),
        without_plan=[instances[number].name for number in sorted(set(rows) - set(kept))],
        summaries=[_summarise(each.name, table, place) for place, each in enumerate(contenders)],
    ).tested_against(contenders[0].name if against is None else against)


def _run_all(contenders: Sequence[Contender], instance: Instance) -> list[Result]:
    return [_run(contender, instance) for contender in contenders]


def _run(contender: Contender, instance: Instance) -> Result:
    _, method, rule, time_limit, seed = contender
    try:
        require_honoured(instance, method)
    except InputError as error:
        return Result(instance=instance.name, note=str(error), refused=True)
    try:
        plan = solve(instance, method=method, rule=rule, time_limit=time_limit, seed=seed)
    except NoPlanError as error:
        return Result(instance=instance.name, note=str(error))
    checked = check(instance, plan)
    if not checked.feasible:
        return Result(instance=instance.name, note=f"failed the check: {checked.violations[0]}")
    return Result(instance=instance.name, cost=checked.cost, seconds=plan.seconds, note=plan.note)


def _with_gaps(row: list[Result], reference: Reference) -> list[Result]:
    costs = [each.cost for each in (reference, *row) if each.cost is not None]  # type: ignore[attr-defined]
    best, bound = min(costs, default=0.0), reference.lower_bound
    return [
        result
        if result.cost is None
        else result.replace(
            gap=float(relative_gap(result.cost, best)),
            gap_to_bound=float(relative_gap(result.cost, min(bound, best))) if bound else None,
        )
        for result in row
    ]


def _summarise(name: str, table: list[list[Result]], place: int) -> Summary:
    results = [row[place] for row in table]
    planned = [result for result in results if result.cost is not None]
    if not planned:
        return Summary(name=name, feasible=0, wins=0, results=results)
    gaps = np.array([[np.inf if r.gap is None else r.gap for r in row] for row in table])
    gaps = gaps[np.isfinite(gaps[:, place])]
    own = gaps[:, place]
    to_bound = [result.gap_to_bound for result in planned if result.gap_to_bound is not None]
    mean, margin = estimate(own)
    return Summary(
        name=name,
        feasible=len(planned),
        wins=int((own <= gaps.min(axis=1) + TIE).sum()),
        mean_gap=mean,
        margin=margin,
        worst_gap=float(own.max()),
        mean_gap_to_bound=float(np.mean(to_bound)) if to_bound else None,
        mean_seconds=float(np.mean([result.seconds or 0.0 for result in planned])),
        results=results,
    )
