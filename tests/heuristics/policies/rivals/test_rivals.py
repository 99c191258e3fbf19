"""What all four rivals must do, and the two that rest on fixed plans."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lotsmith.datasets import InputError, Instance, Item, Plan
from lotsmith.fitness import check, compare_policies, simulate_policy
from lotsmith.heuristics import POLICY_METHODS, policy, solve

RIVALS = ["static", "replan", "static-dynamic", "exact"]


def plant(first=(), second=(), **fields):
    common = {"demand_sd": 9, "holding_cost": 1, "backlog_cost": 12}
    one = {"demand": [30, 25, 40, 30, 35], "setup_cost": 90, "setup_time": 6}
    other = {"demand": [20, 30, 10, 25, 20], "setup_cost": 60, "unit_time": 1.5}
    one["initial_inventory"] = 40
    items = [Item(**common | one | dict(first)), Item(**common | other | dict(second))]
    return Instance(items=items, **{"capacity": 95} | fields)


PLANTS = {
    "plain": plant(),
    "yield": plant({"yield": 0.8}),
    "interrupted": plant({"interruption_chance": 0.01}),
    "overtime": plant(capacity=50, overtime_cost=2, overtime_limit=30),
    "endless overtime": plant(capacity=50, overtime_cost=2),
    "max_lot": plant({"max_lot": 35}),
    "closed period": plant(capacity=[95, 0, 4, 95, 95]),
    "no limit": plant(capacity=1e30),
    "no time": plant({"unit_time": 0}),
    "no demand": plant({"demand": [0] * 5, "demand_sd": 0}),
}


@pytest.mark.parametrize(
    ("method", "name"),
    [
        (m, name)
        for m in RIVALS
        for name, p in PLANTS.items()
        if not POLICY_METHODS[m].unhonoured(p)
    ],
)
def test_decisions_fit_and_depend_on_their_arguments_alone(method, name):
    instance = PLANTS[name]
    made = policy(instance, method)
    stocks = np.array([[5, -3], [-1e30, -1e30], [1e30, -1e6], [-40.5, 70], [5, -3]])

    class FromAnywhere:
        def decide(self, period, stock):
            raise AssertionError("the simulator asks for all paths at once")

        def decide_many(self, period, _):
            return made.decide_many(period, stocks)

    if name not in ("no limit", "no time", "endless overtime"):
        simulate_policy(instance, FromAnywhere(), paths=len(stocks))
    together = made.decide_many(3, stocks)
    assert np.array_equal(together[::-1], [made.decide(3, stock) for stock in stocks[::-1]])
    assert np.isfinite(together).all() and (together[1].any() or method != "exact")
    idle = np.cumsum(instance.arrays.demand, axis=1).sum() * 12
    assert simulate_policy(instance, made, paths=6).cost.mean < idle / 2


@settings(max_examples=8, derandomize=True, deadline=None)
@given(st.floats(0, 150), st.floats(0, 60), st.floats(0.1, 3), st.sampled_from(RIVALS[1:]))
def test_decisions_fit_any_capacity(capacity, setup_time, unit_time, method):
    instance = plant({"setup_time": setup_time}, {"unit_time": unit_time}, capacity=capacity)
    assert simulate_policy(instance, policy(instance, method), paths=3).cost.mean > 0


def test_the_more_a_method_may_react_the_less_it_costs():
    instance = plant()
    policies = {name: policy(instance, name) for name in RIVALS}
    costs = compare_policies(instance, policies, paths=24).simulations
    static, replan, static_dynamic, exact = (costs[name].cost.mean for name in RIVALS)
    assert exact < min(replan, static_dynamic) <= max(replan, static_dynamic) < static


@pytest.mark.parametrize("method", RIVALS)
@pytest.mark.parametrize("demand", [[20, 30, 10, 25, 20], [20.3, 31.7, 9.1, 25.5, 0.2]])
def test_certain_demand_is_met_on_time_at_about_the_best_cost(method, demand):
    certain = {"demand_sd": 0, "backlog_cost": 0}
    instance = plant(certain, certain | {"demand": demand}, capacity=200)
    result = simulate_policy(instance, policy(instance, method), paths=1)
    assert result.missed == ()
    assert result.cost.mean == pytest.approx(solve(instance).cost, rel=0.03)


@pytest.mark.parametrize("method", RIVALS)
def test_a_service_level_is_reached(method):
    item = Item(demand=[30] * 5, demand_sd=9, setup_cost=90, holding_cost=1, service_level=0.95)
    instance = Instance(capacity=150, items=[item], service="fill_rate")
    result = simulate_policy(
        instance, policy(instance, method), paths=40 if "rep" in method else 2000
    )
    assert result.missed == () and result.service["fill_rate"][0].mean < 0.999


def test_static_follows_the_plan_of_solve():
    instance, made = plant(), policy(plant(), "static")
    lots = np.array([made.decide(period, [period, -9]) for period in range(5)]).T
    assert np.array_equal(lots, solve(instance).array) and check(instance, Plan(lots=lots))


def test_a_fixed_plan_under_interrupted_yield_is_the_newsvendors():
    item = {"demand": [40], "setup_cost": 5, "holding_cost": 1, "backlog_cost": 9, "unit_cost": 2}
    instance = Instance(capacity=500, items=[Item(**item, interruption_chance=0.05)])
    # A further unit is good with the chance 0.95**lot, and is worth it while 9 * 0.95**lot > 2.
    assert policy(instance, "static").decide(0, [0])[0] == pytest.approx(29, abs=3)


def test_only_policies_take_interrupted_yield():
    instance = PLANTS["interrupted"]
    with pytest.raises(InputError, match=r"cannot honour interruption_chance.*simulate"):
        solve(instance)
    with pytest.raises(InputError, match="cannot honour interruption_chance"):
        check(instance, Plan(lots=np.zeros((2, 5))))
