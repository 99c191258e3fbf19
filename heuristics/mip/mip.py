"""The method `mip`: the model that suits the instance, solved as far as time allows."""

from contextlib import suppress

from ...datasets import Instance, NoPlanError
from ...datasets.model.arrays import Arrays, Flags
from ..plans.costs import Draft, cheaper, plan_cost
from ..plans.extremes import is_extreme, tamed, without_idle_limits
from ..plans.feasibility import if_feasible
from ..plans.requirements import net_demand
from ..request import RELATIVE_GAP, UNPROVEN, Request, Solution
from ..rules.builtin import builtin_rule
from .deterministic.outer_approximation import OuterApproximation
from .deterministic.result import failure
from .deterministic.single_item import SingleItemModel
from .deterministic.verified import VerifiedMip
from .random_capacity import has_random_setups

#: Beyond this many periods, one item gets a model that grows only with the horizon's length.
LONG_HORIZON = 400


def mip(instance: Instance, request: Request, start: Draft | None = None) -> Solution:
    if instance.is_stochastic:
        from .stochastic.combined import stochastic_mip

        return stochastic_mip(instance, request, start)
    if start is None and needs_start(instance):
        from ..direct.constructive import best_construction
        from ..direct.prepared import PreparedInstance

        start = best_construction(PreparedInstance(instance.arrays), builtin_rule("priced"))
    found = solve_mip(instance, request, start=if_feasible(instance.arrays, start))
    if found.optimal or found.note:
        return found
    if found.status == "approximate":
        return found._replace(note="the setup times differ in scale, so optimality is not proven")
    return found._replace(note="stopped at the time limit, without proof")


def needs_start(instance: Instance) -> bool:
    """Whether the solver's own first plans are likely to be poor, or to come late."""
    is_hard = instance.extension_fields or instance.shape[1] > LONG_HORIZON
    return not instance.full_capacity_lots and bool(is_hard or is_extreme(instance.arrays))


def solve_mip(
    instance: Instance,
    request: Request,
    *,
    start: Draft | None = None,
    allowed: Flags | None = None,
) -> Solution:
    """Solve from `start`, if given. `allowed` limits the periods with a lot, and so the bound."""
    arrays, (items, periods) = instance.arrays, instance.shape
    due = net_demand(arrays.demand, arrays.initial_inventory)
    if not due.any():
        return Solution(due, None, plan_cost(arrays, due), True)
    is_ordinary = not is_extreme(without_idle_limits(arrays))
    if has_random_setups(arrays) and is_ordinary:
        found = OuterApproximation(instance, request, allowed).solve(start)
    elif has_random_setups(arrays):
        found = _from_mean_setup_times(instance, request, start, allowed)
    elif instance.full_capacity_lots or (items == 1 and periods > LONG_HORIZON):
        found = _single_item(instance, request, start, allowed, is_ordinary)
    else:
        found = _verified(instance, arrays, request, start, allowed)
    cost = plan_cost(arrays, found.lots, found.carried)
    return found._replace(lower_bound=min(max(found.lower_bound or 0.0, 0.0), cost))


def _verified(
    instance: Instance, arrays: Arrays, request: Request, start: Draft | None, allowed: Flags | None
) -> Solution:
    draft, bound, is_proven = VerifiedMip(arrays, request, allowed).solve(start)
    if draft is None:
        raise failure(instance, request.time_limit, is_proven)
    is_early = not is_proven and request.mip_seconds > 0 and request.nodes is None
    return Solution(*draft, bound, is_proven, UNPROVEN if is_early else None)


def _from_mean_setup_times(
    instance: Instance, request: Request, start: Draft | None, allowed: Flags | None
) -> Solution:
    """Cuts cannot be verified, but no plan's overtime is below that at the mean setup times."""
    arrays, extensions = instance.arrays, instance.arrays.extensions_or_plain
    at_means = arrays._replace(
        extensions=extensions._replace(setup_time_cv=0 * extensions.setup_time_cv)
    )
    found = _verified(instance, at_means, request.share(0.5), start, allowed)
    best = cheaper(arrays, start, Draft(found.lots, found.carried))
    with suppress(NoPlanError):
        other = OuterApproximation(instance, request, allowed).solve(best)
        best = cheaper(arrays, best, if_feasible(arrays, Draft(other.lots, other.carried)))
    assert best is not None
    is_proven = (found.lower_bound or 0.0) >= plan_cost(arrays, *best) * (1 - RELATIVE_GAP)
    return Solution(*best, found.lower_bound, is_proven, None if is_proven else UNPROVEN)


def _single_item(
    instance: Instance,
    request: Request,
    start: Draft | None,
    allowed: Flags | None,
    is_ordinary: bool,
) -> Solution:
    arrays = instance.arrays
    model = SingleItemModel(tamed(arrays), "A2" if instance.full_capacity_lots else "A1", allowed)
    result = model.solve(request.mip_seconds, request.seed, start)
    if (draft := cheaper(arrays, start, if_feasible(arrays, result.draft))) is None:
        raise result.failure(instance, request.time_limit)
    if not is_ordinary:
        return Solution(*draft, note=UNPROVEN)
    return Solution(*draft, result.bound, result.outcome.proven and result.draft is not None)
