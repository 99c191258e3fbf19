"""An instance's numbers in the form that kernels read."""

import math
from typing import NamedTuple

import numpy as np

from ...datasets.model.arrays import Arrays
from ..jit.basics import Buffer, kernel, positive
from ..plans.extremes import with_ordinary_costs
from ..plans.feasibility import allowance
from ..plans.requirements import net_demand

#: A logistic curve of this scale, in deviations, has a normal curve's mean excess over its centre.
SOFTNESS = 0.5756


class Plant(NamedTuple):
    """Fixed data. A unit costs the `rate` of the period that makes it, plus a constant."""

    items: int
    periods: int
    capacity: Buffer
    #: Demand net of initial inventory, and its sum over all earlier periods.
    due: Buffer
    due_before: Buffer
    #: The first period from this one on in which something is due, or the horizon's end.
    next_due: Buffer
    setup_cost: Buffer
    rate: Buffer
    unit_time: Buffer
    setup_time: Buffer
    mean_demand: Buffer
    mean_setup_cost: Buffer
    #: The cost of holding one period's mean demand for one period.
    mean_holding: Buffer
    variation: Buffer
    #: The part of the cost that no plan changes, once lots are charged at `rate`.
    base_cost: float
    #: The plant's own units, which free the features of the user's.
    cost_unit: float
    load_unit: float
    quantity_unit: float
    mean_capacity: float
    #: Loads closer than this are equal.
    tolerance: float
    #: Whether setups cost next to nothing, and whether some are cheap enough to fill idle time.
    is_time_only: bool = False
    postpones: bool = False
    #: Under random demand, `due` is only typical, and the fields below are filled.
    is_random: bool = False
    #: Items × starts × lengths up to `reach`, as in `Cycles`.
    reach: int = 0
    least: Buffer = np.zeros((1, 1, 1))
    own_need: Buffer = np.zeros((1, 1, 1))
    penalty: Buffer = np.zeros((1, 1, 1))
    #: A lot that grows period by period must also serve every shorter cycle, which this total does.
    need: Buffer = np.zeros((1, 1, 1))
    #: Per item: the last period that the first lot covers in one piece, with no lot in between.
    first_cycle_to: Buffer = np.zeros(1, dtype=np.int64)
    #: Per end: the most that any cycle of length `reach` has needed up to there.
    long_need: Buffer = np.zeros((1, 1))
    #: The cost of holding a unit made from each period to the horizon's end, and what holding
    #: the mean net inventory costs before each period if nothing is made.
    holding_to_end: Buffer = np.zeros((1, 1))
    holding_before: Buffer = np.zeros((1, 1))
    #: Whether a backlog cost, and no service level, sets some of `need`; what a unit short adds
    #: to `penalty` in each period; and per item the last period that can have its first lot.
    may_fall_short: bool = False
    shortage_weight: Buffer = np.zeros((1, 1))
    latest_start: Buffer = np.zeros(1, dtype=np.int64)
    #: The mean and the deviation of all earlier demand, in units to be made.
    mean_before: Buffer = np.zeros((1, 1))
    deviation_before: Buffer = np.zeros((1, 1))
    yield_: Buffer = np.zeros(1)
    service_level: Buffer = np.zeros(1)
    #: With a shop floor these are filled. Lot constraints are carry-over, backlog and ceilings.
    has_extensions: bool = False
    has_lot_constraints: bool = False
    #: 1 in each period that a setup may be carried into, and for each item that may be late.
    carry_slots: Buffer = np.zeros(1)
    may_wait: Buffer = np.zeros(1)
    #: A late unit costs its period's `rate`, and the rise in this since it was due.
    lateness: Buffer = np.zeros((1, 1))
    least_made: Buffer = np.zeros((1, 1))
    max_lot: Buffer = np.zeros((1, 1))
    overtime_cost: Buffer = np.zeros(1)
    overtime_limit: Buffer = np.zeros(1)
    overtime_in_view: Buffer = np.zeros(1)
    #: What was taken from `capacity` and added to `overtime_limit` because setups may run long.
    buffer: Buffer = np.zeros(1)
    setup_variance: Buffer = np.zeros(1)


