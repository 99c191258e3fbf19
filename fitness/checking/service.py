"""Expected stock, backlog and service under random demand and yield, for the checker.

Lots are fixed in advance. Net inventory is then normal, with the variance of all demand so far
and that of the binomial yield of all that was made.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import erfcx, ndtr

from ...datasets.model.arrays import Arrays, Floats, Risk
from .tolerances import tolerance, without_noise


class Expectation(NamedTuple):
    """Each is plans × items × periods."""

    stock: Floats
    backlog: Floats
    #: The service achieved, in the periods where it is measured, and 1 elsewhere.
    service: Floats


def expected_shortage(mean: Floats, sd: Floats) -> Floats:
    """The first-order loss function: how far a normal variable falls below zero, on average."""
    z = np.minimum(np.abs(mean) / np.maximum(sd, 1e-200), 40.0)
    # Taking the density out as a factor keeps the digits that a plain difference loses in the tail.
    ratio = 1 / math.sqrt(2 * math.pi) - 0.5 * z * erfcx(z / math.sqrt(2))
    return np.asarray(np.maximum(-mean, 0.0) + sd * np.exp(-0.5 * z * z) * ratio)


def cycle_sums(values: Floats, is_setup: NDArray[np.bool_]) -> Floats:
    """Each period's sum of `values` since the last setup, that period included."""
    total = np.cumsum(np.broadcast_to(values, is_setup.shape), axis=-1)
    start = np.maximum.accumulate(is_setup * np.arange(is_setup.shape[-1]), axis=-1)
    return np.asarray(total - np.take_along_axis(total - values, start, axis=-1))


def measured_periods(service: str, lots: Floats) -> NDArray[np.bool_]:
    """Where service is read off: in each period, at each cycle's end, or at the horizon's end."""
    is_measured = np.full(lots.shape, service == "no_stockout")
    if service == "cycle_fill_rate":
        is_measured[..., :-1] = lots[..., 1:] > 0
    is_measured[..., -1] = True
    return is_measured


def unserved_share(
    service: str, demand: Floats, lots: Floats, backorders: Floats, backlog: Floats
) -> Floats:
    """One minus a measure other than `no_stockout`, up to each period."""
    if service == "delta":
        lacking, wanted = (
            np.cumsum(backlog, axis=-1),
            np.cumsum(np.cumsum(demand, axis=-1), axis=-1),
        )
    elif service == "fill_rate":
        lacking, wanted = np.cumsum(backorders, axis=-1), np.cumsum(demand, axis=-1)
    else:
        is_setup = np.broadcast_to(lots > 0, backorders.shape)
        lacking, wanted = cycle_sums(backorders, is_setup), cycle_sums(demand, is_setup)
    # A cycle without expected demand is served where it expects next to no backorder.
    least = 1e-6 * np.maximum(demand.sum(axis=-1, keepdims=True), 1e-30)
    return np.asarray(lacking / np.maximum(wanted, least))


def falling_due(amounts: Floats, max_wait: NDArray[np.int64]) -> Floats:
    """Items × periods, or a stack of them, moved to the last period in which each may be served.

    Nothing may wait beyond the horizon.
    """
    if not max_wait.any():
        return amounts
    due = np.zeros_like(amounts)
    for item, wait in enumerate(np.minimum(max_wait, amounts.shape[-1] - 1)):
        kept = amounts.shape[-1] - 1 - wait
        due[..., item, wait:-1] = amounts[..., item, :kept]
        due[..., item, -1] = amounts[..., item, kept:].sum(axis=-1)
    return due


def expectation(arrays: Arrays, risk: Risk, lots: Floats) -> Expectation:
    """Stock and backlog count from the day of demand, and service from the end of its wait."""
    prompt = _without_waiting(arrays, risk, lots)
    if not (wait := arrays.max_wait).any():
        return prompt
    # Demand is served in order of arrival, so it waits too long just where the later one is short.
    later = arrays._replace(demand=falling_due(arrays.demand, wait))
    risk = risk._replace(demand_sd=np.sqrt(falling_due(risk.demand_sd**2, wait)))
    return prompt._replace(service=_without_waiting(later, risk, lots).service)


def _without_waiting(arrays: Arrays, risk: Risk, lots: Floats) -> Expectation:
    made, good = np.cumsum(lots, axis=2), risk.yield_[:, None]
    demand_variance = risk.demand_sd * risk.demand_sd
    demanded = np.cumsum(arrays.demand, axis=1)
    net = without_noise(good * made + (arrays.initial_inventory[:, None] - demanded), demanded)
    variance = np.maximum(made, 0.0) * (good * (1 - good)) + np.cumsum(demand_variance, axis=1)
    sd = np.sqrt(variance)
    # Stock is not taken as `net + backlog`, which loses the little that a deep backlog leaves.
    spread = expected_shortage(np.abs(net), sd)
    stock, backlog = np.maximum(net, 0.0) + spread, np.maximum(-net, 0.0) + spread
    if risk.service == "no_stockout":
        is_met = net >= -tolerance(demanded)
        service = np.where(sd > 0, ndtr(net / np.maximum(sd, 1e-200)), is_met)
    else:
        # Before a period's demand, backlog is the last period's, except where a lot arrives.
        waiting = np.concatenate([backlog[..., :1] * 0, backlog[..., :-1]], axis=-1)
        arrives = np.nonzero(lots > 0)
        earlier_variance = np.maximum(variance[arrives] - demand_variance[arrives[1:]], 0.0)
        before = net[arrives] + arrays.demand[arrives[1:]]
        waiting[arrives] = expected_shortage(before, np.sqrt(earlier_variance))
        service = 1 - unserved_share(risk.service, arrays.demand, lots, backlog - waiting, backlog)
    is_measured = measured_periods(risk.service, lots)
    return Expectation(stock, backlog, np.where(is_measured, service, 1.0))
