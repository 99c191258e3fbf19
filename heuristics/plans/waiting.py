"""Demand that may wait, restated as demand that is due later.

Demand is served in the order of its arrival. So it waits longer than `max_wait` exactly where the
same demand, due that much later, would be short. Both plants therefore have the same feasible
plans. They differ in cost, because real stock leaves when demand arrives.
"""

import numpy as np

from ...datasets import Instance
from ...datasets.model.arrays import Arrays, Floats


def deferred(amounts: Floats, waits: np.ndarray) -> Floats:
    """Each item's amounts, later by its wait, and at the latest in the last period."""
    items, periods = np.indices(amounts.shape)
    later = np.zeros(amounts.shape)
    np.add.at(later, (items, np.minimum(periods + waits[:, None], amounts.shape[1] - 1)), amounts)
    return later


def with_demand_deferred(arrays: Arrays) -> Arrays:
    """The plant on which service is measured."""
    if not arrays.risk or not (waits := arrays.max_wait).any():
        return arrays
    risk = arrays.risk._replace(demand_sd=np.sqrt(deferred(arrays.risk.demand_sd**2, waits)))
    return arrays._replace(demand=deferred(arrays.demand, waits), risk=risk)


def restatements(instance: Instance) -> list[Instance]:
    """Plants without a `max_wait` whose plans may suit this one. The first loses none of them."""
    later, surcharges = with_demand_deferred(instance.arrays), setup_surcharge(instance.arrays)
    deviations, items = later.risk_or_certainty.demand_sd, list(instance.items)
    prompt = [item.replace(max_wait=0.0) if item.max_wait else item for item in items]
    for row in np.flatnonzero(instance.arrays.max_wait):
        items[row] = prompt[row].replace(
            demand=np.minimum(later.demand[row], 1e30),
            demand_sd=np.minimum(deviations[row], 1e30),
            setup_cost=np.minimum(later.setup_cost[row] + surcharges[row], 1e30),
        )
    # The deferred plant does not see what waiting costs, so an item that pays may prefer not to.
    pays = later.risk_or_certainty.backlog_cost.any(axis=1) & (instance.arrays.max_wait > 0)
    mixed = [prompt[row] if pays[row] else item for row, item in enumerate(items)]
    return [instance.replace(items=each) for each in [items, *[mixed] * bool(pays.any())]]


def setup_surcharge(arrays: Arrays) -> Floats:
    """What each setup must cost more, for the deferred plant to rank cycles as the real one does.

    With steady demand d and a wait w, a cycle of L periods holds d (L - w)(L - w - 1) / 2 units,
    and the deferred one d L (L - 1) / 2. Over the horizon, the difference is a constant less
    d w (w + 1) / 2 for each cycle. As many units wait, and pay any backlog cost.
    """
    waits = np.minimum(arrays.max_wait, arrays.demand.shape[1] - 1)
    units = arrays.demand.mean(axis=1) * waits * (waits + 1) / 2
    costs = arrays.holding_cost + arrays.risk_or_certainty.backlog_cost
    return np.asarray(units * np.median(costs, axis=1))
