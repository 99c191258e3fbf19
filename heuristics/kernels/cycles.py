"""The cycle table of a stochastic instance.

A cycle runs from a setup in period `start` up to the next setup in period `end`. What must have
been made in all by then depends on these two periods alone, and not on the plan before them.
"""

import math
from collections.abc import Callable
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from ...datasets.arrays import Arrays, Risk
from .basics import Buffer, kernel, positive, views

#: What a quantity is sought for: three kinds of service, or the least cost.
FILL, DELTA, NO_STOCKOUT, LEAST_COST = range(4)


class Outturn(NamedTuple):
    """Per item: the distribution of net inventory after each number of periods, and its target."""

    items: int
    periods: int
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


class Cycles(NamedTuple):
    """Items × starts × ends."""

    #: The least total that meets the service level in the cycle, and the cheapest such total.
    least: Buffer
    need: Buffer
    #: The cost of the expected backlog at `need`, with the holding cost that it does not save.
    #: Where start and end are equal, that of one period before the first lot.
    penalty: Buffer
    #: How fast that falls as the total grows.
    relief: Buffer


@kernel
def backlog_after(
    outturn: Outturn, item: int, periods: int, made: float
) -> tuple[float, float, float, float]:
    """The first-order loss function and its slope, then the chance of a stockout and its slope."""
    good = outturn.yield_[item]
    mean = good * made - outturn.due_before[item, periods]
    sd = math.sqrt(outturn.variance_before[item, periods] + made * good * (1.0 - good))
    if abs(mean) >= 38.0 * sd:
        chance = 1.0 if mean < 0.0 else 0.0
        return positive(-mean), -good * chance, chance, 0.0
    z = mean / sd
    density = 0.3989422804014327 * math.exp(-0.5 * z * z)
    chance = 0.5 * math.erfc(0.7071067811865476 * z)
    slope = good * (density * (1.0 - good) / (2.0 * sd) - chance)
    return positive(sd * density - mean * chance), slope, chance, -good * density / sd


@kernel
def marginal_cost(outturn: Outturn, item: int, start: int, end: int) -> float:
    """What one more unit in this cycle, and one less in the next, costs if nothing is short."""
    cost: float = outturn.unit_cost[item, start]
    for period in range(start, end):
        cost += outturn.yield_[item] * outturn.holding_cost[item, period]
    return cost - float(outturn.unit_cost[item, end]) if end < outturn.periods else cost


@kernel
def lack(
    outturn: Outturn, goal: int, item: int, start: int, end: int, made: float
) -> tuple[float, float]:
    """A value that is positive while `made` is too little for the goal, and its slope."""
    good = outturn.yield_[item]
    if goal == NO_STOCKOUT:
        sd = math.sqrt(outturn.variance_before[item, end] + made * good * (1.0 - good))
        growth = good * (1.0 - good) / (2.0 * sd) if sd > 0.0 else 0.0
        value = outturn.quantile[item] * sd + outturn.due_before[item, end] - good * made
        return value, outturn.quantile[item] * growth - good
    value, slope = outturn.allowed_before[item, start] - outturn.allowed_before[item, end], 0.0
    if goal == FILL:
        after, before = (
            backlog_after(outturn, item, end, made),
            backlog_after(outturn, item, start, made),
        )
        return value + after[0] - before[0], after[1] - before[1]
    if goal == LEAST_COST:
        value = -marginal_cost(outturn, item, start, end)
    for period in range(start, end):
        backlog, backlog_slope, _, chance_slope = backlog_after(outturn, item, period + 1, made)
        if goal == DELTA:
            value, slope = value + backlog, slope + backlog_slope
        else:
            weight = outturn.holding_cost[item, period] + outturn.backlog_cost[item, period]
            value -= weight * backlog_slope + 1e-9 * outturn.backlog_cost[item, period]
            slope += weight * good * chance_slope
    return value, slope


