"""The cycle table of a stochastic instance.

A cycle runs from a setup in period `start` up to the next setup in period `end`. What must have
been made in all by then depends on these two periods alone, and not on the plan before them.
"""

import math
from collections.abc import Callable
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from ...datasets.model.arrays import Arrays, Risk
from ..jit.basics import Buffer, kernel, positive, views

#: What a quantity is sought for: three kinds of service, or the least cost.
FILL, DELTA, NO_STOCKOUT, LEAST_COST = range(4)
#: Up to this many periods the table holds every cycle. Longer horizons get the cycles that so
#: many evaluations of the loss function can price, and at least those of this length.
WHOLE_HORIZON, EVALUATIONS, LEAST_REACH = 128, 1e7, 32


class InventoryDistribution(NamedTuple):
    """Per item: the distribution of net inventory after each number of periods, and its target."""

    items: int
    periods: int
    #: The length of the longest cycle in the table.
    reach: int
    #: Mean demand so far less the initial inventory, and its variance.
    due_before: Buffer
    variance_before: Buffer
    yield_: Buffer
    holding_cost: Buffer
    backlog_cost: Buffer
    unit_cost: Buffer
    #: The kind of service, or -1; and what it allows so far, or for NO_STOCKOUT the quantile.
    goal: Buffer
    allowed_before: Buffer
    quantile: Buffer
    #: What each period allows at least, so that a cycle without expected demand can be served.
    trifle: Buffer


class Cycles(NamedTuple):
    """Items × starts × lengths."""

    #: The least total that meets the service level in the cycle, and the cheapest such total.
    least: Buffer
    need: Buffer
    #: Where nothing need be made, a tiny lot of random yield can still miss the level.
    #: This is the total from which on none does.
    smallest: Buffer
    #: The cost of the expected backlog at `need`, with the holding cost that it does not save.
    #: At length 0, that of one period before the first lot.
    penalty: Buffer
    #: How fast that falls as the total grows.
    relief: Buffer


@kernel
def normal_loss(mean: float, sd: float) -> tuple[float, float, float]:
    """How far a normal variable falls below zero on average, how often, and its density there."""
    if abs(mean) >= 38.0 * sd:
        return positive(-mean), 1.0 if mean < 0.0 else 0.0, 0.0
    z = mean / sd
    density = 0.3989422804014327 * math.exp(-0.5 * z * z)
    chance = 0.5 * math.erfc(0.7071067811865476 * z)
    return positive(sd * density - mean * chance), chance, density / sd


@kernel
def backlog_after(
    inventory: InventoryDistribution, item: int, periods: int, made: float
) -> tuple[float, float, float, float]:
    """The first-order loss function and its slope, then the chance of a stockout and its slope."""
    good = inventory.yield_[item]
    mean = good * made - inventory.due_before[item, periods]
    sd = math.sqrt(inventory.variance_before[item, periods] + made * good * (1.0 - good))
    backlog, chance, density = normal_loss(mean, sd)
    return backlog, good * (density * (1.0 - good) / 2.0 - chance), chance, -good * density


@kernel
def marginal_cost(inventory: InventoryDistribution, item: int, start: int, end: int) -> float:
    """What one more unit in this cycle, and one less in the next, costs if nothing is short."""
    cost: float = inventory.unit_cost[item, start]
    for period in range(start, end):
        cost += inventory.yield_[item] * inventory.holding_cost[item, period]
    return cost - float(inventory.unit_cost[item, end]) if end < inventory.periods else cost


@kernel
def lack(
    inventory: InventoryDistribution, goal: int, item: int, start: int, end: int, made: float
) -> tuple[float, float]:
    """A value that is positive while `made` is too little for the goal, and its slope."""
    good = inventory.yield_[item]
    if goal == NO_STOCKOUT:
        sd = math.sqrt(inventory.variance_before[item, end] + made * good * (1.0 - good))
        growth = good * (1.0 - good) / (2.0 * sd) if sd > 0.0 else 0.0
        value = inventory.quantile[item] * sd + inventory.due_before[item, end] - good * made
        return value, inventory.quantile[item] * growth - good
    allowed = inventory.allowed_before[item, end] - inventory.allowed_before[item, start]
    value, slope = -max(allowed, inventory.trifle[item] * (end - start)), 0.0
    if goal == FILL:
        after, before = (
            backlog_after(inventory, item, end, made),
            backlog_after(inventory, item, start, made),
        )
        return value + after[0] - before[0], after[1] - before[1]
    if goal == LEAST_COST:
        value = -marginal_cost(inventory, item, start, end)
    for period in range(start, end):
        backlog, backlog_slope, _, chance_slope = backlog_after(inventory, item, period + 1, made)
        if goal == DELTA:
            value, slope = value + backlog, slope + backlog_slope
        else:
            weight = inventory.holding_cost[item, period] + inventory.backlog_cost[item, period]
            value -= weight * backlog_slope + 1e-9 * inventory.backlog_cost[item, period]
            slope += weight * good * chance_slope
    return value, slope


