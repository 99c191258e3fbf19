"""Making room in a period by moving production back to earlier periods with free capacity.

A route is a chain of such moves, each from a lot to the same item's previous lot, so that it
needs no new setup.
"""

import math

from ..jit.basics import kernel, snap
from ..plant.plant import Plant, cycle_need, quantity_tolerance, splits_first_cycle
from .shop_floor_steps import take_way_out, way_out_cost
from .state import BORROWABLE, IDLE, OPEN_LOTS, SOURCES, State, buy_overtime, headroom, opening_time

#: How many periods back an extension may borrow capacity.
BORROWING_REACH = 10
#: A route through a lot that is this nearly empty or full would be used over and over.
SLIVER = 1e-4


@kernel
def previous_setup(state: State, item: int, period: int, earliest: int) -> int:
    """The item's last setup before `period`, or `earliest - 1` if it has none from there on."""
    earlier = period - 1
    while earlier >= earliest and state.lots[item, earlier] == 0.0:
        earlier -= 1
    return earlier


@kernel
def add_source(state: State, source: int, tie: float) -> None:
    place, cost = state.marks[SOURCES], state.route_cost[source]
    while place > 0 and state.route_cost[state.sources[place - 1]] > cost + tie:
        state.sources[place] = state.sources[place - 1]
        place -= 1
    state.sources[place] = source
    state.marks[SOURCES] += 1
    state.totals[BORROWABLE] += state.route_room[source]


@kernel
def find_routes(plant: Plant, state: State, period: int, earliest: int) -> None:
    """The cheapest route, per unit of load, from `period` to each period from `earliest` on."""
    while earliest < period and state.free[earliest] <= plant.tolerance:
        earliest += 1
    for earlier in range(period):
        state.route_cost[earlier] = math.inf
    state.route_cost[period], state.route_room[period] = 0.0, math.inf
    tie = 1e-9 * plant.cost_unit / plant.load_unit
    for later in range(period, earliest, -1):
        if state.route_cost[later] == math.inf:
            continue
        for item in range(plant.items):
            load = state.lots[item, later] * plant.unit_time[item]
            if load > plant.tolerance:
                earlier = previous_setup(state, item, later, earliest)
                if earlier >= earliest and plant.has_lot_constraints:
                    most = headroom(plant, state, item, earlier)
                    most = 0.0 if most < SLIVER * state.lots[item, earlier] else most
                    load = min(load, most * plant.unit_time[item])
                if earlier >= earliest and load > plant.tolerance:
                    step = plant.rate[item, earlier] - plant.rate[item, later]
                    step /= plant.unit_time[item]
                    if state.route_cost[later] + step < state.route_cost[earlier] - tie:
                        state.route_cost[earlier] = state.route_cost[later] + step
                        state.route_item[earlier], state.route_from[earlier] = item, later
                        state.route_room[earlier] = min(state.route_room[later], load)
    state.marks[SOURCES], state.totals[BORROWABLE] = 0, 0.0
    for earlier in range(period - 1, earliest - 1, -1):
        if state.free[earlier] > plant.tolerance and state.route_cost[earlier] < math.inf:
            state.route_room[earlier] = min(state.route_room[earlier], state.free[earlier])
            add_source(state, earlier, tie)
    if plant.has_extensions and state.overtime[period] > plant.tolerance:
        state.route_cost[plant.periods] = plant.overtime_cost[period]
        state.route_room[plant.periods] = state.overtime[period]
        add_source(state, plant.periods, tie)


@kernel
def borrowable(plant: Plant, state: State, period: int) -> float:
    """An estimate of the load that routes could take off the period."""
    if state.marks[SOURCES] < 0:
        find_routes(plant, state, period, max(0, period - BORROWING_REACH))
    load: float = state.totals[BORROWABLE]
    return load


@kernel
def borrowing_cost(state: State, load: float) -> float:
    """What moving `load` back along the known routes would cost."""
    cost = 0.0
    for place in range(state.marks[SOURCES] if load > 0.0 else 0):
        source = state.sources[place]
        moved = min(load, state.route_room[source])
        cost += moved * state.route_cost[source]
        load -= moved
    return cost


@kernel
def move_back(
    plant: Plant, state: State, item: int, later: int, earlier: int, load: float, period: int
) -> None:
    """Move `load` of the item's lot; all of the lot, and so its setup, if no more is there."""
    lot = state.lots[item, later]
    is_all = load >= lot * plant.unit_time[item] - plant.tolerance
    quantity = lot if is_all else load / plant.unit_time[item]
    taken = quantity * plant.unit_time[item]
    is_new = state.lots[item, earlier] == 0.0
    added = taken + (opening_time(plant, state, item, earlier) if is_new else 0.0)
    released = taken + (opening_time(plant, state, item, later) if is_all else 0.0)
    state.lots[item, later] -= quantity
    state.lots[item, earlier] += quantity
    state.free[later] += released
    state.free[earlier] -= added
    state.totals[IDLE] += (released if later < period else 0.0) - added
    if is_all and later == period:
        state.totals[OPEN_LOTS] -= 1.0
        state.lot_holding[item] = 0.0


