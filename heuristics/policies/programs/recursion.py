"""One item's dynamic program over its stock, backward for its costs and forward for its load.

A value after the decision counts the stock with the period's lot, before its demand. Values are
linear between the levels of the grid, and beyond its ends.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from ...jit.basics import Buffer, kernel, views
from .line import OUTCOMES, Line, has_random_yield, list_outcomes

#: Under random yield, each lot on trial is about this share larger than the one before.
LOT_GROWTH = 0.08
NEGLIGIBLE_CHANCE = 1e-9
#: The most prices that a period may have by chance.
CASES = 2


class Demand(NamedTuple):
    """Each is items × periods, and the first two have a third axis over the grid."""

    #: The expected cost of holding and backlog, by the stock after the decision.
    charge: Buffer
    #: The chance that demand lowers the stock by so many levels.
    chance: Buffer
    #: The fewest and the most levels that have a chance.
    fewest: Buffer
    most: Buffer


class Scratch(NamedTuple):
    after: Buffer
    trial: Buffer
    best: Buffer
    lot: Buffer
    #: The grid is the second half. The first half continues it downwards.
    before: Buffer
    lots: Buffer
    good: Buffer
    chance: Buffer


def new_scratch(line: Line) -> Scratch:
    row, wide, outcomes = line.points, 2 * line.points + 2, OUTCOMES
    shapes: tuple[Any, ...] = (
        wide,
        row,
        row,
        row,
        wide,
        (line.periods, CASES, row),
        outcomes,
        outcomes,
    )
    return Scratch(*map(np.zeros, shapes))


@kernel
def expect(line: Line, demand: Demand, work: Scratch, item: int, period: int) -> None:
    """From the next period's values `before` its decision to this period's values `after`."""
    points = line.points
    slope = work.before[points] - work.before[points + 1]
    for drop in range(1, demand.most[item, period] + 1):
        work.before[points - drop] = work.before[points] + drop * slope
    for level in range(points):
        work.after[level] = demand.charge[item, period, level]
    for drop in range(demand.fewest[item, period], demand.most[item, period] + 1):
        chance = demand.chance[item, period, drop]
        for level in range(points):
            work.after[level] += chance * work.before[points + level - drop]


@kernel
def keep_cheaper(work: Scratch, level: int, cost: float, lot: float) -> None:
    best, chosen = work.best[level], work.lot[level]
    work.lot[level] = lot if cost < best else chosen
    work.best[level] = cost if cost < best else best


@kernel
def choose(line: Line, work: Scratch, item: int, period: int, price: float) -> None:
    """Each level's best `lot` at a price of capacity, and its cost as `best`."""
    for level in range(line.points):
        work.best[level], work.lot[level] = work.after[level], 0.0
    unit = line.step[item] / line.good_share[item]
    fixed = line.setup_cost[item, period] + price * line.setup_time[item]
    rate = (line.unit_cost[item, period] + price * line.unit_time[item]) * unit
    top = line.points - 1
    while top > 0 and work.after[top] + rate >= work.after[top - 1]:
        top -= 1
    largest = min(line.largest_lot[item, period] / unit, float(top))
    if has_random_yield(line, item):
        choose_under_yield(line, work, item, fixed, rate, largest, top)
        return
    for rise in range(1, math.ceil(largest) + 1):
        size = min(float(rise), largest)
        cost, short, lot = fixed + rate * size, rise - size, size * unit
        for level in range(top + 1 - rise):
            upper, lower = work.after[level + rise], work.after[level + rise - 1]
            keep_cheaper(work, level, cost + upper + short * (lower - upper), lot)


