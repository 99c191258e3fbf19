"""The simulator of policies, against sums by hand, known distributions and the checker."""

from collections import deque

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from lotsmith.datasets import InputError, Instance, Item, Plan
from lotsmith.fitness import DecisionError, check, compare_policies, simulate_policy


class Fixed:
    def __init__(self, lots):
        self.lots = np.array(lots, dtype=float)

    def decide(self, period, stock):
        return self.lots[:, period]

    def decide_many(self, period, stocks):
        return np.tile(self.lots[:, period], (len(stocks), 1))


class UpTo:
    def __init__(self, level, below):
        self.level, self.below = level, below

    def decide(self, period, stock):
        return np.where(stock < self.below, self.level - stock, 0.0)


def plant(item=(), **fields):
    own = {"demand": [10, 10, 10], "demand_sd": 2, "setup_cost": 50, "holding_cost": 1}
    own |= {"backlog_cost": 4} | dict(item)
    return Instance(items=[Item(**own)], **{"capacity": 100} | fields)


def test_a_path_by_hand():
    instance = plant({"unit_cost": 2, "initial_inventory": 5})
    result = simulate_policy(instance, Fixed([[10, 0, 12]]), demands=[[[8, 12, 10]]])
    # The closing stocks are 7, -5 and -3.
    assert result.cost == (100 + 44 + 7 + 32, None)
    assert result.cost_parts["backlog_cost"] == 32
    assert result.service["fill_rate"][0].mean == pytest.approx(22 / 30)
    assert result.service["delta"][0].mean == pytest.approx(1 - 8 / 58)
    assert result.service["no_stockout"][0].mean == 0
    assert result.waiting[0] == pytest.approx([22 / 30, 5 / 30])
    assert result.unserved[0] == pytest.approx(0.1)
    assert result.mean_wait[0] == pytest.approx(5 / 27)
    assert "whole horizon" in result.to_dict()["notes"][0]


@pytest.mark.parametrize("service", ["fill_rate", "delta", "no_stockout"])
@pytest.mark.parametrize("max_wait", [0, 1])
def test_a_fixed_plan_costs_and_serves_what_the_checker_expects(service, max_wait):
    item = {"demand": [100] * 4, "demand_sd": 20, "yield": 0.9, "service_level": 0.5}
    item |= {"setup_time": 20, "setup_time_cv": 0.5, "max_wait": max_wait}
    instance = plant(item, capacity=230, service=service, overtime_cost=3)
    lots = [[140, 0, 215, 110]]
    expected = check(instance, Plan(lots=lots))
    result = simulate_policy(instance, Fixed(lots), paths=20_000)
    assert abs(result.cost.mean - expected.cost) < 2 * result.cost.margin
    assert result.cost_parts["overtime_cost"] == pytest.approx(expected.overtime_cost, rel=0.05)
    mean, margin = result.service[service][0]
    assert abs(mean - expected.service[0]) < 2 * margin < 0.02
    assert result.setup_variation == 0 and result.setups.mean == 3


@settings(max_examples=60, derandomize=True, deadline=None)
@given(st.lists(st.tuples(st.integers(0, 9), st.integers(0, 12)), min_size=1, max_size=7))
def test_waiting_times_are_those_of_a_queue_of_units(periods):
    demand, lots = zip(*periods, strict=True)
    queue, stock, waits = deque(), 0, np.zeros(len(periods))
    for period, (wanted, lot) in enumerate(periods):
        queue.extend([period] * wanted)
        stock += lot
        while queue and stock:
            waits[period - queue.popleft()] += 1
            stock -= 1
    result = simulate_policy(plant({"demand": demand}), Fixed([lots]), demands=[[demand]])
    found = np.pad(result.waiting[0], (0, len(periods) - result.waiting.shape[1]))
    assert found * sum(demand) == pytest.approx(waits)
    assert result.unserved[0] * sum(demand) == pytest.approx(len(queue))