@kernel
def borrow(
    plant: Plant, state: State, period: int, wanted_free: float, earliest: int, dearest: float
) -> bool:
    """Use the cheapest routes below `dearest` until the period has `wanted_free`, if they do."""
    while state.free[period] < wanted_free - plant.tolerance:
        if state.marks[SOURCES] < 0:
            find_routes(plant, state, period, earliest)
        if state.marks[SOURCES] == 0 or state.route_cost[state.sources[0]] >= dearest:
            return False
        earlier = state.sources[0]
        load = min(wanted_free - state.free[period], state.route_room[earlier])
        if plant.has_extensions and earlier == plant.periods:
            buy_overtime(state, period, load)
        while earlier < period:
            item, later = state.route_item[earlier], state.route_from[earlier]
            move_back(plant, state, item, later, earlier, load, period)
            if state.lots[item, later] == 0.0 and load < SLIVER * plant.load_unit:
                break  # or the next move might fill that lot again
            earlier = later
        state.marks[SOURCES] = -1
    return True


@kernel
def serves_its_cycle(plant: Plant, state: State, item: int, start: int, quantity: float) -> bool:
    """Whether a new lot in `start` meets the service level up to the item's next lot."""
    if splits_first_cycle(plant, item, start):
        return False
    for period in range(start):
        quantity += state.lots[item, period]
    end = start + 1
    while state.lots[item, end] == 0.0:
        end += 1
    return bool(quantity >= cycle_need(plant, item, start, end))


@kernel
def set_up_earlier(plant: Plant, state: State, period: int, dearest: float) -> bool:
    """Where no route is left, make the move to a new earlier setup that relieves most cheaply."""
    best, move = dearest * plant.load_unit / plant.cost_unit, (-1, 0, 0, 0.0)
    overflow = -state.free[period]
    for later in range(period, 0, -1):
        if later < period and state.route_cost[later] >= dearest:
            continue
        for item in range(plant.items):
            if state.lots[item, later] == 0.0:
                continue
            whole = state.lots[item, later] * plant.unit_time[item]
            for earlier in range(later - 1, -1, -1):
                is_new = state.lots[item, earlier] == 0.0
                setup_time = opening_time(plant, state, item, earlier) if is_new else 0.0
                room, most = state.free[earlier] - setup_time, headroom(plant, state, item, earlier)
                if room < -plant.tolerance:
                    continue
                fits = whole <= room + plant.tolerance
                if state.lots[item, later] > most + quantity_tolerance(plant, item):
                    fits, room = False, min(room, most * plant.unit_time[item])
                load = whole if fits else min(room, overflow)
                setup_time = opening_time(plant, state, item, later) if fits else 0.0
                relief = min(load + setup_time, overflow)
                if relief <= plant.tolerance:
                    continue
                quantity = state.lots[item, later] * (1.0 if fits else load / whole)
                if (
                    plant.is_random
                    and is_new
                    and not serves_its_cycle(plant, state, item, earlier, quantity)
                ):
                    continue
                cost = quantity * (plant.rate[item, earlier] - plant.rate[item, later])
                cost += plant.setup_cost[item, earlier] if is_new else 0.0
                cost -= plant.setup_cost[item, later] if fits else 0.0
                score = snap(
                    (cost / relief + state.route_cost[later]) * plant.load_unit / plant.cost_unit
                )
                if score < best:
                    best, move = score, (item, later, earlier, load)
    if move[0] >= 0:
        move_back(plant, state, move[0], move[1], move[2], move[3], period)
    return move[0] >= 0


@kernel
def relieve(plant: Plant, state: State, period: int) -> bool:
    """Bring an overflowing period within its capacity, by the cheapest means that it has."""
    while True:
        state.marks[SOURCES], dearest = -1, math.inf
        if plant.has_extensions:
            dearest = way_out_cost(plant, state, period) - 1e-6 * plant.cost_unit / plant.load_unit
        if borrow(plant, state, period, 0.0, 0, dearest):
            state.marks[SOURCES] = -1
            return True
        if set_up_earlier(plant, state, period, dearest):
            continue
        if not (plant.has_extensions and take_way_out(plant, state, period)):
            return False
