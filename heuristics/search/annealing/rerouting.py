"""Augmenting paths for the overload that greedy sizing leaves in a plant with backlog.

The greedy passes move load one lot back or forth. In a tight plant, free capacity is often reached
only by a chain in which one item is made later so that another can be made earlier.
"""

import math

from ...jit.basics import Buffer, kernel, positive
from ...jit.bits import highest_bit, lowest_bit
from ...plant.plant import Plant
from .patterns import Patterns, next_setup
from .shop_floor_sizing import closing_cost, movable, move_terms, overload_of, record_move


@kernel
def room_in(plant: Plant, patterns: Patterns, period: int) -> float:
    return positive(patterns.left[period] + plant.overtime_limit[period])


@kernel
def neighbour(plant: Plant, pattern: int, period: int, is_later: bool) -> int:
    """The next lot in that direction, or the horizon's end if there is none."""
    if is_later:
        return next_setup(pattern, period)
    before = pattern & ((1 << period) - 1)
    return highest_bit(before) if before else plant.periods


@kernel
def reach_lots(plant: Plant, patterns: Patterns, item: int, period: int, is_later: bool) -> None:
    """Shorten the routes to all lots of the item that its lot in `period` can pass load to."""
    pattern, time = patterns.pattern[item], plant.unit_time[item]
    cost, at = patterns.route_cost[period], period
    if (patterns.base[item, period] + patterns.moved[item, period]) * time <= plant.tolerance:
        return
    while True:
        target = neighbour(plant, pattern, at, is_later)
        if target == plant.periods:
            return
        step, quantity = move_terms(plant, patterns, item, at, target, math.inf)
        if quantity * time <= plant.tolerance:
            return
        cost, at = cost + positive(step / time), target
        if movable(plant, patterns, item, period, target) * time > plant.tolerance:
            if cost < patterns.route_cost[target] - 1e-9 * plant.cost_unit / plant.load_unit:
                patterns.route_cost[target] = cost
                patterns.route_item[target], patterns.route_from[target] = item, period
            return


@kernel
def nearest_room(plant: Plant, patterns: Patterns) -> int:
    """Dijkstra's search from all overloaded periods, up to one with room. -1 if there is none."""
    for period in range(plant.periods):
        is_source = overload_of(plant, patterns, period) > 0.0
        patterns.route_cost[period], patterns.route_from[period] = (
            0.0 if is_source else math.inf,
            -1,
        )
    unsettled, tie = (1 << plant.periods) - 1, 1e-9 * plant.cost_unit / plant.load_unit
    while True:
        nearest, least, rest = -1, math.inf, unsettled
        while rest:
            period = lowest_bit(rest)
            rest &= rest - 1
            if patterns.route_cost[period] < least - tie:
                nearest, least = period, patterns.route_cost[period]
        if nearest < 0 or room_in(plant, patterns, nearest) > plant.tolerance:
            return nearest
        unsettled ^= 1 << nearest
        rest = patterns.members[nearest]
        while rest:
            for side in range(2):
                reach_lots(plant, patterns, lowest_bit(rest), nearest, side == 1)
            rest &= rest - 1


@kernel
def link_terms(plant: Plant, patterns: Patterns, target: int) -> tuple[float, float]:
    """The cost per unit of load of the route's last link into `target`, and the most load."""
    item, at = patterns.route_item[target], patterns.route_from[target]
    cost, quantity = 0.0, movable(plant, patterns, item, at, target)
    while at != target:
        following = neighbour(plant, patterns.pattern[item], at, target > at)
        step, quantity = move_terms(plant, patterns, item, at, following, quantity)
        cost, at = cost + step, following
    return cost / plant.unit_time[item], positive(quantity * plant.unit_time[item])


@kernel
def augment(plant: Plant, patterns: Patterns, price: Buffer, end: int) -> float:
    """Move what the route to `end` can carry, and return the waste that this adds."""
    load, target = room_in(plant, patterns, end), end
    while patterns.route_from[target] >= 0:
        load = min(load, link_terms(plant, patterns, target)[1])
        target = patterns.route_from[target]
    load, waste, target = min(load, overload_of(plant, patterns, target)), 0.0, end
    while (
        patterns.route_from[target] >= 0
        and patterns.journal_size[0] + plant.periods <= patterns.most_moves
    ):
        item, source = patterns.route_item[target], patterns.route_from[target]
        # Two links of one item can overlap, so each is measured again.
        cost, most = link_terms(plant, patterns, target)
        load, at = min(load, most), source
        waste += load * (cost + price[target] - price[source])
        waste -= closing_cost(plant, patterns, price, source) + closing_cost(
            plant, patterns, price, target
        )
        while at != target:
            following = neighbour(plant, patterns.pattern[item], at, target > at)
            record_move(plant, patterns, item, at, following, load)
            at = following
        waste += closing_cost(plant, patterns, price, source) + closing_cost(
            plant, patterns, price, target
        )
        target = source
    return waste


@kernel
def reroute(
    plant: Plant, patterns: Patterns, price: Buffer, penalty: float, budget: float, overload: float
) -> tuple[float, float]:
    """Returns the waste added and the overload left. It stops once `budget` is out of reach."""
    waste, room = 0.0, 0.0
    for period in range(plant.periods):
        room += room_in(plant, patterns, period)
    unavoidable = penalty * positive(overload - room)
    while overload > 0.0 and waste + unavoidable <= budget:
        end = nearest_room(plant, patterns)
        if end < 0 or patterns.journal_size[0] + plant.periods > patterns.most_moves:
            break
        waste += augment(plant, patterns, price, end)
        overload = 0.0
        for period in range(plant.periods):
            overload += overload_of(plant, patterns, period)
    return waste, overload
