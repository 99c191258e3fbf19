import numpy as np
import pytest
from plants import TWO_ITEMS

from lotsmith.datasets import InputError, Instance, Plan
from lotsmith.fitness import Violation, check
from lotsmith.fitness.checking.checker import checked_costs

PLANT = Instance(**TWO_ITEMS)
GOOD = [[60, 0, 40], [20, 30, 0]]


def test_costs_worked_by_hand():
    checked = check(PLANT, Plan(lots=GOOD))
    assert checked.feasible
    assert (checked.setup_cost, checked.holding_cost, checked.cost) == (300, 30, 330)


def test_unit_costs_and_opening_stock_count():
    item = {"demand": [5, 5], "setup_cost": [7, 9], "holding_cost": 2, "unit_cost": [1, 3]}
    instance = Instance(capacity=9, items=[{**item, "initial_inventory": 8}])
    assert check(instance, Plan(lots=[[0, 2]])).cost == 3 * 2 + 9 + 2 * 3


def test_a_shortage_names_item_and_period():
    checked = check(PLANT, Plan(lots=[[60, 0, 40], [20, 29.99999, 0]]))
    assert not checked.feasible
    assert checked.violations == (Violation("demand", "W3", "B", pytest.approx(1e-5)),)


def test_any_positive_lot_takes_its_setup_time():
    items = [item.replace(setup_time=10) for item in PLANT.items]
    instance = PLANT.replace(items=items, capacity=[100, 100, 59])
    assert check(instance, Plan(lots=GOOD)).feasible
    checked = check(instance, Plan(lots=[[60, 0, 40], [20, 30, 1e-12]]))
    assert checked.violations == (Violation("capacity", "W3", None, pytest.approx(1)),)


def test_a_plan_of_another_shape_is_bad_input():
    with pytest.raises(InputError, match="1 items and 3 periods"):
        check(PLANT, Plan(lots=GOOD[:1]))


def test_a_stack_prices_only_its_feasible_plans():
    over, short, negative = (
        [[60, 0, 40], [50, 0, 0]],
        [[60, 0, 0], GOOD[1]],
        [[70, -10, 40], GOOD[1]],
    )
    stack = np.array([GOOD, over, short, negative, np.full((2, 3), np.nan)])
    assert checked_costs(PLANT.arrays, stack).tolist() == [330] + [np.inf] * 4