def test_interrupted_yield_loses_the_rest_of_the_lot():
    instance = plant({"demand": [0], "demand_sd": 0, "interruption_chance": 0.1})
    good = simulate_policy(instance, Fixed([[5.7]]), paths=20_000).costs - 50
    chances = [0.9**k * 0.1 for k in range(5)] + [0.9**5]
    assert (
        stats.chisquare(np.bincount(good.astype(int)), np.multiply(chances, 20_000)).pvalue > 0.01
    )


@pytest.mark.parametrize("losses", [{"yield": 0.7}, {"interruption_chance": 0.05}])
def test_policies_share_their_luck(losses):
    instance = plant({"demand": [0], "demand_sd": 0} | losses)
    small, large = (simulate_policy(instance, Fixed([[lot]]), paths=300).costs for lot in (20, 21))
    assert set(large - small) == {0, 1}
    assert (simulate_policy(instance, Fixed([[20]]), paths=7).costs == small[:7]).all()


def test_demand_is_cut_at_zero():
    instance = plant({"demand": [0], "demand_sd": 10, "backlog_cost": 1})
    cost = simulate_policy(instance, Fixed([[0]]), paths=5000).cost
    assert abs(cost.mean - 10 * stats.norm.pdf(0)) < 2 * cost.margin


def test_setup_variation_is_the_share_of_setups_that_another_path_lacks():
    demands = [[[20, 0, 0]], [[0, 20, 0]]]
    result = simulate_policy(plant(), UpTo(20, below=5), demands=demands)
    assert result.setup_chance.tolist() == [[1, 0.5, 0.5]]
    assert result.setup_variation == 0.25


@pytest.mark.parametrize(
    ("instance", "lot", "message"),
    [
        (plant({"setup_time": 5}), 96, "period 2 exceeds its capacity by 1"),
        (plant(overtime_cost=1, overtime_limit=10), 112, "exceeds its overtime limit by 2"),
        (plant({"max_lot": 30}), 33, "exceeds its max_lot by 3"),
        (plant(), -1, "one lot from 0"),
        (plant(), np.nan, "one lot from 0"),
    ],
)
def test_a_decision_that_cannot_be_made_is_refused(instance, lot, message):
    with pytest.raises(DecisionError, match=message):
        simulate_policy(instance, Fixed([[0, lot, 0]]), paths=2)


def test_missed_levels_and_late_certain_demand_are_named():
    level, certain = plant({"service_level": 0.9}), plant({"demand_sd": 0, "backlog_cost": 0})
    for instance in level, certain:
        assert simulate_policy(instance, Fixed([[0, 25, 10]]), paths=99).missed == ("1",)
        assert simulate_policy(instance, Fixed([[25, 0, 10]]), paths=99).missed == ()


def test_the_comparison_is_a_paired_test():
    result = compare_policies(plant(), {"a": UpTo(22, 8), "b": UpTo(22, 9)}, paths=80)
    other = "a" if result.best == "b" else "b"
    costs = [result.simulations[name].costs for name in (other, result.best)]
    assert result.differences[other].cost.mean > 0
    assert result.differences[other].p_value == pytest.approx(stats.ttest_rel(*costs).pvalue)
    assert result.differences[result.best] == ((0, 0), 1)


@pytest.mark.parametrize(
    ("options", "field"),
    [
        ({"paths": 0}, "paths"),
        ({"paths": 10**9}, "paths"),
        ({"paths": 2.5}, "paths"),
        ({"seed": "x"}, "seed"),
        ({"demands": [[1, 2, 3]]}, "demands"),
        ({"demands": [[[1, -2, 3]]]}, "demands"),
        ({"demands": [[["1", "2", "3"]]]}, "demands"),
        ({"demands": np.ones((2, 1, 3)), "paths": 3}, "paths"),
    ],
)
def test_bad_arguments_are_named(options, field):
    with pytest.raises(InputError) as error:
        simulate_policy(plant(), UpTo(20, 5), **options)
    assert error.value.field == field


def test_a_field_that_is_not_simulated_is_refused():
    with pytest.raises(InputError, match="cannot honour carry_over"):
        simulate_policy(plant(carry_over=True), UpTo(20, 5))