@kernel
def quantity_tolerance(plant: Plant, item: int) -> float:
    """Quantities of the item that are closer than this are equal."""
    return float(1e-13 * plant.due_before[item, plant.periods])


@kernel
def overtime_profit(plant: Plant, price: Buffer, period: int) -> float:
    """What the relaxation earns by overtime, where capacity fetches more than that costs."""
    if not plant.has_extensions:
        return 0.0
    return float(
        positive(price[period] - plant.overtime_cost[period]) * plant.overtime_limit[period]
    )


@kernel
def cycle_need(plant: Plant, item: int, start: int, end: int) -> float:
    """The total for a cycle. One beyond the table's reach is served as a chain of shorter ones."""
    if end - start <= plant.reach:
        return float(plant.need[item, start, end - start])
    return float(max(plant.need[item, start, plant.reach], plant.long_need[item, end]))


@kernel
def splits_first_cycle(plant: Plant, item: int, period: int) -> bool:
    """Whether a new lot in the period would cut short a first cycle that must stay whole."""
    return bool(plant.is_random and plant.next_due[item, 0] < period <= plant.first_cycle_to[item])


@kernel
def cycle_penalty(plant: Plant, item: int, start: int, end: int) -> float:
    """Nearly all of a long cycle's backlog comes in its last periods."""
    length = min(end - start, plant.reach)
    return float(plant.penalty[item, end - length, length])


@kernel
def cycle_holding(plant: Plant, item: int, start: int, end: int) -> float:
    """A cycle's whole holding and backlog cost."""
    rate = plant.holding_to_end[item, start] - plant.holding_to_end[item, end]
    fixed = plant.holding_before[item, end] - plant.holding_before[item, start]
    held = rate * cycle_need(plant, item, start, end) + fixed
    return float(held + cycle_penalty(plant, item, start, end))


@kernel
def surplus(plant: Plant, item: int, start: int, end: int) -> float:
    """How much more than is typical a cycle needs. The next lot is smaller by as much."""
    if not plant.is_random:
        return 0.0
    return float(cycle_need(plant, item, start, end) - plant.due_before[item, end])


@kernel
def cycle_extra(plant: Plant, price: Buffer, item: int, start: int, end: int) -> float:
    """What random demand adds to a cycle's priced cost, besides the cost of making its lot."""
    if not plant.is_random:
        return 0.0
    rate = (
        plant.rate[item, end] + price[end] * plant.unit_time[item] if end < plant.periods else 0.0
    )
    return float(cycle_penalty(plant, item, start, end) - rate * surplus(plant, item, start, end))


@kernel
def idle_cost(plant: Plant, item: int, period: int) -> float:
    """The cost of passing a period for which nothing has been made."""
    if plant.is_random:
        return (
            float(plant.penalty[item, period, 0]) if period < plant.next_due[item, 0] else math.inf
        )
    return math.inf if plant.due[item, period] > 0.0 else 0.0


def first_positive(*sizes: float) -> float:
    return float(next((size for size in sizes if size > 0), 1.0))


def load_tolerance(arrays: Arrays, mean_capacity: float) -> float:
    """Rounding error, but never more than the smallest period may be overloaded by."""
    most = arrays.most_capacity
    smallest = most[most > 0].min(initial=math.inf)
    return min(1e-12 * mean_capacity, 0.5 * float(allowance(smallest)))


