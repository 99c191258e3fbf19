"""Annealing a plant that is too large for bit masks, a few items and periods at a time."""

import time

import numpy as np

from ..datasets.arrays import Arrays, Floats
from .annealer import Budget, anneal
from .costs import Draft, cheaper, plan_cost, plan_load
from .kernels.patterns import MASK_BITS
from .problem import Problem

PART_ITEMS, PART_PERIODS, PART_MOVES_PER_CELL = 58, 52, 8
#: The share of the usual temperatures, as a part's plan is good already.
PART_HEAT = 0.05


def anneal_in_parts(
    problem: Problem, lots: Floats, budget: Budget, random: np.random.Generator, target: float
) -> Floats:
    """Each part is improved in the capacity that the rest of the plan leaves it."""
    arrays, price = problem.arrays, problem.relaxation.price
    items, periods = lots.shape
    if arrays.risk and periods > MASK_BITS:
        return lots  # what a cycle needs depends on all periods before it, so no window can be cut
    width = periods if periods <= MASK_BITS else PART_PERIODS
    deadline, moves_left = time.perf_counter() + budget.seconds, budget.moves
    free, cost = arrays.capacity - plan_load(arrays, lots), plan_cost(arrays, lots)
    while cost > target and moves_left != 0 and (seconds := deadline - time.perf_counter()) > 0:
        rows = np.sort(random.choice(items, min(items, PART_ITEMS), replace=False))
        first = int(np.clip(random.integers(-width // 2, periods - width // 2), 0, periods - width))
        window = slice(first, first + width)
        part, before = _part(arrays, lots, rows, window, free), lots[rows, window]
        moves = PART_MOVES_PER_CELL * before.size
        if moves_left is not None:
            moves = min(moves, moves_left)
            moves_left -= moves
        budget = Budget(seconds, moves)
        after = anneal(Problem(part).plant, price[window], before, budget, random, heat=PART_HEAT)
        if after is not None and cheaper(part, Draft(before), after) is after:
            lots[rows, window] = after.lots
            free[window] = part.capacity - plan_load(part, *after)
            cost += plan_cost(part, *after) - plan_cost(part, before)
    return lots


def _part(arrays: Arrays, lots: Floats, rows: np.ndarray, window: slice, free: Floats) -> Arrays:
    """Some items in a window, as a plant that starts and ends with the plan's stock."""
    if arrays.risk:
        whole = arrays.of_items(rows)
        return whole._replace(capacity=free + plan_load(whole, lots[rows]))
    change = np.cumsum(lots[rows] - arrays.demand[rows], axis=1)
    stock = arrays.initial_inventory[rows, None] + np.pad(change, ((0, 0), (1, 0)))
    noise = 1e-13 * arrays.demand[rows].sum(axis=1, keepdims=True)
    stock = np.where(stock > noise, stock, 0.0)
    demand = arrays.demand[rows, window].copy()
    demand[:, -1] += stock[:, window.stop]
    part = Arrays(
        capacity=free[window],
        demand=demand,
        setup_cost=arrays.setup_cost[rows, window],
        holding_cost=arrays.holding_cost[rows, window],
        unit_cost=arrays.unit_cost[rows, window],
        unit_time=arrays.unit_time[rows],
        setup_time=arrays.setup_time[rows],
        initial_inventory=stock[:, window.start],
    )
    return part._replace(capacity=free[window] + plan_load(part, lots[rows, window]))