@kernel
def root_above(
    inventory: InventoryDistribution,
    goal: int,
    item: int,
    start: int,
    end: int,
    low: float,
    made: float,
) -> float:
    """The root of `lack` above `low`: by Newton's method from `made`, or else by bisection."""
    spread, high = math.sqrt(inventory.variance_before[item, end]), math.inf
    scale = max((abs(inventory.due_before[item, end]) + spread) / inventory.yield_[item], low)
    for _ in range(200):
        value, slope = lack(inventory, goal, item, start, end, made)
        low, high = (made, high) if value > 0.0 else (low, made)
        step = -value / slope if slope < -1e-200 else math.inf
        if abs(step) <= 1e-12 * scale:
            return made + positive(step)
        if high - low <= 1e-13 * scale:
            break
        made = min(made + step, 2.0 * made + scale)
        if not low < made < high:
            made = (low + high) / 2.0 if high < math.inf else 2.0 * low + scale
    return high if high < math.inf else made


@kernel
def least_total(
    inventory: InventoryDistribution, goal: int, item: int, start: int, end: int
) -> float:
    """The total from which on the goal is met."""
    due, variance = inventory.due_before[item, end], inventory.variance_before[item, end]
    if variance == 0.0 and due == 0.0:
        return 0.0
    if goal == NO_STOCKOUT and variance == 0.0 and due < 1e-12 * -inventory.due_before[item, 0]:
        return 0.0  # a crumb of rounding must not force a setup
    mean = positive(due) / inventory.yield_[item]
    if lack(inventory, goal, item, start, end, 0.0)[0] > 0.0:
        return root_above(inventory, goal, item, start, end, 0.0, mean)
    # Deviation without expected demand makes backorders only where stock is near zero.
    if goal == FILL and lack(inventory, goal, item, start, end, mean)[0] > 0.0:
        return root_above(inventory, goal, item, start, end, mean, mean)
    return 0.0


@kernel
def smallest_total(
    inventory: InventoryDistribution, goal: int, item: int, start: int, end: int
) -> float:
    """Look for tiny totals whose yield adds more risk than stock, and return where they end."""
    good = inventory.yield_[item]
    made = 200.0 * (1.0 - good) / good
    if -inventory.due_before[item, end] > made + 8.0 * math.sqrt(
        inventory.variance_before[item, end]
    ):
        return 0.0
    for _ in range(100 if good < 1.0 else 0):
        if lack(inventory, goal, item, start, end, made)[0] > 0.0:
            return root_above(inventory, goal, item, start, end, made, made)
        made *= 0.85
    return 0.0


@kernel
def fill_cycle(
    inventory: InventoryDistribution, cycles: Cycles, item: int, start: int, end: int
) -> None:
    goal, length, least, has_backlog_cost = inventory.goal[item], end - start, 0.0, False
    is_shared = goal == NO_STOCKOUT and start > 0 and inventory.quantile[item] >= 0.0
    if is_shared and length < inventory.reach:
        least = cycles.least[item, start - 1, length + 1]
    elif goal >= 0:
        least = least_total(inventory, goal, item, start, end)
    if goal == NO_STOCKOUT:
        least = max(least, cycles.least[item, start, length - 1])
    if goal >= 0 and least == 0.0:
        cycles.smallest[item, start, length] = smallest_total(inventory, goal, item, start, end)
    is_certain = inventory.variance_before[item, end] == 0.0 and inventory.yield_[item] == 1.0
    if goal < 0 and is_certain and end == inventory.periods:  # its backlog must be cleared
        least = least_total(inventory, NO_STOCKOUT, item, start, end)
    for period in range(start, end):
        has_backlog_cost = has_backlog_cost or inventory.backlog_cost[item, period] > 0.0
    need, marginal = least, marginal_cost(inventory, item, start, end)
    gets_dearer = (
        end < inventory.periods
        and inventory.unit_cost[item, end] > inventory.unit_cost[item, start]
    )
    # Where making more is cheaper however much is made, a longer cycle beats this one anyway.
    if (has_backlog_cost and marginal >= 0.0) or (gets_dearer and marginal > 0.0):
        need = max(need, least_total(inventory, LEAST_COST, item, start, end))
    need = max(need, cycles.smallest[item, start, length]) if need > 0.0 else 0.0
    cycles.least[item, start, length], cycles.need[item, start, length] = least, need
    for period in range(start, end):
        backlog, _, chance, _ = backlog_after(inventory, item, period + 1, need)
        weight = inventory.holding_cost[item, period] + inventory.backlog_cost[item, period]
        cycles.penalty[item, start, length] += weight * backlog
        cycles.relief[item, start, length] += weight * inventory.yield_[item] * chance


