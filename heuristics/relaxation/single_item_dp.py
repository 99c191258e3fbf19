"""One item's cheapest plan under prices, with backlog, carry-over and a ceiling on lots.

Without backlog and ceilings this is Briskorn's DP2, with what its printed recurrence leaves out:
periods without demand, and a setup that makes nothing and is only there to be carried over.
"""

import math
from typing import NamedTuple

import numpy as np

from ..jit.basics import Buffer, kernel, positive
from ..plant.plant import Plant

#: How a lot gets its setup: its own; one without a lot just before; its own, which is carried on.
OWN, BORROWED, LINKED = range(3)


class Paths(NamedTuple):
    """Items × periods: the least priced cost to the horizon's end, and the choice behind it."""

    #: From a period whose demand is the first not yet made; and the period of the next lot.
    to_go: Buffer
    lot_at: Buffer
    #: From a lot in the period, without its setup or late demand; and the state after it.
    from_lot: Buffer
    lot_end: Buffer
    #: The same with the setup; and which kind that is.
    from_setup: Buffer
    kind: Buffer
    #: The least priced rate of a late unit, with its `Plant.lateness`, from each period on.
    least_late_rate: Buffer


def new_paths(plant: Plant) -> Paths:
    shape = (plant.items, plant.periods + 1) if plant.has_lot_constraints else (1, 1)
    return Paths._make(np.zeros(shape, kind) for kind in (np.float64, np.int64) * 3 + (np.float64,))


@kernel
def priced_rate(plant: Plant, price: Buffer, item: int, period: int) -> float:
    return float(plant.rate[item, period] + price[period] * plant.unit_time[item])


@kernel
def priced_setup(plant: Plant, price: Buffer, item: int, period: int) -> float:
    return float(plant.setup_cost[item, period] + price[period] * plant.setup_time[item])


@kernel
def oversize_cost(plant: Plant, item: int, period: int, lot: float) -> float:
    """A guess at what it costs to make elsewhere the part of a lot that exceeds its ceiling."""
    excess = lot - plant.max_lot[item, period]
    if excess <= 1e-6 * plant.mean_demand[item]:
        return 0.0
    ceiling = max(plant.max_lot[item, period], 0.1 * plant.mean_demand[item])
    holding = plant.mean_holding[item] / plant.mean_demand[item]
    return float(excess * (2.0 * plant.setup_cost[item, period] / ceiling + 2.0 * holding))


@kernel
def waiting_cost(
    plant: Plant,
    price: Buffer,
    from_setup: Buffer,
    item: int,
    period: int,
    waiting: float,
    end: int,
) -> tuple[float, int]:
    """The least cost to go if `waiting` is not made in `period`, and the period that makes it.

    That period comes before `end`.
    """
    best, choice, surcharge = math.inf, plant.periods, 0.0
    for later in range(period + 1, end):
        surcharge += waiting * (plant.lateness[item, later] - plant.lateness[item, later - 1])
        cost = surcharge + waiting * priced_rate(plant, price, item, later)
        waiting += plant.due[item, later]
        cost += from_setup[item, later] + oversize_cost(plant, item, later, waiting)
        if cost < best:
            best, choice = cost, later
    return best, choice


@kernel
def waiting_end(plant: Plant, price: Buffer, paths: Paths, item: int, start: int) -> int:
    """The period from which on waiting costs the demand of `start` more than a lot of its own."""
    due, end = plant.due[item, start], start + 1
    own = priced_setup(plant, price, item, start) + oversize_cost(plant, item, start, due)
    own += due * (priced_rate(plant, price, item, start) + plant.lateness[item, start])
    while end < plant.periods and due * paths.least_late_rate[item, end] <= own:
        end += 1
    return min(end + 1, plant.periods)  # one more, so that rounding decides nothing


