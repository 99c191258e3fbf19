"""Capacity where setup times are random, so that overtime is an expectation.

Take any event of chance P. Expected overtime is at least P × (mean load − capacity), plus the
`tail`: what the setups' overruns of their means add up to in that event. It equals that where the
event is overtime itself. So each chance gives a plane under a convex function.
"""

import numpy as np
from scipy.special import gammaincc, gammainccinv

from ...datasets.model.arrays import Arrays, Flags, Floats
from ..plans.costs import Draft, setups_of
from .highs import Indices, Model, Outcome
from .machine import ALONE, Capacity, Others, Setups

#: The chances at which planes are laid before any solution is known.
CHANCES = np.array([0.96, 0.85, 0.7, 0.55, 0.42, 0.3, 0.2, 0.12, 0.065, 0.03, 0.012, 4e-3, 8e-4])
#: Overtime is priced exactly once the planes miss no more than this share of the model's cost.
EXACT = 1e-8
SIZING_ROUNDS = 12


def setup_moments(arrays: Arrays) -> tuple[Floats, Floats]:
    """Each item's variance of setup time, and its Gamma scale."""
    variation = arrays.extensions_or_plain.setup_time_cv
    # Less variation than this is lost in rounding, and its square may underflow.
    scale = arrays.setup_time * np.where(variation > 1e-8, variation * variation, 0.0)
    return arrays.setup_time * scale, scale


def has_random_setups(arrays: Arrays) -> bool:
    return bool(setup_moments(arrays)[0].any())


def has_one_scale(arrays: Arrays) -> bool:
    scale = setup_moments(arrays)[1]
    return bool(np.allclose(scale[scale > 0], scale.max(), rtol=1e-9, atol=0.0))


def likely_setups(arrays: Arrays) -> Floats:
    """A guess at each item's chance of a setup in each period, from its economic cycle."""
    holding = arrays.holding_cost.mean(axis=1) * arrays.demand.mean(axis=1)
    pace = np.sqrt(holding / np.maximum(2 * arrays.setup_cost.mean(axis=1), 1e-100))
    periods = len(arrays.capacity)
    return np.repeat(np.clip(pace, 1 / periods, 1.0)[:, None], periods, axis=1)


def tail(variance: Floats, scale: Floats, chance: Floats) -> Floats:
    """E[G − mean; G is among its highest values, which have this chance] for a Gamma time G."""
    shape = np.maximum(variance / scale / scale, 1e-100)
    inner = np.clip(chance, 1e-300, 1.0)
    # Not the difference of two tail chances, as the quantile underflows at small shapes.
    excess = variance / scale * (gammaincc(shape + 1, gammainccinv(shape, inner)) - inner)
    return np.asarray(np.clip(excess, 0.0, np.sqrt(variance * inner * (1 - inner))))


