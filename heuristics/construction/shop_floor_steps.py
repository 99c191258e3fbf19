"""What the shop floor adds to a period of the construction: waiting, overtime and carry-over."""

import math

from ..jit.basics import kernel, positive, snap
from ..plant.plant import Plant, quantity_tolerance
from ..relaxation.duals import Duals
from ..relaxation.single_item_dp import priced_rate, priced_setup, waiting_cost
from .state import (
    CARRY_CANDIDATE,
    CARRY_GAIN,
    LETS_WAIT,
    OPEN_LOTS,
    State,
    buy_overtime,
    deadline,
    first_due,
    headroom,
    look_for_shortage,
    opening_time,
    produce,
    unmade,
)

#: Late demand often waits for more than one period, and takes capacity there.
WAITING_FACTOR = 2.0
#: Not every unit that fills a lot helps to save a setup.
TOP_UP_SHARE = 0.8


@kernel
def reset_shop_floor(plant: Plant, duals: Duals, state: State, attempt: int) -> None:
    """Backlog can pile up beyond the last period's capacity, so every other attempt avoids it."""
    state.marks[LETS_WAIT] = plant.has_lot_constraints and attempt % 2 == 0
    for period in range(plant.periods):
        state.overtime[period], state.carrier[period] = plant.overtime_limit[period], -1
        for item in range(plant.items if plant.has_lot_constraints else 0):
            state.due[item, period] = plant.due[item, period]
            state.due_before[item, period] = plant.due_before[item, period]
            state.next_due[item, period] = plant.next_due[item, period]
            state.to_go[item, period] = duals.to_go[item, period]


@kernel
def can_wait(plant: Plant, state: State, item: int, period: int) -> float:
    """How much of the item's lot, which holds only what is due, may be made later."""
    if plant.may_wait[item] == 0.0 or period + 1 == plant.periods:
        return 0.0
    lot: float = state.lots[item, period]
    spare: float = state.made[item] - plant.least_made[item, period + 1]
    if spare <= quantity_tolerance(plant, item):
        return 0.0
    return lot if spare >= lot - quantity_tolerance(plant, item) else spare


@kernel
def defer(plant: Plant, state: State, item: int, period: int, quantity: float) -> None:
    """Take a quantity out of the item's lot, and count it as due in the next period."""
    state.lots[item, period] -= quantity
    state.made[item] -= quantity
    state.free[period] += plant.unit_time[item] * quantity
    if state.lots[item, period] == 0.0:
        state.free[period] += opening_time(plant, state, item, period)
        state.totals[OPEN_LOTS] -= 1.0
    if period + 1 < plant.periods:
        state.due[item, period + 1] += quantity
        state.due_before[item, period + 1] -= quantity
        state.next_due[item, period + 1] = period + 1


@kernel
def keep_within_ceiling(plant: Plant, state: State, item: int, period: int) -> None:
    """Make what later ceilings force on an item that may wait, and defer what exceeds this one."""
    noise = quantity_tolerance(plant, item)
    while state.made[item] < plant.least_made[item, period + 1] - noise:
        first = first_due(plant, state, item)
        if first == plant.periods:
            break
        whole = unmade(plant, state, item, first)
        lacking = plant.least_made[item, period + 1] - state.made[item]
        produce(plant, state, item, period, whole if lacking > whole - noise else lacking)
    excess = state.lots[item, period] - plant.max_lot[item, period]
    if excess > noise and period + 1 < plant.periods:
        defer(plant, state, item, period, excess)


