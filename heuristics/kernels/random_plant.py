"""A stochastic instance as a plant: typical requirements, and how each cycle differs from them."""

import numpy as np

from ...datasets.arrays import Arrays, Risk
from .basics import Buffer
from .cycles import Cycles, sums_before
from .plant import Plant, make_plant


def linear_costs(arrays: Arrays, risk: Risk) -> tuple[Buffer, Buffer]:
    """Holding on the mean net inventory, split into a rate on each lot and a part fixed so far.

    The rate includes the unit cost, and is 0 at the horizon's end.
    """
    held = sums_before(arrays.holding_cost)
    rate = risk.yield_[:, None] * (held[:, -1:] - held)
    rate[:, :-1] += arrays.unit_cost
    stock = arrays.initial_inventory[:, None] - np.cumsum(arrays.demand, axis=1)
    return rate, sums_before(arrays.holding_cost * stock)


def cycle_costs(arrays: Arrays, risk: Risk, cycles: Cycles) -> Buffer:
    """Each cycle's exact share of the expected cost, without its setup: items × starts × ends."""
    rate, fixed = linear_costs(arrays, risk)
    linear = cycles.need * (rate[:, :-1, None] - rate[:, None, :])
    return linear + fixed[:, None, :] - fixed[:, :-1, None] + cycles.penalty


def make_random_plant(arrays: Arrays, risk: Risk, cycles: Cycles) -> Plant:
    items, periods = arrays.demand.shape
    rows, ends = np.arange(items)[:, None], np.arange(periods + 1)
    need = np.maximum.accumulate(cycles.need, axis=2)
    holding = (arrays.holding_cost.mean(axis=1) * arrays.demand.mean(axis=1))[:, None]
    squared = 2 * arrays.setup_cost.mean(axis=1, keepdims=True) / np.maximum(holding, 1e-100)
    cover = np.clip(np.sqrt(squared) + 0.500001, 1, periods).astype(np.int64)
    # What is typically made by each period: enough for an economic cycle that ends there.
    is_due = need[:, 0] > 0
    first_need = need[rows, 0, is_due.argmax(axis=1)[:, None]]
    typical = np.maximum(need[rows, np.maximum(ends - cover, 0), ends], first_need) * is_due
    typical = np.maximum.accumulate(typical, axis=1)
    plant = make_plant(
        arrays._replace(
            demand=np.diff(typical),
            holding_cost=arrays.holding_cost * risk.yield_[:, None],
            initial_inventory=np.zeros(items),
        )
    )
    penalty = cycles.penalty.copy()
    penalty[:, ends[:-1], ends[:-1]] += np.where(is_due[:, 1:], np.inf, 0.0)
    rate, fixed = linear_costs(arrays, risk)
    due_before = sums_before(arrays.demand) - arrays.initial_inventory[:, None]
    unit_cost = np.pad(arrays.unit_cost, ((0, 0), (0, 1)))
    making = cycles.need * (unit_cost[:, :-1, None] - unit_cost[:, None, :])
    return plant._replace(
        rate=rate[:, :-1].copy(),
        base_cost=float(fixed[:, -1].sum()),
        is_random=True,
        need=need,
        penalty=penalty,
        cycle_holding=cycle_costs(arrays, risk, cycles) - making,
        mean_before=due_before / risk.yield_[:, None],
        deviation_before=np.sqrt(sums_before(risk.demand_sd * risk.demand_sd))
        / risk.yield_[:, None],
        yield_=risk.yield_.copy(),
        service_level=risk.service_level.copy(),
    )