@kernel
def choose_under_yield(
    line: Line, work: Scratch, item: int, fixed: float, rate: float, largest: float, top: int
) -> None:
    points, step, size = line.points, line.step[item], 0.0
    slope = max(work.after[points - 1] - work.after[points - 2], 0.0)
    for level in range(points, 2 * points + 2):
        work.after[level] = work.after[level - 1] + slope
    while size < largest:
        size = min(size + 1.0 + (LOT_GROWTH * size) // 1.0, largest)
        lot, levels = size * step / line.good_share[item], top + 1 - int(size)
        for level in range(levels):
            work.trial[level] = fixed + rate * size
        for outcome in range(list_outcomes(line, work, item, lot)):
            position, chance = work.good[outcome] / step, work.chance[outcome]
            rise = int(position)
            upper = chance * (position - rise)
            lower = chance - upper
            for level in range(levels):
                reached = level + rise
                work.trial[level] += lower * work.after[reached] + upper * work.after[reached + 1]
        for level in range(levels):
            keep_cheaper(work, level, work.trial[level], lot)


class Future(NamedTuple):
    """The prices that an item expects, and the values that follow from them."""

    #: Equally likely cases × periods. The item learns a period's price before it decides.
    prices: Buffer
    cases: int
    #: The chance that these prices last another period. Otherwise the values `fallback` hold.
    persistence: float
    #: These three are periods × items × levels.
    fallback: Buffer
    after: Buffer
    before: Buffer


def look_back(given: Line, demands: Demand, scratch: Scratch, expected: Future) -> None:
    """Fill the values `after` and `before` each decision."""
    line, demand, work, future = views(given), views(demands), views(scratch), views(expected)
    points, lasting = line.points, future.persistence
    for item in range(line.items):
        for level in range(points):
            work.before[points + level] = 0.0
        for period in range(line.periods - 1, -1, -1):
            expect(line, demand, work, item, period)
            for level in range(points):
                value = work.after[level]
                future.after[period, item, level] = value
                other = future.fallback[period, item, level]
                work.after[level] = lasting * value + (1.0 - lasting) * other
                work.before[points + level] = 0.0
            for case in range(future.cases):
                choose(line, work, item, period, future.prices[case, period])
                for level in range(points):
                    work.before[points + level] += work.best[level] / future.cases
            for level in range(points):
                future.before[period, item, level] = work.before[points + level]


class Relaxed(NamedTuple):
    """What the items do when each may use any capacity at the prices."""

    #: As in `Future`.
    prices: Buffer
    cases: int
    opening: Buffer
    #: The expected load of each period.
    load: Buffer
    #: Periods × items × levels: the chance of each stock after the decision.
    reached: Buffer


@kernel
def move_up(
    line: Line, work: Scratch, relaxed: Relaxed, item: int, period: int, case: int, level: int
) -> None:
    """Carry the chance of one level through its lot."""
    mass, lot = work.before[line.points + level] / relaxed.cases, work.lots[period, case, level]
    if lot > 0.0:
        relaxed.load[period] += mass * (line.setup_time[item] + line.unit_time[item] * lot)
    for outcome in range(list_outcomes(line, work, item, lot)):
        position = min(level + work.good[outcome] / line.step[item], line.points - 1.0)
        below, chance = min(int(position), line.points - 2), mass * work.chance[outcome]
        relaxed.reached[period, item, below] += chance * (1.0 - (position - below))
        relaxed.reached[period, item, below + 1] += chance * (position - below)


@kernel
def follow(line: Line, demand: Demand, work: Scratch, relaxed: Relaxed, item: int) -> None:
    """Carry the chances in `before` through all periods, with the lots in `lots`."""
    points = line.points
    for period in range(line.periods):
        for level in range(points):
            if work.before[points + level] > NEGLIGIBLE_CHANCE:
                for case in range(relaxed.cases):
                    move_up(line, work, relaxed, item, period, case, level)
        for level in range(2 * points):
            work.before[level] = 0.0
        for drop in range(demand.fewest[item, period], demand.most[item, period] + 1):
            chance = demand.chance[item, period, drop]
            for level in range(points):
                work.before[points + level - drop] += chance * relaxed.reached[period, item, level]
        for drop in range(1, demand.most[item, period] + 1):
            work.before[points] += work.before[points - drop]


def relax(given: Line, demands: Demand, scratch: Scratch, result: Relaxed) -> float:
    """The items' expected cost with what they pay for capacity. Adds to `load` and `reached`."""
    line, demand, work, relaxed = views(given), views(demands), views(scratch), views(result)
    points, total = line.points, 0.0
    for item in range(line.items):
        for level in range(points):
            work.before[points + level] = 0.0
        for period in range(line.periods - 1, -1, -1):
            expect(line, demand, work, item, period)
            for level in range(points):
                work.before[points + level] = 0.0
            for case in range(relaxed.cases):
                choose(line, work, item, period, relaxed.prices[case, period])
                for level in range(points):
                    work.before[points + level] += work.best[level] / relaxed.cases
                    work.lots[period, case, level] = work.lot[level]
        position = (relaxed.opening[item] - line.lowest[item]) / line.step[item]
        below = int(min(position, points - 2.0))
        lower, higher = work.before[points + below], work.before[points + below + 1]
        total += lower + (position - below) * (higher - lower)
        for level in range(points):
            work.before[points + level] = 0.0
        upper = min(position - below, 1.0)
        work.before[points + below], work.before[points + below + 1] = 1.0 - upper, upper
        follow(line, demand, work, relaxed, item)
    return total
