"""The facility-location model: which period makes which share of each period's demand."""

import time

import numpy as np
from numpy.typing import NDArray

from ..datasets import InfeasibleError, Instance, NoPlanError
from .costs import Draft, plan_cost
from .highs import Model, power_of_two_near
from .request import Request, Solution
from .requirements import net_demand


def mip(instance: Instance, request: Request) -> Solution:
    if instance.is_stochastic:
        from .stochastic.mips import stochastic_mip

        return stochastic_mip(instance, request)
    found = solve_mip(instance, time_limit=request.mip_seconds, seed=request.seed)
    return found._replace(
        note=None if found.optimal else "stopped at the time limit, without proof"
    )


def solve_mip(
    instance: Instance,
    *,
    time_limit: float,
    seed: int = 0,
    start: Draft | None = None,
    allowed: NDArray[np.bool_] | None = None,
) -> Solution:
    """Solve from the lots `start`, if given. `allowed` limits the setups, and so the bound."""
    deadline = time.perf_counter() + time_limit
    arrays = instance.arrays
    due = net_demand(arrays.demand, arrays.initial_inventory)
    just_in_time = plan_cost(arrays, due) - (arrays.setup_cost * (due > 0)).sum()
    if not due.any():
        return Solution(due, None, just_in_time, True)
    if allowed is None:
        allowed = np.ones(due.shape, dtype=bool)
    in_time = np.triu(np.ones((due.shape[1],) * 2, dtype=bool))
    item, made, used = np.nonzero(allowed[:, :, None] & in_time & (due > 0)[:, None, :])
    quantity = due[item, used]
    held = np.cumsum(arrays.holding_cost, axis=1) - arrays.holding_cost
    earliness = held[item, used] - held[item, made]
    earliness += arrays.unit_cost[item, made] - arrays.unit_cost[item, used]

    model = Model()
    setups = model.add_columns(arrays.setup_cost.ravel(), upper=allowed.ravel(), integer=True)
    shares = model.add_columns(earliness * quantity, upper=1.0)
    must_meet = (due > 0).ravel().astype(float)
    demand_rows = model.add_rows(due.size, lower=must_meet, upper=must_meet).reshape(due.shape)
    model.add_entries(demand_rows[item, used], shares, 1.0)
    linking_rows = model.add_rows(shares.size, upper=0.0)
    model.add_entries(linking_rows, shares, 1.0)
    model.add_entries(linking_rows, setups.reshape(due.shape)[item, made], -1.0)
    time_unit = power_of_two_near(float(arrays.capacity.mean()) / 1024)
    capacity_rows = model.add_rows(due.shape[1], upper=arrays.capacity / time_unit)
    model.add_entries(capacity_rows[made], shares, arrays.unit_time[item] * quantity / time_unit)
    setup_times = np.repeat(arrays.setup_time, due.shape[1]) / time_unit
    model.add_entries(np.tile(capacity_rows, due.shape[0]), setups, setup_times)

    outcome = model.solve(
        time_limit=deadline - time.perf_counter(),
        seed=seed,
        start=None if start is None else (setups, (start.lots > 0).ravel().astype(float)),
    )
    if outcome.values is None and outcome.proven:
        raise InfeasibleError(
            f"{instance.name}: the MIP proves that no plan fits capacity once setup times are "
            "counted; add capacity or initial inventory, or shorten setups"
        )
    if outcome.values is None:
        raise NoPlanError(
            f"{instance.name}: the MIP found no plan in {time_limit:.2g} s; raise the time limit"
        )
    is_set_up = outcome.values[setups].reshape(due.shape)[item, made] > 0.5
    share = np.where(is_set_up & (outcome.values[shares] > 1e-11), outcome.values[shares], 0.0)
    lots = np.zeros(due.shape)
    np.add.at(lots, (item, made), share * quantity)
    lots = np.where(np.abs(lots - np.round(lots)) < 1e-12 * lots, np.round(lots), lots)
    bound = max(outcome.bound + just_in_time, 0.0)
    return Solution(lots, None, min(bound, plan_cost(arrays, lots)), outcome.proven)
