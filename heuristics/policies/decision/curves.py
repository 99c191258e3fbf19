"""Each item's curve: its expected cost against its lot, and its best lot at each price."""

from ...jit.basics import HUGE, Buffer, kernel
from ..programs.line import Line, has_random_yield, list_outcomes, makeable
from .records import RUNGS, Program, Tables, Work

#: A backlog counts as at most this many levels deep, or rounding would swamp every saving.
DEEPEST = 1e6


@kernel
def note_stock(line: Line, work: Work, item: int, stock: float) -> None:
    """Stock above the grid is as good as stock at its top, where nothing is made."""
    lowest, step = line.lowest[item], line.step[item]
    work.stock[item] = min(max(stock, lowest - DEEPEST * step), lowest + (line.points - 1) * step)


@kernel
def value_at(line: Line, values: Buffer, period: int, item: int, stock: float) -> float:
    position = (stock - line.lowest[item]) / line.step[item]
    level = int(min(max(position, 0.0), line.points - 2.0))
    lower, upper = values[period, item, level], values[period, item, level + 1]
    return lower + (position - level) * (upper - lower)  # type: ignore[no-any-return]


@kernel
def expected_value(
    line: Line, tables: Tables, work: Work, period: int, item: int, stock: float, lot: float
) -> float:
    """The cost to the horizon's end with a lot, without its setup."""
    total: float = line.unit_cost[item, period] * lot
    if not has_random_yield(line, item):
        return total + value_at(line, tables.value, period, item, stock + lot)
    for outcome in range(list_outcomes(line, work, item, lot)):
        reached = stock + work.good[outcome]
        total += work.chance[outcome] * value_at(line, tables.value, period, item, reached)
    return total


@kernel
def sum_up(
    line: Line,
    tables: Tables,
    rule: Program,
    work: Work,
    period: int,
    item: int,
    lot: float,
    rows: Buffer,
    row: int,
) -> None:
    """Write what an item adds to the cost and to each sum, with this lot, into one of `rows`."""
    count, cost = 1, line.unit_cost[item, period] * lot
    if lot > 0.0:
        cost += line.setup_cost[item, period]
    if has_random_yield(line, item):
        count = list_outcomes(line, work, item, lot)
    else:
        work.good[0], work.chance[0] = lot, 1.0
    for outcome in range(count):
        position = (work.stock[item] + work.good[outcome] - line.lowest[item]) / line.step[item]
        level, chance = int(min(max(position, 0.0), line.points - 2.0)), work.chance[outcome]
        below, above = tables.value[period, item, level], tables.value[period, item, level + 1]
        cost += chance * (below + (position - level) * (above - below))
        # Features stay level beyond the grid, so that in a deep backlog the cost alone decides.
        upper = chance * min(max(position - level, 0.0), 1.0)
        lower = chance - upper
        for place in range(1, rule.sums):
            column = rule.columns[place]
            share = lower * tables.shares[period, item, level, column]
            share += upper * tables.shares[period, item, level + 1, column]
            rows[row, place] = share if outcome == 0 else rows[row, place] + share
    rows[row, 0] = cost / tables.cost_unit


@kernel
def trace_curve(
    line: Line, tables: Tables, work: Work, period: int, item: int, largest: float
) -> int:
    """Find the convex hull of the curve up to the `largest` lot, and count its corners."""
    stock, step = work.stock[item], line.step[item]
    position, highest = (stock - line.lowest[item]) / step, tables.highest[period, item]
    level = int(max(position + 1.000001, 0.0))
    here = value_at(line, tables.value, period, item, stock)
    is_random, unit = has_random_yield(line, item), step / line.good_share[item]
    lots, costs, count = work.corner_lot, work.corner_cost, 1
    lots[0], costs[0] = 0.0, 0.0
    while level <= highest:
        lot = (level - position) * unit
        if lot < largest and not is_random:
            cost = tables.value[period, item, level] + line.unit_cost[item, period] * lot - here
        else:
            if lot >= largest:
                level = highest
            lot = makeable(line, item, min(lot + 0.5, largest))
            cost = expected_value(line, tables, work, period, item, stock, lot) - here
        level += 1
        if lot > lots[count - 1]:
            while count > 1 and (costs[count - 1] - costs[count - 2]) * (lot - lots[count - 1]) >= (
                cost - costs[count - 1]
            ) * (lots[count - 1] - lots[count - 2]):
                count -= 1
            lots[count], costs[count] = lot, cost
            count += 1
    return count


@kernel
def best_corner(work: Work, corner: int, unit_price: float) -> int:
    """The cheapest corner up to this one, if each unit made costs so much more."""
    lots, costs = work.corner_lot, work.corner_cost
    while corner > 0 and (
        costs[corner] - costs[corner - 1] + unit_price * (lots[corner] - lots[corner - 1]) >= 0.0
    ):
        corner -= 1
    return corner


@kernel
def quote(line: Line, tables: Tables, work: Work, period: int, item: int) -> bool:
    """Find the item's best lot on each rung, and its urgency. False if it wants no lot at all."""
    corner = trace_curve(line, tables, work, period, item, line.largest_lot[item, period]) - 1
    unit_time, urgency = line.unit_time[item], -HUGE
    if best_corner(work, corner, 0.0) == 0:
        return False
    for rung in range(RUNGS):
        corner = best_corner(work, corner, tables.ladder[period, rung] * unit_time)
        load = line.setup_time[item] + unit_time * work.corner_lot[corner]
        cost = line.setup_cost[item, period] + work.corner_cost[corner]
        work.quoted_lot[item, rung] = work.corner_lot[corner]
        work.quoted_load[item, rung], work.quoted_cost[item, rung] = load, cost
        if corner > 0:
            urgency = max(urgency, -cost / (load + 1e-12 * tables.load_unit))
    work.urgency[item] = urgency
    return True


@kernel
def rank_items(line: Line, tables: Tables, work: Work, period: int) -> int:
    """Quote every item, put those that want a lot in `order`, and count them."""
    count = 0
    for item in range(line.items):
        if quote(line, tables, work, period, item):
            place = count
            while place > 0 and work.urgency[work.order[place - 1]] < work.urgency[item]:
                work.order[place] = work.order[place - 1]
                place -= 1
            work.order[place] = item
            count += 1
    return count
