"""Features that need no prices.

Costs count in mean setup costs, and loads in the mean load of one item's demand in one period.
A share of capacity is a share of the mean capacity.
"""

import math

from ...construction.shifting import borrowing_cost
from ...construction.state import FIRST_SHORT, IDLE, OPEN_LOTS, Offer, State
from ...jit.basics import positive, ratio, snap
from ...plant.plant import Plant, cycle_holding
from ...relaxation.duals import Duals
from .feature import feature


@feature("item")
def setup_cost(plant: Plant, duals: Duals, state: State, offer: Offer) -> float:
    """The item's setup cost in this period."""
    return float(plant.setup_cost[offer.item, offer.period] / plant.cost_unit)


@feature("item")
def next_setup_cost(plant: Plant, duals: Duals, state: State, offer: Offer) -> float:
    """The item's setup cost in the period in which it is next due."""
    return float(plant.setup_cost[offer.item, offer.first] / plant.cost_unit)


@feature("item")
def holding_cost(plant: Plant, duals: Duals, state: State, offer: Offer) -> float:
    """The cost of holding the item's mean demand for one period."""
    return float(plant.mean_holding[offer.item] / plant.cost_unit)


@feature("item")
def setup_time(plant: Plant, duals: Duals, state: State, offer: Offer) -> float:
    """The load of the item's setup."""
    return float(plant.setup_time[offer.item] / plant.load_unit)


@feature("item")
def item_load(plant: Plant, duals: Duals, state: State, offer: Offer) -> float:
    """The load of the item's mean demand."""
    return float(plant.unit_time[offer.item] * plant.mean_demand[offer.item] / plant.load_unit)


@feature("item")
def variation(plant: Plant, duals: Duals, state: State, offer: Offer) -> float:
    """The standard deviation of the item's demand over the periods, divided by its mean."""
    return float(plant.variation[offer.item])


@feature("item")
def economic_cover(plant: Plant, duals: Duals, state: State, offer: Offer) -> float:
    """The economic time between orders, in periods, from 1 up to the horizon."""
    holding, setup = plant.mean_holding[offer.item], plant.mean_setup_cost[offer.item]
    cover = math.sqrt(2.0 * setup / holding) if holding > 0.0 else math.inf
    return max(1.0, min(cover, float(plant.periods)))


@feature("item")
def economic_cost(plant: Plant, duals: Duals, state: State, offer: Offer) -> float:
    """The item's setup and holding cost per period with lots of the economic cover."""
    cover = economic_cover(plant, duals, state, offer)
    holding = plant.mean_holding[offer.item] * (cover - 1.0) / 2.0
    return float((plant.mean_setup_cost[offer.item] / cover + holding) / plant.cost_unit)


@feature("quantity")
def volume(plant: Plant, duals: Duals, state: State, offer: Offer) -> float:
    """The item's mean demand over that of all items. It presumes one unit for all items."""
    return float(plant.mean_demand[offer.item] / plant.quantity_unit)


@feature("offer")
def load(plant: Plant, duals: Duals, state: State, offer: Offer) -> float:
    """The load of the offer, with the setup if it opens a lot."""
    return offer.load / plant.load_unit


@feature("offer")
def size(plant: Plant, duals: Duals, state: State, offer: Offer) -> float:
    """The offered quantity, in periods of the item's mean demand."""
    return ratio(offer.quantity, plant.mean_demand[offer.item])


@feature("offer")
def lot_size(plant: Plant, duals: Duals, state: State, offer: Offer) -> float:
    """The lot before the offer, in periods of the item's mean demand."""
    return ratio(state.lots[offer.item, offer.period], plant.mean_demand[offer.item])


@feature("offer")
def cover(plant: Plant, duals: Duals, state: State, offer: Offer) -> float:
    """The periods that the item is covered for before the offer, this one included."""
    part = state.part_made[offer.item] / state.due[offer.item, offer.first]
    return float(offer.first - offer.period + part)


