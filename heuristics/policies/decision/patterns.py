"""The knapsack: which items to set up, and how they share the period's capacity.

The items of a pattern take their best lots at the lowest price at which those fit. The most
urgent items are always set up and the least urgent never. In the core between them, every
pattern is tried.
"""

from ...jit.basics import HUGE, kernel
from ..programs.line import Line, makeable
from .curves import sum_up
from .records import CANDIDATES, CORE, RUNGS, Program, Tables, Work


@kernel
def clear_pattern(line: Line, tables: Tables, work: Work, period: int) -> None:
    for rung in range(RUNGS):
        supply = tables.supply[period, rung]
        work.excess[rung] = -supply
        work.cost[rung] = line.overtime_cost[period] * (supply - line.capacity[period])


@kernel
def toggle(work: Work, item: int, sign: float) -> None:
    for rung in range(RUNGS):
        work.excess[rung] += sign * work.quoted_load[item, rung]
    for rung in range(RUNGS):
        work.cost[rung] += sign * work.quoted_cost[item, rung]


@kernel
def clearing_rung(work: Work) -> int:
    """The first rung on which the pattern fits, or `RUNGS` if its setups alone do not."""
    rung = 0
    for other in range(RUNGS):
        rung += work.excess[other] > 0.0
    return rung


@kernel
def estimate_cost(tables: Tables, work: Work, period: int) -> float:
    """The middle of an upper and a lower estimate of the pattern's cost."""
    rung = clearing_rung(work)
    if rung == RUNGS:
        return HUGE
    cost: float = work.cost[rung]
    # Rounding in the running sums can put a pattern that just fits on both sides of zero.
    if rung == 0 or work.excess[rung - 1] <= work.excess[rung]:
        return cost
    slack, excess, cheaper = work.excess[rung], work.excess[rung - 1], work.cost[rung - 1]
    upper: float = cost + slack / (slack - excess) * (cheaper - cost)
    lower: float = max(
        cost + tables.ladder[period, rung] * slack,
        cheaper + tables.ladder[period, rung - 1] * excess,
    )
    return 0.5 * (upper + lower)


@kernel
def count_certain(line: Line, tables: Tables, work: Work, period: int, wanting: int) -> int:
    """How many of the most urgent items come before the core."""
    if wanting <= CORE:
        return 0
    clear_pattern(line, tables, work, period)
    best, least = 0, 0.0
    for place in range(wanting):
        toggle(work, work.order[place], 1.0)
        cost = estimate_cost(tables, work, period)
        if cost < least:
            best, least = place + 1, cost
    return min(max(best - CORE // 2, 0), wanting - CORE)


@kernel
def find_patterns(
    line: Line, tables: Tables, work: Work, period: int, certain: int, core: int
) -> int:
    """Keep the cheapest patterns of the core, and count them. The empty one always fits."""
    clear_pattern(line, tables, work, period)
    for place in range(certain):
        toggle(work, work.order[place], 1.0)
    work.pattern[0], work.estimate[0] = 0, estimate_cost(tables, work, period)
    count, pattern = 1, 0
    for number in range(1, 1 << core):
        bit = 0  # a Gray code, which changes one setup at a time
        while not (number >> bit) & 1:
            bit += 1
        pattern ^= 1 << bit
        toggle(work, work.order[certain + bit], 1.0 if (pattern >> bit) & 1 else -1.0)
        cost = estimate_cost(tables, work, period)
        if cost < (HUGE if count < CANDIDATES else work.estimate[count - 1]):
            count = min(count + 1, CANDIDATES)
            place = count - 1
            while place > 0 and work.estimate[place - 1] > cost:
                work.pattern[place] = work.pattern[place - 1]
                work.estimate[place] = work.estimate[place - 1]
                place -= 1
            work.pattern[place], work.estimate[place] = pattern, cost
    return count


@kernel
def overtime_charge(line: Line, tables: Tables, period: int, load: float) -> float:
    overtime: float = max(load - line.capacity[period], 0.0)
    return line.overtime_cost[period] * overtime / tables.cost_unit  # type: ignore[no-any-return]


@kernel
def size_lots(
    line: Line,
    tables: Tables,
    rule: Program,
    work: Work,
    period: int,
    certain: int,
    core: int,
    candidate: int,
) -> float:
    """Turn a pattern into lots and sums, and return its load."""
    count = 0
    for rung in range(RUNGS):
        work.excess[rung] = -tables.supply[period, rung]
    for item in range(line.items):
        work.lots[candidate, item] = 0.0
    for place in range(certain + core):
        if place < certain or (work.pattern[candidate] >> (place - certain)) & 1:
            item = work.order[place]
            work.active[count] = item
            count += 1
            for rung in range(RUNGS):
                work.excess[rung] += work.quoted_load[item, rung]
    rung, share, load = min(clearing_rung(work), RUNGS - 1), 0.0, 0.0
    if rung > 0 and work.excess[rung] < 0.0:
        share = work.excess[rung] / (work.excess[rung] - work.excess[rung - 1])
    for column in range(rule.sums):
        work.sums[candidate, column] = work.idle_total[column]
    for place in range(count):
        item = work.active[place]
        smaller, larger = work.quoted_lot[item, rung], work.quoted_lot[item, max(rung - 1, 0)]
        lot = makeable(line, item, min(smaller + share * (larger - smaller), larger))
        if lot > 0.0:
            work.lots[candidate, item] = lot
            load += line.setup_time[item] + line.unit_time[item] * lot
            sum_up(line, tables, rule, work, period, item, lot, work.rows, 0)
            for column in range(rule.sums):
                work.sums[candidate, column] += work.rows[0, column] - work.idle[item, column]
    return load
