"""What a method takes its plan to cost. The checker recomputes that on its own."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...datasets.model.arrays import Arrays, Flags, Floats, Risk
from .overtime import expected_overtime


class Draft(NamedTuple):
    """A plan as methods pass it on."""

    lots: Floats
    #: Where a lot needs no setup, as the period before has one: with a lot of its own, or without.
    carried: Flags | None = None


def carried_by(lots: Floats, carrier: NDArray[np.int64]) -> Flags:
    """The lots that are carried into, from each period's item or -1; for a plan or a stack."""
    items = np.arange(lots.shape[-2])[:, None]
    return np.asarray((carrier[..., None, : lots.shape[-1]] == items) & (lots > 0))


def setups_of(lots: Floats, carried: Flags | None = None) -> Flags:
    if carried is None:
        return lots > 0
    return np.asarray((lots > 0) & ~carried | np.roll(carried, -1, axis=-1))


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


def denoised(amount: Floats, size: Floats) -> Floats:
    """0 where the amount is only rounding, which a prohibitive cost must not be charged on."""
    return np.where(np.abs(amount) > 1e-12 * size, amount, 0.0)


def net_stock(arrays: Arrays, lots: Floats) -> Floats:
    """Stock less backlog at each period's end. Under random demand or yield it is the mean."""
    good = lots * arrays.risk.yield_[:, None] if arrays.risk else lots
    stock = arrays.initial_inventory[:, None] + np.cumsum(good - arrays.demand, axis=-1)
    return denoised(stock, np.cumsum(arrays.demand, axis=1))


def item_costs(arrays: Arrays, lots: Floats, carried: Flags | None = None) -> Floats:
    """All costs but overtime. Under certain demand, `lots` may be a stack of plans."""
    stock = net_stock(arrays, lots)
    holding = arrays.holding_cost * np.maximum(stock, 0.0)
    if risk := arrays.risk:
        spread = expected_backlog(np.abs(stock), net_variance(risk, np.cumsum(lots, axis=1)))
        holding += (arrays.holding_cost + risk.backlog_cost) * spread
        holding += risk.backlog_cost * np.maximum(-stock, 0.0)
    elif arrays.extensions:
        holding += arrays.extensions.backlog_cost * np.maximum(-stock, 0.0)
    setups = arrays.setup_cost * setups_of(lots, carried)
    return np.asarray((setups + arrays.unit_cost * lots + holding).sum(axis=-1))


def plan_load(arrays: Arrays, lots: Floats, carried: Flags | None = None) -> Floats:
    setups = arrays.setup_time[:, None] * setups_of(lots, carried)
    return np.asarray((arrays.unit_time[:, None] * lots + setups).sum(axis=0))


def plan_cost(arrays: Arrays, lots: Floats, carried: Flags | None = None) -> float:
    cost = float(item_costs(arrays, lots, carried).sum())
    if extensions := arrays.extensions:
        slack = denoised(arrays.capacity - plan_load(arrays, lots, carried), arrays.capacity)
        overtime = expected_overtime(arrays, setups_of(lots, carried), slack)
        cost += float(extensions.overtime_cost @ overtime)
    return cost


def cheaper(
    arrays: Arrays, draft: Draft | None, other: Draft | None, by: float = 1e-12
) -> Draft | None:
    """`other` if it saves at least the share `by`, or if there is no `draft`."""
    if draft is None or other is None:
        return other if draft is None else draft
    return other if plan_cost(arrays, *other) < plan_cost(arrays, *draft) * (1 - by) else draft
