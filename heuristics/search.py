"""The anytime search: construct, anneal, and with seconds to spend recombine by MIP."""

import time

import numpy as np

from ..datasets import Instance, NoPlanError
from ..datasets.instance import Arrays, Floats
from .annealer import Budget, anneal
from .constructive import best_construction
from .kernels.patterns import MASK_BITS
from .kernels.plant import make_plant
from .problem import Problem
from .request import Request, Solution
from .requirements import plan_cost
from .rules.builtin import builtin_rule, shipped_rule_for

#: Without a limit the search makes this many moves per item and period, up to a ceiling.
DEFAULT_MOVES_PER_CELL, MOST_DEFAULT_MOVES = 2000, 8_000_000
#: From this time limit on, several annealing runs and a MIP over their setups beat one long run.
SECONDS_FOR_MIP, RUNS_BEFORE_MIP, MIP_SHARE = 1.0, 6, 0.4
#: The MIP's least time where the annealing found no plan.
FALLBACK_SECONDS = 10.0
#: A plant too large for bit masks is improved in parts of this many items and periods.
PART_ITEMS, PART_PERIODS, PART_MOVES_PER_CELL, PART_HEAT = 24, 52, 40, 0.4
#: A cost this close to the bound, relatively, is optimal.
PROVEN = 1e-7


def search(instance: Instance, request: Request) -> Solution:
    problem = Problem(instance.arrays)
    lots = best_construction(problem, request.rule or shipped_rule_for(instance))
    bound = problem.relaxation.lower_bound
    target = bound + PROVEN * abs(bound)
    moves = request.iterations
    if moves is None and request.time_limit is None:
        moves = min(DEFAULT_MOVES_PER_CELL * problem.plant.due.size, MOST_DEFAULT_MOVES)
    random = np.random.default_rng(request.seed % 2**64)
    if max(instance.shape) > MASK_BITS:
        if lots is None:
            lots = best_construction(problem, builtin_rule("priced"), builtin_rule("dixon-silver"))
        if lots is not None:
            lots = _anneal_in_parts(
                problem, lots, Budget(request.seconds_left, moves), random, target
            )
    elif moves is None and (request.time_limit or 0.0) >= SECONDS_FOR_MIP:
        lots = _anneal_and_recombine(instance, problem, lots, request, random, target)
    else:
        lots = _anneal_whole(problem, lots, Budget(request.seconds_left, moves), random, target)
    if lots is None:
        return _fall_back(instance, request, bound)
    return Solution(lots, bound, plan_cost(instance.arrays, lots) <= target)


def _cheaper(arrays: Arrays, lots: Floats | None, other: Floats | None) -> Floats | None:
    if lots is None or other is None:
        return other if lots is None else lots
    return other if plan_cost(arrays, other) < plan_cost(arrays, lots) * (1 - 1e-12) else lots


def _anneal_whole(
    problem: Problem,
    lots: Floats | None,
    budget: Budget,
    random: np.random.Generator,
    target: float,
) -> Floats | None:
    outlook = problem.relaxation
    start = lots if lots is not None else problem.plant.due
    found = anneal(problem.plant, outlook.price, start, budget, random, target=target)
    return _cheaper(problem.arrays, lots, found)


def _anneal_and_recombine(
    instance: Instance,
    problem: Problem,
    lots: Floats | None,
    request: Request,
    random: np.random.Generator,
    target: float,
) -> Floats | None:
    """Anneal several times, then let the MIP choose among the setups of all the results."""
    from .mip import solve_mip

    start, seen = lots, np.zeros(instance.shape, dtype=bool)
    seconds = request.seconds_left * (1 - MIP_SHARE) / RUNS_BEFORE_MIP
    for _ in range(RUNS_BEFORE_MIP):
        found = _anneal_whole(problem, start, Budget(seconds, None), random, target)
        lots = _cheaper(instance.arrays, lots, found)
        if found is not None:
            seen |= found > 0
            if plan_cost(instance.arrays, found) <= target:
                return lots
    if lots is not None:
        try:
            limit = 0.8 * request.seconds_left  # HiGHS overruns a little
            found = solve_mip(instance, time_limit=limit, start=lots, allowed=seen).lots
            lots = _cheaper(instance.arrays, lots, found)
        except NoPlanError:
            pass
    return _anneal_whole(problem, lots, Budget(request.seconds_left, None), random, target)


def _anneal_in_parts(
    problem: Problem, lots: Floats, budget: Budget, random: np.random.Generator, target: float
) -> Floats:
    """Improve a few items over a window of periods at a time, in the capacity left to them."""
    arrays, price = problem.arrays, problem.relaxation.price
    items, periods = lots.shape
    width = periods if periods <= MASK_BITS else PART_PERIODS
    deadline, moves_left = time.perf_counter() + budget.seconds, budget.moves
    free, cost = arrays.capacity - _load(arrays, lots), plan_cost(arrays, lots)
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
        after = anneal(make_plant(part), price[window], before, budget, random, heat=PART_HEAT)
        if after is not None and _cheaper(part, before, after) is after:
            lots[rows, window] = after
            free[window] = part.capacity - _load(part, after)
            cost += plan_cost(part, after) - plan_cost(part, before)
    return lots


def _load(arrays: Arrays, lots: Floats) -> Floats:
    setups = arrays.setup_time[:, None] * (lots > 0)
    return np.asarray((arrays.unit_time[:, None] * lots + setups).sum(axis=0))


def _part(arrays: Arrays, lots: Floats, rows: np.ndarray, window: slice, free: Floats) -> Arrays:
    """Some items in a window, as a plant that starts and ends with the plan's stock."""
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
    return part._replace(capacity=free[window] + _load(part, lots[rows, window]))


def _fall_back(instance: Instance, request: Request, bound: float) -> Solution:
    from .mip import solve_mip

    seconds = max(request.time_limit or 0.0, FALLBACK_SECONDS)
    found = solve_mip(instance, time_limit=seconds, seed=request.seed)
    note = "the search found no plan, so the MIP made this one in time of its own"
    return Solution(found.lots, max(bound, found.lower_bound or 0.0), found.optimal, note)
