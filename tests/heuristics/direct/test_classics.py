"""The classics against textbook versions in plain Python, which share no code with the kernels."""

from fractions import Fraction

import numpy as np
import pytest
from plants import TWO_ITEMS

from lotsmith.datasets import Instance, generate
from lotsmith.fitness import check
from lotsmith.heuristics import Rule, solve
from lotsmith.heuristics.rules.builtin import ABC_ORDERS, ABC_TESTS, abc_variants


def textbook_dixon_silver(instance):
    """In exact fractions, for constant costs, no opening stock and no setup times."""
    exact = np.vectorize(lambda value: Fraction(str(value)), otypes=[object])
    a = instance.arrays
    demand, capacity, use = exact(a.demand), exact(a.capacity), exact(a.unit_time)
    setup, holding = exact(a.setup_cost[:, 0]), exact(a.holding_cost[:, 0])
    items, periods = instance.shape
    left, lots = demand.copy(), demand * 0

    def next_due(item):
        return next((p for p in range(now + 1, periods) if left[item, p]), None)

    def shortages():
        return np.cumsum(use @ left[:, now + 1 :] - capacity[now + 1 :])

    def index(item, quantity):
        due = next_due(item)
        cover = due - now + 1 - left[item, due] / demand[item, due]
        cost = setup[item] + held[item]
        after = (cost + holding[item] * quantity * (due - now)) / (
            cover + quantity / demand[item, due]
        )
        return ((cost / cover if lots[item, now] else 0) - after) / (use[item] * quantity)

    def make(item, due, quantity):
        lots[item, now] += quantity
        left[item, due] -= quantity
        held[item] += holding[item] * quantity * (due - now)

    for now in range(periods):
        held = [0] * items
        for item in range(items):
            make(item, now, left[item, now])
        while True:
            free, offers = capacity[now] - use @ lots[:, now], []
            for item in range(items):
                if lots[item, now] and (due := next_due(item)):
                    owed = max([0, *shortages()[: due - now - 1]])
                    if use[item] * left[item, due] <= free - owed:
                        offers.append((index(item, left[item, due]), -item))
            if not offers or max(offers)[0] < 0:
                break
            item = -max(offers)[1]
            make(item, next_due(item), left[item, next_due(item)])
        while short := [(p, s) for p, s in enumerate(shortages(), now + 1) if s > 0]:
            first_short, shortage = short[0]
            sizes = {
                item: min(left[item, due], shortage / use[item])
                for item in range(items)
                if (due := next_due(item)) and due <= first_short
            }
            item = max(sizes, key=lambda item: (index(item, sizes[item]), -item))
            make(item, next_due(item), sizes[item])
    return lots.astype(float)


@pytest.mark.parametrize(
    "instance",
    generate("trigeiro", count=25, seed=11, setup_times=False, items=8),
    ids=lambda i: i.name,
)
def test_dixon_silver_as_method_and_as_typed_rule_is_the_textbook_heuristic(instance):
    typed = Rule(rank="period_gain / load", extend="period_gain", repair="period_gain / load")
    expected = textbook_dixon_silver(instance)
    assert solve(instance, method="dixon-silver").array == pytest.approx(expected)
    assert solve(instance, rule=typed).array == pytest.approx(expected)


@pytest.mark.parametrize(
    ("test", "lots"),
    [
        # Holding the later demands from period 1 costs 60, 20, 90 and 160.
        ("Silver-Meal", [120, 0, 0, 70, 0]),
        ("least unit cost", [110, 0, 80, 0, 0]),
        ("least total cost", [120, 0, 0, 70, 0]),
        ("absolute cost", [150, 0, 0, 0, 40]),
    ],
)
def test_abc_stopping_tests_worked_by_hand(test, lots):
    item = {"demand": [50, 60, 10, 30, 40], "setup_cost": 100, "holding_cost": 1}
    rule = Rule(extend=ABC_TESTS[test], heuristic="abc", sweep="east")
    assert solve(Instance(capacity=999, items=[item]), rule=rule).lots == (tuple(lots),)


@pytest.mark.parametrize(
    ("sweep", "first_lots"),
    [("east", [40, 10, 10]), ("south", [20, 20, 20]), ("south-east", [30, 20, 10])],
)
def test_abc_sweeps_share_a_period_as_documented(sweep, first_lots):
    items = [
        {"demand": [10] * 4, "setup_cost": cost, "holding_cost": 1} for cost in (900, 800, 700)
    ]
    rule = Rule(rank="setup_cost", extend="1", heuristic="abc", sweep=sweep)
    assert solve(Instance(capacity=60, items=items), rule=rule).array[:, 0].tolist() == first_lots


def test_abc_is_the_best_of_72_different_variants():
    assert len(set(abc_variants())) == len(ABC_ORDERS) * len(ABC_TESTS) * 3 == 72
    for instance in [Instance(**TWO_ITEMS), *generate("unequal", count=2, setup_times=False)]:
        costs = [check(instance, solve(instance, rule=rule)).cost for rule in abc_variants()]
        assert solve(instance, method="abc").cost == pytest.approx(min(costs))


@pytest.mark.parametrize("method", ["dixon-silver", "abc"])
def test_the_classics_plan_every_public_file_without_setup_times(trigeiro, method):
    for instance in trigeiro.values():
        plain = instance.without_setup_times()
        assert check(plain, solve(plain, method=method)).feasible, instance.name
