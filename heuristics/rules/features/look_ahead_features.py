"""Features from capacity prices, and from the load that all items are expected to bring.

Prices are fixed before the first period. The expected load follows the plan as it is built, so
it shows where the prices have become wrong.
"""

import math

from ...construction.state import CLAIMED, CLAIMED_VALUE, Offer, State
from ...jit.basics import kernel, positive, ratio
from ...plant.plant import Plant, cycle_extra, surplus
from ...relaxation.duals import Duals
from .feature import feature

#: "The next periods" of a feature's meaning.
WINDOW = 8


@kernel
def window_end(plant: Plant, offer: Offer) -> int:
    return min(offer.period + 1 + WINDOW, plant.periods)


@kernel
def state_after(state: State, offer: Offer) -> int:
    return offer.last + 1 if offer.is_whole else state.covered[offer.item]


@kernel
def unclaimed_load(state: State, offer: Offer) -> float:
    return float(state.free[offer.period] - state.totals[CLAIMED] + state.claim[offer.item])


@kernel
def overloads(
    plant: Plant, duals: Duals, state: State, offer: Offer, later: int
) -> tuple[float, float]:
    """A later period's expected load beyond its capacity, without and with the offer."""
    item = offer.item
    others = state.booked[later] - duals.load[item, state.booking[item], later]
    others -= plant.capacity[later]
    before = others + duals.load[item, state.covered[item], later]
    return before, others + duals.load[item, state_after(state, offer), later]


@feature("look-ahead")
def saving(plant: Plant, duals: Duals, state: State, offer: Offer) -> float:
    """The fall in the item's priced cost to the horizon's end, with this period's capacity free."""
    item = offer.item
    later_rate = plant.rate[item, offer.first] + duals.price[offer.first] * plant.unit_time[item]
    if offer.is_whole:
        avoided = state.to_go[item, state.covered[item]] - state.to_go[item, offer.last + 1]
        avoided -= later_rate * state.part_made[item]
    else:
        avoided = later_rate * offer.quantity
    setup = plant.setup_cost[item, offer.period] if offer.opens else 0.0
    return float(
        (avoided - plant.rate[item, offer.period] * offer.quantity - setup) / plant.cost_unit
    )


@feature("look-ahead")
def net_saving(plant: Plant, duals: Duals, state: State, offer: Offer) -> float:
    """The saving less the price of the offer's load."""
    charge = duals.price[offer.period] * offer.load / plant.cost_unit
    return float(saving(plant, duals, state, offer) - charge)


@feature("look-ahead")
def price(plant: Plant, duals: Duals, state: State, offer: Offer) -> float:
    """The price of a unit of load in this period."""
    return float(duals.price[offer.period] * plant.load_unit / plant.cost_unit)


@feature("look-ahead")
def due_price(plant: Plant, duals: Duals, state: State, offer: Offer) -> float:
    """The price of a unit of load in the period in which the item is next due."""
    return float(duals.price[offer.first] * plant.load_unit / plant.cost_unit)


@feature("look-ahead")
def later_price(plant: Plant, duals: Duals, state: State, offer: Offer) -> float:
    """The price of a unit of load in the period after the offer, or in the last one."""
    following = min(offer.last + 1, plant.periods - 1)
    return float(duals.price[following] * plant.load_unit / plant.cost_unit)


@feature("look-ahead")
def setup_shift(plant: Plant, duals: Duals, state: State, offer: Offer) -> float:
    """How much likelier the relaxation finds the next setup after the offer than before it."""
    before = duals.setup_share[offer.item, offer.first]
    following = state.next_due[offer.item, state_after(state, offer)]
    return float(
        (duals.setup_share[offer.item, following] if following < plant.periods else 1.0) - before
    )


@feature("look-ahead")
def setup_share(plant: Plant, duals: Duals, state: State, offer: Offer) -> float:
    """The share of the relaxation's plans that set the item up in this period."""
    return float(duals.setup_share[offer.item, offer.period])


