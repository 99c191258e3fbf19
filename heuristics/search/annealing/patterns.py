"""Setup patterns as bit masks, and the cheapest lots that a greedy pass finds for them.

Bit `period` of an item's pattern is its setup in that period; one more bit marks the end.
"""

import math
from typing import NamedTuple

import numpy as np

from ...jit.basics import Buffer, kernel, positive
from ...jit.bits import highest_bit, lowest_bit
from ...plant.plant import Plant

#: The most items, and the most periods, that fit a mask.
MASK_BITS = 60


class Patterns(NamedTuple):
    """All items' patterns, and the work space of sizing their lots."""

    pattern: Buffer
    #: Per period: the mask of items that are set up.
    members: Buffer
    #: Per period: capacity less the load, if each lot covers just the demand up to the next one.
    slack: Buffer
    #: Per period: the slack once overflow has moved back.
    left: Buffer
    #: Per period: what a unit of load is taken to cost there while it fits, and once it does not.
    cost_within: Buffer
    cost_beyond: Buffer
    #: Per item and period: the load that the sizing added to the lot, or took from it.
    moved: Buffer
    #: Rows of item, later period and earlier period: the cells of `moved` in use.
    journal: Buffer
    journal_size: Buffer
    #: Per item and period: `Plant.rate` per unit of load.
    load_rate: Buffer
    #: The rest serves a shop floor, where `moved` counts quantities.
    has_backlog: bool
    carries_over: bool
    has_random_setups: bool
    most_moves: int
    #: Per item and period: a candidate's lots; the pattern's, and their sum so far; its change.
    trial: Buffer
    base: Buffer
    total: Buffer
    shifted: Buffer
    #: Per period: the variance of its setup times.
    variance: Buffer
    #: Per item: what its priced cost counts on from carry-overs.
    carry_value: Buffer
    #: Per period: the item carried into it or -1, and the two best choices so far.
    carrier: Buffer
    carry_sums: Buffer
    carry_items: Buffer
    #: Per period: the cheapest route to it from an overloaded one, and that route's last link.
    route_cost: Buffer
    route_item: Buffer
    route_from: Buffer


def new_patterns(plant: Plant) -> Patterns:
    items, periods = plant.items, plant.periods
    # Each move ends an overflow, empties a lot or fills a period. Backlog adds more kinds.
    most_moves = periods * (items + 2) * (4 if plant.has_extensions or plant.may_fall_short else 1)
    return Patterns(
        pattern=np.zeros(items, dtype=np.int64),
        members=np.zeros(periods, dtype=np.int64),
        slack=np.zeros(periods),
        left=np.zeros(periods),
        cost_within=np.zeros(periods),
        cost_beyond=np.zeros(periods),
        moved=np.zeros((items, periods)),
        journal=np.zeros((most_moves, 3), dtype=np.int64),
        journal_size=np.zeros(1, dtype=np.int64),
        load_rate=plant.rate / np.where(plant.unit_time > 0, plant.unit_time, 1.0)[:, None],
        has_backlog=bool(plant.may_wait.any()),
        carries_over=bool(plant.carry_slots.any()),
        has_random_setups=bool(plant.setup_variance.any()),
        most_moves=most_moves,
        trial=np.zeros((items, periods)),
        base=np.zeros((items, periods)),
        total=np.zeros((items, periods)),
        shifted=np.zeros((items, periods)),
        variance=np.zeros(periods),
        carry_value=np.zeros(items),
        carrier=np.full(periods, -1, dtype=np.int64),
        carry_sums=np.zeros((periods, 2)),
        carry_items=np.full((periods, 2), -1, dtype=np.int64),
        route_cost=np.zeros(periods),
        route_item=np.zeros(periods, dtype=np.int64),
        route_from=np.zeros(periods, dtype=np.int64),
    )


@kernel
def next_setup(pattern: int, period: int) -> int:
    return lowest_bit(pattern & (-2 << period))


@kernel
def lot_after(plant: Plant, item: int, start: int, end: int, made: float) -> float:
    """The least lot for a cycle, once `made` is made."""
    if plant.is_random:
        return positive(plant.own_need[item, start, end - start] - made)
    return float(plant.due_before[item, end] - plant.due_before[item, start])


@kernel
def base_lot(plant: Plant, item: int, pattern: int, period: int) -> float:
    start, made = lowest_bit(pattern) if plant.is_random else period, 0.0
    while True:
        end = next_setup(pattern, start)
        lot = lot_after(plant, item, start, end, made)
        if start == period:
            return lot
        start, made = end, made + lot


