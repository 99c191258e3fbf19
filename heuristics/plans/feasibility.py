"""The methods' own last test of a plan, with NumPy alone so that it exports.

It relies on nothing in the methods, and allows a little less than the checker does.
"""

import math

import numpy as np

from ...datasets.model.arrays import Arrays, Flags, Floats, Risk
from .costs import Draft, expected_backlog, net_stock, net_variance, plan_load
from .waiting import with_demand_deferred


def allowance(size: Floats) -> Floats:
    """How far a constraint of this size may be missed."""
    return np.asarray(0.9 * np.maximum(1e-6 * np.minimum(size, 1.0), 1e-11 * size))


def stockout_chance(stock: Floats, variance: Floats, demanded: Floats) -> Floats:
    z = np.clip(stock / np.sqrt(2.0 * np.maximum(variance, 1e-200)), -30.0, 30.0)
    chance = 0.5 * np.vectorize(math.erfc, otypes=[float])(z)
    return np.where(variance > 0, chance, stock < -allowance(demanded))


def worst_unserved_share(arrays: Arrays, risk: Risk, lots: Floats) -> Floats:
    """One minus each item's service, in its worst cycle or period."""
    stock, variance = net_stock(arrays, lots), net_variance(risk, np.cumsum(lots, axis=1))
    demand, demanded = arrays.demand, np.cumsum(arrays.demand, axis=1)
    if risk.service == "no_stockout":
        return np.asarray(stockout_chance(stock, variance, demanded).max(axis=1))
    lacking = expected_backlog(stock, variance)
    if risk.service != "delta":  # fill rates count only the backorders that a period adds
        earlier = np.maximum(variance - risk.demand_sd * risk.demand_sd, 0.0)
        waiting = np.pad(lacking[:, :-1], ((0, 0), (1, 0)))
        waiting[lots > 0] = expected_backlog((stock + demand)[lots > 0], earlier[lots > 0])
        lacking = lacking - waiting
    opens = (lots > 0) & (risk.service == "cycle_fill_rate")
    opens[:, 0] = True
    starts, wanted = np.flatnonzero(opens), demanded if risk.service == "delta" else demand
    item = starts // lots.shape[1]
    least = 1e-6 * np.maximum(demanded[item, -1], 1e-30)
    shares = np.add.reduceat(lacking.ravel(), starts)
    shares /= np.maximum(np.add.reduceat(wanted.ravel(), starts), least)
    worst = np.zeros(len(lots))
    np.maximum.at(worst, item, shares)
    return worst


def broken_constraint(arrays: Arrays, lots: Floats, carried: Flags | None = None) -> str | None:
    """The field of the first constraint that the plan breaks, or None if it is feasible."""
    if not ((lots >= 0) & (lots <= 1e30)).all():
        return "lots"
    load, most = plan_load(arrays, lots, carried), arrays.most_capacity
    if (load - most > allowance(most)).any():
        return "capacity"
    is_short = net_stock(arrays, lots) < -allowance(np.cumsum(arrays.demand, axis=1))
    if extensions := arrays.extensions:
        is_short[extensions.backlog_cost.any(axis=1), :-1] = False
        if (lots - extensions.max_lot > allowance(extensions.max_lot)).any():
            return "max_lot"
        if extensions.full_capacity_lots and (most - load > allowance(most))[lots[0] > 0].any():
            return "full_capacity_lots"
    if carried is not None and carried.any():
        is_allowed = arrays.extensions_or_plain.carry_over and not carried[:, 0].any()
        if not is_allowed or carried.sum(axis=0).max() > 1:
            return "carry_over"
    if risk := arrays.risk:
        has_level = risk.service_level > 0
        is_short[has_level | risk.demand_sd.any(axis=1) | (risk.yield_ < 1)] = False
        is_short[risk.backlog_cost.any(axis=1), :-1] = False
        due = with_demand_deferred(arrays)
        unserved = worst_unserved_share(due, due.risk or risk, lots)
        if (unserved > 1.0 - risk.service_level + 9e-8)[has_level].any():
            return "service_level"
    return "demand" if is_short.any() else None


def if_feasible(arrays: Arrays, draft: Draft | None) -> Draft | None:
    return None if draft is None or broken_constraint(arrays, *draft) else draft
