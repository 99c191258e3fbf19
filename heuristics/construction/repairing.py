"""Making ahead what later periods cannot hold, and postponing what proves to be made too soon."""

from ..jit.basics import kernel, snap
from ..plant.plant import Plant, cycle_need, quantity_tolerance, splits_first_cycle
from ..relaxation.duals import Duals
from .heap import pop, push
from .program import REPAIR, Program, score
from .state import (
    FIRST_SHORT,
    LANES,
    State,
    book,
    deadline,
    first_due,
    headroom,
    look_for_shortage,
    opening_time,
    produce,
    unmade,
)


@kernel
def repair_quantity(plant: Plant, state: State, item: int, period: int) -> float:
    """How much of the item's next demand would help against the first shortage, and fit."""
    first, first_short = first_due(plant, state, item), state.marks[FIRST_SHORT]
    if deadline(plant, state, item, first) > first_short or plant.unit_time[item] == 0.0:
        return 0.0
    if splits_first_cycle(plant, item, period):
        return 0.0
    setup = plant.setup_time[item] if state.lots[item, period] == 0.0 else 0.0
    most = headroom(plant, state, item, period) * plant.unit_time[item]
    load = min(state.shortage[first_short], state.free[period] - setup, most)
    if load <= plant.tolerance:
        return 0.0
    whole = unmade(plant, state, item, first)
    if load >= whole * plant.unit_time[item] - plant.tolerance:
        return whole
    part: float = load / plant.unit_time[item]
    # Under random demand a new lot starts a cycle, which must meet the service level by itself.
    if plant.is_random and state.lots[item, period] == 0.0:
        return 0.0 if state.made[item] + part < cycle_need(plant, item, period, first) else part
    return part


@kernel
def queue_repairs(
    plant: Plant,
    duals: Duals,
    state: State,
    rule: Program,
    period: int,
    start: int,
    end: int,
    size: int,
) -> tuple[int, float]:
    """Queue the items from `start` up to `end`; return the queue's size and the largest load."""
    count, largest = 0, 0.0
    for item in range(start, end):
        quantity = repair_quantity(plant, state, item, period)
        if quantity > 0.0:
            state.offer_item[count], state.offer_last[count] = item, first_due(plant, state, item)
            state.offer_quantity[count], state.offer_overflow[count] = quantity, 0.0
            largest = max(largest, quantity * plant.unit_time[item])
            count += 1
        if count == LANES or (item == end - 1 and count > 0):
            score(rule, REPAIR, plant, duals, state, period, count)
            for lane in range(count):
                state.priority[state.offer_item[lane]] = state.offer_score[lane]
                size = push(state.queue, size, state.priority, state.offer_item[lane])
            count = 0
    return size, largest


@kernel
def repair_shortages(plant: Plant, duals: Duals, state: State, rule: Program, period: int) -> None:
    """Produce ahead what later periods cannot hold."""
    size, largest, scored_for = 0, 0.0, -1
    while state.marks[FIRST_SHORT] < plant.periods and state.free[period] > plant.tolerance:
        first_short = state.marks[FIRST_SHORT]
        # While no offer is cut short, the others' scores stand; that keeps large plants fast.
        uncut = min(state.shortage[first_short], state.free[period]) > largest + plant.tolerance
        if size == 0 or first_short != scored_for or not uncut:
            size, largest = queue_repairs(plant, duals, state, rule, period, 0, plant.items, 0)
            scored_for = first_short
            if size == 0:
                break
        item, size = pop(state.queue, size, state.priority)
        quantity = repair_quantity(plant, state, item, period)
        if quantity > 0.0:
            produce(plant, state, item, period, quantity)
            if rule.reads_duals:
                book(plant, duals, state, item, period, state.covered[item], 0.0)
            look_for_shortage(plant, state, period)
            if state.marks[FIRST_SHORT] == first_short:
                size, load = queue_repairs(plant, duals, state, rule, period, item, item + 1, size)
                largest = max(largest, load)


@kernel
def postponement(plant: Plant, state: State, item: int, period: int) -> tuple[int, float, float]:
    """The item's previous lot, how much of it `period` can take over, and the gain per load."""
    earlier, stock, time = 0, 0.0, plant.unit_time[item]
    for before in range(period):
        stock += state.lots[item, before] - plant.due[item, before]
        earlier = before if state.lots[item, before] > 0.0 else earlier
    opens = state.lots[item, period] == 0.0
    setup = opening_time(plant, state, item, period) if opens else 0.0
    room, lot = state.free[period] - setup, state.lots[item, earlier]
    quantity = min(stock, lot, headroom(plant, state, item, period))
    quantity = min(quantity, room / time) if time > 0.0 else quantity
    if room <= plant.tolerance or quantity <= quantity_tolerance(plant, item):
        return earlier, 0.0, 0.0
    quantity = lot if quantity >= lot - quantity_tolerance(plant, item) else quantity
    gain = quantity * (plant.rate[item, earlier] - plant.rate[item, period])
    gain -= plant.setup_cost[item, period] if opens else 0.0
    load = max((setup + time * quantity) / plant.load_unit, 1e-6)
    return earlier, quantity, snap(gain / plant.cost_unit / load)


@kernel
def postpone(plant: Plant, state: State, period: int) -> None:
    """Fill the period's idle capacity with what earlier lots made too soon."""
    size = 0
    for item in range(plant.items if state.free[period] > plant.tolerance else 0):
        state.priority[item] = postponement(plant, state, item, period)[2]
        size = push(state.queue, size, state.priority, item) if state.priority[item] > 0.0 else size
    while size > 0:
        item, size = pop(state.queue, size, state.priority)
        earlier, quantity, gain = postponement(plant, state, item, period)
        if gain <= 0.0:
            continue
        if gain >= state.priority[item]:  # or else it has less room now, and queues again
            for where, change in ((period, quantity), (earlier, -quantity)):
                was_open = state.lots[item, where] > 0.0
                state.lots[item, where] += change
                state.free[where] -= plant.unit_time[item] * change
                if was_open != (state.lots[item, where] > 0.0):
                    setup = opening_time(plant, state, item, where)
                    state.free[where] += setup if was_open else -setup
        state.priority[item] = gain
        size = push(state.queue, size, state.priority, item)
