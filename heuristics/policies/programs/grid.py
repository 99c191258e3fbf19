"""A grid of stock levels for each item, with demand projected onto it."""

import math
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr

from ....datasets.model.arrays import Floats
from . import compiled
from .line import Line
from .model import Model
from .recursion import Demand, Future, Relaxed, new_scratch

#: Smaller chances of a demand are dropped, which shortens every expectation.
RARE = 1e-6


class Values(NamedTuple):
    """The expected cost to the end of the horizon, as periods × items × levels."""

    #: By the stock with the period's lot, whose own cost it leaves out.
    after: Floats
    #: By the stock at the start of the period.
    before: Floats


class Grid:
    """The items' dynamic programs, ready to be solved at any prices."""

    def __init__(self, model: Model, points: int) -> None:
        self.model, arrays = model, model.arrays
        lowest, highest = _stock_range(model)
        step = (highest - lowest) / (points - 1)
        extensions = arrays.extensions_or_plain
        # Copies are writable, and numba would compile again for read-only arrays.
        self.line = Line(
            items=len(lowest),
            periods=len(arrays.capacity),
            points=points,
            lowest=lowest,
            step=step,
            setup_cost=np.array(arrays.setup_cost),
            unit_cost=np.array(arrays.unit_cost),
            unit_time=np.array(arrays.unit_time),
            setup_time=np.array(arrays.setup_time),
            good_share=np.array(model.good_share),
            failure_rate=np.array(model.failure_rate),
            largest_lot=_largest_lots(model),
            capacity=np.array(arrays.capacity),
            overtime_cost=np.array(extensions.overtime_cost),
            overtime_limit=np.array(extensions.overtime_limit),
        )
        self.demand = _projected_demand(model, self.line)

    def _table(self) -> Floats:
        return np.zeros((self.line.periods, self.line.items, self.line.points))

    def values(
        self, prices: Floats, persistence: float = 1.0, fallback: Floats | None = None
    ) -> Values:
        """Solve the programs for equally likely rows of prices. `Future` explains the rest."""
        after, before = self._table(), self._table()
        ending = after if fallback is None else fallback
        future = Future(np.array(prices), len(prices), persistence, ending, after, before)
        compiled.look_back(self.line, self.demand, new_scratch(self.line), future)
        return Values(after, before)

    def relax(self, prices: Floats) -> tuple[float, Relaxed]:
        """For rows of prices as in `values`: the Lagrangian function, and what the items do.

        With a single row, that function is a lower bound.
        """
        opening, load = np.array(self.model.arrays.initial_inventory), np.zeros(self.line.periods)
        relaxed = Relaxed(np.array(prices), len(prices), opening, load, self._table())
        cost = compiled.relax(self.line, self.demand, new_scratch(self.line), relaxed)
        return cost - float(self.model.capacity_worth(prices).sum()) / len(prices), relaxed


def _largest_lots(model: Model) -> Floats:
    arrays = model.arrays
    room = arrays.most_capacity - arrays.setup_time[:, None]
    unit_time = arrays.unit_time[:, None]
    fitting = np.divide(room, unit_time, out=np.full(room.shape, np.inf), where=unit_time > 0)
    return np.where(room < 0, 0.0, np.minimum(fitting, arrays.extensions_or_plain.max_lot))


def _deepest_shortfall(excess: Floats) -> Floats:
    """The largest sum over consecutive periods, or zero."""
    # A period without any limit clears all that came before it.
    clearing = -np.maximum(excess, 0.0).sum(axis=-1, keepdims=True)
    total = np.cumsum(np.where(np.isinf(excess), clearing, excess), axis=-1)
    return np.asarray((total - np.minimum.accumulate(np.minimum(total, 0), axis=-1)).max(axis=-1))


def _stock_range(model: Model) -> tuple[Floats, Floats]:
    """The deepest backlog and the highest stock that each item is likely to need."""
    arrays, demand, sd = model.arrays, model.arrays.demand, model.demand_sd
    periods = demand.shape[1]
    # Where capacity falls short for some time, stock is built before it or demand waits after it.
    load = ((model.item_load / model.rate)[:, None] * demand).sum(axis=0)
    shortfall = model.rate * _deepest_shortfall(load - arrays.most_capacity) / model.mean_load
    own = _deepest_shortfall(demand - _largest_lots(model) * model.good_share[:, None])
    shortfall = np.maximum(shortfall, own)

    ends = np.minimum(np.arange(periods) + np.ceil(1.5 * model.cover + 2)[:, None], periods)

    def in_windows(values: Floats) -> Floats:
        total = np.cumsum(values, axis=1)
        within = np.take_along_axis(total, ends.astype(int) - 1, axis=1) - (total - values)
        return np.asarray(np.maximum(within, 0.0))

    covered = (in_windows(demand) + 2 * np.sqrt(in_windows(sd * sd))).max(axis=1)
    peak = np.maximum((demand + 4 * sd).max(axis=1), model.rate)
    everything = demand.sum(axis=1) + 4 * np.sqrt((sd * sd).sum(axis=1))
    wanted = np.maximum(covered + 2 * shortfall, arrays.initial_inventory)
    highest = np.maximum(np.minimum(wanted, everything), peak) + model.rate / 2

    holding, backlog = model.ordinary.holding_cost.mean(axis=1), model.backlog_cost.mean(axis=1)
    # Where waiting is cheap, each cycle ends with a planned backlog.
    waiting = model.cover * np.sqrt(holding / np.maximum(backlog, 1e-200))
    lowest = np.maximum(model.rate * np.clip(waiting, 2.5, max(periods, 2.5)), peak) + shortfall
    return -lowest, highest


def _expected_shortage(stock: Floats, mean: Floats, sd: Floats) -> Floats:
    """The loss function of normal demand that is cut at zero."""
    surplus = np.maximum(stock, 0.0) - mean
    z = np.clip(surplus / np.maximum(sd, 1e-200), -40.0, 40.0)
    loss = sd * np.exp(-0.5 * z * z) / math.sqrt(2 * math.pi) - surplus * ndtr(-z)
    return np.asarray(loss + np.maximum(-stock, 0.0))


def _projected_demand(model: Model, line: Line) -> Demand:
    mean, sd = model.arrays.demand[..., None], model.demand_sd[..., None]
    step, points = line.step[:, None, None], line.points
    stock = line.lowest[:, None, None] + step * np.arange(points)
    backlog = _expected_shortage(stock, mean, sd)
    left = stock - _expected_shortage(np.zeros(1), mean, sd) + backlog
    charge = model.arrays.holding_cost[..., None] * left + model.backlog_cost[..., None] * backlog
    # These chances give the exact expectation of any function that is linear between levels.
    chance = np.diff(_expected_shortage(step * np.arange(-1, points + 1), mean, sd), 2) / step
    chance[chance < RARE] = 0.0
    chance /= chance.sum(axis=2, keepdims=True)
    occurs = chance > 0
    return Demand(charge, chance, occurs.argmax(axis=2), points - 1 - occurs[..., ::-1].argmax(2))
