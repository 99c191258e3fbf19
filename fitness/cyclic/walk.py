"""The independent walk through stock levels. It shares no code with what makes schedules."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...datasets import InputError
from ...datasets.errors import suggest
from ...datasets.model.arrays import Floats
from ...datasets.model.cyclic import CyclicInstance, Rates, Schedule
from ...datasets.model.short_repr import short_repr

#: Stock may be off by this share of an item's turnover in one cycle.
TOLERANCE = 1e-8


class Walk(NamedTuple):
    """Each item's stock wherever its slope changes. Realizations add a first axis to all fields."""

    cycle_time: Floats
    #: Both items × turning points.
    moments: Floats
    stock: Floats
    #: All three per unit of time.
    setup_cost: Floats
    holding_cost: Floats
    backlog_cost: Floats
    #: By item: whether it runs short without a backlog cost, and starts or ends with wrong stock.
    runs_short: NDArray[np.bool_]
    starts_wrong: NDArray[np.bool_]
    ends_wrong: NDArray[np.bool_]
    has_negative_time: bool

    @property
    def cost(self) -> Floats:
        return self.setup_cost + self.holding_cost + self.backlog_cost

    @property
    def feasible(self) -> bool:
        faults = self.runs_short | self.starts_wrong | self.ends_wrong
        return not (self.has_negative_time or faults.any())


def _turning_points(lots: Sequence[int], items: int) -> NDArray[np.int64]:
    """For each item: time 0, the start and end of each of its runs, and the cycle's end.

    They are given as numbers of setups, runs and idle times gone by. The last one fills each row.
    """
    points = [[0] for _ in range(items)]
    for lot, item in enumerate(lots):
        points[item] += (3 * lot + 1, 3 * lot + 2)
    width = max(map(len, points)) + 1
    return np.array([row + [3 * len(lots)] * (width - len(row)) for row in points])


def walk(
    rates: Rates, lots: Sequence[int], run_times: Floats, idle_times: Floats, initial: Floats
) -> Walk:
    items = np.asarray(lots)
    phases = np.zeros((*run_times.shape[:-1], 3 * len(items) + 1))
    phases[..., 1::3] = rates.setup_time[..., items]
    phases[..., 2::3], phases[..., 3::3] = run_times, idle_times
    clock, points = phases.cumsum(axis=-1), _turning_points(lots, len(rates.setup_cost))
    moments, cycle_time = clock[..., points], clock[..., -1]
    spans = moments[..., 1:] - moments[..., :-1]
    made = np.where(points % 3 == 2, phases[..., points], 0.0) * rates.production_rate[:, None]
    taken = rates.demand_rate[..., None] * moments
    stock = initial[..., None] + made.cumsum(axis=-1) - taken

    def mean_above_zero(level: Floats) -> Floats:
        # A straight line is above zero for the share of its span that its ends have above it.
        above, size = np.maximum(level, 0.0), np.abs(level)
        height = above[..., :-1] + above[..., 1:]
        share = height / np.maximum(size[..., :-1] + size[..., 1:], 1e-300)
        area = (height * share * spans).sum(axis=-1) / 2
        return np.asarray(area / cycle_time[..., None])

    margin = TOLERANCE * (taken[..., -1] + np.abs(initial))
    final = np.where(np.isnan(rates.final_inventory), initial, rates.final_inventory)
    return Walk(
        cycle_time,
        moments,
        stock,
        setup_cost=rates.setup_cost[items].sum() / cycle_time,
        holding_cost=(mean_above_zero(stock) * rates.holding_cost).sum(axis=-1),
        backlog_cost=(mean_above_zero(-stock) * rates.backlog_cost).sum(axis=-1),
        runs_short=(stock.min(axis=-1) < -margin) & (rates.backlog_cost == 0),
        starts_wrong=np.abs(initial - rates.initial_inventory) > margin,
        ends_wrong=~(np.abs(stock[..., -1] - final) <= margin),
        has_negative_time=bool(phases.min() < 0),
    )


@dataclass(frozen=True, kw_only=True)
class ScheduleCheck:
    """What a schedule really costs per unit of time, and every constraint that it breaks."""

    #: Whether the schedule breaks no constraint.
    feasible: bool
    #: The sum of all setup, run and idle times, in the instance's unit of time.
    cycle_time: float
    #: The sum of the three costs below. Each is per unit of time.
    cost: float
    #: Paid for the setups.
    setup_cost: float
    #: Paid for the stock.
    holding_cost: float
    #: Paid for the demand that is late.
    backlog_cost: float
    #: A sentence for each broken constraint.
    violations: tuple[str, ...]

    __repr__ = short_repr


def walk_schedule(instance: CyclicInstance, schedule: Schedule) -> Walk:
    places = {name: place for place, name in enumerate(instance.item_names)}
    for name in (*schedule.sequence, *schedule.initial_inventory):
        if name not in places:
            raise InputError(f"the schedule has the unknown item {name!r}; {suggest(name, places)}")
    lots, rates = [places[name] for name in schedule.sequence], instance.rates()
    if not rates.setup_time[lots].sum() + sum(schedule.run_times) + sum(schedule.idle_times) > 0:
        raise InputError("the schedule's setup, run and idle times should add up to more than 0")
    initial = np.array([schedule.initial_inventory.get(name, 0.0) for name in places])
    return walk(rates, lots, np.array(schedule.run_times), np.array(schedule.idle_times), initial)


def check_schedule(instance: CyclicInstance, schedule: Schedule) -> ScheduleCheck:
    """Walk through the stock levels of a cyclic schedule, to find its feasibility and cost.

    Args:
        instance: The cyclic instance, whose nominal data is used.
        schedule: The schedule. Its own cost and cycle time are not trusted.

    Returns:
        The cycle time, the costs per unit of time, and every constraint that is broken.

    Raises:
        InputError: The schedule names an unknown item, or takes no time.
    """
    path = walk_schedule(instance, schedule)
    violations = ["a run time or an idle time is negative"] if path.has_negative_time else []
    for place, name in enumerate(instance.item_names):
        stock = path.stock[place]
        given = instance.items[place].given_stock or (stock[0], stock[0])
        if path.runs_short[place]:
            moment = path.moments[place, stock.argmin()]
            violations.append(f"item {name!r} is short by {-stock.min():.6g} at time {moment:.6g}")
        if path.starts_wrong[place]:
            violations.append(f"item {name!r} starts with {stock[0]:.6g}, not {given[0]:.6g}")
        if path.ends_wrong[place]:
            violations.append(f"item {name!r} ends with {stock[-1]:.6g}, not {given[1]:.6g}")
    return ScheduleCheck(
        feasible=path.feasible,
        cycle_time=float(path.cycle_time),
        cost=float(path.cost),
        setup_cost=float(path.setup_cost),
        holding_cost=float(path.holding_cost),
        backlog_cost=float(path.backlog_cost),
        violations=tuple(violations),
    )
