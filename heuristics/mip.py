"""The method `mip`: the model that suits the instance, solved as far as time allows."""

import time

from ..datasets import Instance
from ..datasets.arrays import Flags
from .costs import Draft, plan_cost
from .models.facility import FacilityModel
from .models.outer import OuterApproximation
from .models.random_capacity import has_random_setups
from .models.single_item import SingleItemModel
from .request import Request, Solution
from .requirements import net_demand
from .rules.builtin import builtin_rule


def mip(instance: Instance, request: Request) -> Solution:
    if instance.is_stochastic:
        from .stochastic.combined import stochastic_mip

        return stochastic_mip(instance, request)
    start = None
    if instance.floor_fields and not instance.full_capacity_lots:
        from .constructive import best_construction
        from .problem import Problem

        # On a shop floor the solver's own first plans are poor, or come late.
        start = best_construction(Problem(instance.arrays), builtin_rule("priced"))
    found = solve_mip(instance, time_limit=request.mip_seconds, seed=request.seed, start=start)
    if found.status == "approximate":
        return found._replace(note="the setup times differ in scale, so optimality is not proven")
    return found._replace(
        note=None if found.optimal else "stopped at the time limit, without proof"
    )


def solve_mip(
    instance: Instance,
    *,
    time_limit: float,
    seed: int = 0,
    start: Draft | None = None,
    allowed: Flags | None = None,
) -> Solution:
    """Solve from `start`, if given. `allowed` limits the periods with a lot, and so the bound."""
    deadline = time.perf_counter() + time_limit
    arrays = instance.arrays
    due = net_demand(arrays.demand, arrays.initial_inventory)
    if not due.any():
        return Solution(due, None, plan_cost(arrays, due), True)
    if has_random_setups(arrays):
        found = OuterApproximation(instance, time_limit, seed, allowed).solve(start)
    else:
        is_full = instance.full_capacity_lots
        model = (
            SingleItemModel(arrays, "A2", allowed) if is_full else FacilityModel(arrays, allowed)
        )
        result = model.solve(deadline - time.perf_counter(), seed, start)
        draft = result.require_plan(instance, time_limit)
        found = Solution(*draft, result.bound, result.outcome.proven)
    cost = plan_cost(arrays, found.lots, found.carried)
    return found._replace(lower_bound=min(max(found.lower_bound or 0.0, 0.0), cost))
