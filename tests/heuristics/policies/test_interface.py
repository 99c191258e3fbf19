import numpy as np
import pytest

from lotsmith.datasets import InputError, Instance, Item
from lotsmith.heuristics import Policy, policy

ITEM = Item(demand=[5, 5, 5], demand_sd=1, setup_cost=9, holding_cost=1, backlog_cost=9)
PLANT = Instance(capacity=30, items=[ITEM.replace(name="A"), ITEM.replace(name="B")])


class UpToTen(Policy):
    def _decide(self, period, stocks):
        stocks -= 10 + period
        return np.maximum(-stocks, 0.0)


def test_one_decision_is_a_row_of_many_and_leaves_the_stock_alone():
    rule, stocks = UpToTen(PLANT, "up to ten"), np.array([[4.0, 20.0], [-2.0, 0.0]])
    assert rule.decide_many(1, stocks).tolist() == [[7, 0], [13, 11]]
    assert rule.decide(np.int64(1), (4, 20)).tolist() == [7, 0]
    assert stocks.tolist() == [[4, 20], [-2, 0]]


@pytest.mark.parametrize("period", [-1, 3, 1.0, "1", True, None])
def test_a_period_outside_the_horizon_is_refused(period):
    with pytest.raises(InputError, match="period: should be a whole number from 0 to 2"):
        UpToTen(PLANT, "up to ten").decide(period, [0, 0])


@pytest.mark.parametrize("stock", [[1], [1, 2, 3], 4, [[1, 2]], ["1", "2"], [1, None], [1, [2]]])
def test_stock_of_the_wrong_shape_is_refused(stock):
    with pytest.raises(InputError, match="one number for each of the 2 items"):
        UpToTen(PLANT, "up to ten").decide(0, stock)


@pytest.mark.parametrize("value", [np.nan, np.inf, -1e31])
def test_stock_that_is_not_finite_names_its_item(value):
    with pytest.raises(InputError, match="item 'B': should be a finite number"):
        UpToTen(PLANT, "up to ten").decide(0, [0, value])


def test_an_unknown_method_is_refused():
    with pytest.raises(InputError, match="unknown policy method 'lucky'"):
        policy(PLANT, "lucky")