@feature("offer")
def cover_after(plant: Plant, duals: Duals, state: State, offer: Offer) -> float:
    """The periods that the item is covered for after the offer, this one included."""
    if offer.is_whole:
        return float(offer.last + 1 - offer.period)
    part = (state.part_made[offer.item] + offer.quantity) / state.due[offer.item, offer.first]
    return float(offer.first - offer.period + part)


@feature("offer")
def opens(plant: Plant, duals: Duals, state: State, offer: Offer) -> float:
    """1 if the offer needs a new setup in this period, else 0."""
    return 1.0 if offer.opens else 0.0


@feature("offer")
def is_whole(plant: Plant, duals: Duals, state: State, offer: Offer) -> float:
    """1 if the offer completes a period's demand, 0 if it splits one."""
    return 1.0 if offer.is_whole else 0.0


@feature("offer")
def is_last(plant: Plant, duals: Duals, state: State, offer: Offer) -> float:
    """1 if nothing of the item is left to make after the offer, else 0."""
    is_done = offer.is_whole and state.next_due[offer.item, offer.last + 1] == plant.periods
    return 1.0 if is_done else 0.0


@feature("offer")
def idle_after(plant: Plant, duals: Duals, state: State, offer: Offer) -> float:
    """The periods without demand that follow the offer."""
    return float(state.next_due[offer.item, offer.last + 1] - offer.last - 1)


@feature("offer")
def next_size(plant: Plant, duals: Duals, state: State, offer: Offer) -> float:
    """The demand that follows the offer, in periods of the item's mean demand."""
    following = state.next_due[offer.item, offer.last + 1]
    quantity = state.due[offer.item, following] if following < plant.periods else 0.0
    return ratio(quantity, plant.mean_demand[offer.item])


@feature("offer")
def demand_left(plant: Plant, duals: Duals, state: State, offer: Offer) -> float:
    """The item's demand after the offer's last period, in periods of its mean demand."""
    left = (
        state.due_before[offer.item, plant.periods] - state.due_before[offer.item, offer.last + 1]
    )
    return ratio(left, plant.mean_demand[offer.item])


@feature("offer")
def lot_holding(plant: Plant, duals: Duals, state: State, offer: Offer) -> float:
    """The holding cost of the lot before the offer."""
    if plant.is_random and not offer.opens:
        return cycle_holding(plant, offer.item, offer.period, offer.first) / plant.cost_unit
    return float(state.lot_holding[offer.item] / plant.cost_unit)


@feature("offer")
def added_holding(plant: Plant, duals: Duals, state: State, offer: Offer) -> float:
    """The cost of making the offer now instead of when it is due, setups aside."""
    item = offer.item
    if plant.is_random and offer.is_whole:
        whole = cycle_holding(plant, item, offer.period, offer.last + 1) / plant.cost_unit
        return float(whole - lot_holding(plant, duals, state, offer))
    rate = plant.rate[item, offer.period]
    cost, rest = 0.0, offer.quantity
    for due in range(offer.first + 1, offer.last + 1):
        cost += state.due[item, due] * (rate - plant.rate[item, due])
        rest -= state.due[item, due]
    return float((cost + rest * (rate - plant.rate[item, offer.first])) / plant.cost_unit)


@feature("offer")
def period_gain(plant: Plant, duals: Duals, state: State, offer: Offer) -> float:
    """The fall in the lot's cost per period covered: the test of Silver and Meal."""
    setup = setup_cost(plant, duals, state, offer)
    holding = lot_holding(plant, duals, state, offer)
    before = 0.0 if offer.opens else (setup + holding) / cover(plant, duals, state, offer)
    after = setup + holding + added_holding(plant, duals, state, offer)
    return before - after / cover_after(plant, duals, state, offer)


