"""One item's stock on a grid, with the expectations that a dynamic program takes over it."""

import math

import numpy as np
from scipy.ndimage import correlate1d
from scipy.special import ndtr

from ....datasets.model.arrays import Floats
from ..programs.model import Model

#: Demand beyond this many deviations is left out.
TAIL = 5.0


class StockAxis:
    """A value between two levels is interpolated, and one beyond the ends is extrapolated."""

    def __init__(self, model: Model, item: int, points: int) -> None:
        self.mean, self.sd = model.arrays.demand[item], model.demand_sd[item]
        self.holding_cost = model.arrays.holding_cost[item]
        self.backlog_cost = model.backlog_cost[item]
        self.has_losses = bool(model.good_share[item] < 1 or model.failure_rate[item])
        self.is_certain = not (self.has_losses or self.sd.any())
        low, high = _reach(model, item)
        self.step = (high - low) / points
        if self.has_losses or (self.is_certain and not (self.mean % 1).any()):
            self.step = float(math.ceil(self.step))  # whole units then lie on the grid
        first, last = math.floor(low / self.step), math.ceil(high / self.step)
        self.levels = self.step * np.arange(first - 1, last + 2, dtype=np.float64)
        #: In each period, the stock that lies at the level 0.
        self.origin = np.zeros(len(self.mean))
        if self.is_certain:
            # Interpolation would blur demand that must be on time, so the grid moves with it.
            due = np.cumsum(np.append(-model.arrays.initial_inventory[item], self.mean))
            on_grid = np.ceil(due / self.step - 1e-9) * self.step
            self.mean, self.origin = np.diff(on_grid), (on_grid - due)[:-1]

    def expected_cost(self, period: int) -> Floats:
        """Holding and backlog at the period's end, from each level before its demand."""
        backlog = self._excess(period, self.levels)
        held = np.maximum(self.levels - self._excess(period, np.zeros(1)) + backlog, 0.0)
        return np.asarray(self.holding_cost[period] * held + self.backlog_cost[period] * backlog)

    def before_demand(self, period: int, values: Floats, axis: int) -> Floats:
        """The expectation of values after the period's demand, from each level before it."""
        most = math.ceil((self.mean[period] + TAIL * self.sd[period]) / self.step) + 1
        excess = self._excess(period, self.step * np.arange(-1.0, most + 2))
        # Second differences of the loss function share each demand between its two neighbours.
        chances = np.maximum(np.diff(excess, 2), 0.0)
        wider = extended(values, axis, below=most)
        expected = correlate1d(wider, chances[::-1] / chances.sum(), axis, origin=most // 2)
        return np.asarray(expected.take(np.arange(most, wider.shape[axis]), axis))

    def _excess(self, period: int, levels: Floats) -> Floats:
        """How far demand, which is cut at zero, exceeds each level on average."""
        mean, sd = self.mean[period], self.sd[period]
        gap = mean - np.maximum(levels, 0.0)
        z = np.clip(gap / max(sd, 1e-200), -38.0, 38.0)
        excess = gap * ndtr(z) + sd * np.exp(-0.5 * z * z) / math.sqrt(2 * math.pi)
        return np.asarray(excess + np.maximum(-levels, 0.0))


def extended(values: Floats, axis: int, below: int = 0, above: int = 0) -> Floats:
    """With more levels at the ends of an axis, along straight lines."""
    if not (below or above):
        return values
    rows = np.moveaxis(values, axis, -1)
    first, last = rows[..., :1], rows[..., -1:]
    under = first + (first - rows[..., 1:2]) * np.arange(below, 0, -1)
    over = last + (last - rows[..., -2:-1]) * np.arange(1, above + 1)
    return np.ascontiguousarray(np.moveaxis(np.concatenate([under, rows, over], axis=-1), -1, axis))


def _reach(model: Model, item: int) -> tuple[float, float]:
    """The lowest and the highest stock that a good policy is likely to see."""
    arrays, rate = model.arrays, model.rate[item]
    share = model.good_per_lot / model.lot
    mean, variance = arrays.demand[item], model.demand_sd[item] ** 2
    lost = max(1 - share[item], 0.0)
    variance = variance + mean * lost * (model.lot[item] if model.failure_rate[item] else 1.0)

    def peak(periods: float) -> float:
        window = np.ones(min(math.ceil(periods), len(mean)))
        return float((np.convolve(mean, window) + 4 * np.convolve(variance, window) ** 0.5).max())

    # The most by which a stretch of periods overloads the line is made early or late.
    load = (model.lot_load / model.good_per_lot) @ arrays.demand
    surplus = np.cumsum(np.append(0.0, load - arrays.capacity))
    overload = (surplus - np.minimum.accumulate(surplus)).max()
    moved = overload * share[item] / arrays.unit_time[item] if arrays.unit_time[item] else 0.0
    ceiling = np.minimum(arrays.extensions_or_plain.max_lot[item], 2 * mean.sum())
    beyond = np.cumsum(np.append(0.0, mean - share[item] * ceiling))
    moved += (beyond - np.minimum.accumulate(beyond)).max()
    lateness = max(model.backlog_cost[item].mean() * rate, 1e-200)
    waits = min(math.sqrt(2 * model.ordinary.setup_cost[item].mean() / lateness), len(mean))
    # Costs that change over time can make it pay to build far ahead.
    varies = np.ptp(arrays.unit_cost[item]) or np.ptp(arrays.setup_cost[item])
    cover = len(mean) if varies else 2 * model.cover[item] + 2
    most = max(peak(len(mean)), rate)
    high = max(peak(cover) + moved, arrays.initial_inventory[item], rate)
    return -min(peak(waits + 2) + moved, most), min(high, most)
