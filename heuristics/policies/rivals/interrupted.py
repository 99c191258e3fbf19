"""A fixed plan under interrupted yield.

No loss function describes a sum of interrupted lots. So the plan for the nearest binomial yield is
improved lot by lot on sampled paths.
"""

import numpy as np

from ....datasets.model.arrays import Floats
from ..programs.model import Model
from .fixed_plans import plannable, planned_lots
from .training import SEED, training_demand

PATHS, MOST_SWEEPS = 600, 12
#: The sweeps stop after about this many paths × periods × changes of a lot.
EFFORT = 1e9
#: A lot is tried at these multiples of itself, and of the item's economic lot.
OF_ITSELF, OF_ECONOMIC = (0.0, 0.5, 0.8, 0.93, 1.07, 1.25, 1.6), (0.5, 1.0)


class _SampledItem:
    def __init__(self, model: Model, item: int, demand: Floats, random: np.random.Generator):
        self.model, self.item = model, item
        #: Both are paths × periods.
        self.lacking = np.cumsum(demand, axis=1) - model.arrays.initial_inventory[item]
        rate = max(model.failure_rate[item], 1e-200)
        self.lasting = np.floor(random.standard_exponential(demand.shape) / rate)
        self.noise = random.standard_normal(demand.shape)

    def good(self, lots: Floats, periods: int | slice) -> Floats:
        share = self.model.good_share[self.item]
        if share < 1:
            spread = np.sqrt(lots * share * (1 - share))
            return np.asarray(lots * share + spread * self.noise[:, periods])
        return np.minimum(lots, self.lasting[:, periods])

    def costs(self, lots: Floats, period: int, options: Floats) -> Floats:
        """The cost from a period on, for each option: a lot for it and one for the next period."""
        arrays, item, later = self.model.arrays, self.item, slice(period, None)
        good = self.good(lots, slice(None))
        stock = (np.cumsum(good, axis=1) - self.lacking)[:, later]
        stock = np.repeat(stock[None], len(options), axis=0)
        cost = np.zeros(len(options))
        for ahead, at in enumerate(range(period, min(period + 2, len(lots)))):
            tried = options[:, ahead]
            stock[:, :, ahead:] += (self.good(tried[:, None], at) - good[:, at])[:, :, None]
            cost += (tried > 0) * arrays.setup_cost[item, at] + tried * arrays.unit_cost[item, at]
        holding, backlog = arrays.holding_cost[item, later], self.model.backlog_cost[item, later]
        held = np.maximum(stock, 0.0).mean(axis=1)
        return np.asarray(cost + held @ holding + (held - stock.mean(axis=1)) @ backlog)


def interrupted_plan(model: Model) -> Floats:
    """The lots, as items × periods."""
    (items, periods), random = model.arrays.demand.shape, np.random.default_rng(SEED)
    start = planned_lots(plannable(model), 200, 200_000)
    lots = np.zeros((items, periods)) if start is None else start.copy()
    demand = training_demand(model, PATHS, random)
    sampled = [_SampledItem(model, item, demand[:, :, item].T, random) for item in range(items)]
    for _ in range(int(np.clip(EFFORT / (PATHS * 12 * lots.size * periods), 1, MOST_SWEEPS))):
        before = lots.copy()
        for period, item in np.ndindex(periods, items):
            _improve(sampled[item], lots, period)
        if (lots == before).all():
            break
    return lots


def _improve(sampled: _SampledItem, lots: Floats, period: int) -> None:
    """Resize one lot, or move units between it and the next period's."""
    arrays, item, pair = sampled.model.arrays, sampled.item, slice(period, period + 2)
    own = lots[item, pair]
    sizes = np.append(own[0] * np.array(OF_ITSELF), sampled.model.lot[item] * np.array(OF_ECONOMIC))
    options = [own, *([size, *own[1:]] for size in sizes)]
    if len(own) == 2:
        options += [own.sum() * np.array([share, 1 - share]) for share in (0.0, 0.5, 1.0)]
        options += [own + side * 0.15 * own.min() * np.array([1, -1]) for side in (1, -1)]
    loads = arrays.unit_time[:, None] * lots[:, pair]
    loads += arrays.setup_time[:, None] * (lots[:, pair] > 0)
    others = loads.sum(axis=0) - loads[item]
    room = arrays.most_capacity[pair] - others - arrays.setup_time[item]
    unit_time = arrays.unit_time[item]
    largest = np.maximum(room, 0.0) / unit_time if unit_time else np.where(room < 0, 0.0, np.inf)
    tried = np.minimum(np.array(options), largest)
    if sampled.model.failure_rate[item] or sampled.model.good_share[item] < 1:
        tried = np.floor(np.minimum(tried.round(), largest))
    over = (
        others + tried * unit_time + (tried > 0) * arrays.setup_time[item] - arrays.capacity[pair]
    )
    overtime = np.maximum(over, 0.0) @ arrays.extensions_or_plain.overtime_cost[pair]
    lots[item, pair] = tried[np.argmin(sampled.costs(lots[item], period, tried) + overtime)]
