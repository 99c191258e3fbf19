"""Simulated annealing over setup patterns.

A plan's cost is the lower bound's constant, plus each item's priced cost, plus the waste of
sizing its lots. The priced cost changes for the moved items only, and so rejects most moves
before any lot is sized.
"""

import math
from typing import NamedTuple

from ...jit.basics import Buffer, kernel, views
from ...plant.plant import Plant, overtime_profit
from ...relaxation.single_item_dp import Paths
from .moves import below, random_member, replan, replan_under_lot_constraints, uniform, vary
from .patterns import Patterns, add_load, priced_cost, set_pattern, size_lots, write_lots
from .rerouting import reroute
from .shedding import shed_overload
from .shop_floor_patterns import place, shop_floor_cost
from .shop_floor_sizing import learn_costs_beyond, size_shop_floor_lots, write_shop_floor_lots

#: Positions in `Annealing.record`.
BEST_COST, BEST_OVERLOAD, PENALTY, DESPERATE_PENALTY = range(4)
#: Cumulative shares of the moves: vary one item's setups; exchange a stretch of two items'; vary
#: one item and another that it displaces; re-plan one item. The rest re-plan two items.
VARY, EXCHANGE, DISPLACE, REPLAN_ONE = 0.2, 0.78, 0.85, 0.89
#: A move seldom saves more waste than this many setup costs, or with carry-over this many.
MAX_RESIZE_SAVING, MAX_CARRY_SAVING = 0.2, 0.7
#: The penalty on overload adapts so that this share of the states is feasible.
FEASIBLE_SHARE = 0.27


class Annealing(NamedTuple):
    price: Buffer
    #: The mean cost of holding a unit of load for a period.
    holding: float
    #: A move is always sized unless its priced cost rises by more than this.
    least_saving: float
    item_cost: Buffer
    generator: Buffer
    to_go: Buffer
    successor: Buffer
    best_lots: Buffer
    record: Buffer
    #: On a shop floor: the price of carry-overs, noisy copies of both prices, the variance of
    #: setup times that belong to no item here, and the best plan's carry-overs.
    carry_price: Buffer
    perturbed_price: Buffer
    perturbed_carry_price: Buffer
    other_variance: Buffer
    best_carrier: Buffer


@kernel
def copy_slack(plant: Plant, patterns: Patterns) -> None:
    for period in range(plant.periods):
        patterns.left[period] = patterns.slack[period]


@kernel
def change_load(plant: Plant, slack: Buffer, item: int, former: int, pattern: int) -> None:
    if not plant.has_extensions:
        add_load(plant, slack, item, former, -1.0)
        add_load(plant, slack, item, pattern, 1.0)


@kernel
def cost_of(plant: Plant, patterns: Patterns, work: Annealing, item: int, pattern: int) -> float:
    if plant.has_lot_constraints:
        return shop_floor_cost(plant, patterns, work.price, work.carry_price, item, pattern)
    return priced_cost(plant, work.price, item, pattern)


@kernel
def size(plant: Plant, patterns: Patterns, work: Annealing, budget: float) -> tuple[float, float]:
    penalty, limit = work.record[PENALTY], math.inf if plant.may_fall_short else budget
    # Augmenting paths are slow, so they wait until a high penalty shows that few states fit.
    is_desperate = patterns.has_backlog and penalty >= work.record[DESPERATE_PENALTY]
    if plant.has_extensions:
        copy_slack(plant, patterns)
        waste, overload = size_shop_floor_lots(
            plant, patterns, work.price, work.carry_price, penalty, limit, is_desperate
        )
    else:
        waste, overload = size_lots(plant, patterns, work.price, penalty, limit)
    if waste == math.inf or not (plant.may_fall_short or is_desperate):
        return waste, overload
    added = 0.0
    if overload > 0.0 and is_desperate:
        added, overload = reroute(plant, patterns, work.price, penalty, budget - waste, overload)
    elif overload > 0.0:
        added, overload = shed_overload(plant, patterns, work.price)
    waste += added
    return math.inf if waste + penalty * overload > budget else waste, overload


@kernel
def adopt(plant: Plant, patterns: Patterns, work: Annealing, item: int, pattern: int) -> None:
    """On a shop floor this moves the item's load too."""
    if plant.has_extensions:
        place(plant, patterns, work.price, work.carry_price, item, pattern)
    else:
        set_pattern(patterns, item, pattern)


@kernel
def refresh(plant: Plant, patterns: Patterns, work: Annealing) -> float:
    """Derive all from the patterns again, shedding rounding drift. Returns the priced cost."""
    cost = plant.base_cost
    for period in range(plant.periods):
        patterns.slack[period], patterns.members[period] = plant.capacity[period], 0
        patterns.variance[period] = work.other_variance[period]
        cost -= work.price[period] * plant.capacity[period] + work.carry_price[period]
        cost -= overtime_profit(plant, work.price, period)
    for item in range(plant.items):
        pattern, patterns.pattern[item] = patterns.pattern[item], 1 << plant.periods
        adopt(plant, patterns, work, item, pattern)
        change_load(plant, patterns.slack, item, 1 << plant.periods, pattern)
        work.item_cost[item] = cost_of(plant, patterns, work, item, pattern)
        cost += work.item_cost[item]
    return cost


@kernel
def keep_if_best(
    plant: Plant, patterns: Patterns, work: Annealing, cost: float, overload: float
) -> None:
    least = work.record[BEST_OVERLOAD]
    is_cheaper = cost < work.record[BEST_COST] - 1e-9 * plant.cost_unit
    if overload < least - plant.tolerance or (overload <= least and is_cheaper):
        work.record[BEST_COST], work.record[BEST_OVERLOAD] = cost, overload
        if plant.has_extensions:
            write_shop_floor_lots(plant, patterns, work.best_lots, work.best_carrier)
        else:
            write_lots(plant, patterns, work.best_lots)


