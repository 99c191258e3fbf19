"""Prices that must rise over many periods: before a season, or where setups cost only time."""

import numpy as np
import pytest
from plants import assert_same_lots, in_other_units
from scipy import sparse
from scipy.optimize import linprog

from lotsmith.datasets import generate
from lotsmith.fitness import check
from lotsmith.heuristics import builtin_rule, solve
from lotsmith.heuristics.relaxation import duals as prices


def seasonal(seed, items, **traits):
    return generate("seasonal", seed=seed, items=items, periods=52, load=0.9, **traits)[0]


def best_possible_bound(arrays):
    """The linear relaxation of the facility-location model, which the best prices attain."""
    items, periods = arrays.demand.shape
    short = np.cumsum(arrays.demand, axis=1) - arrays.initial_inventory[:, None]
    demand = np.diff(np.maximum(short, 0), prepend=0)
    opening_stock_cost = (arrays.holding_cost * np.maximum(-short, 0)).sum()
    item, made, due = np.nonzero(np.tri(periods).T * demand[:, None, :])
    held = np.cumsum(arrays.holding_cost, axis=1) - arrays.holding_cost
    rate = arrays.unit_cost[item, made] + held[item, due] - held[item, made]
    quantity, shares = demand[item, due], np.arange(len(item))

    def matrix(values, rows, height):
        return sparse.csr_array((values, (rows, shares)), shape=(height, len(item)))

    ones, cells = np.ones(len(item)), items * periods
    setup_load = sparse.kron(arrays.setup_time[None, :], sparse.eye(periods))
    limits = sparse.bmat(
        [
            [sparse.eye(len(item)), -matrix(ones, item * periods + made, cells).T],
            [matrix(quantity * arrays.unit_time[item], made, periods), setup_load],
        ]
    )
    covers = sparse.hstack(
        [matrix(ones, item * periods + due, cells), sparse.csr_array((cells, cells))]
    )
    relaxation = linprog(
        np.concatenate([rate * quantity, arrays.setup_cost.ravel()]),
        A_ub=limits,
        b_ub=np.concatenate([0 * ones, arrays.capacity]),
        A_eq=covers,
        b_eq=(demand > 0).ravel(),
    )
    return relaxation.fun + opening_stock_cost


@pytest.mark.parametrize("setup_times", [False, True])
def test_the_bound_reaches_the_linear_relaxation(setup_times):
    instance = seasonal(6, items=8, setup_times=setup_times)
    best = best_possible_bound(instance.arrays)
    assert 0.999 * best < solve(instance, iterations=1).lower_bound <= best * (1 + 1e-9)


def test_a_rules_bound_nears_the_linear_relaxation_where_setups_cost_only_time():
    shares = [
        solve(instance, method="priced").lower_bound / best_possible_bound(instance.arrays)
        for instance in generate("time-only", count=8, seed=1, items=10, periods=15, load=0.75)
    ]
    assert np.mean(shares) > 0.997 and max(shares) <= 1 + 1e-9


@pytest.mark.parametrize("seed", [2, 6, 7])
def test_one_construction_keeps_up_with_a_season_far_above_capacity(monkeypatch, seed):
    instance = seasonal(seed, items=200, setup_times=True)
    arrays = instance.arrays
    assert (arrays.unit_time @ arrays.demand > 1.09 * arrays.capacity).any()
    plan = solve(instance, method="priced")
    assert check(instance, plan).feasible
    monkeypatch.setattr(prices, "COUPLING", 0.0)
    with_plain_steps = solve(instance, method="priced")
    assert plan.cost < 1.06 * plan.lower_bound < with_plain_steps.cost


def test_units_change_no_setup():
    instance = seasonal(6, items=8, setup_times=True)
    other = in_other_units(instance, 1 / 3, [7, 0.01], 60)
    first, second = (solve(each, method="evolved").array > 0 for each in (instance, other))
    assert (first == second).all()


def test_the_export_finds_the_same_prices():
    assert_same_lots(builtin_rule("small"), [seasonal(6, items=4, setup_times=True)])
