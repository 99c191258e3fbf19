"""Waiting times as a service measure of fixed plans."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lotsmith.datasets import InfeasibleError, InputError, Instance, Item, Plan
from lotsmith.datasets.model.fields import SERVICES
from lotsmith.fitness import check, simulate
from lotsmith.heuristics import solve
from lotsmith.heuristics.plans.feasibility import broken_constraint


def plant(max_wait, service="fill_rate", capacity=1000, **changes):
    own = {"demand": [100, 80, 120, 90, 110, 100, 70, 130], "demand_sd": 20, "setup_cost": 300}
    own |= {"holding_cost": 1, "service_level": 0.95, "max_wait": max_wait} | changes
    return Instance(capacity=capacity, service=service, items=[Item(**own)])


def test_certain_demand_by_hand():
    def served(max_wait):
        instance = plant(max_wait, demand=[10, 10, 10, 10], demand_sd=0)
        return check(instance, Plan(lots=[[5, 0, 0, 30]])).service[0]

    # Five units wait for three periods, ten for two and ten for one. Five are never served.
    assert [served(wait) * 40 for wait in (0, 1, 2, 3, 99)] == pytest.approx([10, 20, 30, 35, 35])


@pytest.mark.parametrize("service", SERVICES)
@pytest.mark.parametrize("max_wait", [1, 2])
def test_the_default_plan_keeps_the_level_and_simulation_confirms_it(service, max_wait):
    instance = plant(max_wait, service, **{"yield": 0.9})
    plan = solve(instance, iterations=2000)
    checked = check(instance, plan)
    assert checked.feasible and checked.cost == pytest.approx(plan.cost)
    assert plan.lower_bound is None and not plan.optimal
    assert plan.cost < 0.9 * solve(plant(0, service, **{"yield": 0.9}), iterations=2000).cost
    simulated = simulate(instance, plan, runs=20_000)
    assert simulated.service[0].mean == pytest.approx(checked.service[0], abs=0.006)
    assert simulated.cost.mean == pytest.approx(checked.cost, rel=0.01)


@pytest.mark.parametrize("method", ["priced", "abc", "shortest-path", "piecewise-mip"])
def test_other_methods_plan_for_it_too(method):
    instance = plant(1, demand=[100, 80, 120, 90])
    assert check(instance, solve(instance, method=method)).feasible


def test_a_rule_alone_refuses_it():
    with pytest.raises(InputError, match=r"cannot honour max_wait.*use the method"):
        solve(plant(1), method="evolved")


def test_a_dear_backlog_is_not_run_up_only_because_it_is_allowed():
    waiting, prompt = (solve(plant(w, backlog_cost=30), iterations=2000).cost for w in (2, 0))
    assert waiting <= prompt * (1 + 1e-9)


def test_waiting_bridges_a_closed_period():
    capacity = [0, *[400] * 7]
    assert check(plant(1, capacity=capacity), solve(plant(1, capacity=capacity), iterations=500))
    with pytest.raises(InfeasibleError):
        solve(plant(0, "cycle_fill_rate", capacity), iterations=500)


@settings(max_examples=60, derandomize=True, deadline=None)
@given(
    st.lists(st.sampled_from([0, 150, 260, 400]), min_size=8, max_size=8),
    st.integers(0, 9),
    st.sampled_from(SERVICES),
)
def test_the_methods_last_test_agrees_with_the_checker(lots, max_wait, service):
    instance, lots = plant(max_wait, service), np.array([lots], dtype=float)
    is_feasible = check(instance, Plan(lots=lots)).feasible
    assert (broken_constraint(instance.arrays, lots) is None) == is_feasible


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"max_wait": 1.5}, "whole number of periods"),
        ({"max_wait": 1, "service_level": None, "backlog_cost": 3}, "needs a service_level"),
        ({"max_wait": 0, "interruption_chance": 0.1, "yield": 0.9}, "cannot go with a yield"),
    ],
)
def test_contradictions_are_refused(changes, message):
    with pytest.raises(InputError, match=message):
        plant(**changes)