@kernel
def fill_cycles(inventory: InventoryDistribution, cycles: Cycles) -> None:
    given, table = views(inventory), views(cycles)
    for item in range(given.items):
        for start in range(given.periods):
            weight = given.holding_cost[item, start] + given.backlog_cost[item, start]
            table.penalty[item, start, 0] = weight * backlog_after(given, item, start + 1, 0.0)[0]
            for end in range(start + 1, min(start + given.reach, given.periods) + 1):
                fill_cycle(given, table, item, start, end)


def sums_before(values: Buffer) -> Buffer:
    """Each row's sum over the first 0, 1, 2... periods."""
    sums = np.zeros((values.shape[0], values.shape[1] + 1))
    sums[:, 1:] = np.cumsum(values, axis=1)
    return sums


def reach_for(risk: Risk) -> int:
    """The length of the longest cycle that the table of such a plant holds."""
    items, periods = map(int, risk.demand_sd.shape)
    if periods <= WHOLE_HORIZON:
        return periods
    # These sum over a cycle's periods in each step of Newton's method, and the others only once.
    steps = 10 if risk.service == "delta" or risk.backlog_cost.any() else 1
    reach = int(math.sqrt(2.0 * EVALUATIONS / (steps * items * periods)))
    return min(max(reach, LEAST_REACH), periods)


def inventory_distribution(arrays: Arrays, risk: Risk, reach: int) -> InventoryDistribution:
    """A level over the whole horizon is split among the cycles, which suffices to meet it."""
    items, periods = arrays.demand.shape
    demand_before, level = sums_before(arrays.demand), risk.service_level
    goal = {"delta": DELTA, "no_stockout": NO_STOCKOUT}.get(risk.service, FILL)
    wanted = demand_before
    if goal == DELTA:
        wanted = demand_before.sum(axis=1, keepdims=True) * (np.arange(periods + 1) / periods)
    without_level = np.where(risk.backlog_cost.any(axis=1), -1, NO_STOCKOUT)
    return InventoryDistribution(
        items=items,
        periods=periods,
        reach=reach,
        due_before=demand_before - arrays.initial_inventory[:, None],
        variance_before=sums_before(risk.demand_sd * risk.demand_sd),
        yield_=risk.yield_.copy(),
        holding_cost=arrays.holding_cost.copy(),
        backlog_cost=risk.backlog_cost.copy(),
        unit_cost=arrays.unit_cost.copy(),
        goal=np.where(level > 0, goal, without_level).astype(np.int64),
        allowed_before=(1.0 - level[:, None]) * wanted,
        quantile=np.array(
            [NormalDist().inv_cdf(share) if share else 0.0 for share in level.tolist()]
        ),
        trifle=(1.0 - level) * 1e-9 * np.maximum(demand_before[:, -1], 1e-30) / periods,
    )


def make_cycles(
    arrays: Arrays,
    risk: Risk,
    solver: Callable[[InventoryDistribution, Cycles], None] = fill_cycles,
    reach: int | None = None,
) -> Cycles:
    """Build the table, with `fill_cycles` or its compiled twin, for cycles up to `reach` long."""
    items, periods = arrays.demand.shape
    reach = reach or reach_for(risk)
    cycles = Cycles(*(np.zeros((items, periods, reach + 1)) for _ in Cycles._fields))
    solver(inventory_distribution(arrays, risk, reach), cycles)
    return cycles
