"""Under random demand, a lot may be smaller than is cheapest as long as it keeps its service.

An item with a backlog cost and no service level may have any lot, or none.
"""

import math

from ..jit.basics import kernel, snap
from ..plant.cycle_table import normal_loss
from ..plant.plant import Plant, quantity_tolerance
from .shop_floor_steps import WAITING_FACTOR, defer
from .state import State, count_excess


@kernel
def shortage_cost(plant: Plant, item: int, start: int, end: int, made: float) -> float:
    """What `Plant.penalty` would be for a cycle with the total `made`."""
    good, cost = plant.yield_[item], 0.0
    for period in range(start, end):
        deviation = plant.deviation_before[item, period + 1]
        sd = math.sqrt(deviation * deviation + max(made, 0.0) * (1.0 - good) / good)
        backlog = normal_loss(made - plant.mean_before[item, period + 1], sd)[0]
        cost += plant.shortage_weight[item, period] * backlog
    return cost


@kernel
def cheapest_cut(plant: Plant, state: State, period: int) -> tuple[int, float]:
    """The item, or -1, and the quantity that relieve the period at the least cost per load."""
    best, cut, overflow = math.inf, (-1, 0.0), -state.free[period]
    for item in range(plant.items):
        lot, made, time = state.lots[item, period], state.made[item], plant.unit_time[item]
        spare = made - plant.least[item, period, 1]
        most = lot if spare >= lot - quantity_tolerance(plant, item) else spare
        part = overflow / time if overflow < most * time - plant.tolerance else most
        for quantity in (part, most):
            is_all = quantity == lot
            relief = min(quantity * time + (plant.setup_time[item] if is_all else 0.0), overflow)
            if quantity <= 0.0 or relief <= plant.tolerance:
                continue
            cost = shortage_cost(plant, item, period, period + 1, made - quantity)
            cost -= shortage_cost(plant, item, period, period + 1, made)
            held = plant.holding_to_end[item, period] - plant.holding_to_end[item, period + 1]
            cost = WAITING_FACTOR * (cost - held * quantity)
            cost -= plant.setup_cost[item, period] if is_all else 0.0
            score = snap(cost / relief * plant.load_unit / plant.cost_unit)
            if score < best:
                best, cut = score, (item, quantity)
    return cut


@kernel
def cut_lots(plant: Plant, state: State, period: int) -> bool:
    """Shrink the lots of an overflowing period until they fit, and tell whether they do."""
    while state.free[period] < -plant.tolerance:
        item, quantity = cheapest_cut(plant, state, period)
        if item < 0:
            return False
        defer(plant, state, item, period, quantity)
    count_excess(plant, state, period + 1)
    return True
