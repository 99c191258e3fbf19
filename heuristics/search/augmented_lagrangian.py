"""A plan for many items, straight from the relaxation.

With many items the relaxation's own plans nearly fit capacity, once prices are just right. They
are then better than any construction's, and moving a little production back makes them fit.
"""

import math
import time

import numpy as np

from ...datasets.model.arrays import Floats
from ..direct.prepared import PreparedInstance
from ..plans.costs import Draft, cheaper, plan_load
from ..plant.plant import Plant, coarsened, unit_free
from . import compiled
from .annealing.cooling import Budget
from .price_sweeps import Balance

#: The first and last rise in price for a unit of overload, in holding costs, at 1,000 items.
SOFT, STIFF = 0.0003, 0.005
#: The load that sweeps leave free in each period, in mean demands, tried in turn.
SPARE = (0.0, 1.0, 3.0)
ROUNDS, MOST_SWEEPS = 24, 25
#: One item's turn takes about as long as this many moves of the annealing.
MOVES_PER_TURN = 6


def sized(prepared: PreparedInstance, setups: np.ndarray, price: Floats) -> Draft | None:
    """Lots for the setups, with overflow moved to the cheapest earlier setups."""
    plant = prepared.plant
    rows, periods = np.arange(plant.items), np.arange(plant.periods)
    latest = np.maximum.accumulate(np.where(setups, periods, -1), axis=1)
    lots = np.zeros(setups.shape)
    np.add.at(lots, (rows[:, None], np.maximum(latest, 0)), plant.due)
    over = plan_load(prepared.arrays, lots) - plant.capacity
    for period in reversed(periods[1:].tolist()):
        if over[period] <= 0:
            continue
        earlier = latest[:, period - 1]
        items = np.flatnonzero((lots[:, period] * plant.unit_time > 0) & (earlier >= 0))
        earlier, unit_time = earlier[items], plant.unit_time[items]
        cost = (plant.rate[items, earlier] - plant.rate[items, period]) / unit_time + price[earlier]
        # A setup without a lot takes no time yet, so it is left alone.
        cost[lots[items, earlier] == 0] = math.inf
        order = np.argsort(coarsened(cost * plant.load_unit / plant.cost_unit), kind="stable")
        for place in order.tolist():
            item, target = items[place], earlier[place]
            if over[period] <= plant.tolerance or cost[place] == math.inf:
                break
            quantity = min(lots[item, period], over[period] / unit_time[place])
            lots[item, period] -= quantity
            lots[item, target] += quantity
            over[period] -= quantity * unit_time[place]
            over[period] -= 0.0 if lots[item, period] else plant.setup_time[item]
            over[target] += quantity * unit_time[place]
    return Draft(lots) if (over <= plant.tolerance).all() else None


def _start(coarse: Plant, prepared: PreparedInstance) -> Balance:
    plant = prepared.plant
    return Balance(
        price=coarsened(prepared.relaxation.price * plant.load_unit / plant.cost_unit),
        augmented_price=np.zeros(plant.periods),
        excess=-coarse.capacity,
        load=np.full(plant.due.shape, -1.0),
        to_go=np.zeros((plant.items, plant.periods + 1)),
        successor=np.zeros(plant.due.shape, dtype=np.int64),
    )


def balanced(prepared: PreparedInstance, budget: Budget) -> tuple[Draft | None, float]:
    """The cheapest plan that any round could size, and the best lower bound met."""
    plant, started = prepared.plant, time.perf_counter()
    coarse = unit_free(prepared.arrays, plant)
    work, best, first_sweep = _start(coarse, prepared), None, time.perf_counter()
    bound = compiled.balance(coarse, plant, work, 0.0, 1)
    if budget.moves is None:
        sweeps = int(budget.seconds / ROUNDS / (time.perf_counter() - first_sweep) * 2)
    else:
        sweeps = budget.moves // (ROUNDS * MOVES_PER_TURN * plant.items)
    unit = (float(coarse.mean_holding.mean()) + 0.01) * math.sqrt(1000 / plant.items)
    spare = 0.0
    for number in range(ROUNDS):
        if time.perf_counter() > started + budget.seconds:
            break
        work.excess[:] += SPARE[number % len(SPARE)] - spare
        spare, stiffness = SPARE[number % len(SPARE)], SOFT * (STIFF / SOFT) ** (number / ROUNDS)
        found = compiled.balance(
            coarse, plant, work, unit * stiffness, min(max(sweeps, 1), MOST_SWEEPS)
        )
        bound, best = (
            max(bound, found),
            cheaper(prepared.arrays, best, sized(prepared, work.load >= 0, work.augmented_price)),
        )
    return best, bound