@kernel
def priced_cost(plant: Plant, price: Buffer, item: int, pattern: int) -> float:
    """The cost of a pattern whose load is charged at `price`; infinite if it starts too late."""
    start = lowest_bit(pattern)
    if start > (plant.latest_start[item] if plant.is_random else plant.next_due[item, 0]):
        return math.inf
    cost, made = 0.0, 0.0
    for period in range(start if plant.is_random else 0):
        cost += plant.penalty[item, period, 0]
    while start < plant.periods:
        pattern &= pattern - 1
        end = lowest_bit(pattern)
        lot = lot_after(plant, item, start, end, made)
        load = plant.setup_time[item] + plant.unit_time[item] * lot
        cost += plant.setup_cost[item, start] + plant.rate[item, start] * lot + price[start] * load
        if plant.is_random:
            cost, made = cost + plant.penalty[item, start, end - start], made + lot
        start = end
    return cost


@kernel
def add_load(plant: Plant, slack: Buffer, item: int, pattern: int, sign: float) -> None:
    start, made = lowest_bit(pattern), 0.0
    while start < plant.periods:
        pattern &= pattern - 1
        end = lowest_bit(pattern)
        lot = lot_after(plant, item, start, end, made)
        slack[start] -= sign * (plant.setup_time[item] + plant.unit_time[item] * lot)
        start, made = end, made + lot


@kernel
def set_pattern(patterns: Patterns, item: int, pattern: int) -> None:
    """Change the masks, but not the slack."""
    changed = patterns.pattern[item] ^ pattern
    patterns.pattern[item] = pattern
    while changed:
        patterns.members[lowest_bit(changed)] ^= 1 << item
        changed &= changed - 1


@kernel
def size_lots(
    plant: Plant, patterns: Patterns, price: Buffer, penalty: float, budget: float
) -> tuple[float, float]:
    """Move overflow in `left` back to earlier setups, from the last period to the first.

    Returns what the plan costs beyond its patterns' priced cost, and the overload that remains.
    Both only grow along the way, so the pass gives up once it has spent more than `budget`.
    """
    for row in range(patterns.journal_size[0]):
        item = patterns.journal[row, 0]
        patterns.moved[item, patterns.journal[row, 1]] = 0.0
        patterns.moved[item, patterns.journal[row, 2]] = 0.0
    left, tie = patterns.left, 1e-9 * plant.cost_unit / plant.load_unit
    waste, overload, rows = 0.0, 0.0, 0
    for period in range(plant.periods - 1, -1, -1):
        movable = patterns.members[period]
        while left[period] < -plant.tolerance:
            best, best_item, target, rest = math.inf, -1, 0, movable
            while rest:
                item = lowest_bit(rest)
                rest &= rest - 1
                before = patterns.pattern[item] & ((1 << period) - 1)
                earlier = highest_bit(before | 1)
                has_room = left[earlier] > plant.tolerance
                cost = patterns.cost_within[earlier] if has_room else patterns.cost_beyond[earlier]
                cost += patterns.load_rate[item, earlier] - patterns.load_rate[item, period]
                if before != 0 and cost < best - tie:
                    best, best_item, target = cost, item, earlier
            if best_item < 0:
                overload -= left[period]
                break
            lot = base_lot(plant, best_item, patterns.pattern[best_item], period)
            held = lot * plant.unit_time[best_item] + patterns.moved[best_item, period]
            load = min(-left[period], left[target] if left[target] > plant.tolerance else math.inf)
            if held <= load + plant.tolerance:
                load = held
                movable ^= 1 << best_item
            left[period] += load
            left[target] -= load
            patterns.moved[best_item, period] -= load
            patterns.moved[best_item, target] += load
            patterns.journal[rows, 0], patterns.journal[rows, 1] = best_item, period
            patterns.journal[rows, 2] = target
            rows += 1
            step = patterns.load_rate[best_item, target] - patterns.load_rate[best_item, period]
            waste += load * (step + price[target] - price[period])
        waste += price[period] * left[period]
        if waste + penalty * overload > budget:
            waste = math.inf
            break
    patterns.journal_size[0] = rows
    return waste, overload


@kernel
def write_lots(plant: Plant, patterns: Patterns, lots: Buffer) -> None:
    """The quantities that the last sizing chose."""
    for item in range(plant.items):
        pattern, unit_time = patterns.pattern[item], plant.unit_time[item]
        for period in range(plant.periods):
            lot = 0.0
            if pattern >> period & 1:
                for due in range(period, next_setup(pattern, period)):
                    lot += plant.due[item, due]  # summing, unlike a difference, is free of noise
                lot = base_lot(plant, item, pattern, period) if plant.is_random else lot
                if patterns.moved[item, period] != 0.0:
                    lot += patterns.moved[item, period] / unit_time
                    lot = lot if lot * unit_time > plant.tolerance else 0.0
            lots[item, period] = lot
