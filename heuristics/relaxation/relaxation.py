"""The Lagrangian relaxation of capacity and carry-overs, and the search for its best prices.

With a price on each period's capacity the items decouple into Wagner-Whitin problems. Any prices
give a lower bound.
"""

import math
from typing import NamedTuple

from ..jit.basics import Buffer, kernel, positive, ratio
from ..plant.plant import Plant, cycle_extra, idle_cost, overtime_profit, surplus
from .single_item_dp import Paths, add_path, find_paths

ASCENT_STEPS = 120
#: In the price search a carry-over weighs as much as this many mean demands of capacity.
CARRY_WEIGHT = 3.0


class Pricing(NamedTuple):
    """Work space of the price search."""

    #: How many prices there are: those of capacity, and after them any of carry-overs.
    prices: int
    #: How strongly a step moves the prices of neighbouring periods together.
    coupling: float
    price: Buffer
    best_price: Buffer
    direction: Buffer
    #: The direction after `smooth`, and the multipliers of its elimination.
    smoothed: Buffer
    pull: Buffer
    excess: Buffer
    carry_price: Buffer
    carries: Buffer
    to_go: Buffer
    #: The state after each state's best lot; the same state where its period is best left idle.
    successor: Buffer
    #: How often each successor was best: items × states × states.
    votes: Buffer
    visits: Buffer
    load: Buffer
    setup_share: Buffer
    made: Buffer


@kernel
def plan_item(plant: Plant, item: int, price: Buffer, to_go: Buffer, successor: Buffer) -> None:
    """Wagner-Whitin, backwards, for one item that pays for capacity."""
    unit_time, setup_time = plant.unit_time[item], plant.setup_time[item]
    rates, setup_cost, due, due_before = plant.rate, plant.setup_cost, plant.due, plant.due_before
    periods, is_random = plant.periods, plant.is_random
    leniency = 1.5 if is_random else 1.0  # longer cycles may need less safety stock
    to_go[item, periods] = 0.0
    for start in range(periods - 1, -1, -1):
        rate = rates[item, start] + price[start] * unit_time
        opening = setup_cost[item, start] + price[start] * setup_time
        opening -= rate * due_before[item, start]
        best, choice = to_go[item, start + 1] + idle_cost(plant, item, start), start
        for last in range(start if is_random else plant.next_due[item, start], periods):
            extra = (rate - rates[item, last] - price[last] * unit_time) * due[item, last]
            own_setup = setup_cost[item, last] + price[last] * setup_time
            if last > start and extra > leniency * own_setup:
                break  # a setup of its own is cheaper, for this and any longer lot
            cost = opening + rate * due_before[item, last + 1] + to_go[item, last + 1]
            if is_random:
                cost += rate * surplus(plant, item, start, last + 1)
                cost += cycle_extra(plant, price, item, start, last + 1)
            choice = last + 1 if cost < best else choice
            best = cost if cost < best else best
        to_go[item, start], successor[item, start] = best, choice


@kernel
def lot_load(plant: Plant, item: int, start: int, end: int) -> float:
    quantity = plant.due_before[item, end] - plant.due_before[item, start]
    quantity += surplus(plant, item, start, end)
    load: float = plant.setup_time[item] + plant.unit_time[item] * quantity
    return load


@kernel
def relax_lot_constraints(plant: Plant, work: Pricing, paths: Paths) -> float:
    """The items' priced costs, less what the carry-overs would fetch."""
    cost, weight = 0.0, CARRY_WEIGHT * plant.load_unit
    for period in range(work.prices - plant.periods):
        work.carry_price[period] = weight * work.price[plant.periods + period]
        work.carries[period] = -plant.carry_slots[period]
        cost -= work.carry_price[period] * plant.carry_slots[period]
    for item in range(plant.items):
        find_paths(plant, work.price, work.carry_price, paths, item)
        add_path(plant, paths, item, work.excess, work.carries)
        cost += paths.to_go[item, 0]
    for period in range(work.prices - plant.periods):
        work.excess[plant.periods + period] = weight * work.carries[period]
    return cost


