"""One item's lots for a pattern on a shop floor, before capacity has its say.

A bit of a pattern is here a period that may have a lot. Which of them are spared their setup by a
carry-over is settled for all items together, when the lots are sized.
"""

import math

from ...jit.basics import Buffer, kernel, positive
from ...jit.bits import highest_bit, lowest_bit
from ...plant.plant import Plant, quantity_tolerance
from ...relaxation.single_item_dp import BORROWED, LINKED, Paths, priced_rate, priced_setup
from .patterns import Patterns, lot_after, next_setup, set_pattern


@kernel
def split_demand(plant: Plant, item: int, pattern: int, lots: Buffer) -> None:
    """Give each demand to the lot before it, or if that is cheaper to the lot after it."""
    start, covered, made = lowest_bit(pattern), 0, 0.0
    while start < plant.periods:
        following = end = next_setup(pattern, start)
        if plant.may_wait[item] > 0.0 and following < plant.periods:
            late = plant.rate[item, following] + plant.lateness[item, following]
            late += 1e-9 * plant.lateness[item, plant.periods] - plant.rate[item, start]
            while end > start and late < plant.lateness[item, end - 1]:
                end -= 1
        lots[item, start] = lot_after(plant, item, start if plant.is_random else covered, end, made)
        start, covered, made = following, end, made + lots[item, start]


@kernel
def spill_over_ceilings(plant: Plant, item: int, pattern: int, lots: Buffer) -> bool:
    """Move what exceeds a ceiling to earlier lots, and then to later ones. Tell if all fits."""
    excess, rest, noise = 0.0, pattern ^ (1 << plant.periods), 4.0 * quantity_tolerance(plant, item)
    for is_backward in (True, False):
        while rest:
            period = highest_bit(rest) if is_backward else lowest_bit(rest)
            rest ^= 1 << period
            lot = lots[item, period] + excess
            excess = lot - plant.max_lot[item, period]
            excess = excess if excess > noise else 0.0
            lots[item, period] = lot - excess
        if excess == 0.0 or plant.may_wait[item] == 0.0:
            break
        rest = pattern ^ (1 << plant.periods)
    return excess == 0.0


@kernel
def carry_value(plant: Plant, price: Buffer, carry_price: Buffer, item: int, pattern: int) -> float:
    """What the item would gain by paying for the carry-overs of its choice."""
    rest, last = pattern & (pattern << 1), -2
    best, best_without_last = 0.0, 0.0
    while rest:
        period = lowest_bit(rest)
        rest &= rest - 1
        if plant.carry_slots[period] > 0.0:
            gain = priced_setup(plant, price, item, period) - carry_price[period]
            gain += best_without_last if period == last + 1 else best
            best, best_without_last, last = max(best, gain), best, period
    return best


@kernel
def shop_floor_cost(
    plant: Plant, patterns: Patterns, price: Buffer, carry_price: Buffer, item: int, pattern: int
) -> float:
    """The priced cost of a pattern under lot constraints; infinite if it cannot meet demand."""
    lots, start = patterns.trial, lowest_bit(pattern)
    may_wait = plant.may_wait[item] > 0.0 and start < plant.periods
    if start > plant.next_due[item, 0] and not may_wait:
        return math.inf
    split_demand(plant, item, pattern, lots)
    if not spill_over_ceilings(plant, item, pattern, lots):
        return math.inf
    cost, made = -carry_value(plant, price, carry_price, item, pattern), 0.0
    for period in range(plant.periods):
        if pattern >> period & 1:
            cost += priced_setup(plant, price, item, period)
            cost += priced_rate(plant, price, item, period) * lots[item, period]
            made += lots[item, period]
        if may_wait:
            step = plant.lateness[item, period + 1] - plant.lateness[item, period]
            cost += step * positive(plant.due_before[item, period + 1] - made)
    return cost


@kernel
def count_lots(plant: Plant, patterns: Patterns, item: int, sign: float) -> None:
    rest, made = patterns.pattern[item] ^ (1 << plant.periods), 0.0
    while rest:
        period = lowest_bit(rest)
        rest &= rest - 1
        lot = patterns.base[item, period]
        made += lot
        patterns.total[item, period] = made
        patterns.slack[period] -= sign * (plant.setup_time[item] + plant.unit_time[item] * lot)
        patterns.variance[period] += sign * plant.setup_variance[item]


@kernel
def place(
    plant: Plant, patterns: Patterns, price: Buffer, carry_price: Buffer, item: int, pattern: int
) -> None:
    """Give the item a pattern, and keep its lots and all sums in step."""
    count_lots(plant, patterns, item, -1.0)
    set_pattern(patterns, item, pattern)
    split_demand(plant, item, pattern, patterns.base)
    if plant.has_lot_constraints:
        spill_over_ceilings(plant, item, pattern, patterns.base)
        patterns.carry_value[item] = carry_value(plant, price, carry_price, item, pattern)
    count_lots(plant, patterns, item, 1.0)


@kernel
def pattern_of(plant: Plant, paths: Paths, item: int) -> int:
    """The periods of the item's cheapest path."""
    pattern, start = 1 << plant.periods, paths.lot_at[item, 0]
    while start < plant.periods:
        kind = paths.kind[item, start]
        pattern |= 1 << start | (1 << start - 1 if kind == BORROWED else 0)
        start += 1 if kind == LINKED else 0
        pattern |= 1 << start
        start = paths.lot_at[item, paths.lot_end[item, start]]
    return pattern