class RandomCapacity(Capacity):
    """Columns for each period's mean load and its expected overtime, which planes hold up."""

    def __init__(self, model: Model, arrays: Arrays, setups: Setups, others: Others = ALONE):
        self.arrays, self.setups, self.others = arrays, setups, others
        self.variance, self.scale = setup_moments(arrays)
        super().__init__(model, arrays, setups)
        self.add_planes(np.ones((1, 1)))

    def _add_rows(self, arrays: Arrays) -> Indices:
        cost = arrays.extensions_or_plain.overtime_cost * self.unit
        self.load = self.model.add_columns(0 * cost, upper=arrays.most_capacity / self.unit)
        self.overtime = self.model.add_columns(cost, upper=np.inf)
        rows = self.model.add_rows(cost.size, lower=0.0, upper=0.0)
        self.model.add_entries(rows, self.load, -1.0)
        return rows

    def add_planes(
        self,
        chance: Floats,
        constant: Floats | float = 0.0,
        per_setup: Floats | None = None,
        overtime: Indices | None = None,
    ) -> None:
        """overtime ≥ chance × (load − capacity) + constant + Σ per_setup, as planes × periods."""
        model, most = self.model, (chance * self.arrays.capacity - constant) / self.unit
        rows = model.add_rows(most.size, upper=most.ravel()).reshape(most.shape)
        model.add_entries(rows, self.load, chance)
        model.add_entries(rows, self.overtime if overtime is None else overtime, -1.0)
        if per_setup is not None:
            self.setups.add_to(rows[:, None], per_setup / self.unit)

    def add_scenarios(self, overruns: Floats) -> None:
        """Hold overtime to its mean over these overruns of setups: scenarios × items × periods."""
        model, free = self.model, np.zeros(overruns[:, 0].shape)
        recourse = model.add_block(free, upper=np.inf)
        self.add_planes(free + 1.0, 0.0, overruns, recourse)
        rows = model.add_rows(self.overtime.size, upper=0.0)
        model.add_entries(rows, recourse, 1 / len(overruns))
        model.add_entries(rows, self.overtime, -1.0)

    def spread(self, done: Floats | Flags) -> tuple[Floats, Floats]:
        """The variance and scale of the shifted Gamma time that stands for a period's setups."""
        variance = self.variance @ done + self.others.variance
        skew = (self.variance * self.scale) @ done + self.others.skew
        is_random = variance > 0
        return variance, np.where(is_random, skew, 1.0) / np.where(is_random, variance, 1.0)

    def add_cuts(self, done: Flags, chance: Floats = CHANCES[:, None]) -> None:
        """Planes that touch under these setups. At equal scales they cut off no plan."""
        variance, scale = self.spread(done)
        per_variance = tail(variance, scale, chance) / np.maximum(variance, 1e-300)
        per_setup = per_variance[:, None] * (self.variance[:, None] * done)
        self.add_planes(chance, per_variance * self.others.variance, per_setup)

    def add_estimate(self, near: Draft | None) -> None:
        """Planes that are close for any setups of about the variance of `near`, but bound nothing.

        A cut knows only the setups it was made for, so a solver escapes it by choosing others.
        """
        done = likely_setups(self.arrays) if near is None else setups_of(*near)
        variance, scale = self.spread(np.maximum(done, 0.5 / len(done)))
        chance = CHANCES[:, None]
        low, middle, high = (tail(share * variance, scale, chance) for share in (0.8, 1.0, 1.2))
        slope = (high - low) / np.maximum(0.4 * variance, 1e-300)
        constant = middle + slope * (self.others.variance - variance)
        self.add_planes(chance, constant, slope[:, None] * self.variance[:, None])

    def separate(self, values: Floats, width: float = 0.0) -> bool:
        """Whether a solution underrates overtime. If so, cut there and `width` deviations off."""
        done = self.setups.done(values)
        variance, scale = self.spread(done)
        slack = self.arrays.capacity - values[self.load] * self.unit
        offsets = np.array([0.0, -1.0, -0.4, 0.4, 1.0] if width else [0.0])[:, None]
        shape = np.maximum(variance / scale / scale, 1e-100)
        point = shape + (slack + width * offsets * np.sqrt(variance)) / scale
        chance = gammaincc(shape, np.maximum(point, 0.0))
        expected = tail(variance, scale, chance[0]) - chance[0] * slack
        missed = np.maximum(expected / self.unit - values[self.overtime] - 1e-7, 0.0)
        cost = self.model.cost
        if cost[self.overtime] @ missed <= EXACT * abs(cost @ values + self.model.offset):
            return False
        self.add_cuts(done, chance)
        return True

    def solve_fixed(self, done: Flags) -> Outcome:
        self.add_cuts(done)
        for number in range(SIZING_ROUNDS):
            outcome = super().solve_fixed(done)
            if outcome.values is None or not self.separate(outcome.values, 0.25 * 0.3**number):
                break
        return outcome


def capacity_for(model: Model, arrays: Arrays, setups: Setups, others: Others = ALONE) -> Capacity:
    if has_random_setups(arrays) or np.any(others.variance):
        return RandomCapacity(model, arrays, setups, others)
    return Capacity(model, arrays, setups)
