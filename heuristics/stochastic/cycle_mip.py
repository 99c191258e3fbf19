"""The compact MIP: one binary per cycle, and each lot the least that its cycle needs."""

import numpy as np

from ...datasets.arrays import Floats
from ..highs import Model, power_of_two_near
from .network import Network

CYCLE_GAP = 1e-4


def solve_cycle_mip(
    network: Network, *, time_limit: float, seed: int
) -> tuple[Floats | None, bool]:
    """The lots, if any were found, and whether no plan of minimal lots is 0.01% cheaper."""
    arrays, periods = network.arrays, network.periods
    item, start, end = np.nonzero(np.isfinite(network.cost))
    need = network.cycles.need[item, start, end]
    opener, first = np.nonzero(np.isfinite(network.opening))
    model = Model()
    cycles = model.add_columns(network.cost[item, start, end], upper=1.0, integer=True)
    openings = model.add_columns(network.opening[opener, first], upper=1.0, integer=True)
    model.add_entries(model.add_rows(network.items, lower=1.0, upper=1.0)[opener], openings, 1.0)

    goes_on, opens_early = end < periods, first < periods
    flow = model.add_rows(network.items * periods, lower=0.0, upper=0.0).reshape(-1, periods)
    model.add_entries(flow[item, start], cycles, 1.0)
    model.add_entries(flow[item[goes_on], end[goes_on]], cycles[goes_on], -1.0)
    model.add_entries(flow[opener[opens_early], first[opens_early]], openings[opens_early], -1.0)

    size = need / np.maximum(network.cycles.need.max(axis=(1, 2)), 1e-200)[item] * periods
    growth = model.add_rows(flow.size, lower=0.0, upper=np.inf).reshape(flow.shape)
    model.add_entries(growth[item, start], cycles, size)
    model.add_entries(growth[item[goes_on], end[goes_on]], cycles[goes_on], -size[goes_on])

    time_unit = power_of_two_near(float(arrays.capacity.mean()) / 1024)
    load = arrays.unit_time[item] * need / time_unit
    capacity = model.add_rows(periods, upper=arrays.capacity / time_unit)
    model.add_entries(capacity[start], cycles, load + arrays.setup_time[item] / time_unit)
    model.add_entries(capacity[end[goes_on]], cycles[goes_on], -load[goes_on])

    outcome = model.solve(time_limit=time_limit, seed=seed, gap=CYCLE_GAP)
    if outcome.values is None:
        return None, outcome.proven
    chosen, made = outcome.values[cycles] > 0.5, np.zeros(network.instance.shape)
    made[item[chosen], start[chosen]] = need[chosen]
    return np.diff(np.maximum.accumulate(made, axis=1), prepend=0.0), outcome.proven
