"""Lagrangian prices of capacity, and each item's outlook under them.

With a price on each period's capacity the items decouple into Wagner-Whitin problems. The best
prices give a lower bound. Plans near those prices, averaged, almost fit capacity and so tell a
rule what load to expect from an item, whichever period its next lot falls in.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...datasets.arrays import Arrays
from .basics import Buffer, kernel, positive, ratio, views
from .paths import Paths, add_path, find_paths, new_paths, successor_of
from .plant import Plant, cycle_extra, idle_cost, overtime_profit, surplus, unit_free

ASCENT_STEPS, SAMPLES = 120, 64
#: How far prices stray from the best ones while plans are sampled.
JITTER = 0.3
#: In the price search a carry-over weighs as much as this many mean demands of capacity.
CARRY_WEIGHT = 3.0


class Outlook(NamedTuple):
    """What the relaxation knows. A state is the first period whose demand is not yet made."""

    #: Cost per unit of capacity in each period.
    price: Buffer
    #: The least priced cost from each state to the horizon's end, at `Plant.rate`.
    to_go: Buffer
    #: The load expected in each period from each state: items × states × periods.
    load: Buffer
    #: The share of sampled plans with a setup in each period.
    setup_share: Buffer
    #: What sampled plans have made by the end of each period, on average.
    made: Buffer
    #: Only an estimate under random demand, uncertain setup times or ceilings on lots.
    lower_bound: float
    #: Under lot rules: the price of a carry-over into each period, and two tables of `Paths`.
    carry_price: Buffer
    from_lot: Buffer
    from_setup: Buffer


class Pricing(NamedTuple):
    """Work space of the price search."""

    #: How many prices there are: those of capacity, and after them any of carry-overs.
    prices: int
    price: Buffer
    best_price: Buffer
    direction: Buffer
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
def relax_lot_rules(plant: Plant, work: Pricing, paths: Paths) -> float:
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
    if plant.has_floor and place < plant.periods and plant.overtime_limit[place] > 0.0:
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
    if plant.has_lot_rules:
        bound += relax_lot_rules(plant, work, paths)
    for item in range(0 if plant.has_lot_rules else plant.items):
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
    return bound - relax_overtime(plant, work) if plant.has_floor else bound


@kernel
def ascend(plant: Plant, work: Pricing, paths: Paths) -> None:
    """Deflected subgradient steps, whose length grows while they succeed and shrinks otherwise."""
    best = relax(plant, work, paths)
    holding = 0.0
    for item in range(plant.items):
        holding += plant.mean_holding[item]
    length = 0.25 * (holding / plant.items + 0.1)
    for step in range(ASCENT_STEPS):
        squares = 0.0
        for period in range(work.prices):
            slope = 0.7 * work.direction[period] + 0.3 * work.excess[period]
            if slope < 0.0 and work.price[period] <= 0.0:
                slope = 0.0
            work.direction[period] = slope
            squares += slope * slope
        if squares == 0.0 and step == 0:
            return
        scale = ratio(length, math.sqrt(squares))
        for period in range(work.prices):
            work.price[period] = stepped(plant, work, period, scale * work.direction[period])
        bound = relax(plant, work, paths)
        if bound > best:
            best = bound
            length *= 1.1
            for period in range(work.prices):
                work.best_price[period] = work.price[period]
        else:
            length *= 0.9


@kernel
def vote(plant: Plant, work: Pricing, paths: Paths, item: int) -> None:
    on_path = 0
    for start in range(plant.periods):
        # Choices off the plan's own path count little, but give every state an outlook.
        weight, end = 1.0 if start == on_path else 0.03125, work.successor[item, start]
        if plant.has_lot_rules:
            end, lot_at = successor_of(paths, item, start), paths.lot_at[item, start]
            if start < lot_at < plant.periods:  # the demand waits, so it is no part of any lot
                work.load[item, start, lot_at] += weight
        work.votes[item, start, end] += weight
        if start == on_path:
            on_path = max(end, start + 1)


@kernel
def sample(plant: Plant, work: Pricing, paths: Paths) -> None:
    """Count the items' choices while steps of one length circle the best prices."""
    for period in range(work.prices):
        work.price[period] = work.best_price[period]
    holding = 0.0
    for item in range(plant.items):
        holding += plant.mean_holding[item]
    gain = JITTER * math.sqrt(holding / plant.items) / plant.mean_capacity
    for _ in range(SAMPLES):
        relax(plant, work, paths)
        for item in range(plant.items):
            vote(plant, work, paths, item)
        for period in range(work.prices):
            work.price[period] = stepped(plant, work, period, gain * work.excess[period])


