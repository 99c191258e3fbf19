"""What becomes of a schedule when demand rates and setup times turn out otherwise."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...datasets.model.arrays import Floats
from ...datasets.model.cyclic import Rates
from .moves import Lots
from .timing import Timing, time_lots

Indices = NDArray[np.int64]


class Realized(NamedTuple):
    """One schedule for each realization, in rows."""

    run_times: Floats
    idle_times: Floats
    initial_inventory: Floats
    cycle_time: Floats
    cost: Floats


def retime(realizations: Rates, lots: Lots, stretch: float) -> Realized:
    """Keep the sequence alone, and time it anew for each realization."""
    timings = [
        time_lots(Rates(demand, realizations[1], setups, *realizations[3:]), lots, stretch=stretch)
        for demand, setups in zip(realizations.demand_rate, realizations.setup_time, strict=True)
    ]
    return Realized(*map(np.array, list(zip(*timings, strict=True))[: len(Realized._fields)]))


def follow(nominal: Rates, realizations: Rates, lots: Lots, plan: Timing) -> Realized:
    """Keep the sequence, the cycle time and the plan's proportions, and let runs follow demand.

    Idle time takes up the difference. Where it cannot, the cycle grows until all runs fit.
    """
    items = np.array(lots)
    growth = np.nan_to_num(nominal.final_inventory - nominal.initial_inventory)
    setups = realizations.setup_time[:, items]
    cycle_time, quantity = _fit(realizations, growth, setups.sum(axis=1), plan.cycle_time)
    runs = (quantity / nominal.production_rate)[:, items] * _shares(items, plan.run_times)
    spare = np.maximum(cycle_time - (setups + runs).sum(axis=1), 0.0)
    idle = spare[:, None] * _shares(np.zeros_like(items), plan.idle_times)

    # An item's deepest backlog stays the same share of a cycle's demand.
    _, planned_dip = _stock_changes(nominal, items, plan.run_times, plan.idle_times)
    deepest = np.minimum(plan.initial_inventory + planned_dip, 0.0) * (nominal.backlog_cost > 0)
    demand = realizations.demand_rate * cycle_time[:, None]
    changes, dip = _stock_changes(realizations, items, runs, idle)
    initial = deepest * demand / (nominal.demand_rate * plan.cycle_time) - dip
    initial = np.where(np.isnan(nominal.initial_inventory), initial, nominal.initial_inventory)

    # Stock passes every level between a run's start and its peak twice: rising and falling.
    rise, low = nominal.production_rate - realizations.demand_rate, initial[:, items] + changes
    climbs = _accrued(nominal, items, low, low + rise[:, items] * runs)
    ends = _accrued(nominal, slice(None), initial + quantity - demand, initial)
    total = (climbs * (1 / rise + 1 / realizations.demand_rate)[:, items]).sum(axis=1)
    total += (ends / realizations.demand_rate).sum(axis=1) + nominal.setup_cost[items].sum()
    return Realized(runs, idle, initial, cycle_time, total / cycle_time)


def _stock_changes(
    rates: Rates, items: Indices, runs: Floats, idle: Floats
) -> tuple[Floats, Floats]:
    """The change in stock from time 0 to the start of each run, and each item's lowest."""
    order = np.argsort(items, kind="stable")
    firsts = np.searchsorted(items[order], np.arange(len(rates.setup_cost)))
    starts = np.cumsum(rates.setup_time[..., items] + runs + idle, axis=-1) - runs - idle
    run_before = np.zeros_like(runs)
    latest: dict[int, int] = {}
    for lot, item in enumerate(items.tolist()):
        if item in latest:
            run_before[..., lot] = run_before[..., latest[item]] + runs[..., latest[item]]
        latest[item] = lot
    changes = run_before * rates.production_rate[items] - starts * rates.demand_rate[..., items]
    return changes, np.minimum.reduceat(changes[..., order], firsts, axis=-1)


def _shares(groups: Indices, amounts: Floats) -> Floats:
    """Each amount's share of its group's total; equal shares where that is 0."""
    amounts = np.where(np.bincount(groups, amounts)[groups] > 0, amounts, 1.0)
    return np.asarray(amounts / np.bincount(groups, amounts)[groups])


def _fit(
    realizations: Rates, growth: Floats, setup_time: Floats, planned: float
) -> tuple[Floats, Floats]:
    """The shortest cycle times, from the planned one up, that hold all runs; and what is made."""
    cycle_time = np.full(len(setup_time), planned)
    # An item whose stock is to fall needs no run in a short cycle, so each may bend the line once.
    for _ in range(1 + np.count_nonzero(growth < 0)):
        is_made = realizations.demand_rate * cycle_time[:, None] + growth > 0
        load = (is_made * realizations.demand_rate / realizations.production_rate).sum(axis=1)
        fixed = setup_time + (is_made * growth / realizations.production_rate).sum(axis=1)
        cycle_time = np.maximum(cycle_time, fixed / (1 - load))
    return cycle_time, np.maximum(realizations.demand_rate * cycle_time[:, None] + growth, 0.0)


def _accrued(rates: Rates, items: Indices | slice, start: Floats, end: Floats) -> Floats:
    """The cost that accrues while stock rises from one level to another at a speed of 1."""
    holding, backlog = rates.holding_cost[items] / 2, rates.backlog_cost[items] / -2
    at_start, at_end = (np.where(s > 0, holding, backlog) * s * s for s in (start, end))
    return np.asarray(at_end - at_start)