@kernel
def least_total(outturn: Outturn, goal: int, item: int, start: int, end: int) -> float:
    """The root of `lack` by Newton's method, with bisection wherever that would stray."""
    spread = math.sqrt(outturn.variance_before[item, end])
    scale = (abs(outturn.due_before[item, end]) + spread) / outturn.yield_[item]
    if scale == 0.0 or lack(outturn, goal, item, start, end, 0.0)[0] <= 0.0:
        return 0.0
    if (
        goal == NO_STOCKOUT
        and outturn.due_before[item, end] < 1e-12 * -outturn.due_before[item, 0]
        and spread == 0.0
    ):
        return 0.0  # a crumb of rounding must not force a setup
    low, high = 0.0, math.inf
    made: float = positive(outturn.due_before[item, end]) / outturn.yield_[item]
    for _ in range(200):
        value, slope = lack(outturn, goal, item, start, end, made)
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
def fill_cycle(outturn: Outturn, cycles: Cycles, item: int, start: int, end: int) -> None:
    goal, least, has_backlog_cost = outturn.goal[item], 0.0, False
    if goal == NO_STOCKOUT and start > 0 and outturn.quantile[item] >= 0.0:
        least = cycles.least[item, 0, end]
    elif goal >= 0:
        least = least_total(outturn, goal, item, start, end)
    if goal == NO_STOCKOUT:
        least = max(least, cycles.least[item, start, end - 1])
    is_certain = outturn.variance_before[item, end] == 0.0 and outturn.yield_[item] == 1.0
    if goal < 0 and is_certain and end == outturn.periods:  # its backlog must be cleared
        least = least_total(outturn, NO_STOCKOUT, item, start, end)
    for period in range(start, end):
        has_backlog_cost = has_backlog_cost or outturn.backlog_cost[item, period] > 0.0
    need, marginal = least, marginal_cost(outturn, item, start, end)
    gets_dearer = (
        end < outturn.periods and outturn.unit_cost[item, end] > outturn.unit_cost[item, start]
    )
    # Where making more is cheaper however much is made, a longer cycle beats this one anyway.
    if (has_backlog_cost and marginal >= 0.0) or (gets_dearer and marginal > 0.0):
        need = max(need, least_total(outturn, LEAST_COST, item, start, end))
    cycles.least[item, start, end], cycles.need[item, start, end] = least, need
    for period in range(start, end):
        backlog, _, chance, _ = backlog_after(outturn, item, period + 1, need)
        weight = outturn.holding_cost[item, period] + outturn.backlog_cost[item, period]
        cycles.penalty[item, start, end] += weight * backlog
        cycles.relief[item, start, end] += weight * outturn.yield_[item] * chance


@kernel
def fill_cycles(outturn: Outturn, cycles: Cycles) -> None:
    given, table = views(outturn), views(cycles)
    for item in range(given.items):
        for start in range(given.periods):
            weight = given.holding_cost[item, start] + given.backlog_cost[item, start]
            table.penalty[item, start, start] = (
                weight * backlog_after(given, item, start + 1, 0.0)[0]
            )
            for end in range(start + 1, given.periods + 1):
                fill_cycle(given, table, item, start, end)


def sums_before(values: Buffer) -> Buffer:
    """Each row's sum over the first 0, 1, 2... periods."""
    sums = np.zeros((values.shape[0], values.shape[1] + 1))
    sums[:, 1:] = np.cumsum(values, axis=1)
    return sums


def make_outturn(arrays: Arrays, risk: Risk) -> Outturn:
    """A level over the whole horizon is split among the cycles, which suffices to meet it."""
    items, periods = arrays.demand.shape
    demand_before, level = sums_before(arrays.demand), risk.service_level
    goal = {"delta": DELTA, "no_stockout": NO_STOCKOUT}.get(risk.service, FILL)
    elapsed = np.arange(periods + 1) / periods
    if goal == DELTA:
        wanted = demand_before.sum(axis=1, keepdims=True) * elapsed
    else:
        # The trifle lets a cycle without expected demand be served at all.
        wanted = demand_before + 1e-9 * demand_before[:, -1:] * elapsed
    without_level = np.where(risk.backlog_cost.any(axis=1), -1, NO_STOCKOUT)
    return Outturn(
        items=items,
        periods=periods,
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
    )


def make_cycles(
    arrays: Arrays, risk: Risk, solver: Callable[[Outturn, Cycles], None] = fill_cycles
) -> Cycles:
    """Build the table, with `fill_cycles` or its compiled twin."""
    items, periods = arrays.demand.shape
    cycles = Cycles(*(np.zeros((items, periods, periods + 1)) for _ in Cycles._fields))
    solver(make_outturn(arrays, risk), cycles)
    return cycles