@feature("look-ahead")
def straying(plant: Plant, duals: Duals, state: State, offer: Offer) -> float:
    """How much further from the relaxation's stock the offer takes the item, in mean demands."""
    made = state.due_before[offer.item, offer.first] + state.part_made[offer.item]
    ahead = made - duals.made[offer.item, offer.period]
    return ratio(abs(ahead + offer.quantity) - abs(ahead), plant.mean_demand[offer.item])


@feature("look-ahead")
def unclaimed(plant: Plant, duals: Duals, state: State, offer: Offer) -> float:
    """The share of capacity left after the offer and what other items mean to add."""
    return (unclaimed_load(state, offer) - offer.load) / plant.mean_capacity


@feature("look-ahead")
def crowding_out(plant: Plant, duals: Duals, state: State, offer: Offer) -> float:
    """The load that the offer takes from what other items mean to add to this period."""
    left = unclaimed_load(state, offer)
    return (positive(offer.load - left) - positive(-left)) / plant.load_unit


@feature("look-ahead")
def rival_value(plant: Plant, duals: Duals, state: State, offer: Offer) -> float:
    """The `extend` score per unit of load of what other items mean to add to this period."""
    claimed = (state.totals[CLAIMED] - state.claim[offer.item]) / plant.load_unit
    value = state.totals[CLAIMED_VALUE] - state.claim_value[offer.item]
    return float(value / claimed) if claimed > 1e-6 else 0.0


@feature("look-ahead")
def crowding_cost(plant: Plant, duals: Duals, state: State, offer: Offer) -> float:
    """The load crowded out, times the rivals' value."""
    lost = crowding_out(plant, duals, state, offer)
    return lost * rival_value(plant, duals, state, offer)


@kernel
def squeeze_from(plant: Plant, duals: Duals, state: State, item: int, start: int) -> float:
    """What the item's next lot loses by adapting to the room that the others' load leaves it."""
    first = state.next_due[item, start]
    if first == plant.periods:
        return 0.0
    unit_time, price = plant.unit_time[item], duals.price[first]
    others = state.booked[first] - duals.load[item, state.booking[item], first]
    room = positive(plant.capacity[first] - others)
    penalty = price + ratio(plant.mean_holding[item], unit_time * plant.mean_demand[item])
    best = math.inf
    for end in range(first + 1, min(first + WINDOW, plant.periods) + 1):
        quantity = plant.due_before[item, end] - plant.due_before[item, first]
        quantity += surplus(plant, item, first, end)
        load = plant.setup_time[item] + unit_time * quantity
        cost = plant.rate[item, first] * quantity + price * load + duals.to_go[item, end]
        cost += cycle_extra(plant, duals.price, item, first, end)
        best = min(best, cost + penalty * positive(load - room))
    return float(best + plant.setup_cost[item, first] - duals.to_go[item, first])


@feature("look-ahead")
def squeeze(plant: Plant, duals: Duals, state: State, offer: Offer) -> float:
    """The rise in what the item's next lot loses because others crowd its period."""
    before = squeeze_from(plant, duals, state, offer.item, offer.first)
    after = squeeze_from(plant, duals, state, offer.item, state_after(state, offer))
    return (after - before) / plant.cost_unit


@feature("look-ahead")
def crowding(plant: Plant, duals: Duals, state: State, offer: Offer) -> float:
    """The offer's load times this period's expected overload, as a share of capacity."""
    overload = (offer.load / 2.0 - unclaimed_load(state, offer)) / plant.mean_capacity
    return overload * offer.load / plant.load_unit


@feature("look-ahead")
def overload_change(plant: Plant, duals: Duals, state: State, offer: Offer) -> float:
    """The rise in the expected overload of the next periods."""
    change = 0.0
    for later in range(offer.period + 1, window_end(plant, offer)):
        before, after = overloads(plant, duals, state, offer, later)
        change += positive(after) - positive(before)
    return change / plant.load_unit


@feature("look-ahead")
def waste_change(plant: Plant, duals: Duals, state: State, offer: Offer) -> float:
    """The rise in the priced capacity that the next periods are expected to leave idle."""
    change = 0.0
    for later in range(offer.period + 1, window_end(plant, offer)):
        before, after = overloads(plant, duals, state, offer, later)
        change += duals.price[later] * (positive(-after) - positive(-before))
    return change / plant.cost_unit


