"""The prices of the relaxation, and what each item expects to do under them.

Plans near the best prices, averaged, almost fit capacity. So they tell a rule what load to expect
from an item, whichever period its next lot falls in.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...datasets.model.arrays import Arrays
from ..jit.basics import Buffer, kernel, views
from ..plant.plant import Plant, surplus, unit_free
from .relaxation import Pricing, ascend, lot_load, relax, stepped
from .single_item_dp import Paths, new_paths, successor_of

SAMPLES = 64
#: How far prices stray from the best ones while plans are sampled.
JITTER = 0.3
#: Up to this many periods, coupled steps raise the bound a little but give no better plans.
#: Where setups cost only time, prices are high throughout, and plain steps do not get there.
SHORT_HORIZON, COUPLING = 30, 16.0


class Duals(NamedTuple):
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
    #: With lot constraints: the price of a carry-over into each period, and tables of `Paths`.
    carry_price: Buffer
    from_lot: Buffer
    from_setup: Buffer


@kernel
def vote(plant: Plant, work: Pricing, paths: Paths, item: int) -> None:
    on_path = 0
    for start in range(plant.periods):
        # Choices off the plan's own path count little, but give every state an expected load.
        weight, end = 1.0 if start == on_path else 0.03125, work.successor[item, start]
        if plant.has_lot_constraints:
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
        for period in range(start + 1, plant.periods if plant.has_lot_constraints else 0):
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
        is_capacity = coarse.has_extensions and period < plant.periods
        if is_capacity and view.best_price[period] == coarse_view.overtime_cost[period]:
            view.price[period] = plant_view.overtime_cost[period]  # or rounding would cross it
    return relax(plant_view, view, views(paths))


def find_duals(
    arrays: Arrays,
    plant: Plant,
    solver: Callable[[Plant, Plant, Pricing, Paths], float] = find_prices,
    *,
    cautious: bool = True,
) -> Duals:
    """Price the plant's capacity, with `find_prices` or its compiled twin.

    With setup times, a plan that falls behind needs more setups and falls further behind. So
    `cautious` prices leave room for one more setup a period, which weakens the bound a little.
    """
    items, periods = plant.items, plant.periods
    spare = plant.setup_time.mean() * (np.arange(periods) > 0) if cautious else 0.0
    spare *= 0.5 if plant.is_time_only else 1.0  # there all that is left free is paid in stock
    capacity = plant.capacity - np.minimum(spare, 0.1 * plant.capacity)
    prices, paths = 2 * periods if plant.carry_slots.any() else periods, new_paths(plant)
    work = Pricing(
        prices=prices,
        coupling=COUPLING if periods > SHORT_HORIZON or plant.is_time_only else 0.0,
        price=np.zeros(prices),
        best_price=np.zeros(prices),
        direction=np.zeros(prices),
        smoothed=np.zeros(prices),
        pull=np.zeros(periods),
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
    return Duals(
        price=work.price[:periods],
        to_go=paths.to_go if plant.has_lot_constraints else work.to_go,
        load=work.load,
        setup_share=work.setup_share,
        made=work.made,
        lower_bound=bound,
        carry_price=work.carry_price,
        from_lot=paths.from_lot,
        from_setup=paths.from_setup,
    )


def no_duals(plant: Plant) -> Duals:
    """A stand-in for rules that read no price, so that they do not pay for any."""
    items, periods = plant.items, plant.periods
    table = np.zeros((items, periods + 1))
    return Duals(table[0], table, np.zeros((1, 1, 1)), table, table, 0.0, table[0], table, table)
