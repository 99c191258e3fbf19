"""Features of random demand and yield. Where all is certain, each of them is 0."""

from ...construction.state import Offer, State
from ...jit.basics import ratio
from ...plant.plant import Plant, surplus
from ...relaxation.duals import Duals
from .feature import feature


@feature("uncertainty")
def safety_stock(plant: Plant, duals: Duals, state: State, offer: Offer) -> float:
    """The mean stock left after the offer's last period, in periods of the item's mean demand."""
    if not plant.is_random:
        return 0.0
    left = state.made[offer.item] + offer.quantity - plant.mean_before[offer.item, offer.last + 1]
    return ratio(left, plant.mean_demand[offer.item])


@feature("uncertainty")
def extra_stock(plant: Plant, duals: Duals, state: State, offer: Offer) -> float:
    """How much more the offer's cycle needs than an economic one with its end, in mean demands."""
    more = surplus(plant, offer.item, offer.period, offer.last + 1)
    return ratio(more, plant.mean_demand[offer.item])


@feature("uncertainty")
def uncertainty(plant: Plant, duals: Duals, state: State, offer: Offer) -> float:
    """The standard deviation of all demand up to the offer's last period, in mean demands."""
    if not plant.is_random:
        return 0.0
    return ratio(plant.deviation_before[offer.item, offer.last + 1], plant.mean_demand[offer.item])


@feature("uncertainty")
def yield_loss(plant: Plant, duals: Duals, state: State, offer: Offer) -> float:
    """The share of the item's units that fail."""
    return float(1.0 - plant.yield_[offer.item]) if plant.is_random else 0.0


@feature("uncertainty")
def leeway(plant: Plant, duals: Duals, state: State, offer: Offer) -> float:
    """One minus the item's service level, if it has one."""
    if not plant.is_random or plant.service_level[offer.item] == 0.0:
        return 0.0
    return float(1.0 - plant.service_level[offer.item])
