"""The Lagrangian heuristic, and Briskorn's single-item programs for carry-over.

DP2, for at most one carry-over a period, is `kernels.paths`; all of lotsmith's prices and bounds
for carry-over rest on it. DP1 belongs to another model, with exactly one carry-over a period.
"""

import numpy as np

from ...datasets import Instance, NoPlanError
from ...datasets.model.arrays import Floats
from ..plans.costs import cheaper
from ..plant.plant import Plant
from ..relaxation.single_item_dp import find_paths, new_paths
from ..request import Request, Solution
from ..rules.rule import Rule
from .constructive import best_by_rules, without_rule
from .prepared import PreparedInstance

#: Each item takes the lot that its own program chooses. They differ in what they pay to borrow.
_FOLLOWERS = tuple(
    Rule(
        rank="net_saving / load",
        extend=f"net_saving - {weight} * overflow_cost",
        repair="saving / load",
        offers="wide",
    )
    for weight in (0.25, 0.5, 1)
)


def lagrangian(instance: Instance, request: Request) -> Solution:
    """The relaxation's plans, made feasible period by period, under both kinds of prices."""
    prepared = PreparedInstance(instance.arrays)
    draft = best_by_rules(prepared, *_FOLLOWERS)
    prepared.duals = prepared.relaxation
    draft = cheaper(instance.arrays, draft, best_by_rules(prepared, *_FOLLOWERS))
    draft = draft or without_rule(prepared)
    if draft is None:
        raise NoPlanError(
            f"{instance.name}: the relaxation's plans could not be made to fit; "
            "try the method search or mip"
        )
    return Solution(*draft, prepared.lower_bound)


def dp2(plant: Plant, price: Floats, carry_price: Floats) -> float:
    """The items' least cost if each plans alone, and pays for capacity and for carry-overs.

    `carry_price` is that of entering each period set up, and must not be negative.
    """
    paths = new_paths(plant)
    for item in range(plant.items):
        find_paths(plant, price, carry_price, paths, item)
    return plant.base_cost + float(paths.to_go[:, 0].sum())


def dp1(plant: Plant, price: Floats, carry_price: Floats) -> float:
    """The same cost where a carry-over may earn money, and so be worth having for its own sake.

    Every setup then collects the next period's reward, and one that gains by that is always made.
    What remains is DP2 with cheaper setups, none of them below zero.
    """
    reward = np.append(np.minimum(carry_price[1:], 0.0), 0.0)
    time_cost = np.outer(plant.setup_time, price)
    net = plant.setup_cost + time_cost + reward
    remaining = plant._replace(setup_cost=np.maximum(net, 0.0) - time_cost)
    cost = dp2(remaining, price, np.maximum(carry_price, 0.0))
    return cost + float(np.minimum(net, 0.0).sum())


def exactly_one_bound(instance: Instance) -> float:
    """A lower bound for Sox and Gao's model, where each period after the first has a carry-over.

    It does not bound lotsmith's model, so no plan ever shows it. It starts from DP2's best prices
    and lowers each carry-over's price below zero while that raises the bound.
    """
    prepared = PreparedInstance(instance.replace(carry_over=True).arrays)
    plant, duals = prepared.plant, prepared.relaxation

    def bound(carry_price: Floats) -> float:
        earned = duals.price @ plant.capacity + carry_price[1:].sum()
        return dp1(plant, duals.price, carry_price) - float(earned)

    carry_price = duals.carry_price[:-1]
    best = bound(carry_price)
    for period in range(1, plant.periods):
        # The bound bends where a setup just before begins to pay for its carry-over alone.
        bends = plant.setup_cost[:, period - 1] + duals.price[period - 1] * plant.setup_time
        trial = np.where(np.arange(plant.periods) == period, -bends.min(), carry_price)
        if (raised := bound(trial)) > best:
            carry_price, best = trial, raised
    return best
