"""One item's best setup periods and order-up-to levels.

The program runs backwards. It keeps schedules for the remaining periods, each with its expected
cost from every stock. Stock that exceeds a level is therefore priced exactly, where the MIP of
Kilic and others (2015) assumes that there is none. A schedule is dropped once it is far from the
best at every stock.
"""

import numpy as np

from ....datasets.model.arrays import Floats
from ..programs.model import Model
from .stock_axis import StockAxis

#: The level of a period without a setup.
NO_SETUP = -np.inf


def best_levels(model: Model, item: int, axis: StockAxis, largest: Floats, kept: int) -> Floats:
    """Each period's level. A row of `largest` holds a period's equally likely limits on a lot."""
    arrays, stock = model.arrays, axis.levels
    values, schedules = np.zeros((1, len(stock))), np.zeros((1, 0))
    for period in reversed(range(len(largest))):
        idle = axis.before_demand(period, values, 1) + axis.expected_cost(period)
        values, levels = idle, np.full(len(idle), NO_SETUP)
        if largest[period].any():
            unit_cost = arrays.unit_cost[item, period] / model.good_share[item]
            best = _least_at(idle + unit_cost * stock, axis)
            lots = np.clip((best[:, None] - stock), 0.0, largest[period][:, None, None])
            produced = (_interpolated(idle, axis, stock + lots) + unit_cost * lots).mean(axis=0)
            # Each point stands for the stocks around it, of which some may need no lot.
            needs_lot = np.clip((best[:, None] - stock) / axis.step + 0.5, 0.0, 1.0)
            produced += arrays.setup_cost[item, period] * needs_lot
            values, levels = np.vstack([idle, produced]), np.append(levels, best)
            schedules = np.vstack([schedules, schedules])
        schedules = np.column_stack([levels, schedules])
        if period and len(values) > kept:
            chosen = _most_promising(values, kept)
            values, schedules = values[chosen], schedules[chosen]
    opening = np.full((len(values), 1), arrays.initial_inventory[item] - axis.origin[0])
    found = schedules[np.argmin(_interpolated(values, axis, opening))] + axis.origin
    return _at_whole_periods(found, arrays.demand[item], axis.step) if axis.is_certain else found


def refitted(
    model: Model, axis: StockAxis, levels: Floats, largest: Floats, seen: Floats
) -> Floats:
    """A lone item's best levels for the stocks `seen` in each period, which are periods × paths.

    A level below the cheapest stock can pay, because a path that is above it saves the setup.
    """
    arrays, stock, levels = model.arrays, axis.levels, levels.copy()
    values, shares = np.zeros((1, len(stock))), (np.arange(200) + 0.5) / 200

    def cost(period: int, idle: Floats, level: Floats, start: Floats) -> Floats:
        lots = np.clip(level - start, 0.0, largest[period])
        making = lots * arrays.unit_cost[0, period] + (lots > 0) * arrays.setup_cost[0, period]
        return np.asarray(np.interp(start + lots, stock, idle) + making)

    for period in reversed(range(len(levels))):
        idle = axis.before_demand(period, values, 1)[0] + axis.expected_cost(period)
        tried = np.append([levels[period], NO_SETUP], stock)
        costs = cost(period, idle, tried[:, None], np.quantile(seen[period], shares)).mean(axis=1)
        if costs.min() < costs[0] * (1 - 1e-5):
            levels[period] = tried[costs.argmin()]
        # Each point stands for the stocks around it, of which some may need no lot.
        around = stock + axis.step * np.array([[-0.25], [0.25]])
        values = cost(period, idle, levels[period], around).mean(axis=0, keepdims=True)
    return levels


def _most_promising(values: Floats, count: int) -> np.ndarray:
    """First the schedules that are best at the most stocks, then those that come closest."""
    regret = values - values.min(axis=0)
    wins = np.bincount(values.argmin(axis=0), minlength=len(values))
    # A setup whose level lies below a stock ties there with no setup, so the mean counts too.
    return np.lexsort((regret.min(axis=1) + 0.02 * regret.mean(axis=1), -wins))[:count]


def _least_at(values: Floats, axis: StockAxis) -> Floats:
    """Where each row is least, by a parabola through the three lowest points."""
    place, rows = np.clip(values.argmin(axis=1), 1, values.shape[1] - 2), np.arange(len(values))
    left, middle, right = (values[rows, place + side] for side in (-1, 0, 1))
    shift = (left - right) / np.maximum(2 * (left - 2 * middle + right), 1e-200)
    shift = 0.0 if axis.is_certain else np.clip(shift, -1.0, 1.0)
    return np.asarray(axis.levels[place] + axis.step * shift)


def _interpolated(values: Floats, axis: StockAxis, stock: Floats) -> Floats:
    place = np.clip((stock - axis.levels[0]) / axis.step, 0.0, len(axis.levels) - 1)
    left = np.minimum(place.astype(np.intp), len(axis.levels) - 2)
    rows = np.arange(len(values))[:, None]
    low = values[rows, left]
    return np.asarray(low + (place - left) * (values[rows, left + 1] - low))


def _at_whole_periods(levels: Floats, demand: Floats, step: float) -> Floats:
    """Under certain demand, a level that nearly covers its cycle covers it exactly."""
    setups = np.flatnonzero(levels > NO_SETUP)
    if len(setups):
        cycles = np.add.reduceat(demand, setups)
        is_near = np.abs(levels[setups] - cycles) <= 2 * step
        levels[setups] = np.where(is_near, cycles, levels[setups])
    return levels
