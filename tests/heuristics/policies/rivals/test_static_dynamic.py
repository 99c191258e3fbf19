"""Fixed setup periods with order-up-to levels, against trying every schedule."""

from itertools import product

import numpy as np
import pytest
from scipy.optimize import minimize

from lotsmith.datasets import Instance, Item
from lotsmith.fitness import simulate_policy
from lotsmith.heuristics import policy


def sampled_cost(levels, periods, item, capacity, demands):
    stock, cost = np.full(len(demands), item.initial_inventory), 0.0
    level_of = dict(zip(periods, levels, strict=True))
    for period, demand in enumerate(demands.T):
        lots = np.clip(level_of.get(period, -np.inf) - stock, 0, capacity)
        stock = stock + lots - demand
        held = np.maximum(item.holding_cost * stock, -item.backlog_cost * stock)
        cost += (item.setup_cost * (lots > 0) + item.unit_cost * lots + held).mean()
    return cost


@pytest.mark.parametrize("seed", range(4))
def test_one_item_agrees_with_enumeration(seed):
    random = np.random.default_rng(seed)
    mean = random.choice([5, 40, 80, 150], 4).astype(float)
    item = Item(
        demand=mean,
        demand_sd=0.3 * mean,
        setup_cost=float(random.choice([40, 150])),
        holding_cost=1,
        backlog_cost=float(random.choice([4, 15])),
        unit_cost=seed % 2,
        initial_inventory=30 * seed,
    )
    capacity = 130 if seed == 2 else 1e6
    luck = random.standard_normal((1000, 4))
    demands = np.maximum(mean * (1 + 0.3 * np.vstack([luck, -luck])), 0)
    best = sampled_cost([], [], item, capacity, demands)
    for flags in list(product([0, 1], repeat=4))[1:]:
        periods = np.flatnonzero(flags)
        start, given = 1.2 * np.add.reduceat(mean, periods), (periods, item, capacity, demands)
        options = {"xatol": 0.5, "fatol": 0.05}
        best = min(best, minimize(sampled_cost, start, given, "Nelder-Mead", options=options).fun)
    instance = Instance(capacity=capacity, items=[item])
    result = simulate_policy(instance, policy(instance, "static-dynamic"), demands=demands[:, None])
    assert result.cost.mean == pytest.approx(best, rel=0.01)


def test_a_level_is_lowered_where_that_often_saves_the_setup():
    mean = np.array([197, 23, 48, 161, 32, 24])
    item = Item(demand=mean, demand_sd=0.3 * mean, setup_cost=100, holding_cost=1, backlog_cost=2)
    luck = np.random.default_rng(0).standard_normal((2000, 6))
    demands = np.maximum(mean * (1 + 0.3 * np.vstack([luck, -luck])), 0)
    # The best of all schedules, as benchmarks/static_dynamic.py finds it.
    best = sampled_cost([242, 26, 195, 39], [0, 1, 3, 4], item, 1e6, demands)
    instance = Instance(capacity=1e6, items=[item])
    result = simulate_policy(instance, policy(instance, "static-dynamic"), demands=demands[:, None])
    assert result.cost.mean == pytest.approx(best, rel=0.005)


def test_setups_keep_to_their_periods_and_lots_fill_up_to_a_level():
    item = Item(demand=[50] * 120, demand_sd=10, setup_cost=200, holding_cost=1, backlog_cost=10)
    made = policy(Instance(capacity=1e4, items=[item]), "static-dynamic")
    lots = np.array([made.decide_many(period, [[0], [-70]])[:, 0] for period in range(120)])
    setups = lots[:, 0] > 0
    assert setups.sum() == 40 and not lots[~setups].any()
    assert lots[setups, 1] - lots[setups, 0] == pytest.approx(70)
