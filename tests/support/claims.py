"""Every claim that lotsmith makes about a tiny plant, held against the exact model."""

import math
from typing import NamedTuple

from exact_model import ExactModel

from lotsmith.datasets import InfeasibleError, Instance, NoPlanError
from lotsmith.fitness import check
from lotsmith.heuristics import METHODS, solve

MAIN_METHODS = ("search", "mip", "evolved", "priced")
CLOSE = 3e-6


class Findings(NamedTuple):
    false_claims: list
    #: Where `search` or `mip` has no plan though one is known, or is over 2% above the best.
    misses: list


def examine(plant, methods=MAIN_METHODS):
    instance, model = Instance(**plant), ExactModel(plant)
    plans, refusals, false_claims = {}, {}, []
    for method in (method for method in methods if not METHODS[method].unhonoured(instance)):
        try:
            plans[method] = solve(instance, method=method)
        except NoPlanError as error:
            refusals[method] = error
    costs = {}
    for method, plan in plans.items():
        marks = plan.setup_array.tolist(), plan.carry_over_array.tolist()
        costs[method], checked = model.cost_of(plan.lots, *marks), check(instance, plan)
        if costs[method] == math.inf or not checked.feasible:
            false_claims.append(f"{method} returns an infeasible plan")
        for who, cost in {method: plan.cost, "the checker": checked.cost}.items():
            if not math.isclose(cost, costs[method], rel_tol=CLOSE, abs_tol=1e-9):
                false_claims.append(f"{who} says {cost} for a plan of cost {costs[method]}")
    # A plan may use the tolerances, so it counts as a witness only where no optimum is known.
    best = model.best_known()
    if model.is_stochastic or (model.has_random_setups and best < math.inf):
        best = min([best, *costs.values()])
    for method, plan in plans.items():
        if (plan.lower_bound or 0.0) > best * (1 + CLOSE) + 1e-9:
            false_claims.append(f"{method} gives the bound {plan.lower_bound}, above {best}")
        if plan.optimal and costs[method] > best * (1 + CLOSE) + 1e-9:
            false_claims.append(f"{method} calls {costs[method]} optimal, above {best}")
    misses = []
    for method, error in refusals.items() if best < math.inf else ():
        if isinstance(error, InfeasibleError):
            false_claims.append(f"{method} says that no plan exists, but one costs {best}")
        elif method in ("search", "mip"):
            misses.append(f"{method} finds no plan, but one costs {best}")
    for method in plans.keys() & {"search", "mip"}:
        if costs[method] > 1.02 * best + 1e-9:
            misses.append(f"{method} costs {costs[method]}, against {best}")
    return Findings(false_claims, misses)