@feature("look-ahead")
def congestion(plant: Plant, duals: Duals, state: State, offer: Offer) -> float:
    """The load moved into each of the next periods, times its expected overload share."""
    change = 0.0
    for later in range(offer.period + 1, window_end(plant, offer)):
        before, after = overloads(plant, duals, state, offer, later)
        change += after * after - before * before
    return change / (2.0 * plant.mean_capacity * plant.load_unit)


@feature("look-ahead")
def peak_congestion(plant: Plant, duals: Duals, state: State, offer: Offer) -> float:
    """Congestion, counting overloaded periods only."""
    change = 0.0
    for later in range(offer.period + 1, window_end(plant, offer)):
        before, after = overloads(plant, duals, state, offer, later)
        change += after * positive(after) - before * positive(before)
    return change / (2.0 * plant.mean_capacity * plant.load_unit)


@feature("look-ahead")
def priced_congestion(plant: Plant, duals: Duals, state: State, offer: Offer) -> float:
    """Congestion, with each period weighted by its price."""
    change = 0.0
    for later in range(offer.period + 1, window_end(plant, offer)):
        before, after = overloads(plant, duals, state, offer, later)
        change += duals.price[later] * (after * after - before * before)
    return change / (2.0 * plant.mean_capacity * plant.cost_unit)


@feature("look-ahead")
def deficit_change(plant: Plant, duals: Duals, state: State, offer: Offer) -> float:
    """The rise in cumulative expected overload, summed over the next periods."""
    sum_before = -unclaimed_load(state, offer)
    change, sum_after = 0.0, sum_before + offer.load
    for later in range(offer.period + 1, window_end(plant, offer)):
        before, after = overloads(plant, duals, state, offer, later)
        sum_before, sum_after = sum_before + before, sum_after + after
        change += positive(sum_after) - positive(sum_before)
    return change / plant.load_unit


@feature("look-ahead")
def priced_deficit(plant: Plant, duals: Duals, state: State, offer: Offer) -> float:
    """The deficit change, with each period weighted by its price."""
    sum_before = -unclaimed_load(state, offer)
    change, sum_after = 0.0, sum_before + offer.load
    for later in range(offer.period + 1, window_end(plant, offer)):
        before, after = overloads(plant, duals, state, offer, later)
        sum_before, sum_after = sum_before + before, sum_after + after
        change += duals.price[later] * (positive(sum_after) - positive(sum_before))
    return change / plant.cost_unit


@feature("look-ahead")
def load_change(plant: Plant, duals: Duals, state: State, offer: Offer) -> float:
    """The rise in the load expected in this and the next periods together."""
    change = offer.load
    for later in range(offer.period + 1, window_end(plant, offer)):
        before, after = overloads(plant, duals, state, offer, later)
        change += after - before
    return change / plant.load_unit


@feature("look-ahead")
def carried_change(plant: Plant, duals: Duals, state: State, offer: Offer) -> float:
    """The rise in the load that overflow in the next periods forces ahead, times how far."""
    change, carried_before, carried_after = 0.0, 0.0, 0.0
    for later in range(window_end(plant, offer) - 1, offer.period, -1):
        before, after = overloads(plant, duals, state, offer, later)
        carried_before = positive(carried_before + before)
        carried_after = positive(carried_after + after)
        change += carried_after - carried_before
    return change / plant.load_unit


@feature("look-ahead")
def due_overload(plant: Plant, duals: Duals, state: State, offer: Offer) -> float:
    """The overload share expected where the item is next due, if the offer is declined."""
    return overloads(plant, duals, state, offer, offer.first)[0] / plant.mean_capacity


@feature("look-ahead")
def later_overload(plant: Plant, duals: Duals, state: State, offer: Offer) -> float:
    """The overload share expected where the item is next due, if the offer is taken."""
    following = state.next_due[offer.item, state_after(state, offer)]
    if following == plant.periods:
        return 0.0
    return overloads(plant, duals, state, offer, following)[1] / plant.mean_capacity
