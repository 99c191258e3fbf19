"""Features of the shop floor. Each is 0 where an instance lacks its field."""

import math

from ...construction.state import CARRY_CANDIDATE, CARRY_GAIN, Offer, State
from ...jit.basics import positive, ratio
from ...plant.plant import Plant
from ...relaxation.duals import Duals
from .feature import feature


@feature("shop-floor", reads_duals=True)
def carry_price(plant: Plant, duals: Duals, state: State, offer: Offer) -> float:
    """The price of carrying a setup into the next period."""
    return float(duals.carry_price[offer.period + 1] / plant.cost_unit)


@feature("shop-floor", reads_duals=True)
def carry_gain(plant: Plant, duals: Duals, state: State, offer: Offer) -> float:
    """What the item gains by the next carry-over, if no other gains more. The offer forfeits it."""
    may_pay = plant.has_lot_constraints and state.marks[CARRY_CANDIDATE] == offer.item
    return float(state.totals[CARRY_GAIN]) if may_pay else 0.0


@feature("shop-floor")
def is_carried(plant: Plant, duals: Duals, state: State, offer: Offer) -> float:
    """1 if the item's setup was carried into this period, else 0."""
    return 1.0 if state.carrier[offer.period] == offer.item else 0.0


@feature("shop-floor")
def patience(plant: Plant, duals: Duals, state: State, offer: Offer) -> float:
    """The holding cost of certain demand as a share of that and its backlog cost together."""
    item = offer.item
    if not plant.has_lot_constraints or plant.may_wait[item] == 0.0:
        return 0.0
    both = plant.lateness[item, plant.periods] * plant.mean_demand[item] / plant.periods
    return ratio(plant.mean_holding[item], both)


@feature("shop-floor")
def is_late(plant: Plant, duals: Duals, state: State, offer: Offer) -> float:
    """1 if the offer includes certain demand that would otherwise wait, else 0."""
    is_more = state.due[offer.item, offer.first] > plant.due[offer.item, offer.first]
    return 1.0 if plant.has_lot_constraints and is_more else 0.0


@feature("shop-floor")
def overtime_load(plant: Plant, duals: Duals, state: State, offer: Offer) -> float:
    """The part of the overflow that this period's overtime could take."""
    return float(min(offer.overflow, state.overtime[offer.period]) / plant.load_unit)


@feature("shop-floor")
def overtime_charge(plant: Plant, duals: Duals, state: State, offer: Offer) -> float:
    """What that overtime would cost."""
    if not plant.has_extensions:
        return 0.0
    load = min(offer.overflow, state.overtime[offer.period])
    return float(load * plant.overtime_cost[offer.period] / plant.cost_unit)


@feature("shop-floor")
def setup_risk(plant: Plant, duals: Duals, state: State, offer: Offer) -> float:
    """The standard deviation of the item's setup time."""
    if not plant.has_extensions:
        return 0.0
    return math.sqrt(plant.setup_variance[offer.item]) / plant.load_unit


@feature("shop-floor")
def ceiling_share(plant: Plant, duals: Duals, state: State, offer: Offer) -> float:
    """The lot after the offer, as a share of `max_lot`."""
    if not plant.has_lot_constraints:
        return 0.0
    lot = positive(state.lots[offer.item, offer.period] + offer.quantity)
    return ratio(lot, plant.max_lot[offer.item, offer.period])