@kernel
def carry_in(plant: Plant, duals: Duals, state: State, period: int) -> None:
    """Spare the lot with the dearest setup among those that were set up in the period before.

    If there is none and the period overflows, the longest setup that fits moves there.
    """
    best, carrier, needed_time = -math.inf, -1, 0.0
    for item in range(plant.items):
        if state.lots[item, period] == 0.0 or state.carrier[period - 1] == item:
            continue
        time, value = 0.0, snap(priced_setup(plant, duals.price, item, period) / plant.cost_unit)
        if state.lots[item, period - 1] == 0.0:
            time, value = plant.setup_time[item], snap(plant.setup_time[item] / plant.load_unit)
            fits = 0.0 < time <= state.free[period - 1] + plant.tolerance
            value = value - 1e6 if fits and state.free[period] < -plant.tolerance else -math.inf
        if value > best:
            best, carrier, needed_time = value, item, time
    if carrier >= 0:
        state.carrier[period] = carrier
        state.free[period] += plant.setup_time[carrier]
        state.free[period - 1] -= needed_time


@kernel
def cost_with_lot(plant: Plant, duals: Duals, cost: float, item: int, period: int) -> float:
    """A cost to go from a lot in `period`, less that of the period's own demand."""
    return float(cost - priced_rate(plant, duals.price, item, period) * plant.due[item, period])


@kernel
def wait_where_it_pays(plant: Plant, duals: Duals, state: State, period: int) -> None:
    for item in range(plant.items):
        lot = state.lots[item, period]
        if (
            lot == 0.0
            or state.carrier[period] == item
            or can_wait(plant, state, item, period) < lot
        ):
            continue
        waiting = lot + state.due[item, period + 1] - plant.due[item, period + 1]
        now = cost_with_lot(plant, duals, duals.from_setup[item, period], item, period)
        now += priced_rate(plant, duals.price, item, period) * waiting
        later, _ = waiting_cost(
            plant, duals.price, duals.from_setup, item, period, waiting, plant.periods
        )
        if snap((now - later) / plant.cost_unit) > 0.0:
            defer(plant, state, item, period, lot)


@kernel
def apply_lot_constraints(
    plant: Plant, duals: Duals, state: State, period: int, reads_duals: bool
) -> None:
    """Adjust the lots that have just been opened for what is due."""
    for item in range(plant.items):
        if plant.may_wait[item] > 0.0:
            keep_within_ceiling(plant, state, item, period)
    if plant.carry_slots[period] > 0.0:
        carry_in(plant, duals, state, period)
    if reads_duals and state.marks[LETS_WAIT] > 0:
        wait_where_it_pays(plant, duals, state, period)


@kernel
def restate_duals(plant: Plant, duals: Duals, state: State, period: int) -> None:
    """Count in what waits, and promise the next carry-over to the item that gains most by it."""
    candidate, most = -1, 0.0
    for item in range(plant.items if period + 1 < plant.periods else 0):
        waiting = state.due[item, period + 1] - plant.due[item, period + 1]
        if waiting > 0.0:
            state.to_go[item, period + 1] = waiting_cost(
                plant, duals.price, duals.from_setup, item, period, waiting, plant.periods
            )[0]
        elif state.lots[item, period] > 0.0 and state.carrier[period] != item:
            without = cost_with_lot(plant, duals, duals.from_lot[item, period], item, period)
            gain = snap((without - duals.from_lot[item, period + 1]) / plant.cost_unit)
            if gain > most and first_due(plant, state, item) == period + 1:
                candidate, most = item, gain
    if plant.carry_slots[period + 1] == 0.0:
        candidate, most = -1, 0.0
    if candidate >= 0:
        state.to_go[candidate, period + 1] = duals.from_lot[candidate, period + 1]
    state.marks[CARRY_CANDIDATE], state.totals[CARRY_GAIN] = candidate, most


@kernel
def cheapest_to_defer(plant: Plant, state: State, period: int) -> tuple[int, float]:
    """The item that waits most cheaply per unit of load, or -1, and that cost."""
    best, cheapest, tie = math.inf, -1, 1e-9 * plant.cost_unit / plant.load_unit
    for item in range(plant.items if plant.has_lot_constraints else 0):
        time = plant.unit_time[item]
        if time * can_wait(plant, state, item, period) > plant.tolerance:
            step = plant.rate[item, period + 1] - plant.rate[item, period]
            step += plant.lateness[item, period + 1] - plant.lateness[item, period]
            if WAITING_FACTOR * step / time < best - tie:
                best, cheapest = WAITING_FACTOR * step / time, item
    return cheapest, best


