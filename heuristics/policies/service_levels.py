"""Meeting service levels, by finding the backlog cost at which each item reaches its own."""

import logging
from collections import deque
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple, TypeVar

import numpy as np

from ...datasets import Instance
from ...datasets.model.arrays import Floats
from .interface import Policy
from .programs.model import Model

log = logging.getLogger("lotsmith")
Prepared = TypeVar("Prepared", bound=Policy)

#: The first rounds move costs both ways on a quarter of the paths. Later rounds only raise them.
ROUGH_ROUNDS, FINE_ROUNDS = 5, 12
#: The item-periods that a round simulates, within these numbers of paths.
CELLS, FEWEST_PATHS, MOST_PATHS = 2_000_000, 200, 8000
#: True service may fall short of a level by this much, with a doubt of so many standard errors.
MARGIN, DOUBT = 0.004, 2.5
#: The range of a backlog cost, in multiples of the item's cost of setups and holding per unit.
CHEAPEST, DEAREST = 1e-3, 1e4
#: The paths are the same in every call, so preparing a policy twice gives the same policy.
SEED = 7_600_000


class Service(NamedTuple):
    """Each is items × periods for `no_stockout`, and otherwise items × 1."""

    mean: Floats
    error: Floats


def meeting_levels(instance: Instance, prepare: Callable[[Model], Prepared]) -> Prepared:
    """The policy whose backlog costs are at least the instance's, and reach its service levels."""
    model, risk = Model.of(instance), instance.arrays.risk_or_certainty
    level = risk.service_level[:, None]
    if not level.any():
        return prepare(model)
    value = model.unit_value[:, None]
    least, most = np.maximum(model.backlog_cost, CHEAPEST * value), DEAREST * value
    # A newsvendor reaches a chance of no stockout at about this cost, and other measures sooner.
    cost = value / (1 - level) * (0.3 if risk.service == "no_stockout" else 0.1)
    if risk.service == "delta":
        cost = cost * 2 / (instance.shape[1] + 1)
    paths = min(max(CELLS // model.backlog_cost.size, FEWEST_PATHS), MOST_PATHS)
    for number in range(ROUGH_ROUNDS + FINE_ROUNDS):
        is_rough, cost = number < ROUGH_ROUNDS, np.maximum(np.minimum(cost, most), least)
        policy = prepare(replace(model, backlog_cost=np.where(level > 0, cost, model.backlog_cost)))
        service = _simulated(policy, model, paths // 4 if is_rough else paths)
        doubt = DOUBT * service.error / (2 if is_rough else 1)
        needed = np.minimum(level + np.maximum(doubt - MARGIN, -MARGIN / 4), (1 + level) / 2)
        is_short = (service.mean < needed) & (level > 0)
        if not is_rough and not (is_short & (cost < most)).any():
            break
        aim = np.minimum(needed + MARGIN / 2, (3 + needed) / 4)
        # What an item leaves unserved is about inversely proportional to its backlog cost.
        factor = np.clip((1 - service.mean) / (1 - aim), 1 / 3, 5.0)
        if is_rough:
            cost = cost * factor ** (1 - 0.1 * number)
        else:
            cost = cost * np.where(is_short, factor * 1.03 ** (number - ROUGH_ROUNDS) ** 1.5, 1.0)
    _warn_of_unmet(instance, policy.method, service.mean.min(axis=1), risk.service_level)
    return policy


def _warn_of_unmet(instance: Instance, method: str, reached: Floats, level: Floats) -> None:
    if (unmet := np.flatnonzero((reached < level - MARGIN) & (level > 0))).size:
        worst = unmet[np.argmin((reached - level)[unmet])]
        log.warning(
            "%s: the policy %s misses the service level of %d of the items, such as %r with "
            "%.1f%% for %.1f%%; add capacity or opening stock, or lower the levels",
            instance.name,
            method,
            len(unmet),
            instance.item_names[worst],
            100 * reached[worst],
            100 * level[worst],
        )


def _simulated(policy: Policy, model: Model, paths: int) -> Service:
    """The policy's service on pairs of paths with opposite demands."""
    arrays, measure = model.arrays, model.arrays.risk_or_certainty.service
    items, periods = arrays.demand.shape
    demands, yields = np.random.default_rng(SEED).spawn(2)
    pairs = paths // 2
    stock = np.tile(arrays.initial_inventory, (2 * pairs, 1))
    lacking, wanted, demanded, in_grace = np.zeros((4, *stock.shape))
    stockouts, waits = np.zeros((items, periods)), arrays.max_wait
    recent: deque[Floats] = deque(maxlen=int(waits.max()) + 1)
    for period in range(periods):
        stock += _good_units(model, policy.decide_many(period, stock), yields)
        luck = demands.standard_normal((pairs, items)) * model.demand_sd[:, period]
        demand = np.maximum(arrays.demand[:, period] + np.vstack([luck, -luck]), 0.0)
        stock -= demand
        # Demand falls due after its item's `max_wait`, and at the latest in the last period.
        recent.appendleft(demand)
        due = sum(each * (waits == age) for age, each in enumerate(recent))
        due = in_grace + demand if period == periods - 1 else due
        in_grace, demanded = in_grace + demand - due, demanded + due
        backlog = np.maximum(-stock - in_grace, 0.0)
        stockouts[:, period] = (backlog > 1e-9 * model.rate).mean(axis=0)
        lacking += backlog if measure == "delta" else np.minimum(backlog, due)
        wanted += demanded if measure == "delta" else due
    if measure == "no_stockout":
        return Service(1 - stockouts, np.sqrt(stockouts * (1 - stockouts) / len(stock)))
    unserved = (lacking[:pairs] + lacking[pairs:]) / 2 / np.maximum(wanted.mean(axis=0), 1e-200)
    return Service(1 - unserved.mean(axis=0)[:, None], unserved.std(axis=0)[:, None] / pairs**0.5)


def _good_units(model: Model, lots: Floats, random: np.random.Generator) -> Floats:
    if model.failure_rate.any():
        lasting = random.standard_exponential(lots.shape) / np.maximum(model.failure_rate, 1e-200)
        lots = np.minimum(lots, np.floor(lasting))
    if (is_binomial := model.good_share < 1).any():
        units = np.minimum(lots[:, is_binomial], 2.0**62).astype(np.int64)
        lots[:, is_binomial] = random.binomial(units, model.good_share[is_binomial])
    return lots
