"""The method `static-dynamic`: setup periods and order-up-to levels that are fixed in advance.

Several items start from the setups of a fixed plan. Each item in turn then finds its best schedule
in the time that the others leave, and the change is kept if the plant's simulated cost falls.
"""

from functools import partial
from typing import NamedTuple

import numpy as np

from ....datasets import Instance
from ....datasets.model.arrays import Floats
from ..interface import Policy
from ..programs.model import Model
from ..service_levels import meeting_levels
from .fixed_plans import plannable, planned_lots
from .item_schedule import NO_SETUP, best_levels, refitted
from .stock_axis import StockAxis
from .training import SEED, training_demand

#: The levels of stock and the schedules that an item's program keeps, alone and among others.
ALONE, AMONG_OTHERS = (600, 64), (100, 12)
PATHS = 256
#: A lone item's levels are fitted so many times to the stocks of so many paths.
REFITS, REFIT_PATHS = 4, 4000
#: The new schedules that each item tries, as long as all tries stay within so many item-periods.
TRIES, MOST_CELLS = 12, 40_000
#: The steps that tune all levels, at the start and the end, and after a new schedule.
LONG_TUNING, SHORT_TUNING = 40, 4
#: The time that the others leave is described by these shares of its distribution.
_SHARES = (0.02, 0.1, 0.2, 0.3, 0.42, 0.54, 0.66, 0.8, 0.93)


class _Line:
    """Turns levels into lots that fit, for many paths at once."""

    def __init__(self, model: Model) -> None:
        self.model, self.arrays = model, model.arrays
        self.spread = np.maximum(model.demand_sd.mean(axis=1), 0.1 * model.rate)
        self.spread = self.spread * np.sqrt(model.cover)
        # A cut hurts an item less the flatter its cost is, and frees more time the slower it runs.
        steepness = model.unit_value + model.backlog_cost.mean(axis=1)
        self.give = self.arrays.unit_time * self.spread / steepness / model.good_share**2

    def lots(self, period: int, levels: Floats, stocks: Floats) -> tuple[Floats, Floats]:
        """The lots, and each lot's share in a cut, which is 0 on paths where all of them fit."""
        arrays, capacity = self.arrays, self.arrays.capacity[period]
        wanted = np.maximum(levels - stocks, 0.0) / self.model.good_share
        wanted[wanted < 1e-9 * self.model.rate] = 0.0
        most = (capacity - arrays.setup_time) / np.maximum(arrays.unit_time, 1e-200)
        most = np.where(arrays.unit_time > 0, 1e3 * np.maximum(most, 0.0), np.inf)
        wanted = np.minimum(wanted, np.minimum(most, arrays.extensions_or_plain.max_lot[:, period]))
        wanted[np.cumsum((wanted > 0) * arrays.setup_time, axis=1) > capacity] = 0.0
        while True:
            load = (wanted * arrays.unit_time + (wanted > 0) * arrays.setup_time).sum(axis=1)
            give = self.give * ((wanted > 0) & (load > capacity)[:, None])
            total = np.maximum((give * arrays.unit_time).sum(axis=1, keepdims=True), 1e-200)
            lots = wanted - (load - capacity)[:, None] * (give / total)
            if not (is_dropped := lots < 0).any():
                return lots, give / total
            wanted[is_dropped] = 0.0


class _Outcome(NamedTuple):
    #: Items × periods.
    levels: Floats
    cost: float
    #: The slope of the cost in each level.
    slopes: Floats
    #: Periods × paths × items.
    loads: Floats


class _Tuner:
    def __init__(self, line: _Line, random: np.random.Generator) -> None:
        self.line, model = line, line.model
        self.demand = training_demand(model, PATHS, random)
        losses = np.sqrt(model.arrays.demand.T * (1 - model.good_share))[:, None]
        self.demand += losses * random.standard_normal(self.demand.shape)

    def tuned(self, levels: Floats, steps: int) -> _Outcome:
        """Each level moves against its slope, by steps that shrink where the slope turns."""
        best = last = self._outcome(levels)
        step = 0.25 * self.line.spread[:, None] * np.ones(levels.shape)
        for _ in range(steps):
            tried = self._outcome(last.levels - step * np.sign(last.slopes))
            step *= np.where(tried.slopes * last.slopes < 0, 0.5, 1.2)
            best, last = tried if tried.cost < best.cost else best, tried
        return best

    def _outcome(self, levels: Floats) -> _Outcome:
        arrays, model = self.line.arrays, self.line.model
        lots, cuts, stocks = (np.empty(self.demand.shape) for _ in range(3))
        stock = np.tile(arrays.initial_inventory, (self.demand.shape[1], 1))
        for period, demand in enumerate(self.demand):
            lots[period], cuts[period] = self.line.lots(period, levels[:, period], stock)
            stocks[period] = stock = stock + model.good_share * lots[period] - demand
        setup_cost, unit_cost = arrays.setup_cost.T[:, None], arrays.unit_cost.T[:, None]
        rates = np.where(stocks < 0, -model.backlog_cost.T[:, None], arrays.holding_cost.T[:, None])
        cost = (rates * stocks + (lots > 0) * setup_cost + lots * unit_cost).sum() / len(stock)
        # The chain rule, backwards: `worth` is the slope of all later cost in the stock.
        slopes, worth = np.zeros(levels.shape), np.zeros(stock.shape)
        for period in reversed(range(len(lots))):
            worth += rates[period]
            of_lot = worth * model.good_share + unit_cost[period]
            of_lot -= arrays.unit_time * (of_lot * cuts[period]).sum(axis=1, keepdims=True)
            follows = (lots[period] > 0) & (
                lots[period] < arrays.extensions_or_plain.max_lot[:, period]
            )
            of_level = of_lot * follows / model.good_share
            slopes[:, period] = of_level.mean(axis=0)
            worth -= of_level
        slopes[np.abs(slopes) < 1e-9 * model.unit_value[:, None]] = 0.0
        loads = lots * arrays.unit_time + (lots > 0) * arrays.setup_time
        return _Outcome(levels, float(cost), slopes, loads)


