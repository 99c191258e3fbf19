"""The changes to setup patterns that the annealing tries."""

import numpy as np

from ...jit.basics import Buffer, kernel, positive
from ...jit.bits import highest_bit, lowest_bit
from ...plant.plant import Plant, cycle_extra, idle_cost, surplus
from ...relaxation.single_item_dp import Paths, find_paths
from .patterns import Patterns, next_setup
from .shop_floor_patterns import pattern_of

_MULTIPLIER, _INCREMENT = np.uint64(6364136223846793005), np.uint64(1442695040888963407)
_DROPPED_BITS = np.uint64(33)


@kernel
def random_bits(generator: Buffer) -> int:
    """31 bits from Knuth's 64-bit linear congruential generator."""
    generator[0] = generator[0] * _MULTIPLIER + _INCREMENT
    return np.int64(generator[0] >> _DROPPED_BITS)  # type: ignore[return-value]


@kernel
def below(generator: Buffer, count: int) -> int:
    return (random_bits(generator) * count) >> 31


@kernel
def uniform(generator: Buffer) -> float:
    return (random_bits(generator) + 0.5) * (1.0 / 2147483648.0)


@kernel
def random_member(generator: Buffer, mask: int, size: int) -> int:
    """The first set bit from a random place on, going round; the mask must not be empty."""
    later = mask & (-1 << below(generator, size))
    return lowest_bit(later if later else mask)


@kernel
def shifted(plant: Plant, pattern: int, first: int, last: int, is_later: bool) -> int:
    """The pattern with its setups from `first` to `last` moved by one period."""
    end = 1 << plant.periods
    run = pattern & (-1 << first) & ((2 << last) - 1) & (end - 1)
    return (pattern ^ run) | (run << 1 if is_later else run >> 1) | end


@kernel
def vary(plant: Plant, generator: Buffer, pattern: int, period: int) -> int:
    """Change one item's setups near `period`."""
    bit, end = 1 << period, 1 << plant.periods
    kind = uniform(generator)
    if not pattern & bit:
        if kind < 0.3:
            return pattern | bit
        before = highest_bit(pattern & (bit - 1) | 1)
        after = next_setup(pattern, period)
        if kind < 0.5:
            return pattern & ~(1 << before) | bit
        if kind < 0.7:
            return pattern & ~(1 << after) | bit | end
        if kind < 0.85:
            return pattern & ~(1 << before) & ~(1 << after) | bit | end
        return shifted(plant, pattern, after, after, True) | bit
    if kind < 0.15:
        return pattern ^ bit
    is_later = below(generator, 2) == 0
    if kind < 0.45:
        return shifted(plant, pattern, period, period, is_later)
    if kind < 0.55:
        return (pattern ^ bit) | bit >> 1 | (bit << 1 + below(generator, 2)) & (end - 1)
    if kind < 0.65:
        after = next_setup(pattern, period)
        return shifted(plant, pattern ^ bit, after, after, False)
    other = below(generator, plant.periods)
    return shifted(plant, pattern, min(period, other), max(period, other), is_later)


@kernel
def replan_under_lot_constraints(
    plant: Plant,
    patterns: Patterns,
    paths: Paths,
    generator: Buffer,
    price: Buffer,
    carry_price: Buffer,
    item: int,
    perturbed_price: Buffer,
    perturbed_carry_price: Buffer,
    holding: float,
) -> int:
    """The item's best pattern under noisy prices, which are higher where little is `left`."""
    lot = plant.setup_time[item] + 2.0 * plant.unit_time[item] * plant.mean_demand[item]
    for period in range(plant.periods):
        is_tight = patterns.left[period] < lot * 1.5 * uniform(generator)
        perturbed_price[period] = price[period] * (0.8 + 0.2 * uniform(generator))
        perturbed_price[period] += holding * uniform(generator) * (1.5 if is_tight else 0.2)
        is_taken = patterns.carrier[period] >= 0 and patterns.carrier[period] != item
        perturbed_carry_price[period] = carry_price[period] * (
            uniform(generator) + (0.8 if is_taken else 0.0)
        )
    find_paths(plant, perturbed_price, perturbed_carry_price, paths, item)
    return pattern_of(plant, paths, item)


@kernel
def replan(
    plant: Plant,
    patterns: Patterns,
    generator: Buffer,
    price: Buffer,
    item: int,
    to_go: Buffer,
    successor: Buffer,
    holding: float,
) -> int:
    """The item's best pattern, under noise, in the capacity that others have `left`."""
    unit_time, setup_time = plant.unit_time[item], plant.setup_time[item]
    noise = 0.1 * plant.cost_unit
    to_go[plant.periods] = 0.0
    limit = 1.5 * plant.mean_setup_cost[item]
    for start in range(plant.periods - 1, -1, -1):
        room = positive(patterns.left[start])
        within = 0.9 * price[start]
        beyond = price[start] - within + 1.2 * holding
        opening = plant.setup_cost[item, start] + noise * (uniform(generator) - 0.5)
        best = to_go[start + 1] + idle_cost(plant, item, start)
        choice = start
        for end in range(start + 1, plant.periods + 1):
            lot = plant.due_before[item, end] - plant.due_before[item, start]
            lot += surplus(plant, item, start, end)
            load = setup_time + unit_time * lot
            cost = opening + plant.rate[item, start] * lot + within * load + to_go[end]
            cost += beyond * positive(load - room) + cycle_extra(plant, price, item, start, end)
            if cost > best + limit:
                break
            choice = end if cost < best - 1e-9 * plant.cost_unit else choice
            best = min(cost, best)
        to_go[start], successor[start] = best, choice
    pattern, start = 1 << plant.periods, 0
    while start < plant.periods:
        pattern |= 1 << start if successor[start] > start else 0
        start = max(successor[start], start + 1)
    return pattern
