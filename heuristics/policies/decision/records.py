"""What a decision reads, and the space that it works in."""

from typing import NamedTuple

import numpy as np

from ...jit.basics import Buffer
from ..programs.line import OUTCOMES

#: The number of prices on a period's ladder.
RUNGS = 16
#: All patterns of setups are tried among this many items, and the rule sees the best few.
CORE, CANDIDATES = 6, 8
#: Capacity moves among this many of a candidate's lots.
MOVABLE = 5
#: The most decisions that the rule judges at once.
LANES = 32


class Tables(NamedTuple):
    #: Periods × items × levels: the expected cost to the horizon's end, by the stock with the lot.
    value: Buffer
    #: Periods × items: the highest level that is ever worth making up to.
    highest: Buffer
    #: Periods × items × levels × columns. A column's sum over the items is a feature.
    shares: Buffer
    #: Periods × the features that no decision changes.
    setting: Buffer
    #: Periods × rungs: rising prices for the period's own capacity, and the capacity on offer.
    ladder: Buffer
    supply: Buffer
    cost_unit: float
    load_unit: float


class Program(NamedTuple):
    """A rule. Its registers hold the cost, sums, settings, constants and results, in this order."""

    #: How many registers are added up over the items: the cost, and one for each of `columns`.
    sums: int
    columns: Buffer
    settings: int
    setting_columns: Buffer
    #: A row for each register: the opcode, then the registers of up to three arguments.
    code: Buffer
    start: int
    stop: int
    result: int
    #: Registers × lanes.
    registers: Buffer


class Work(NamedTuple):
    stock: Buffer
    good: Buffer
    chance: Buffer
    #: The corners of one item's convex cost curve.
    corner_lot: Buffer
    corner_cost: Buffer
    #: Items × rungs: the best lot at each price, if the item is set up.
    quoted_lot: Buffer
    quoted_load: Buffer
    quoted_cost: Buffer
    #: The price at which an item's lot just pays, and the items in falling order of it.
    urgency: Buffer
    order: Buffer
    #: For one pattern of setups on each rung: the load beyond the supply, and the cost.
    excess: Buffer
    cost: Buffer
    #: The best patterns as bits of the core, with their estimated costs.
    pattern: Buffer
    estimate: Buffer
    #: Each candidate's lots, load, sums and score.
    lots: Buffer
    load: Buffer
    sums: Buffer
    score: Buffer
    #: Each item's sums without a lot, their total, and rows for the sums of lots on trial.
    idle: Buffer
    idle_total: Buffer
    rows: Buffer
    #: The items that a candidate sets up, and the smaller and the larger lot that each tries.
    active: Buffer
    resized: Buffer
    #: For each lane, the items whose lots shrink and grow, their new lots, and the new load.
    moved_item: Buffer
    moved_lot: Buffer
    moved_load: Buffer
    lane_score: Buffer


def new_work(items: int, points: int, sums: int) -> Work:
    floats = np.zeros

    def integers(*shape: int) -> Buffer:
        return np.zeros(shape, dtype=np.int64)

    return Work(
        stock=floats(items),
        good=floats(OUTCOMES),
        chance=floats(OUTCOMES),
        corner_lot=floats(points + 2),
        corner_cost=floats(points + 2),
        quoted_lot=floats((items, RUNGS)),
        quoted_load=floats((items, RUNGS)),
        quoted_cost=floats((items, RUNGS)),
        urgency=floats(items),
        order=integers(items),
        excess=floats(RUNGS),
        cost=floats(RUNGS),
        pattern=integers(CANDIDATES),
        estimate=floats(CANDIDATES),
        lots=floats((CANDIDATES, items)),
        load=floats(CANDIDATES),
        sums=floats((CANDIDATES, sums)),
        score=floats(CANDIDATES),
        idle=floats((items, sums)),
        idle_total=floats(sums),
        rows=floats((2 * MOVABLE + 2, sums)),
        active=integers(items),
        resized=floats((MOVABLE, 2)),
        moved_item=integers(LANES, 2),
        moved_lot=floats((LANES, 2)),
        moved_load=floats(LANES),
        lane_score=floats(LANES),
    )
