"""From the cycle times and costs of many realizations to a pair of objectives."""

import math

import numpy as np

from ...datasets.model.arrays import Floats

Pair = tuple[float, float]
#: Differences below this share of a figure come from the solver's tolerance.
_GRAIN = 2.0**-24


def cost_and_risk(costs: Floats, confidence: float) -> Pair:
    """The mean, and the CVaR: the mean of the worst 1 − `confidence` of the costs."""
    tail = (1 - confidence) * len(costs)
    weights = np.clip(tail - np.arange(len(costs)), 0.0, 1.0)
    return float(costs.mean()), float((np.sort(costs)[::-1] * weights).sum() / tail)


def _total_deviations(values: Floats) -> Floats:
    """Each value's sum of absolute differences from all others."""
    # Whole grains add up exactly, so that the two middle values of an even count tie as they must.
    grain = math.ldexp(_GRAIN, math.frexp(values.max())[1])
    grains = np.round((values - values[0]) / grain)
    return np.asarray(np.abs(grains[:, None] - grains).sum(axis=1) * grain)


def deviations(cycle_times: Floats, costs: Floats) -> Pair:
    """Capa and Akgunduz's TSAD of both, averaged over the realizations that none dominates."""
    time, cost = _total_deviations(cycle_times), _total_deviations(costs)
    no_worse = (time[:, None] <= time) & (cost[:, None] <= cost)
    is_kept = ~(no_worse & ~no_worse.T).any(axis=0)
    return float(time[is_kept].mean()), float(cost[is_kept].mean())
