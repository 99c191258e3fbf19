"""A stochastic instance as a plant: typical requirements, and how each cycle differs from them."""

import numpy as np

from ...datasets.model.arrays import Arrays, Risk
from ..jit.basics import Buffer
from .cycle_table import Cycles, sums_before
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


def up_to_each_end(table: Buffer, length: Buffer) -> Buffer:
    """Items × ends: the entry of the cycle that has the item's `length`, or starts the horizon."""
    ends = np.arange(table.shape[1] + 1)
    lengths = np.minimum(length, ends)
    return table[np.arange(len(table))[:, None], ends - lengths, lengths]


def growing_needs(arrays: Arrays, cycles: Cycles, own_need: Buffer) -> tuple[Buffer, Buffer]:
    """`Plant.need` and `Plant.first_cycle_to`.

    Under a fill rate, a cycle with deviation but no mean demand needs far more than one that goes
    on to a period with demand. A later lot can avoid starting so, but the first cannot.
    """
    need, first_cycle_to = own_need.copy(), np.full(len(own_need), -1, dtype=np.int64)
    periods = np.arange(need.shape[2] - 1)
    for item, from_start in enumerate(cycles.need[:, 0, 1:]):
        first = int((from_start > 0).argmax())
        busy = int(((arrays.demand[item, periods] > 0) & (periods >= first)).argmax())
        if busy <= first or not 0.0 < from_start[busy] < from_start[:busy].max():
            continue
        first_cycle_to[item], rows = busy, need[item]
        for start in range(first + 1):
            rows[start, first + 1 - start : busy + 1 - start] = rows[start, busy + 1 - start]
        # No cycle can start in between, so what is due there is what the first cycle needs.
        whole = np.maximum.accumulate(rows[first])
        whole = np.pad(whole, (0, busy), constant_values=own_need[item, first].max())
        for start in range(first + 1, busy + 1):
            rows[start] = np.maximum(rows[start], whole[start - first :][: rows.shape[1]])
    return np.maximum.accumulate(need, axis=2), first_cycle_to


def make_random_plant(arrays: Arrays, risk: Risk, cycles: Cycles) -> Plant:
    items, reach = len(arrays.demand), cycles.need.shape[2] - 1
    least, own_need = (np.maximum(table, cycles.smallest) for table in (cycles.least, cycles.need))
    need, first_cycle_to = growing_needs(arrays, cycles, own_need)
    long_need, long_least, from_start = (
        np.maximum.accumulate(up_to_each_end(table, reach), axis=1)
        for table in (need, cycles.least, cycles.need)
    )
    holding = (arrays.holding_cost.mean(axis=1) * arrays.demand.mean(axis=1))[:, None]
    squared = 2 * arrays.setup_cost.mean(axis=1, keepdims=True) / np.maximum(holding, 1e-100)
    cover = np.clip(np.sqrt(squared) + 0.500001, 1, reach).astype(np.int64)
    # What is typically made by each period: enough for an economic cycle that ends there.
    is_due = from_start > 0
    first_need = np.take_along_axis(long_need, is_due.argmax(axis=1)[:, None], axis=1)
    typical = np.maximum(up_to_each_end(need, cover), first_need) * is_due
    typical = np.maximum.accumulate(typical, axis=1)
    plant = make_plant(
        arrays._replace(
            demand=np.diff(typical),
            holding_cost=arrays.holding_cost * risk.yield_[:, None],
            initial_inventory=np.zeros(items),
        )
    )
    rate, fixed = linear_costs(arrays, risk)
    due_before = sums_before(arrays.demand) - arrays.initial_inventory[:, None]
    held = sums_before(arrays.holding_cost) * risk.yield_[:, None]
    return plant._replace(
        rate=rate[:, :-1].copy(),
        base_cost=float(fixed[:, -1].sum()),
        is_random=True,
        reach=reach,
        least=least,
        own_need=own_need,
        need=need,
        first_cycle_to=first_cycle_to,
        penalty=cycles.penalty,
        long_need=long_need,
        holding_to_end=held[:, -1:] - held,
        holding_before=fixed,
        may_fall_short=bool(risk.backlog_cost.any() and (least < own_need).any()),
        shortage_weight=(arrays.holding_cost + risk.backlog_cost) * risk.yield_[:, None],
        latest_start=(long_least[:, 1:] == 0).sum(axis=1, dtype=np.int64),
        mean_before=due_before / risk.yield_[:, None],
        deviation_before=np.sqrt(sums_before(risk.demand_sd * risk.demand_sd))
        / risk.yield_[:, None],
        yield_=risk.yield_.copy(),
        service_level=risk.service_level.copy(),
    )
