"""The compact MIP: one binary per cycle, and each lot the least that its cycle needs."""

import numpy as np

from ...direct.network import Network
from ...plans.costs import Draft
from ...request import Request
from ..highs import Model, require_buildable
from ..machine import Capacity, Setups
from ..random_capacity import capacity_for

CYCLE_GAP = 1e-4


def solve_cycle_mip(network: Network, request: Request) -> tuple[Draft | None, bool]:
    """The plan, if one was found, and whether no plan of minimal lots is 0.01% cheaper."""
    arrays, periods = network.arrays, network.periods
    require_buildable(network.items * periods * periods, "cycle MIP")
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

    most = np.maximum(network.cycles.need.max(axis=(1, 2)), 1e-200)
    size = need / most[item] * periods
    largest = network.extensions.max_lot / most[:, None] * periods
    growth = model.add_rows(flow.size, lower=0.0, upper=largest.ravel()).reshape(flow.shape)
    model.add_entries(growth[item, start], cycles, size)
    model.add_entries(growth[item[goes_on], end[goes_on]], cycles[goes_on], -size[goes_on])

    load = arrays.unit_time[item] * need
    setups = Setups(model, arrays) if arrays.extensions else None
    if setups is None:  # each cycle then stands for its own setup
        capacity = Capacity(model, arrays, None)
        capacity.charge(start, cycles, load + arrays.setup_time[item])
    else:
        model.cost[cycles] -= arrays.setup_cost[item, start]
        linking = model.add_rows(flow.size, upper=0.0).reshape(flow.shape)
        model.add_entries(linking[item, start], cycles, 1.0)
        model.add_entries(linking, setups.ready, -1.0)
        capacity = capacity_for(model, arrays, setups)
        capacity.charge(start, cycles, load)
        capacity.add_estimate(None)
    capacity.charge(end[goes_on], cycles[goes_on], -load[goes_on])

    outcome = model.solve(
        time_limit=request.mip_seconds, seed=request.seed, gap=CYCLE_GAP, nodes=request.nodes
    )
    if outcome.values is None:
        return None, outcome.proven
    chosen, made = outcome.values[cycles] > 0.5, np.zeros(network.instance.shape)
    made[item[chosen], start[chosen]] = need[chosen]
    lots = np.diff(np.maximum.accumulate(made, axis=1), prepend=0.0)
    return Draft(lots) if setups is None else setups.draft(lots, outcome.values), outcome.proven
