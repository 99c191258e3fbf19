"""The cheapest lots for given setups under certain demand, in exact arithmetic.

Counted in units of load, lots are a flow from each period's capacity to each item's demand. That
flow is solved in whole numbers of any length, so no number is too small to count beside another.
"""

import math
from collections.abc import Hashable
from fractions import Fraction

import networkx as nx
import numpy as np

from ....datasets.model.arrays import Arrays, Flags, Floats
from ...plans.requirements import net_demand

#: Limits are stretched by this share where they miss, as 1.1 × 105 is not 115.5 in binary.
STRETCH = Fraction(1, 2 * 10**12)
#: Tail, head, cost and limit. A limit of None is no limit.
Arc = tuple[Hashable, Hashable, Fraction, Fraction | None]


def exact_lots(arrays: Arrays, ready: Flags, setups: Flags) -> Floats | None:
    """Lots in the periods marked `ready`, after the time of `setups`; None if none fit."""
    lots = _cheapest_flow(arrays, ready, setups, Fraction(1))
    return _cheapest_flow(arrays, ready, setups, 1 + STRETCH) if lots is None else lots


def _written(number: float) -> Fraction:
    """The number as its shortest decimal, which is what the planner wrote."""
    return Fraction(repr(float(number)))


def _limit(number: float, factor: Fraction) -> Fraction | None:
    return None if math.isinf(number) else _written(number) * factor


def _capacity_arcs(arrays: Arrays, setups: Flags, stretch: Fraction) -> list[Arc] | None:
    extensions, arcs = arrays.extensions_or_plain, list[Arc]()
    for period, capacity in enumerate(arrays.capacity):
        taken = sum(map(_written, arrays.setup_time[setups[:, period]]), Fraction(0))
        free = _written(capacity) * stretch - taken
        overtime = _limit(extensions.overtime_limit[period], stretch)
        if overtime is not None and (overtime := overtime + min(free, Fraction(0))) < 0:
            return None
        arcs.append(("source", period, Fraction(0), max(free, Fraction(0))))
        arcs.append(("source", period, _written(extensions.overtime_cost[period]), overtime))
    return arcs


def _item_arcs(arrays: Arrays, item: int, ready: Flags, stretch: Fraction) -> list[Arc]:
    extensions, load = arrays.extensions_or_plain, _load(arrays, item)
    arcs = list[Arc]()
    for period in np.flatnonzero(ready).tolist():
        cost = _written(arrays.unit_cost[item, period]) / load
        limit = _limit(extensions.max_lot[item, period], load * stretch)
        arcs.append((_maker(arrays, item, period), (item, period), cost, limit))
    may_wait = extensions.backlog_cost[item].any()
    for period in range(len(ready) - 1):
        now, then = (item, period), (item, period + 1)
        arcs.append((now, then, _written(arrays.holding_cost[item, period]) / load, None))
        if may_wait:
            arcs.append((then, now, _written(extensions.backlog_cost[item, period]) / load, None))
    return arcs


def _load(arrays: Arrays, item: int) -> Fraction:
    return _written(arrays.unit_time[item] or 1.0)


def _maker(arrays: Arrays, item: int, period: int) -> Hashable:
    return period if arrays.unit_time[item] else "source"


def _net_demand(arrays: Arrays, item: int, is_due: Flags) -> list[Fraction]:
    due = [_written(demand) for demand in arrays.demand[item]]
    if is_due.any():
        first = int(is_due.argmax())
        due[first] = sum(due[: first + 1]) - _written(arrays.initial_inventory[item])
    return [demand * bool(counts) for demand, counts in zip(due, is_due, strict=True)]


def _cheapest_flow(arrays: Arrays, ready: Flags, setups: Flags, stretch: Fraction) -> Floats | None:
    if (arcs := _capacity_arcs(arrays, setups, stretch)) is None:
        return None
    is_due, wanted = net_demand(arrays.demand, arrays.initial_inventory) > 0, {}
    for item, row in enumerate(ready):
        arcs += _item_arcs(arrays, item, row, stretch)
        for period, demand in enumerate(_net_demand(arrays, item, is_due[item])):
            wanted[item, period] = demand * _load(arrays, item)
    amounts = [*wanted.values(), *(limit for *_, limit in arcs if limit is not None)]
    scale = math.lcm(*(amount.denominator for amount in amounts))
    # Costs per unit of load have unlike denominators, so they keep 64 bits of the smallest.
    cost_scale = 2**64 / min((cost for _, _, cost, _ in arcs if cost), default=Fraction(1))
    total = int(sum(wanted.values()) * scale)
    network = nx.MultiDiGraph()
    network.add_node("source", demand=-total)
    network.add_nodes_from((node, {"demand": int(load * scale)}) for node, load in wanted.items())
    for tail, head, cost, limit in arcs:
        most = total if limit is None else min(int(limit * scale), total)
        network.add_edge(tail, head, weight=round(cost * cost_scale), capacity=most)
    try:
        flow = nx.network_simplex(network)[1]
    except nx.NetworkXUnfeasible:
        return None
    lots = np.zeros(ready.shape)
    for item, period in np.argwhere(ready).tolist():
        made = flow[_maker(arrays, item, period)][item, period][0]
        lots[item, period] = Fraction(made, scale) / _load(arrays, item)
    return lots
