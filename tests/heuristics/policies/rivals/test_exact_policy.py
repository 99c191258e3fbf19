"""The joint dynamic program, against a plain recursion and against stored optima."""

import csv
from functools import cache
from itertools import product

import numpy as np
import pytest
from scipy.stats import binom

from lotsmith.datasets import InputError, Instance, Item, read
from lotsmith.fitness import simulate_policy
from lotsmith.heuristics import policy


def outcomes(item, lot):
    if chance := item.interruption_chance:
        return [(k, (1 - chance) ** k * (chance if k < lot else 1)) for k in range(lot + 1)]
    return [(k, p) for k, p in enumerate(binom.pmf(range(lot + 1), lot, item.yield_)) if p]


def expected_cost(instance, choices):
    """By every outcome of yield, with the best of the `choices(period, stocks)` in each state."""
    items, chances = instance.items, cache(lambda row, lot: outcomes(instance.items[row], lot))

    @cache
    def arrived(period, stocks):
        left = tuple(stock - item.demand[period] for stock, item in zip(stocks, items, strict=True))
        pairs = zip(left, items, strict=True)
        cost = sum(max(item.holding_cost * x, -item.backlog_cost * x) for x, item in pairs)
        return cost + value(period + 1, left)

    def cost_of(period, stocks, lots):
        load = sum(q + i.setup_time * (q > 0) for q, i in zip(lots, items, strict=True))
        if load > instance.capacity + (instance.overtime_limit or 0):
            return np.inf
        cost = sum(i.setup_cost * (q > 0) for q, i in zip(lots, items, strict=True))
        cost += (instance.overtime_cost or 0) * max(load - instance.capacity, 0)
        for (a, p), (b, q) in product(chances(0, lots[0]), chances(1, lots[1])):
            cost += p * q * arrived(period, (stocks[0] + a, stocks[1] + b))
        return cost

    @cache
    def value(period, stocks):
        if period == instance.shape[1]:
            return 0.0
        return min(cost_of(period, stocks, lots) for lots in choices(period, stocks))

    return value(0, (0, 0))


@pytest.mark.parametrize(
    ("losses", "fields"),
    [
        ({}, {}),
        ({"yield": 0.7}, {}),
        ({"interruption_chance": 0.15}, {}),
        ({"yield": 0.7}, {"overtime_cost": 2, "overtime_limit": 2}),
    ],
)
def test_it_costs_what_a_plain_recursion_finds(losses, fields):
    costs = {"holding_cost": 1, "backlog_cost": 6}
    items = [
        Item(demand=[2, 1, 3], setup_cost=4, setup_time=1, **costs, **losses),
        Item(demand=[1, 3, 2], setup_cost=5, **costs),
    ]
    instance = Instance(capacity=6, items=items, **fields)
    made = policy(instance, "exact")
    best = expected_cost(instance, lambda *_: product(range(9), repeat=2))
    own = expected_cost(instance, lambda *state: [tuple(map(round, made.decide(*state)))])
    assert own == pytest.approx(best, rel=1e-3)


def test_one_period_is_a_newsvendor():
    item = Item(demand=[100], demand_sd=20, setup_cost=30, holding_cost=1, backlog_cost=9)
    made = policy(Instance(capacity=500, items=[item]), "exact")
    assert made.decide(0, [12.3])[0] == pytest.approx(100 + 1.2816 * 20 - 12.3, abs=0.5)
    assert made.decide(0, [-300])[0] == pytest.approx(425.6, abs=0.5)
    assert made.decide(0, [120])[0] == 0


@pytest.mark.parametrize("name", ["items2-4", "items2-8"])
def test_it_agrees_with_the_stored_optimum(benchmarks, name):
    folder = benchmarks / "policies"
    with (folder / "references.csv").open(encoding="utf-8") as file:
        optimum = next(float(r["optimum"]) for r in csv.DictReader(file) if r["instance"] == name)
    instance = read(folder / f"{name}.json")
    luck = np.random.default_rng(7).standard_normal((200, *instance.shape))
    demands = instance.arrays.demand + instance.arrays.risk.demand_sd * np.vstack([luck, -luck])
    result = simulate_policy(instance, policy(instance, "exact"), demands=np.maximum(demands, 0))
    assert result.cost.mean == pytest.approx(optimum, rel=0.005)


def test_three_items_are_refused():
    item = Item(demand=[5], demand_sd=1, setup_cost=1, holding_cost=1, backlog_cost=2)
    with pytest.raises(InputError, match="one or two items, got 3"):
        policy(Instance(capacity=20, items=[item] * 3), "exact")
