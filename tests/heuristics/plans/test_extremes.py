"""Numbers that stand for "never" and "no limit", and items of very different size."""

import numpy as np
import pytest
from extreme_plants import extreme_plant
from plants import assert_same_lots

from lotsmith.datasets import Instance, Item, Plan, generate
from lotsmith.fitness import check
from lotsmith.heuristics import builtin_rule, solve
from lotsmith.heuristics.plans.extremes import is_extreme, tamed


def plant(capacity, *items, **fields):
    defaults = {"setup_cost": 100, "holding_cost": 1}
    return Instance(capacity=capacity, items=[Item(**defaults | item) for item in items], **fields)


@pytest.mark.parametrize(
    ("instance", "lots", "kind"),
    [
        (plant([50, 1e30], {"demand": [40, 20]}), [60, 0], "capacity"),
        (plant([0, 1e9], {"demand": [0, 5]}), [1e-3, 5], "capacity"),
        (plant(1e30, {"demand": [2, 1e12]}), [0, 1e12 + 2], "demand"),
        (plant(1e30, {"demand": [2, 1e12], "max_lot": [3, 1e30]}), [5, 1e12], "max_lot"),
    ],
)
def test_one_huge_row_excuses_no_other_in_the_checker(instance, lots, kind):
    assert [v.kind for v in check(instance, Plan(lots=[lots])).violations] == [kind]


def test_rounding_is_not_charged_at_a_prohibitive_cost():
    instance = plant(10, {"demand": [0.1, 0.2, 0.4], "holding_cost": [1, 1, 1e30]})
    assert check(instance, Plan(lots=[[0.7 + 1e-16, 0, 0]])).cost == pytest.approx(101)
    assert check(instance, Plan(lots=[[0.701, 0, 0]])).cost == pytest.approx(1e27)


@pytest.mark.parametrize("method", ["search", "mip"])
@pytest.mark.parametrize(
    ("instance", "optimum"),
    [
        # Lots of 40 and 50, as neither of the first two periods holds 60.
        (plant([50, 50, 1e30], {"demand": [30, 30, 30]}), 240),
        (plant(500, {"demand": [10, 200, 10], "setup_cost": [100, 999999999, 100]}), 320),
        (plant(500, {"demand": [10, 20, 10], "holding_cost": [1, 1e30, 1]}), 220),
        # The small item finds the second period full, and is made in the first.
        (plant([5, 3e7], {"demand": [0, 3e7]}, {"demand": [0, 0.002], "holding_cost": 50}), 200.1),
        # A setup that cannot be avoided must not make the others count for nothing.
        (
            plant(500, {"demand": [1, 0, 0], "setup_cost": 999999999}, {"demand": [5, 5, 5]}),
            1e9 + 114,
        ),
        (
            plant(
                0, {"demand": [7, 3], "unit_time": 1.1}, overtime_cost=2, overtime_limit=[7.7, 3.3]
            ),
            222,
        ),
    ],
)
def test_optima_worked_by_hand(instance, optimum, method):
    plan = solve(instance, method=method)
    assert plan.optimal
    assert check(instance, plan).cost == pytest.approx(optimum, rel=1e-12)


@pytest.mark.parametrize("never", [999999999, 1e30])
@pytest.mark.parametrize("field", ["setup_cost", "holding_cost", "unit_cost"])
def test_a_prohibitive_cost_that_a_good_plan_avoids_leaves_the_search_as_good(field, never):
    (instance,) = generate("trigeiro", seed=3, items=10, load=0.75, setup_times=False)
    good = solve(instance, iterations=200_000)
    stock = np.cumsum(good.array - instance.arrays.demand, axis=1)
    is_unused = np.abs(stock) < 1e-9 if field == "holding_cost" else good.array == 0
    costs = np.where(is_unused & (np.arange(20) % 3 == 1), never, getattr(instance.arrays, field))
    items = [item.replace(**{field: row}) for item, row in zip(instance.items, costs, strict=True)]
    found = solve(instance.replace(items=items), iterations=200_000)
    assert 0.95 * good.cost < found.lower_bound <= good.cost
    assert found.cost < 1.01 * good.cost


def test_taming_raises_no_cost_and_is_done_at_once():
    for seed in range(200):
        arrays = Instance(**extreme_plant(seed)).arrays
        once = tamed(arrays)
        twice = tamed(once)
        for name in ("capacity", "setup_cost", "holding_cost", "unit_cost", "setup_time"):
            assert (getattr(once, name) <= getattr(arrays, name)).all()
            assert np.array_equal(getattr(once, name), getattr(twice, name))


def test_ordinary_plants_are_left_alone():
    for instance in generate("trigeiro", count=5) + generate("tempelmeier-kirste", count=5):
        assert tamed(instance.arrays) is instance.arrays
        assert not is_extreme(instance.arrays)


def test_an_export_treats_extreme_numbers_alike():
    plants = [Instance(**extreme_plant(seed)) for seed in range(60)]
    plain = [p for p in plants if not p.is_stochastic and not p.full_capacity_lots]
    assert_same_lots(builtin_rule("priced"), plain)


def test_a_small_stock_is_priced_exactly_beside_a_huge_demand():
    instance = plant(1e30, {"demand": [0, 1e9, 0.003], "holding_cost": [0, 1e12, 0]})
    cost = check(instance, Plan(lots=[[0.003, 1e9, 0]])).cost
    assert cost == pytest.approx(200 + 3e9, rel=1e-9)