@kernel
def relax_overtime(plant: Plant, work: Pricing) -> float:
    """Work all overtime that pays, and what is needed where it breaks even. Returns the profit."""
    profit = 0.0
    for period in range(plant.periods):
        profit += overtime_profit(plant, work.price, period)
        if work.price[period] > plant.overtime_cost[period]:
            work.excess[period] -= plant.overtime_limit[period]
        elif work.price[period] == plant.overtime_cost[period]:
            work.excess[period] -= min(positive(work.excess[period]), plant.overtime_limit[period])
    return profit


@kernel
def stepped(plant: Plant, work: Pricing, place: int, step: float) -> float:
    """A price after a step, which stops at the cost of overtime, as the bound has a kink there."""
    before = work.price[place]
    after = positive(before + step)
    if plant.has_extensions and place < plant.periods and plant.overtime_limit[place] > 0.0:
        kink: float = plant.overtime_cost[place]
        if min(before, after) < kink < max(before, after):
            return kink
    return after


@kernel
def relax(plant: Plant, work: Pricing, paths: Paths) -> float:
    """The lower bound at the current prices. Leaves each period's overload in `excess`."""
    bound = plant.base_cost
    for period in range(plant.periods):
        work.excess[period] = -plant.capacity[period]
        bound -= work.price[period] * plant.capacity[period]
    if plant.has_lot_constraints:
        bound += relax_lot_constraints(plant, work, paths)
    for item in range(0 if plant.has_lot_constraints else plant.items):
        plan_item(plant, item, work.price, work.to_go, work.successor)
        bound += work.to_go[item, 0]
        start = 0
        while start < plant.periods:
            end = work.successor[item, start]
            if end > start:
                work.excess[start] += lot_load(plant, item, start, end)
                if plant.is_random and end < plant.periods:
                    work.excess[end] -= plant.unit_time[item] * surplus(plant, item, start, end)
            start = max(end, start + 1)
    return bound - relax_overtime(plant, work) if plant.has_extensions else bound


@kernel
def is_pinned(plant: Plant, work: Pricing, period: int) -> bool:
    """Whether the price rests at zero, or at the cost of overtime that is only partly used."""
    if work.price[period] <= 0.0:
        return bool(work.direction[period] <= 0.0)
    return bool(plant.has_extensions and work.excess[period] == 0.0)


@kernel
def smooth(plant: Plant, work: Pricing) -> None:
    """Spread the direction over neighbouring periods, by a tridiagonal solve.

    Load answers to differences of price. Before a season, prices must therefore rise along a
    ramp of many periods, which plain steps build far too slowly.
    """
    coupling, pull, carried = work.coupling, 0.0, 0.0
    for period in range(plant.periods):
        if coupling > 0.0 and is_pinned(plant, work, period):
            pull, carried = 0.0, 0.0
        else:
            neighbours = 2.0 if 0 < period < plant.periods - 1 else 1.0
            pivot = 1.0 + coupling * (neighbours - pull)
            pull, carried = coupling / pivot, (work.direction[period] + coupling * carried) / pivot
        work.pull[period], work.smoothed[period] = pull, carried
    for period in range(plant.periods - 2, -1, -1):
        work.smoothed[period] += work.pull[period] * work.smoothed[period + 1]
    for place in range(plant.periods, work.prices):  # or carry-overs would take the whole step
        work.smoothed[place] = work.direction[place] / (1.0 + coupling)


@kernel
def ascend(plant: Plant, work: Pricing, paths: Paths) -> None:
    """Deflected subgradient steps, whose length grows while they succeed and shrinks otherwise."""
    best = relax(plant, work, paths)
    holding = 0.0
    for item in range(plant.items):
        holding += plant.mean_holding[item]
    length = 0.25 * (holding / plant.items + 0.1)
    for step in range(ASCENT_STEPS):
        for period in range(work.prices):
            slope = 0.7 * work.direction[period] + 0.3 * work.excess[period]
            if slope < 0.0 and work.price[period] <= 0.0:
                slope = 0.0
            work.direction[period] = slope
        smooth(plant, work)
        squares = 0.0
        for period in range(work.prices):
            squares += work.smoothed[period] * work.smoothed[period]
        if squares == 0.0 and step == 0:
            return
        scale = ratio(length, math.sqrt(squares))
        for period in range(work.prices):
            work.price[period] = stepped(plant, work, period, scale * work.smoothed[period])
        bound = relax(plant, work, paths)
        if bound > best:
            best = bound
            length *= 1.1
            for period in range(work.prices):
                work.best_price[period] = work.price[period]
        else:
            length *= 0.9
