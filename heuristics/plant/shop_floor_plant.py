"""An instance as a plant, with whatever its shop floor adds."""

import math
from collections.abc import Callable

import numpy as np

from ...datasets.model.arrays import Arrays, Extensions
from ..jit.basics import Buffer
from ..plans.requirements import least_made, net_demand
from .cheap_setups import with_cheap_setups
from .cycle_table import Cycles, sums_before
from .plant import SOFTNESS, Plant, make_plant
from .random_plant import make_random_plant

#: Making room in a period means making something this many periods early.
TYPICAL_EARLINESS = 2.5
#: A buffer takes at most these shares of what economic lots leave free, and of their setups.
SPARE_SHARE, SETUP_SHARE_SAVED = 0.5, 0.1


def within_ceilings(arrays: Arrays, extensions: Extensions) -> Buffer:
    """Net demand, with all that must be on time and exceeds a ceiling moved to earlier periods."""
    due = net_demand(arrays.demand, arrays.initial_inventory)
    is_punctual, noise = ~extensions.backlog_cost.any(axis=1), 1e-12 * due.sum(axis=1)
    for period in reversed(range(1, due.shape[1])):
        excess = due[:, period] - extensions.max_lot[:, period]
        moves = is_punctual & (excess > noise)
        due[moves, period] = extensions.max_lot[moves, period]
        due[moves, period - 1] += excess[moves]
    return due


def setups_per_period(plant: Plant) -> Buffer:
    """Each item's share of periods with a setup, under economic lots."""
    cover = np.sqrt(2.0 * plant.mean_setup_cost / np.maximum(plant.mean_holding, 1e-100))
    return 1.0 / np.clip(cover, 1.0, plant.periods)


def overtime_reach(plant: Plant, extensions: Extensions) -> Buffer:
    """For how many periods a load can be made ahead at the cost of making it in overtime."""
    holding = plant.mean_holding.mean() + 0.01 * plant.cost_unit
    return extensions.overtime_cost * plant.load_unit / holding


def capacity_buffer(plant: Plant, extensions: Extensions, variance: Buffer) -> Buffer:
    """The capacity to leave free for long setups, where that costs as much as it saves."""
    deviation = math.sqrt((variance * setups_per_period(plant)).sum())
    odds = np.maximum(overtime_reach(plant, extensions) / TYPICAL_EARLINESS - 1.0, 1.0)
    # In a tight plant every unit left free must come from larger lots, and soon costs more.
    setups = (plant.setup_time * setups_per_period(plant)).sum()
    spare = plant.capacity.mean() - (plant.unit_time * plant.mean_demand).sum() - setups
    affordable = max(SPARE_SHARE * spare + SETUP_SHARE_SAVED * setups, 0.0)
    wanted = np.minimum(SOFTNESS * deviation * np.log(odds), affordable)
    return np.minimum(wanted, 0.5 * plant.capacity)


def overtime_in_view(
    plant: Plant, extensions: Extensions, capacity: Buffer, limit: Buffer
) -> Buffer:
    """The overtime that the look-ahead counts on: what no earlier period holds more cheaply."""
    setups = (plant.setup_time * setups_per_period(plant)).sum()
    spare = capacity - (plant.unit_time[:, None] * plant.due).sum(axis=0) - setups
    unused, reach = limit.copy(), overtime_reach(plant, extensions) + 1e-6
    for period in range(plant.periods):
        near = max(period - int(min(reach[period], period)), 0)
        for source, first, last in ((spare, near, period - 1), (unused, period, period),
                                    (spare, 0, near - 1), (unused, 0, period - 1)):  # fmt: skip
            for earlier in range(last, first - 1, -1) if spare[period] < 0.0 else ():
                taken = max(min(-spare[period], source[earlier]), 0.0)
                source[earlier] -= taken
                spare[period] += taken
    return limit - unused


def with_extensions(plant: Plant, arrays: Arrays, extensions: Extensions) -> Plant:
    deviation = arrays.setup_time * extensions.setup_time_cv
    buffer = capacity_buffer(plant, extensions, deviation * deviation)
    # No period can use more than this, and kernels are simpler without infinity.
    ample = 4.0 * (plant.unit_time @ plant.due_before[:, -1] + plant.setup_time.sum())
    capacity, limit = plant.capacity - buffer, np.minimum(extensions.overtime_limit, ample) + buffer
    carry_slots = np.zeros(plant.periods + 1)
    may_wait = extensions.backlog_cost.any(axis=1)
    # Under random demand only the MIPs know these, and take a plan without them as their start.
    is_ruled = extensions.carry_over or may_wait.any() or np.isfinite(extensions.max_lot).any()
    has_lot_constraints = bool(is_ruled) and not plant.is_random
    carry_slots[1:-1] = extensions.carry_over and has_lot_constraints
    return plant._replace(
        capacity=capacity,
        has_extensions=True,
        has_lot_constraints=has_lot_constraints,
        carry_slots=carry_slots,
        may_wait=may_wait * 1.0,
        lateness=sums_before(arrays.holding_cost + extensions.backlog_cost),
        least_made=least_made(arrays),
        max_lot=extensions.max_lot.copy(),
        overtime_cost=extensions.overtime_cost.copy(),
        overtime_limit=limit,
        overtime_in_view=overtime_in_view(plant, extensions, capacity, limit),
        buffer=buffer,
        setup_variance=deviation * deviation,
    )


def plant_of(arrays: Arrays, cycles_of: Callable[..., Cycles]) -> tuple[Plant, Cycles | None]:
    """The plant, with its cycle table if demand is random."""
    cycles = None
    if arrays.risk:
        cycles = cycles_of(arrays, arrays.risk)
        plant = make_random_plant(arrays, arrays.risk, cycles)
    else:
        plant = make_plant(
            arrays, within_ceilings(arrays, arrays.extensions) if arrays.extensions else None
        )
        plant = with_cheap_setups(plant, arrays)
    return with_extensions(plant, arrays, arrays.extensions) if arrays.extensions else plant, cycles