@kernel
def defer_load(plant: Plant, state: State, item: int, period: int, load: float) -> None:
    most = can_wait(plant, state, item, period)
    is_all = load >= most * plant.unit_time[item] - plant.tolerance
    defer(plant, state, item, period, most if is_all else load / plant.unit_time[item])


@kernel
def overtime_price(plant: Plant, state: State, period: int) -> float:
    is_left = state.overtime[period] > plant.tolerance
    return float(plant.overtime_cost[period]) if is_left else math.inf


@kernel
def way_out_cost(plant: Plant, state: State, period: int) -> float:
    """What a unit of overflow costs if it is not made earlier."""
    return min(overtime_price(plant, state, period), cheapest_to_defer(plant, state, period)[1])


@kernel
def take_way_out(plant: Plant, state: State, period: int) -> bool:
    """Relieve the period by waiting or overtime, or failing both by overtime before it."""
    item, cost = cheapest_to_defer(plant, state, period)
    overflow, tie = -state.free[period], 1e-9 * plant.cost_unit / plant.load_unit
    if item >= 0 and cost < overtime_price(plant, state, period) - tie:
        defer_load(plant, state, item, period, overflow)
        return True
    for earlier in range(period, -1, -1):
        if state.overtime[earlier] > plant.tolerance:
            # What was bought before and could not be used doubles, so that this ends soon.
            buy_overtime(state, earlier, overflow + positive(state.free[earlier]))
            return True
    return False


@kernel
def unforeseen_overtime(plant: Plant, state: State, period: int, patience: float) -> float:
    """Overtime that what is due has forced beyond that in view, if it costs `patience` setups."""
    used = plant.overtime_limit[period] - state.overtime[period]
    load: float = used - plant.overtime_in_view[period] - 0.5 * plant.buffer[period]
    return load if snap(load * plant.overtime_cost[period] / plant.cost_unit) > patience else 0.0


@kernel
def top_up(plant: Plant, duals: Duals, state: State, period: int) -> None:
    """Fill to its ceiling a lot whose units cost less to hold than their share of a setup."""
    for item in range(plant.items if plant.has_lot_constraints else 0):
        first, room = first_due(plant, state, item), headroom(plant, state, item, period)
        if (
            state.lots[item, period] == 0.0
            or first == plant.periods
            or room <= quantity_tolerance(plant, item)
        ):
            continue
        ceiling = plant.max_lot[item, period]
        left = plant.due_before[item, plant.periods] - state.made[item]
        if (
            room >= unmade(plant, state, item, first) - quantity_tolerance(plant, item)
            or left <= ceiling
        ):
            continue
        early = priced_rate(plant, duals.price, item, period)
        early -= priced_rate(plant, duals.price, item, first)
        gain = TOP_UP_SHARE * priced_setup(plant, duals.price, item, first) - early * ceiling
        free = state.free[period] - state.reserved[deadline(plant, state, item, first)]
        if (
            snap(gain / plant.cost_unit) > 0.0
            and plant.unit_time[item] * room <= free + plant.tolerance
        ):
            produce(plant, state, item, period, room)
            look_for_shortage(plant, state, period)


@kernel
def make_room_for_the_punctual(plant: Plant, state: State, period: int) -> bool:
    """Defer what may wait while items that may not are short of capacity. Tell if anything did."""
    if state.marks[LETS_WAIT] == 0:
        return False
    has_deferred = False
    while state.reserved[plant.periods - 1] > state.free[period] + plant.tolerance:
        item, _ = cheapest_to_defer(plant, state, period)
        if item < 0:
            break
        lacking = state.reserved[plant.periods - 1] - state.free[period]
        defer_load(plant, state, item, period, lacking)
        has_deferred = True
    return has_deferred
