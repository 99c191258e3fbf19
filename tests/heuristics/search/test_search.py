import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from plants import TWO_ITEMS, in_other_units, plants, rules

from lotsmith.datasets import InfeasibleError, InputError, Instance, NoPlanError, generate
from lotsmith.fitness import check
from lotsmith.heuristics import METHODS, Rule, solve, write_rule
from lotsmith.heuristics.rules.interpreter import FEATURES
from lotsmith.heuristics.search import search

FACTORS = st.sampled_from([1e-3, 0.01, 1 / 3, 1, 7, 60, 1e4])
UNITS = st.tuples(FACTORS, st.lists(FACTORS, min_size=1, max_size=3), FACTORS)
GENERATED = st.integers(0, 999).map(
    lambda seed: generate("mixed", seed=seed, items=7, periods=12)[0]
)


def setups(instance, **options):
    try:
        return (solve(instance, **options).array > 0).tolist()
    except NoPlanError:
        return None


@given(plants(setup_times=True))
def test_the_bound_and_the_plan_enclose_the_optimum(instance):
    plan, optimum = solve(instance, iterations=3000), solve(instance, method="mip").cost
    checked = check(instance, plan)
    assert checked.feasible
    assert plan.lower_bound <= optimum + 1e-6 <= checked.cost + 1e-3
    assert not plan.optimal or checked.cost == pytest.approx(optimum)


def test_the_search_nears_the_optimum_and_improves_on_its_start():
    instances = generate(
        "trigeiro", count=10, seed=21, items=5, periods=10, load=0.9, setup_times=False
    )
    optimum, start, found = (
        np.array([solve(instance, method=method).cost for instance in instances])
        for method in ("mip", "evolved", "search")
    )
    assert (found <= start).all() and found.sum() < start.sum()
    assert (found / optimum).mean() < 1.001


def test_a_seed_and_iterations_fix_the_plan():
    (instance,) = generate("trigeiro", seed=9, items=12, load=0.95, setup_times=False)
    plans = [solve(instance, iterations=20_000, seed=seed).lots for seed in (1, 2, 3, 4, 1)]
    assert plans[0] == plans[-1]
    assert len(set(plans)) > 1


@pytest.mark.parametrize(("items", "periods"), [(70, 12), (5, 75), (62, 62)])
@pytest.mark.parametrize("setup_times", [False, True])
def test_a_plant_too_large_for_one_mask_improves_in_parts(items, periods, setup_times):
    (instance,) = generate(
        "seasonal", items=items, periods=periods, load=0.88, setup_times=setup_times
    )
    plan = solve(instance, method="search", rule=Rule(), iterations=300_000)
    assert check(instance, plan).feasible
    assert plan.cost < solve(instance, method="dixon-silver").cost


@pytest.mark.parametrize("setup_times", [False, True])
def test_many_items_come_close_to_a_bound_that_holds(setup_times):
    (instance,) = generate(
        "seasonal", seed=3, items=300, periods=12, load=0.9, setup_times=setup_times
    )
    plan = solve(instance, iterations=600_000)
    assert check(instance, plan).feasible
    assert (
        plan.lower_bound
        < plan.cost
        < min(1.003 * plan.lower_bound, solve(instance, method="evolved").cost)
    )


def test_with_seconds_to_spend_the_mip_recombines(monkeypatch):
    from lotsmith.heuristics.mip import mip

    masks, solve_mip = [], mip.solve_mip
    monkeypatch.setattr(
        mip, "solve_mip", lambda *a, **k: masks.append(k["allowed"]) or solve_mip(*a, **k)
    )
    (instance,) = generate("trigeiro", seed=9, items=12, load=0.95, setup_times=False)
    assert check(instance, solve(instance, time_limit=1.5)).feasible
    assert 0 < masks[0].mean() < 1