def make_plant(arrays: Arrays, earlier_due: Buffer = None) -> Plant:
    """`earlier_due` replaces the net demand where some of that must be made ahead."""
    items, periods = arrays.demand.shape
    net = net_demand(arrays.demand, arrays.initial_inventory)
    due = net if earlier_due is None else earlier_due
    due_before = np.zeros((items, periods + 1))
    due_before[:, 1:] = np.cumsum(due, axis=1)
    next_due = np.full((items, periods + 1), periods, dtype=np.int64)
    next_due[:, :-1] = np.where(due > 0, np.arange(periods), periods)
    held = np.cumsum(arrays.holding_cost, axis=1) - arrays.holding_cost
    opening_stock = arrays.initial_inventory[:, None] - np.cumsum(arrays.demand, axis=1)
    mean_demand = due.mean(axis=1)
    ordinary = with_ordinary_costs(arrays)
    mean_holding = ordinary.holding_cost.mean(axis=1) * mean_demand
    mean_capacity = first_positive(arrays.capacity.mean(), (arrays.unit_time * mean_demand).sum())
    return Plant(
        items=items,
        periods=periods,
        capacity=arrays.capacity.copy(),
        due=due,
        due_before=due_before,
        next_due=np.minimum.accumulate(next_due[:, ::-1], axis=1)[:, ::-1].copy(),
        setup_cost=arrays.setup_cost.copy(),
        rate=arrays.unit_cost - held,
        unit_time=arrays.unit_time.copy(),
        setup_time=arrays.setup_time.copy(),
        mean_demand=mean_demand,
        mean_setup_cost=ordinary.setup_cost.mean(axis=1),
        mean_holding=mean_holding,
        variation=due.std(axis=1) / np.where(mean_demand > 0, mean_demand, 1.0),
        base_cost=float((net * held + arrays.holding_cost * np.maximum(opening_stock, 0)).sum()),
        cost_unit=first_positive(
            ordinary.setup_cost.mean(), mean_holding.mean(), (ordinary.unit_cost * due).mean()
        ),
        load_unit=first_positive((arrays.unit_time * mean_demand).mean(), mean_capacity / items),
        quantity_unit=first_positive(mean_demand.mean()),
        mean_capacity=mean_capacity,
        tolerance=load_tolerance(arrays, mean_capacity),
    )


def unit_free(arrays: Arrays, plant: Plant) -> Plant:
    """The plant in its own units and rounded to 24 bits, hence the same bits in any user's units.

    Price iterations amplify the last bit of their input, so they run on this.
    """
    quantity = np.where(plant.mean_demand > 0, plant.mean_demand, 1.0)
    in_use = plant.mean_demand > 0
    per_unit = (quantity * in_use)[:, None] / plant.cost_unit
    scaled = {
        "capacity": plant.capacity / plant.load_unit,
        "demand": plant.due / quantity[:, None],
        "setup_cost": plant.setup_cost / plant.cost_unit,
        "holding_cost": arrays.holding_cost * per_unit,
        "unit_cost": arrays.unit_cost * per_unit,
        "unit_time": plant.unit_time * quantity * in_use / plant.load_unit,
        "setup_time": plant.setup_time / plant.load_unit,
        "initial_inventory": np.zeros(plant.items),
    }
    coarse = make_plant(Arrays(**{name: coarsened(values) for name, values in scaled.items()}))
    if with_ordinary_costs(arrays) is not arrays:  # in these units they no longer stand out
        coarse = coarse._replace(mean_holding=coarsened(plant.mean_holding / plant.cost_unit))
    if plant.has_extensions:
        coarse = coarse._replace(
            has_extensions=True,
            has_lot_constraints=plant.has_lot_constraints,
            carry_slots=plant.carry_slots,
            may_wait=plant.may_wait,
            lateness=coarsened(plant.lateness * per_unit),
            max_lot=coarsened(plant.max_lot / quantity[:, None]),
            overtime_cost=coarsened(plant.overtime_cost * plant.load_unit / plant.cost_unit),
            overtime_limit=coarsened(plant.overtime_limit / plant.load_unit),
        )
    if not plant.is_random:
        return coarse
    return coarse._replace(
        is_random=True,
        rate=coarsened(plant.rate * per_unit),
        reach=plant.reach,
        need=coarsened(plant.need / quantity[:, None, None]),
        long_need=coarsened(plant.long_need / quantity[:, None]),
        penalty=coarsened(plant.penalty / plant.cost_unit),
    )


def coarsened(values: Buffer) -> Buffer:
    mantissa, exponent = np.frexp(values)
    return np.ldexp(np.rint(mantissa * 2**24), exponent - 24)