@kernel
def replan_in_what_is_left(
    plant: Plant, patterns: Patterns, work: Annealing, paths: Paths, item: int
) -> int:
    if plant.has_lot_constraints:
        return replan_under_lot_constraints(
            plant, patterns, paths, work.generator, work.price, work.carry_price, item,
            work.perturbed_price, work.perturbed_carry_price, work.holding,
        )  # fmt: skip
    return replan(
        plant, patterns, work.generator, work.price, item, work.to_go, work.successor, work.holding
    )


@kernel
def choose_move(
    plant: Plant, patterns: Patterns, work: Annealing, paths: Paths
) -> tuple[int, int, int, int]:
    """Two items and their new patterns; a move of one item names it twice."""
    generator = work.generator
    item, period = below(generator, plant.items), below(generator, plant.periods)
    pattern, kind = patterns.pattern[item], uniform(generator)
    if kind < VARY or plant.items == 1:
        pattern = vary(plant, generator, pattern, period)
        return item, pattern, item, pattern
    other = below(generator, plant.items - 1)
    other += other >= item
    second = patterns.pattern[other]
    if kind < EXCHANGE:
        length = 2 + below(generator, 2 + below(generator, plant.periods))
        start = below(generator, plant.periods + length - 1) - length + 1
        window = (-1 << max(start, 0)) & ((1 << min(start + length, plant.periods)) - 1)
        exchanged = (pattern ^ second) & window
        return item, pattern ^ exchanged, other, second ^ exchanged
    if kind < DISPLACE:
        changed = vary(plant, generator, pattern, period)
        gained = changed & ~pattern
        period = random_member(generator, gained, plant.periods) if gained else period
        if gained == 0 or patterns.members[period] == 0:
            return item, changed, item, changed
        other = random_member(generator, patterns.members[period], plant.items)
        return item, changed, other, vary(plant, generator, patterns.pattern[other], period)
    copy_slack(plant, patterns)
    add_load(plant, patterns.left, item, pattern, -1.0)
    if kind >= REPLAN_ONE:
        add_load(plant, patterns.left, other, second, -1.0)
    pattern = replan_in_what_is_left(plant, patterns, work, paths, item)
    if kind < REPLAN_ONE:
        return item, pattern, item, pattern
    add_load(plant, patterns.left, item, pattern, 1.0)
    return item, pattern, other, replan_in_what_is_left(plant, patterns, work, paths, other)


@kernel
def walk(
    plant: Plant, patterns: Patterns, work: Annealing, paths: Paths, temperature: float, moves: int
) -> None:
    priced, penalty = refresh(plant, patterns, work), work.record[PENALTY]
    if priced == math.inf and plant.has_lot_constraints:
        return
    copy_slack(plant, patterns)
    waste, overload = size(plant, patterns, work, math.inf)
    if patterns.has_random_setups:
        learn_costs_beyond(plant, patterns, work.price, work.holding)
        waste, overload = size(plant, patterns, work, math.inf)
    keep_if_best(plant, patterns, work, priced + waste, overload)
    feasible_moves, most_saving = (
        0,
        (MAX_CARRY_SAVING if patterns.carries_over else MAX_RESIZE_SAVING) * plant.cost_unit,
    )
    for _ in range(moves):
        feasible_moves += overload == 0.0
        item, pattern, other, second = choose_move(plant, patterns, work, paths)
        former, former_second = patterns.pattern[item], patterns.pattern[other]
        if pattern == former and second == former_second:
            continue
        cost = second_cost = cost_of(plant, patterns, work, item, pattern)
        rise = cost - work.item_cost[item]
        if other != item:
            second_cost = cost_of(plant, patterns, work, other, second)
            rise += second_cost - work.item_cost[other]
        allowance = -temperature * math.log(uniform(work.generator))
        possible_saving = max(min(waste, most_saving), work.least_saving) + penalty * overload
        if not rise < allowance + possible_saving:
            continue
        copy_slack(plant, patterns)
        change_load(plant, patterns.left, item, former, pattern)
        adopt(plant, patterns, work, item, pattern)
        if other != item:
            change_load(plant, patterns.left, other, former_second, second)
            adopt(plant, patterns, work, other, second)
        budget = waste + penalty * overload + allowance - rise
        new_waste, new_overload = size(plant, patterns, work, budget)
        if new_waste == math.inf:
            adopt(plant, patterns, work, other, former_second)
            adopt(plant, patterns, work, item, former)
            continue
        change_load(plant, patterns.slack, item, former, pattern)
        if other != item:
            change_load(plant, patterns.slack, other, former_second, second)
        work.item_cost[item], work.item_cost[other] = cost, second_cost
        priced, waste, overload = priced + rise, new_waste, new_overload
        keep_if_best(plant, patterns, work, priced + waste, overload)
    unit = plant.cost_unit / plant.load_unit
    penalty *= 1.2 if feasible_moves < FEASIBLE_SHARE * moves else 1.0 / 1.2
    work.record[PENALTY] = max(0.05 * unit, min(penalty, 1e6 * unit))


@kernel
def anneal(
    plant: Plant,
    patterns: Patterns,
    work: Annealing,
    paths: Paths,
    temperature: float,
    moves: int,
    rounds: int,
) -> None:
    for _ in range(rounds):
        walk(views(plant), views(patterns), views(work), views(paths), temperature, moves)
