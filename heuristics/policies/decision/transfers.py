"""Improving a candidate under the rule, by moving capacity from one lot to another."""

from ...jit.basics import NOISE, kernel
from ..programs.line import Line, makeable
from ..rules.interpreter import evaluate
from .curves import sum_up
from .patterns import overtime_charge
from .records import MOVABLE, Program, Tables, Work

#: The first moves are this share of a typical lot. They shrink whenever none of them helps.
FIRST_MOVE, SHRINKING, SIZES, ROUNDS = 0.3, 0.4, 3, 7
SHRINK, GROW = 0, 1
#: The rows for an item's present lot and for a lot on trial. Those before hold changes.
PRESENT, TRIAL = 2 * MOVABLE, 2 * MOVABLE + 1


@kernel
def judge(line: Line, tables: Tables, rule: Program, work: Work, period: int, lanes: int) -> int:
    """Score the decisions in the lanes by their cost plus the rule, and return the best lane."""
    evaluate(rule, lanes)
    best = 0
    for lane in range(lanes):
        cost = rule.registers[0, lane] + overtime_charge(
            line, tables, period, work.moved_load[lane]
        )
        work.lane_score[lane] = cost + rule.registers[rule.result, lane]
        if work.lane_score[lane] < work.lane_score[best] - NOISE:
            best = lane
    return best


@kernel
def note_change(
    line: Line,
    tables: Tables,
    rule: Program,
    work: Work,
    period: int,
    item: int,
    lot: float,
    row: int,
) -> None:
    sum_up(line, tables, rule, work, period, item, lot, work.rows, row)
    for column in range(rule.sums):
        work.rows[row, column] -= work.rows[PRESENT, column]


@kernel
def offer_single(
    rule: Program, work: Work, candidate: int, lane: int, row: int, item: int, lot: float
) -> None:
    for column in range(rule.sums):
        rule.registers[column, lane] = work.sums[candidate, column] + work.rows[row, column]
    work.moved_item[lane, SHRINK], work.moved_lot[lane, SHRINK] = item, lot
    work.moved_item[lane, GROW], work.moved_lot[lane, GROW] = item, lot


@kernel
def offer_moves(
    line: Line,
    tables: Tables,
    rule: Program,
    work: Work,
    period: int,
    candidate: int,
    movable: int,
    load: float,
    move: float,
) -> int:
    """Fill the lanes after the first with the candidate's neighbours, and count all lanes."""
    capacity, lanes = line.capacity[period], 1
    most = capacity + line.overtime_limit[period]
    # A lot grows to the end of regular capacity before it grows into overtime.
    free = min(move, (capacity if capacity - load > 1e-6 * move else most) - load)
    for place in range(movable):
        item = work.active[place]
        lot, unit_time = work.lots[candidate, item], line.unit_time[item]
        largest, change = line.largest_lot[item, period], move / unit_time
        smaller = makeable(line, item, lot - change)
        larger = makeable(line, item, min(lot + change, largest))
        work.resized[place, SHRINK], work.resized[place, GROW] = smaller, larger
        sum_up(line, tables, rule, work, period, item, lot, work.rows, PRESENT)
        if smaller > 0.0:
            note_change(line, tables, rule, work, period, item, smaller, 2 * place + SHRINK)
            offer_single(rule, work, candidate, lanes, 2 * place + SHRINK, item, smaller)
            work.moved_load[lanes] = load + unit_time * (smaller - lot)
            lanes += 1
        note_change(line, tables, rule, work, period, item, larger, 2 * place + GROW)
        if free > 1e-6 * move:
            row, filling = 2 * place + GROW, larger
            if free < move:
                row, filling = TRIAL, makeable(line, item, min(lot + free / unit_time, largest))
                note_change(line, tables, rule, work, period, item, filling, row)
            offer_single(rule, work, candidate, lanes, row, item, filling)
            work.moved_load[lanes] = load + unit_time * (filling - lot)
            lanes += 1
    for giver in range(movable):
        for taker in range(movable):
            if taker != giver and work.resized[giver, SHRINK] > 0.0:
                offer_transfer(line, rule, work, candidate, lanes, giver, taker, load)
                lanes += 1
    return lanes


@kernel
def offer_transfer(
    line: Line,
    rule: Program,
    work: Work,
    candidate: int,
    lane: int,
    giver: int,
    taker: int,
    load: float,
) -> None:
    """Rounding makes the giver free at least the load that the taker adds."""
    for column in range(rule.sums):
        change = work.rows[2 * giver + SHRINK, column] + work.rows[2 * taker + GROW, column]
        rule.registers[column, lane] = work.sums[candidate, column] + change
    for side in range(2):
        place = giver if side == SHRINK else taker
        item, lot = work.active[place], work.resized[place, side]
        work.moved_item[lane, side], work.moved_lot[lane, side] = item, lot
        load += line.unit_time[item] * (lot - work.lots[candidate, item])
    work.moved_load[lane] = load


@kernel
def improve(
    line: Line,
    tables: Tables,
    rule: Program,
    work: Work,
    period: int,
    candidate: int,
    ranked: int,
) -> float:
    """Resize the lots of the candidate's least urgent items, and return its new score."""
    movable = 0
    for place in range(ranked - 1, -1, -1):
        item = work.order[place]
        if movable < MOVABLE and work.lots[candidate, item] > 0.0 and line.unit_time[item] > 0.0:
            work.active[movable] = item
            movable += 1
    score: float = work.score[candidate]
    load, move, sizes = work.load[candidate], FIRST_MOVE * tables.load_unit, 0
    for _ in range(ROUNDS if movable > 0 else 0):
        for column in range(rule.sums):
            rule.registers[column, 0] = work.sums[candidate, column]
        work.moved_load[0] = load
        lanes = offer_moves(line, tables, rule, work, period, candidate, movable, load, move)
        best = judge(line, tables, rule, work, period, lanes)
        if best == 0:
            move, sizes = move * SHRINKING, sizes + 1
            if sizes == SIZES:
                break
            continue
        score, load = work.lane_score[best], work.moved_load[best]
        for side in range(2):
            work.lots[candidate, work.moved_item[best, side]] = work.moved_lot[best, side]
        for column in range(rule.sums):
            work.sums[candidate, column] = rule.registers[column, best]
    return score
