"""`static-dynamic` for one item: python benchmarks/static_dynamic.py enumeration|speed

The enumeration shares no code with the method. It tries every set of setup periods, and finds the
levels of each by a numerical search on sampled demand.
"""

import sys
import time
from itertools import combinations

import numpy as np
from common import print_table
from scipy.optimize import minimize

from lotsmith.datasets import Instance, Item
from lotsmith.fitness import simulate_policy
from lotsmith.heuristics import policy

CASES, PATHS = 10, 4000


def item_of(periods: int, seed: int) -> Item:
    random = np.random.default_rng([periods, seed])
    mean = random.uniform(5, 200, periods).round()
    return Item(
        demand=mean,
        demand_sd=random.choice([0.1, 0.2, 0.3]) * mean,
        setup_cost=float(random.choice([100, 225, 900])),
        holding_cost=1,
        backlog_cost=float(random.choice([2, 5, 10])),
    )


def sampled_cost(levels, setups: tuple[int, ...], item: Item, demands: np.ndarray) -> float:
    stock, cost, level_of = np.zeros(PATHS), 0.0, dict(zip(setups, levels, strict=True))
    for period, demand in enumerate(demands):
        if period in level_of:
            cost += item.setup_cost * np.count_nonzero(stock < level_of[period])
            stock = np.maximum(stock, level_of[period])
        stock = stock - demand
        cost += np.maximum(item.holding_cost * stock, -item.backlog_cost * stock).sum()
    return cost / PATHS


def enumerated(item: Item, demands: np.ndarray) -> float:
    best, periods = sampled_cost([], (), item, demands), range(len(demands))
    for setups in (each for count in periods for each in combinations(periods, count + 1)):
        start, options = np.add.reduceat(item.demand, setups), {"xatol": 0.5, "fatol": 0.05}
        if item.setup_cost * (len(setups) - 1) < best:
            given = setups, item, demands
            best = min(
                best, minimize(sampled_cost, start, given, "Nelder-Mead", options=options).fun
            )
    return best


def gap(item: Item) -> float:
    luck = np.random.default_rng(0).standard_normal((PATHS // 2, len(item.demand)))
    demands = np.maximum(item.demand + np.vstack([luck, -luck]) * item.demand_sd, 0)
    instance = Instance(capacity=1e9, items=[item])
    result = simulate_policy(instance, policy(instance, "static-dynamic"), demands=demands[:, None])
    return 100 * (result.cost.mean / enumerated(item, demands.T.copy()) - 1)


def enumeration() -> None:
    rows = []
    for periods in (4, 6):
        gaps = [gap(item_of(periods, seed)) for seed in range(CASES)]
        rows.append([periods, CASES, f"{np.mean(gaps):.2f}", f"{max(gaps):.2f}"])
    print_table(["periods", "cases", "mean % above enumeration", "worst %"], rows)


def speed() -> None:
    def seconds(item: Item) -> float:
        started = time.process_time()
        policy(Instance(capacity=1e9, items=[item]), "static-dynamic")
        return time.process_time() - started

    seconds(item_of(4, 0))  # which loads the modules
    times = {n: [seconds(item_of(n, seed)) for seed in range(CASES)] for n in (30, 60, 120)}
    rows = [[n, f"{np.mean(each):.2f}", f"{max(each):.2f}"] for n, each in times.items()]
    print_table(["periods", "mean seconds of CPU", "most"], rows)


if __name__ == "__main__":
    for part in sys.argv[1:] or ("enumeration", "speed"):
        {"enumeration": enumeration, "speed": speed}[part]()
