"""The method `exact`: the dynamic program over the joint stock of one or two items."""

import math
from functools import lru_cache, partial

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtri

from ....datasets import InputError, Instance
from ....datasets.model.arrays import Floats
from ..interface import Policy
from ..programs.model import Model
from ..service_levels import meeting_levels
from .stock_axis import StockAxis, extended

MOST_ITEMS = 2
#: The levels of each item's stock: alone, in a pair, and where every pair of lots must be tried.
POINTS_ALONE, POINTS_IN_PAIR, POINTS_FOR_ALL_PAIRS = 1000, 256, 128
#: Where every pair of lots is tried, each item has about this many.
FEW_LOTS = 24
#: Long horizons get fewer levels, so that the table of decisions stays within this many states.
MOST_STATES = 20_000_000
#: A random yield takes the values at these shares of its distribution.
_LUCK = (np.arange(1000) + 0.5) / 1000

Choices = NDArray[np.int32]


class ExactPolicy(Policy):
    """It looks up the best lots of the nearest state of the grid."""

    def __init__(self, instance: Instance, model: Model) -> None:
        super().__init__(instance, "exact")
        self.model, (items, periods) = model, instance.shape
        has_losses = (model.good_share < 1).any() or model.failure_rate.any()
        self.tries_all_pairs = bool(has_losses or instance.overtime_cost is not None)
        points = POINTS_FOR_ALL_PAIRS if self.tries_all_pairs else POINTS_IN_PAIR
        points = min(points, math.isqrt(MOST_STATES // periods)) if items > 1 else POINTS_ALONE
        self.axes = [StockAxis(model, item, points) for item in range(items)]
        values = np.zeros([len(axis.levels) for axis in self.axes])
        self.decisions: dict[int, tuple[list[Floats], Choices]] = {}
        for period in reversed(range(periods)):
            for item, axis in enumerate(self.axes):
                values = axis.before_demand(period, values, item)
            values += sum(np.ix_(*(axis.expected_cost(period) for axis in self.axes)))
            lots = self._lots(period)
            values, choices = self._best(period, values, lots)
            self.decisions[period] = lots, choices

    def _decide(self, period: int, stocks: Floats) -> Floats:
        options, choices = self.decisions[period]
        nodes, gaps = [], np.zeros(stocks.shape)
        for item, axis in enumerate(self.axes):
            stock = stocks[:, item] - axis.origin[period]
            place = (stock - axis.levels[0]) / axis.step
            # Certain demand must not be taken for covered where it is not.
            place = np.floor(place + (1e-10 if axis.is_certain else 0.5))
            nodes.append(np.clip(place, 0, len(axis.levels) - 1).astype(np.intp))
            gaps[:, item] = 0.0 if axis.has_losses else axis.levels[nodes[-1]] - stock
        picks = np.unravel_index(choices[*nodes], [len(each) for each in options])
        lots = np.stack([each[pick] for each, pick in zip(options, picks, strict=True)], axis=1)
        return self._to_same_levels(period, lots, gaps * (lots > 0))

    def _to_same_levels(self, period: int, lots: Floats, gaps: Floats) -> Floats:
        """Where no limit binds, a lot makes up for the distance from the stock to its state."""
        arrays, steps = self.model.arrays, np.array([axis.step for axis in self.axes])
        ceiling = arrays.extensions_or_plain.max_lot[:, period]
        load = (lots * arrays.unit_time + (lots > 0) * arrays.setup_time).sum(axis=1)
        is_regular = load <= arrays.capacity[period] * (1 + 1e-9)
        room = (np.where(is_regular, arrays.capacity[period], np.inf) - load)[:, None]
        room = np.maximum(np.minimum(room, arrays.most_capacity[period] - load[:, None]), 0.0)
        is_free = (room >= steps * arrays.unit_time / 2) & (lots < ceiling)
        changes = np.clip(gaps * is_free, -lots, ceiling - lots)
        added = (np.maximum(changes, 0.0) * arrays.unit_time).sum(axis=1, keepdims=True)
        fitting = np.minimum(room, added) / np.maximum(added, 1e-200)
        return np.asarray(lots + np.where(changes * arrays.unit_time > 0, fitting, 1.0) * changes)

    def _lots(self, period: int) -> list[Floats]:
        """Each item's lots in rising order: steps of its grid, and those that fill the period."""
        arrays, options = self.model.arrays, list[Floats]()
        capacities = np.unique([arrays.capacity[period], arrays.most_capacity[period]])
        for item, axis in enumerate(self.axes):
            rooms = capacities - arrays.setup_time[item]
            if item:
                first = options[0] * arrays.unit_time[0] + (options[0] > 0) * arrays.setup_time[0]
                rooms = np.subtract.outer(rooms, first).ravel()
            unit_time, rate = arrays.unit_time[item], self.model.failure_rate[item]
            filling = rooms / unit_time if unit_time else np.where(rooms < 0, 0.0, np.inf)
            useful = np.ptp(axis.levels) / self.model.good_share[item]
            useful = min(useful, 5 / rate) if rate else useful
            ceiling = arrays.extensions_or_plain.max_lot[item, period]
            largest = max(min(filling.max(), useful, ceiling), 0.0)
            step = axis.step
            if self.tries_all_pairs and len(self.axes) > 1:
                step *= max(1, round(largest / step / FEW_LOTS))
            lots = np.concatenate([np.arange(0.0, largest, step), np.clip(filling, 0.0, largest)])
            options.append(np.unique(np.append(np.floor(lots) if axis.has_losses else lots, 0.0)))
        return options

    def _best(self, period: int, after: Floats, lots: list[Floats]) -> tuple[Floats, Choices]:
        """Each state's least cost and its lots, from the cost once the lots have arrived."""
        arrays, best, costs, loads = self.model.arrays, _Least(after.shape), [], []
        for item, (axis, own) in enumerate(zip(self.axes, lots, strict=True)):
            setup_cost, unit_cost = arrays.setup_cost[item, period], arrays.unit_cost[item, period]
            costs.append((own > 0) * setup_cost + own * unit_cost)
            loads.append((own > 0) * arrays.setup_time[item] + own * arrays.unit_time[item])
            after = extended(after, item, above=math.ceil(own[-1] / axis.step) + 1)
        load = np.asarray(sum(np.ix_(*loads)))
        fits = load <= arrays.most_capacity[period] * (1 + 1e-14)
        overtime_cost = arrays.extensions_or_plain.overtime_cost[period]
        cost = sum(np.ix_(*costs)) + overtime_cost * np.maximum(load - arrays.capacity[period], 0.0)
        if len(lots) == 1:
            for pick in np.flatnonzero(fits).tolist():
                best.offer(self._arrived(0, lots[0][pick], after) + cost[pick], pick)
        elif self.tries_all_pairs:
            for first, lot in enumerate(lots[0]):
                half_done = self._arrived(0, lot, after)
                for second in np.flatnonzero(fits[first]).tolist():
                    values = self._arrived(1, lots[1][second], half_done) + cost[first, second]
                    best.offer(values, first * len(lots[1]) + second)
        else:
            # The smaller the first lot, the more second lots fit, so one running minimum serves.
            seconds, tried = _Least((len(after), best.values.shape[1])), 0
            for first, lot in reversed(list(enumerate(lots[0]))):
                for second in range(tried, tried := int(fits[first].sum())):
                    values = self._arrived(1, lots[1][second], after) + costs[1][second]
                    seconds.offer(values, second)
                picks = seconds.choices[round(lot / self.axes[0].step) :][: len(best.values)]
                values = self._arrived(0, lot, seconds.values) + costs[0][first]
                best.offer(values, picks + first * len(lots[1]))
        return best.values, best.choices

    def _arrived(self, item: int, lot: float, values: Floats) -> Floats:
        """The expectation of the values once a lot has added its good units to each level."""
        axis, model = self.axes[item], self.model
        chances = _yield_in_steps(lot, axis.step, model.good_share[item], model.failure_rate[item])
        rows, count = np.swapaxes(values, 0, item), len(axis.levels)
        parts = (
            rows[k : k + count] if chance == 1 else chance * rows[k : k + count]
            for k, chance in chances
        )
        return np.swapaxes(sum(parts, start=next(parts)), 0, item)


class _Least:
    """For each state, the least of the values offered so far, and the choice that gave it."""

    def __init__(self, shape: tuple[int, ...]) -> None:
        self.values, self.choices = np.full(shape, np.inf), np.zeros(shape, dtype=np.int32)

    def offer(self, values: Floats, choices: Choices | int) -> None:
        np.copyto(self.choices, choices, casting="unsafe", where=values < self.values)
        np.minimum(self.values, values, out=self.values)


@lru_cache(maxsize=4096)
def _yield_in_steps(
    lot: float, step: float, good_share: float, failure_rate: float
) -> tuple[tuple[int, float], ...]:
    """Each number of steps that a lot may add, with its chance."""
    good, variance = np.array([lot]), lot * good_share * (1 - good_share)
    if failure_rate:
        good = np.minimum(lot, np.floor(-np.log1p(-_LUCK) / failure_rate))
    elif variance > 100:
        good = np.clip(lot * good_share + math.sqrt(variance) * ndtri(_LUCK), 0.0, lot)
    elif variance:
        from scipy.stats import binom  # which takes a second to load

        good = binom.ppf(_LUCK, lot, good_share)
    steps, part = np.divmod(np.round(good / step, 9), 1.0)
    places = np.concatenate([steps, steps + 1]).astype(np.intp)
    chances = np.bincount(places, np.concatenate([1 - part, part])) / len(good)
    return tuple((int(k), float(chances[k])) for k in np.flatnonzero(chances))


def exact(instance: Instance) -> ExactPolicy:
    if (items := instance.shape[0]) > MOST_ITEMS:
        raise InputError(
            f"{instance.name}: the policy method exact is for one or two items, got {items}; "
            "use the method evolved",
            field="method",
        )
    return meeting_levels(instance, partial(ExactPolicy, instance))
