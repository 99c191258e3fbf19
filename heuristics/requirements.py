"""What must be made, and whether capacity can hold it at all."""

import math

import numpy as np

from ..datasets import InfeasibleError, Instance
from ..datasets.instance import Arrays, Floats, Risk


def net_demand(demand: Floats, initial_inventory: Floats) -> Floats:
    """The demand that initial inventory leaves uncovered."""
    uncovered = np.cumsum(demand, axis=1) - initial_inventory[:, None]
    # Rounding must not leave a crumb of demand that would force a setup.
    is_due = uncovered > 1e-12 * initial_inventory[:, None]
    was_due = np.roll(is_due, 1, axis=1)
    was_due[:, 0] = False
    return np.where(was_due, demand, np.where(is_due, uncovered, 0.0))


def net_variance(risk: Risk, made: Floats) -> Floats:
    """The variance of net inventory at each period's end, once `made` is made."""
    per_unit = (risk.yield_ * (1.0 - risk.yield_))[:, None]
    return np.asarray(np.cumsum(risk.demand_sd * risk.demand_sd, axis=1) + per_unit * made)


def expected_backlog(mean: Floats, variance: Floats) -> Floats:
    """The first-order loss function of a normal net inventory."""
    sd = np.sqrt(np.maximum(variance, 0.0))
    z = np.clip(mean / np.maximum(sd, 1e-200), -38.0, 38.0)
    chance = 0.5 * np.vectorize(math.erfc, otypes=[float])(z / math.sqrt(2))
    return np.asarray(sd * np.exp(-0.5 * z * z) / math.sqrt(2 * math.pi) - mean * chance)


def item_costs(arrays: Arrays, lots: Floats) -> Floats:
    stock = arrays.initial_inventory[:, None] + np.cumsum(lots - arrays.demand, axis=1)
    holding = arrays.holding_cost * np.maximum(stock, 0.0)
    if risk := arrays.risk:
        made = np.cumsum(lots, axis=1)
        stock -= (1.0 - risk.yield_[:, None]) * made
        backlog = expected_backlog(stock, net_variance(risk, made))
        holding = arrays.holding_cost * (stock + backlog) + risk.backlog_cost * backlog
    return np.asarray(
        (arrays.setup_cost * (lots > 0) + arrays.unit_cost * lots + holding).sum(axis=1)
    )


def plan_cost(arrays: Arrays, lots: Floats) -> float:
    """The cost that a method claims for its lots. The checker recomputes it on its own."""
    return float(item_costs(arrays, lots).sum())


def plan_load(arrays: Arrays, lots: Floats) -> Floats:
    setups = arrays.setup_time[:, None] * (lots > 0)
    return np.asarray((arrays.unit_time[:, None] * lots + setups).sum(axis=0))


def cheaper(
    arrays: Arrays, lots: Floats | None, other: Floats | None, by: float = 1e-12
) -> Floats | None:
    """`other` if it saves at least the share `by`, or if there are no `lots`."""
    if lots is None or other is None:
        return other if lots is None else lots
    return other if plan_cost(arrays, other) < plan_cost(arrays, lots) * (1 - by) else lots


def first_shortfall(arrays: Arrays) -> tuple[int, float, float] | None:
    """The first period whose cumulative demand cannot be made, with the load and the capacity.

    Without setup times an instance that has none is feasible. With them it may still not be.
    """
    due = np.cumsum(net_demand(arrays.demand, arrays.initial_inventory), axis=1)
    needed = (arrays.unit_time[:, None] * due + arrays.setup_time[:, None] * (due > 0)).sum(axis=0)
    available = np.cumsum(arrays.capacity)
    short = np.flatnonzero(needed - available > 1e-12 * arrays.capacity.mean())
    return (int(short[0]), needed[short[0]], available[short[0]]) if short.size else None


def require_capacity(instance: Instance) -> None:
    if shortfall := first_shortfall(instance.arrays):
        period, needed, available = shortfall
        setups = " with one setup of each item" if instance.has_setup_times else ""
        raise InfeasibleError(
            f"{instance.name}: not enough capacity by period {instance.period_names[period]}: "
            f"demand up to then needs {needed:.10g}{setups}, but there is "
            f"{available:.10g}, a shortfall of {needed - available:.6g}; "
            "add capacity or initial inventory, or move demand later"
        )