@kernel
def expect_loads(plant: Plant, work: Pricing, item: int) -> None:
    """Turn one item's votes into shares, and those into the load expected from each state."""
    for start in range(plant.periods - 1, -1, -1):
        total = 0.0
        for end in range(start, plant.periods + 1):
            total += work.votes[item, start, end]
        for period in range(start + 1, plant.periods if plant.has_lot_rules else 0):
            work.load[item, start, period] *= plant.unit_time[item] * plant.due[item, start] / total
        for end in range(start, plant.periods + 1):
            if work.votes[item, start, end] > 0.0:
                share = work.votes[item, start, end] / total
                work.votes[item, start, end] = share
                if end > start:
                    work.load[item, start, start] += share * lot_load(plant, item, start, end)
                if plant.is_random and start < end < plant.periods:
                    relief = plant.unit_time[item] * surplus(plant, item, start, end)
                    work.load[item, start, end] -= share * relief
                following = max(end, start + 1)
                for period in range(following, plant.periods):
                    work.load[item, start, period] += share * work.load[item, following, period]


@kernel
def expect_lots(plant: Plant, work: Pricing, item: int) -> None:
    """Follow one item's shares from the first period on."""
    for start in range(plant.periods + 1):
        work.visits[start] = 1.0 if start == 0 else 0.0
    made = 0.0
    for start in range(plant.periods):
        work.visits[start + 1] += work.visits[start] * work.votes[item, start, start]
        for end in range(start + 1, plant.periods + 1):
            flow = work.visits[start] * work.votes[item, start, end]
            work.visits[end] += flow
            work.setup_share[item, start] += flow
            made += flow * (plant.due_before[item, end] - plant.due_before[item, start])
        work.made[item, start] = made


@kernel
def find_prices(coarse: Plant, plant: Plant, work: Pricing, paths: Paths) -> float:
    """Fill `work` and return the lower bound, which is computed on the exact data."""
    coarse_view, plant_view, view = views(coarse), views(plant), views(work)
    ascend(coarse_view, view, views(paths))
    sample(coarse_view, view, views(paths))
    for item in range(plant.items):
        expect_loads(plant_view, view, item)
        expect_lots(plant_view, view, item)
    for period in range(work.prices):
        view.price[period] = view.best_price[period] * plant.cost_unit / plant.load_unit
        is_capacity = coarse.has_floor and period < plant.periods
        if is_capacity and view.best_price[period] == coarse_view.overtime_cost[period]:
            view.price[period] = plant_view.overtime_cost[period]  # or rounding would cross it
    return relax(plant_view, view, views(paths))


def look_ahead(
    arrays: Arrays,
    plant: Plant,
    solver: Callable[[Plant, Plant, Pricing, Paths], float] = find_prices,
    *,
    cautious: bool = True,
) -> Outlook:
    """Price the plant's capacity, with `find_prices` or its compiled twin.

    With setup times, a plan that falls behind needs more setups and falls further behind. So
    `cautious` prices leave room for one more setup a period, which weakens the bound a little.
    """
    items, periods = plant.items, plant.periods
    spare = plant.setup_time.mean() * (np.arange(periods) > 0) if cautious else 0.0
    capacity = plant.capacity - np.minimum(spare, 0.1 * plant.capacity)
    prices, paths = 2 * periods if plant.carry_slots.any() else periods, new_paths(plant)
    work = Pricing(
        prices=prices,
        price=np.zeros(prices),
        best_price=np.zeros(prices),
        direction=np.zeros(prices),
        excess=np.zeros(prices),
        carry_price=np.zeros(periods + 1),
        carries=np.zeros(periods + 1),
        to_go=np.zeros((items, periods + 1)),
        successor=np.zeros((items, periods), dtype=np.int64),
        votes=np.zeros((items, periods, periods + 1)),
        visits=np.zeros(periods + 1),
        load=np.zeros((items, periods + 1, periods)),
        setup_share=np.zeros((items, periods + 1)),
        made=np.zeros((items, periods)),
    )
    bound = solver(unit_free(arrays, plant._replace(capacity=capacity)), plant, work, paths)
    return Outlook(
        price=work.price[:periods],
        to_go=paths.to_go if plant.has_lot_rules else work.to_go,
        load=work.load,
        setup_share=work.setup_share,
        made=work.made,
        lower_bound=bound,
        carry_price=work.carry_price,
        from_lot=paths.from_lot,
        from_setup=paths.from_setup,
    )


def no_outlook(plant: Plant) -> Outlook:
    """A stand-in for rules that read no price, so that they do not pay for any."""
    items, periods = plant.items, plant.periods
    table = np.zeros((items, periods + 1))
    return Outlook(table[0], table, np.zeros((1, 1, 1)), table, table, 0.0, table[0], table, table)