class StaticDynamicPolicy(Policy):
    """Where the lots of a period do not fit, each gives up a share."""

    def __init__(self, instance: Instance, model: Model) -> None:
        super().__init__(instance, "static-dynamic")
        self.line = _Line(model)
        #: Items × periods: the order-up-to levels, and minus infinity where there is no setup.
        self.levels = _alone(self.line) if instance.shape[0] == 1 else _together(self.line)

    def _decide(self, period: int, stocks: Floats) -> Floats:
        lots = self.line.lots(period, self.levels[:, period], stocks)[0]
        return np.where(self.line.model.good_share < 1, np.floor(lots), lots)


def _largest_lots(model: Model, item: int, free: Floats) -> Floats:
    """The good units that fit each of the free times, which are periods × outcomes."""
    arrays = model.arrays
    room, unit_time = free - arrays.setup_time[item], arrays.unit_time[item]
    lots = np.maximum(room, 0.0) / unit_time if unit_time else np.where(room < 0, 0.0, np.inf)
    ceiling = arrays.extensions_or_plain.max_lot[item][:, None]
    return np.asarray(np.minimum(lots, ceiling) * model.good_share[item])


def _alone(line: _Line) -> Floats:
    model, (points, kept) = line.model, ALONE
    largest = _largest_lots(model, 0, model.arrays.capacity[:, None])
    axis, random = StockAxis(model, 0, points), np.random.default_rng(SEED)
    levels = best_levels(model, 0, axis, largest, kept)
    if axis.has_losses:
        return _Tuner(line, random).tuned(levels[None], LONG_TUNING).levels
    demand = training_demand(model, REFIT_PATHS, random)[:, :, 0]
    for _ in range(0 if axis.is_certain else REFITS):
        seen = np.full(demand.shape, model.arrays.initial_inventory[0])
        for period, stock in enumerate(seen[:-1]):
            lots = np.clip(levels[period] - stock, 0.0, largest[period])
            seen[period + 1] = stock + lots - demand[period]
        levels = refitted(model, axis, levels, largest, seen)
    return levels[None]


def _together(line: _Line) -> Floats:
    model, arrays, random = line.model, line.arrays, np.random.default_rng(SEED)
    tuner, (points, kept), items = _Tuner(line, random), AMONG_OTHERS, len(arrays.demand)
    best = tuner.tuned(_levels_of_fixed_plan(model), LONG_TUNING)
    for attempt in range(min(TRIES * items, MOST_CELLS // arrays.demand.size)):
        item, levels = attempt % items, best.levels.copy()
        others = best.loads.sum(axis=2) - best.loads[:, :, item]
        free = arrays.capacity[:, None] - np.quantile(others, _SHARES, axis=1).T
        # The others give way a little, and by chance, so that each try finds another schedule.
        boldness = random.uniform(0, 1, (len(free), 1)) * random.uniform() * (attempt >= items)
        free = np.minimum(free + boldness * model.lot_load[item], arrays.capacity[:, None])
        axis, largest = StockAxis(model, item, points), _largest_lots(model, item, free)
        levels[item] = best_levels(model, item, axis, largest, kept)
        if ((levels[item] > NO_SETUP) != (best.levels[item] > NO_SETUP)).any():
            best = min(best, tuner.tuned(levels, SHORT_TUNING), key=lambda each: each.cost)
    return tuner.tuned(best.levels, LONG_TUNING).levels


def _levels_of_fixed_plan(model: Model) -> Floats:
    arrays = plannable(model)
    if (lots := planned_lots(arrays, 300, 200_000)) is None:
        return np.full(arrays.demand.shape, NO_SETUP)
    supply = arrays.initial_inventory[:, None] + model.good_share[:, None] * np.cumsum(lots, axis=1)
    return np.where(lots > 0, supply - np.cumsum(arrays.demand, axis=1) + arrays.demand, NO_SETUP)


def static_dynamic(instance: Instance) -> StaticDynamicPolicy:
    return meeting_levels(instance, partial(StaticDynamicPolicy, instance))