@feature("offer")
def unit_gain(plant: Plant, duals: Duals, state: State, offer: Offer) -> float:
    """The fall in the lot's cost per period of mean demand made: the least unit cost test."""
    cost = setup_cost(plant, duals, state, offer) + lot_holding(plant, duals, state, offer)
    before = lot_size(plant, duals, state, offer)
    after = before + size(plant, duals, state, offer)
    return ratio(cost, before) - ratio(cost + added_holding(plant, duals, state, offer), after)


@feature("offer")
def overflow(plant: Plant, duals: Duals, state: State, offer: Offer) -> float:
    """The load that would have to move to earlier periods for the offer to fit."""
    return offer.overflow / plant.load_unit


@feature("offer")
def overflow_cost(plant: Plant, duals: Duals, state: State, offer: Offer) -> float:
    """The estimated cost of moving the overflow to earlier periods."""
    return borrowing_cost(state, offer.overflow) / plant.cost_unit


@feature("offer")
def past_shortage(plant: Plant, duals: Duals, state: State, offer: Offer) -> float:
    """1 if the offer reaches beyond the first period that falls short, else 0."""
    return 1.0 if offer.last > state.marks[FIRST_SHORT] else 0.0


@feature("period")
def free(plant: Plant, duals: Duals, state: State, offer: Offer) -> float:
    """The share of capacity that this period has left before the offer."""
    return float(state.free[offer.period] / plant.mean_capacity)


@feature("period")
def free_after(plant: Plant, duals: Duals, state: State, offer: Offer) -> float:
    """The share of capacity that this period has left after the offer."""
    return positive(state.free[offer.period] - offer.load) / plant.mean_capacity


@feature("period")
def remnant(plant: Plant, duals: Duals, state: State, offer: Offer) -> float:
    """The load left after the offer where it is too little for one mean demand, else 0."""
    left = snap((state.free[offer.period] - offer.load) / plant.load_unit)
    return left if 0.0 < left < 1.0 else 0.0


@feature("period")
def idle_before(plant: Plant, duals: Duals, state: State, offer: Offer) -> float:
    """The capacity left unused in all earlier periods, in periods of capacity."""
    return float(state.totals[IDLE] / plant.mean_capacity)


@feature("period")
def shortage(plant: Plant, duals: Duals, state: State, offer: Offer) -> float:
    """The most that later periods need made ahead, as a share of capacity."""
    return float(state.reserved[plant.periods] / plant.mean_capacity)


@feature("period")
def due_shortage(plant: Plant, duals: Duals, state: State, offer: Offer) -> float:
    """The share of capacity lacking up to the item's next demand; negative if some is spare."""
    return float(state.shortage[offer.first] / plant.mean_capacity)


@feature("period")
def due_excess(plant: Plant, duals: Duals, state: State, offer: Offer) -> float:
    """The unmade load over capacity in the period of the item's next demand, as a share."""
    return float(state.excess[offer.first] / plant.mean_capacity)


@feature("period")
def capacity(plant: Plant, duals: Duals, state: State, offer: Offer) -> float:
    """This period's capacity over the mean."""
    return float(plant.capacity[offer.period] / plant.mean_capacity)


@feature("period")
def open_share(plant: Plant, duals: Duals, state: State, offer: Offer) -> float:
    """The share of items that have a lot in this period."""
    return float(state.totals[OPEN_LOTS] / plant.items)


@feature("period")
def progress(plant: Plant, duals: Duals, state: State, offer: Offer) -> float:
    """The share of the horizon that lies before this period."""
    return offer.period / plant.periods


@feature("period")
def utilisation(plant: Plant, duals: Duals, state: State, offer: Offer) -> float:
    """The plant's load without setups, as a share of its capacity."""
    return plant.load_unit * plant.items / plant.mean_capacity


@feature("period")
def granularity(plant: Plant, duals: Duals, state: State, offer: Offer) -> float:
    """The load of a mean item's mean demand, as a share of capacity."""
    return plant.load_unit / plant.mean_capacity
