"""Features for plants whose setups cost only time, where lots grow only to avert a shortage."""

from ...construction.state import Offer, State
from ...jit.basics import kernel, positive
from ...plant.plant import Plant
from ...relaxation.duals import Duals
from .feature import feature
from .look_ahead_features import overloads, unclaimed_load, window_end

GROUP = "time-only"


@kernel
def peak_deficits(plant: Plant, duals: Duals, state: State, offer: Offer) -> tuple[float, float]:
    """The peak of the next periods' cumulative expected overload, without and with the offer."""
    sum_before, sum_after, peak_before, peak_after = 0.0, 0.0, 0.0, 0.0
    for later in range(offer.period + 1, window_end(plant, offer)):
        before, after = overloads(plant, duals, state, offer, later)
        sum_before, sum_after = sum_before + before, sum_after + after
        peak_before, peak_after = max(peak_before, sum_before), max(peak_after, sum_after)
    return peak_before, peak_after


@feature(GROUP)
def time_saved(plant: Plant, duals: Duals, state: State, offer: Offer) -> float:
    """The load of the setups that the offer saves against making each demand when it is due."""
    saved = -1.0 if offer.opens else 0.0
    for due in range(offer.first, offer.last + 1 if offer.is_whole else offer.first):
        saved += 1.0 if state.due[offer.item, due] > 0.0 else 0.0
    return float(saved * plant.setup_time[offer.item] / plant.load_unit)


@feature(GROUP, reads_duals=True)
def coming_shortage(plant: Plant, duals: Duals, state: State, offer: Offer) -> float:
    """The load that the next periods are expected to need made ahead, even after the offer."""
    return peak_deficits(plant, duals, state, offer)[1] / plant.load_unit


@feature(GROUP, reads_duals=True)
def shortage_relief(plant: Plant, duals: Duals, state: State, offer: Offer) -> float:
    """How much the offer lowers the load that the next periods are expected to need made ahead."""
    before, after = peak_deficits(plant, duals, state, offer)
    return (before - after) / plant.load_unit


@feature(GROUP, reads_duals=True)
def arrears_change(plant: Plant, duals: Duals, state: State, offer: Offer) -> float:
    """The rise in the expected load that neither this period nor the next ones can hold."""
    before, after = peak_deficits(plant, duals, state, offer)
    room = unclaimed_load(state, offer)
    return (positive(after + offer.load - room) - positive(before - room)) / plant.load_unit
