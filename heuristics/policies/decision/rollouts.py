"""A rule's cost on paths of demand, and what single other decisions would have cost.

A period counts with the expected cost of its decision, less the expected cost of the stock that
it hands on. These differences have the same mean as the costs that occur, but nearly all the luck
of the path cancels in them.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from ...jit.basics import Buffer, kernel, views
from ..programs.line import Line, has_random_yield, makeable
from .curves import expected_value, note_stock, sum_up, value_at
from .deciding import best_candidate
from .records import Program, Tables, Work

#: Another decision is worth following if it moves this share of a typical lot.
DIFFERENT = 0.05
#: How many shifted stocks are tried to find one.
SHIFTS = 2
#: Plain integers would be constants to numba, which compiles a kernel again for each constant.
MAIN: Any = np.int64(0)
BRANCH: Any = np.int64(1)
#: Another decision is followed for at most so many periods.
BRANCH_PERIODS = 20


class Draws(NamedTuple):
    """The random numbers are paths × periods × items."""

    paths: int
    opening: Buffer
    #: Periods × items × levels: the values at the start of a period.
    before: Buffer
    demand: Buffer
    #: A standard normal number for binomial yield, and a standard exponential one for failures.
    luck: Buffer
    endurance: Buffer
    #: Two rows each, for the main path and for a branch.
    stock: Buffer
    lots: Buffer
    #: Paths × periods. The result.
    cost: Buffer


class Branches(NamedTuple):
    """Other decisions: those for a shifted stock, with some lots trimmed."""

    are_wanted: bool
    #: `SHIFTS` × paths × periods × items.
    shift: Buffer
    #: Paths × periods × items.
    trim: Buffer
    #: The results are paths × periods. The cost stays as it is where no decision differed.
    cost: Buffer
    #: The cost and all features' sums, with two more axes: the decision, and the column.
    sums: Buffer


@kernel
def decide_for(
    line: Line, tables: Tables, rule: Program, work: Work, draws: Draws, period: int, side: int
) -> None:
    for item in range(line.items):
        note_stock(line, work, item, draws.stock[side, item])
    chosen = best_candidate(line, tables, rule, work, period)
    for item in range(line.items):
        draws.lots[side, item] = work.lots[chosen, item]


@kernel
def good_units(line: Line, item: int, lot: float, luck: float, endurance: float) -> float:
    if line.failure_rate[item] > 0.0:
        lot = min(lot, (endurance / line.failure_rate[item]) // 1.0)
    share: float = line.good_share[item]
    return min(max(share * lot + luck * math.sqrt(lot * share * (1.0 - share)), 0.0), lot)


@kernel
def overtime_of(line: Line, draws: Draws, period: int, side: int) -> float:
    load = 0.0
    for item in range(line.items):
        if draws.lots[side, item] > 0.0:
            load += line.setup_time[item] + line.unit_time[item] * draws.lots[side, item]
    return line.overtime_cost[period] * max(load - line.capacity[period], 0.0)  # type: ignore[no-any-return]


@kernel
def advance(
    line: Line, tables: Tables, work: Work, draws: Draws, path: int, period: int, side: int
) -> float:
    """Make the lots, meet the demand, and return what the period counts."""
    cost = overtime_of(line, draws, period, side)
    for item in range(line.items):
        stock, lot = draws.stock[side, item], draws.lots[side, item]
        cost += expected_value(line, tables, work, period, item, stock, lot)
        if lot > 0.0:
            cost += line.setup_cost[item, period]
            if has_random_yield(line, item):
                luck = draws.luck[path, period, item]
                lot = good_units(line, item, lot, luck, draws.endurance[path, period, item])
        stock += lot - draws.demand[path, period, item]
        draws.stock[side, item] = stock
        if period + 1 < line.periods:
            cost -= value_at(line, draws.before, period + 1, item, stock)
    return cost


@kernel
def find_other(
    line: Line,
    tables: Tables,
    rule: Program,
    work: Work,
    draws: Draws,
    branches: Branches,
    path: int,
    period: int,
) -> bool:
    for attempt in range(SHIFTS):
        for item in range(line.items):
            shift = branches.shift[attempt, path, period, item]
            draws.stock[BRANCH, item] = draws.stock[MAIN, item] + shift
        decide_for(line, tables, rule, work, draws, period, BRANCH)
        moved = 0.0
        for item in range(line.items):
            lot = makeable(line, item, draws.lots[BRANCH, item] * branches.trim[path, period, item])
            moved += abs(lot - draws.lots[MAIN, item]) * line.unit_time[item]
            draws.lots[BRANCH, item], draws.stock[BRANCH, item] = lot, draws.stock[MAIN, item]
        if moved > DIFFERENT * tables.load_unit:
            return True
    return False


@kernel
def describe(
    line: Line,
    tables: Tables,
    everything: Program,
    work: Work,
    draws: Draws,
    branches: Branches,
    path: int,
    period: int,
) -> None:
    for side in range(2):
        overtime = overtime_of(line, draws, period, side)
        branches.sums[path, period, side, 0] = overtime / tables.cost_unit
        for item in range(line.items):
            note_stock(line, work, item, draws.stock[side, item])
            lot = draws.lots[side, item]
            sum_up(line, tables, everything, work, period, item, lot, work.rows, 0)
            for column in range(everything.sums):
                branches.sums[path, period, side, column] += work.rows[0, column]


def roll_out(
    given: Line,
    known: Tables,
    program: Program,
    all_sums: Program,
    space: Work,
    drawn: Draws,
    others: Branches,
) -> None:
    line, tables, rule, everything = views(given), views(known), views(program), views(all_sums)
    work, draws, branches = views(space), views(drawn), views(others)
    for path in range(draws.paths):
        for item in range(line.items):
            draws.stock[MAIN, item] = draws.opening[item]
        for period in range(line.periods):
            decide_for(line, tables, rule, work, draws, period, MAIN)
            may_branch = branches.are_wanted and period + 1 < line.periods
            if may_branch and find_other(line, tables, rule, work, draws, branches, path, period):
                describe(line, tables, everything, work, draws, branches, path, period)
                cost = advance(line, tables, work, draws, path, period, BRANCH)
                for later in range(period + 1, min(period + BRANCH_PERIODS, line.periods)):
                    decide_for(line, tables, rule, work, draws, later, BRANCH)
                    cost += advance(line, tables, work, draws, path, later, BRANCH)
                branches.cost[path, period] = cost
            draws.cost[path, period] = advance(line, tables, work, draws, path, period, MAIN)
