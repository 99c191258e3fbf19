"""Sizing under random demand with a backlog cost: what fits nowhere is made later, or never."""

import math

from ...construction.falling_short import shortage_cost
from ...jit.basics import Buffer, kernel
from ...jit.bits import highest_bit, lowest_bit
from ...plant.plant import Plant
from .patterns import Patterns, lot_after, next_setup
from .shop_floor_sizing import closing_cost


@kernel
def moved_per_unit(plant: Plant, item: int) -> float:
    """`Patterns.moved` counts quantities on a shop floor, and load elsewhere."""
    return 1.0 if plant.has_extensions else float(plant.unit_time[item])


@kernel
def find_totals(plant: Plant, patterns: Patterns, item: int) -> None:
    """Put in `trial` what the item has made after each of its lots."""
    pattern, made, moved = patterns.pattern[item], 0.0, 0.0
    start = lowest_bit(pattern)
    while start < plant.periods and plant.unit_time[item] > 0.0:
        end = next_setup(pattern, start)
        made += lot_after(plant, item, start, end, made)
        moved += patterns.moved[item, start]
        patterns.trial[item, start], start = made + moved / moved_per_unit(plant, item), end


@kernel
def cheapest_shedding(
    plant: Plant, patterns: Patterns, price: Buffer, period: int, overload: float
) -> tuple[int, float, float]:
    """The item, or -1, whose lot shrinks most cheaply; by how much; and what that costs."""
    best, choice, rest = math.inf, (-1, 0.0, 0.0), patterns.members[period]
    while rest:
        item = lowest_bit(rest)
        rest &= rest - 1
        pattern, time, total = (
            patterns.pattern[item],
            plant.unit_time[item],
            patterns.trial[item, period],
        )
        before, end = pattern & ((1 << period) - 1), next_setup(pattern, period)
        earlier_total = patterns.trial[item, highest_bit(before)] if before else 0.0
        spare = total - max(earlier_total, plant.least[item, period, end - period])
        if spare * time <= plant.tolerance:
            continue
        quantity = spare if spare * time <= overload + plant.tolerance else overload / time
        cost, need = (
            -plant.rate[item, period] * quantity,
            plant.own_need[item, period, end - period],
        )
        if total - quantity < need:
            cost += shortage_cost(plant, item, period, end, total - quantity)
            is_whole = total >= need
            cost -= (
                plant.penalty[item, period, end - period]
                if is_whole
                else shortage_cost(plant, item, period, end, total)
            )
        score = 0.0
        if end < plant.periods:
            cost += plant.rate[item, end] * quantity
            score = 0.0 if patterns.left[end] >= quantity * time else price[end]
        score += cost / (quantity * time)
        if score < best - 1e-9 * plant.cost_unit / plant.load_unit:
            best, choice = score, (item, quantity, cost)
    return choice


@kernel
def change_left(plant: Plant, patterns: Patterns, price: Buffer, period: int, load: float) -> float:
    """Give the period `load` more room, and return what that adds to the waste."""
    waste = float(price[period] * load)
    if plant.has_extensions:
        waste = -closing_cost(plant, patterns, price, period)
    patterns.left[period] += load
    if plant.has_extensions:
        waste += closing_cost(plant, patterns, price, period)
    return float(waste - price[period] * load)


@kernel
def shed_overload(plant: Plant, patterns: Patterns, price: Buffer) -> tuple[float, float]:
    """Shrink lots from the first period on. Returns the waste added and the overload left."""
    for item in range(plant.items):
        find_totals(plant, patterns, item)
    waste, overload = 0.0, 0.0
    for period in range(plant.periods):
        limit = plant.overtime_limit[period] if plant.has_extensions else 0.0
        while -patterns.left[period] - limit > plant.tolerance:
            over, row = -patterns.left[period] - limit, patterns.journal_size[0]
            item, quantity, cost = cheapest_shedding(plant, patterns, price, period, over)
            if item < 0 or row == patterns.most_moves:
                overload += over
                break
            end, load = next_setup(patterns.pattern[item], period), quantity * plant.unit_time[item]
            patterns.trial[item, period] -= quantity
            patterns.moved[item, period] -= quantity * moved_per_unit(plant, item)
            waste += cost + change_left(plant, patterns, price, period, load)
            if end < plant.periods:
                patterns.moved[item, end] += quantity * moved_per_unit(plant, item)
                waste += change_left(plant, patterns, price, end, -load)
            patterns.journal[row, 0], patterns.journal[row, 1] = item, period
            patterns.journal[row, 2] = end if end < plant.periods else period
            patterns.journal_size[0] = row + 1
    return waste, overload