@kernel
def choose_lot(plant: Plant, price: Buffer, paths: Paths, item: int, start: int) -> None:
    rate, best, choice = priced_rate(plant, price, item, start), math.inf, start + 1
    for last in range(start, plant.periods):
        extra = (rate - priced_rate(plant, price, item, last)) * plant.due[item, last]
        if last > start and extra > priced_setup(plant, price, item, last):
            break  # a setup of its own is cheaper, for this and any longer lot
        lot = plant.due_before[item, last + 1] - plant.due_before[item, start]
        cost = rate * lot + paths.to_go[item, last + 1] + oversize_cost(plant, item, start, lot)
        if cost < best:
            best, choice = cost, last + 1
    paths.from_lot[item, start], paths.lot_end[item, start] = best, choice


@kernel
def choose_setup(
    plant: Plant, price: Buffer, carry_price: Buffer, paths: Paths, item: int, start: int
) -> None:
    own = priced_setup(plant, price, item, start)
    best, kind = own + paths.from_lot[item, start], OWN
    if plant.carry_slots[start] > 0.0:
        cost = priced_setup(plant, price, item, start - 1) + carry_price[start]
        if cost < own:
            best, kind = cost + paths.from_lot[item, start], BORROWED
    if plant.carry_slots[start + 1] > 0.0:
        cost = own + priced_rate(plant, price, item, start) * plant.due[item, start]
        cost += carry_price[start + 1] + paths.from_lot[item, start + 1]
        if cost < best:
            best, kind = cost, LINKED
    paths.from_setup[item, start], paths.kind[item, start] = best, kind


@kernel
def find_paths(plant: Plant, price: Buffer, carry_price: Buffer, paths: Paths, item: int) -> None:
    """Backwards through the periods. No carry-over's price may be negative."""
    paths.to_go[item, plant.periods], paths.lot_at[item, plant.periods] = 0.0, plant.periods
    paths.least_late_rate[item, plant.periods] = math.inf
    for start in range(plant.periods - 1, -1, -1):
        late_rate = priced_rate(plant, price, item, start) + plant.lateness[item, start]
        paths.least_late_rate[item, start] = min(late_rate, paths.least_late_rate[item, start + 1])
        choose_lot(plant, price, paths, item, start)
        choose_setup(plant, price, carry_price, paths, item, start)
        cost, lot_at, due = math.inf, start, plant.due[item, start]
        if due == 0.0:
            cost, lot_at = paths.to_go[item, start + 1], paths.lot_at[item, start + 1]
        elif plant.may_wait[item] > 0.0:
            end = waiting_end(plant, price, paths, item, start)
            cost, lot_at = waiting_cost(plant, price, paths.from_setup, item, start, due, end)
        if paths.from_setup[item, start] < cost:
            cost, lot_at = paths.from_setup[item, start], start
        paths.to_go[item, start], paths.lot_at[item, start] = cost, lot_at


@kernel
def add_path(plant: Plant, paths: Paths, item: int, load: Buffer, carries: Buffer) -> None:
    """Add the item's cheapest plan to each period's load and count of carry-overs."""
    covered, unit_time = 0, plant.unit_time[item]
    while paths.lot_at[item, covered] < plant.periods:
        start = paths.lot_at[item, covered]
        kind = paths.kind[item, start]
        load[start - 1 if kind == BORROWED else start] += plant.setup_time[item]
        if kind == LINKED:
            start += 1
            early = plant.due_before[item, start] - plant.due_before[item, covered]
            load[start - 1], covered = load[start - 1] + unit_time * early, start
        carries[start] += 0.0 if kind == OWN else 1.0
        end = paths.lot_end[item, start]
        lot = plant.due_before[item, end] - plant.due_before[item, covered]
        load[start], covered = load[start] + unit_time * positive(lot), end


@kernel
def successor_of(paths: Paths, item: int, start: int) -> int:
    """The state after a lot in `start`, or `start` itself where the next lot comes later."""
    if paths.lot_at[item, start] > start:
        return start
    end: int = start + 1 if paths.kind[item, start] == LINKED else paths.lot_end[item, start]
    return end