def test_without_a_plan_the_search_falls_back_on_the_mip_and_says_so(monkeypatch):
    monkeypatch.setattr(search, "_first_plan", lambda *_: None)
    monkeypatch.setattr(search, "anneal", lambda *_, **__: None)
    plan = solve(Instance(**TWO_ITEMS), iterations=100)
    assert plan.cost == 330 and "MIP" in plan.note


@given(
    plants(setup_times=True) | GENERATED,
    UNITS,
    st.sampled_from(["evolved", "priced", "dixon-silver", "search"]),
)
@settings(max_examples=150)
def test_units_change_no_setup(instance, units, method):
    options = {"method": method, "iterations": 2000 if method == "search" else None}
    assert setups(in_other_units(instance, *units), **options) == setups(instance, **options)


@given(GENERATED, UNITS, rules(features=[name for name in FEATURES if name != "volume"]))
def test_units_change_no_setup_under_any_rule(instance, units, rule):
    assert setups(in_other_units(instance, *units), rule=rule) == setups(instance, rule=rule)


@given(GENERATED, FACTORS, FACTORS, FACTORS)
@settings(max_examples=15)
def test_a_common_unit_changes_no_setup_of_abc(instance, money, quantity, time):
    other = in_other_units(instance, money, [quantity], time)
    assert setups(other, method="abc") == setups(instance, method="abc")


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("capacity", "item", "cost"),
    [
        (0, {"demand": [0, 0], "setup_cost": 5, "holding_cost": 1}, 0),
        (9, {"demand": [3, 4], "setup_cost": 0, "holding_cost": 0}, 0),
        (9, {"demand": [9], "setup_cost": 5, "holding_cost": 1}, 5),
        ([9, 0], {"demand": [0, 9], "setup_cost": 5, "holding_cost": 1}, 14),
    ],
)
def test_degenerate_plants(method, capacity, item, cost):
    instance = Instance(capacity=capacity, items=[item])
    if method == "shortest-path" and capacity == [9, 0]:
        instance, cost = instance.replace(capacity=9), 5  # it plans without regard to capacity
    checked = check(instance, solve(instance, method=method))
    assert (checked.feasible, checked.cost) == (True, cost)


@pytest.mark.parametrize("method", METHODS)
def test_lacking_capacity_names_the_period_and_the_shortfall(method):
    with pytest.raises(InfeasibleError, match=r"period W2.*shortfall of 15"):
        solve(Instance(**{**TWO_ITEMS, "capacity": [60, 25, 99]}), method=method)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "serch"}, "did you mean 'search'"),
        ({"method": "mip", "rule": Rule()}, "takes no rule"),
        ({"method": "abc", "iterations": 5}, "takes no iteration limit"),
        ({"time_limit": float("nan")}, "positive"),
    ],
)
def test_an_option_is_never_ignored(options, message):
    with pytest.raises(InputError, match=message):
        solve(Instance(**TWO_ITEMS), **options)


def test_a_rule_may_be_named_and_a_dict_is_refused_in_words(tmp_path):
    instance = Instance(**TWO_ITEMS, format="lotsmith-instance", version=1)
    write_rule(Rule(extend="0 - 1"), tmp_path / "rule.json")
    assert solve(instance, rule=tmp_path).array.tolist() == instance.arrays.demand.tolist()
    assert solve(instance, rule="dixon-silver").lots == solve(instance, method="dixon-silver").lots
    with pytest.raises(InputError, match="did you mean 'small'"):
        solve(instance, rule="smal")
    with pytest.raises(InputError, match=r"make one with Instance\(\*\*fields\)"):
        solve(TWO_ITEMS)
    with pytest.raises(InputError, match="upgrade lotsmith"):
        Instance(**TWO_ITEMS, version=2)
    assert not check(instance.replace(capacity=1), solve(instance))


def test_a_good_first_plan_does_not_keep_a_large_plant_from_a_better_one():
    (plant,) = generate("seasonal", seed=1, items=200, periods=52, load=0.9)
    plan = solve(plant)
    assert check(plant, plan).cost < 1.0015 * plan.lower_bound  # from the team's plan alone, 1.0022
