import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from plants import TWO_ITEMS, assert_same_lots, in_other_units, plants, random_plants, rules
from seeded_plants import has_plan
from shop_floor_plants import FIELDS, shop_floor_plants

from lotsmith.datasets import InfeasibleError, InputError, Instance, NoPlanError, generate
from lotsmith.fitness import check
from lotsmith.heuristics import METHODS, Rule, builtin_rule, solve
from lotsmith.heuristics.search import search

DESIGNS = ["carry-over", "backlog", "overtime", "uncertain-setups", "max-lot", "shop-floor"]
GENERATED = st.builds(
    lambda design, seed: generate(design, seed=seed, items=6, periods=10)[0],
    st.sampled_from(DESIGNS),
    st.integers(0, 999),
)
FACTORS = st.sampled_from([1e-3, 1 / 3, 7, 1e4])
RANDOM = st.sampled_from([{"overtime_cost"}, {"setup_time_cv"}]).flatmap(
    lambda fields: shop_floor_plants(fields, base=random_plants())
)


def checked_plan(instance, **options):
    """None where the method says that it found no plan."""
    try:
        plan = solve(instance, **options)
    except NoPlanError:
        return None
    checked = check(instance, plan)
    assert checked.feasible, checked.violations
    assert plan.cost == pytest.approx(checked.cost, rel=1e-7, abs=1e-6)
    return plan


@pytest.fixture
def no_fallback(monkeypatch):
    def give_up(*_):
        raise NoPlanError

    monkeypatch.setattr(search, "_fall_back", give_up)


@given(shop_floor_plants() | GENERATED | RANDOM, rules())
@settings(max_examples=250)
def test_any_rules_plan_passes_the_checker(instance, rule):
    if checked_plan(instance, rule=rule) is None:
        items = [
            item.replace(max_lot=None if item.max_lot is None else 1e4) for item in instance.items
        ]
        assert checked_plan(instance.replace(capacity=1e5, items=items), rule=rule)


@given(shop_floor_plants(max_items=3, max_periods=5))
@settings(max_examples=100)
def test_a_construction_fails_only_where_an_independent_mip_finds_no_plan(instance):
    assert bool(checked_plan(instance, method="dixon-silver")) == has_plan(instance)


@given(shop_floor_plants() | GENERATED | RANDOM)
@settings(max_examples=200)
def test_every_methods_plan_passes_the_checker(no_fallback, instance):
    methods = ("evolved", "priced", "dixon-silver", "abc")
    evolved, *_ = (checked_plan(instance, method=method) for method in methods)
    if not instance.is_stochastic:
        checked_plan(instance, method="lagrangian")
    found = checked_plan(instance, iterations=2000)
    assert not evolved or found.cost <= evolved.cost + 1e-6


@given(
    st.sets(st.sampled_from(FIELDS[:3]), min_size=1).flatmap(
        lambda fields: shop_floor_plants(fields, base=plants())
    ),
    rules(),
)
@settings(max_examples=300)
def test_without_setup_times_and_ceilings_a_construction_fails_only_if_all_must(instance, rule):
    try:
        assert check(instance, solve(instance, rule=rule)).feasible
    except InfeasibleError:
        with pytest.raises(InfeasibleError):
            solve(instance, method="mip")


@given(shop_floor_plants(max_items=3, max_periods=5))
def test_the_bound_and_the_search_enclose_the_optimum(no_fallback, instance):
    found = checked_plan(instance, iterations=3000)
    assume(found)
    best = solve(instance, method="mip", time_limit=2)
    assert found.lower_bound <= best.cost + 1e-6
    assert best.lower_bound <= found.cost + 1e-6
    assert not found.optimal or found.cost <= best.cost * (1 + 1e-6) + 1e-6


@pytest.mark.parametrize("design", DESIGNS)
def test_the_search_nears_the_mip_and_the_shipped_rule_beats_dixon_silver(no_fallback, design):
    instances = generate(design, count=3, seed=21, items=4, periods=8)
    found, evolved, classic = (
        np.array([checked_plan(instance, method=method).cost for instance in instances])
        for method in ("search", "evolved", "dixon-silver")
    )
    # Proving the optimum under random setup times takes long, and finding it does not.
    best = [solve(instance, method="mip", time_limit=1.5).cost for instance in instances]
    assert (found / best).mean() < 1.01
    assert evolved.sum() < classic.sum()


@pytest.mark.parametrize(("items", "periods"), [(70, 12), (5, 75)])
@pytest.mark.parametrize("design", DESIGNS)
def test_a_large_floor_improves_in_parts(no_fallback, design, items, periods):
    (instance,) = generate(design, seed=2, items=items, periods=periods, load=0.8)
    plan = checked_plan(instance, method="search", rule=Rule(), iterations=60_000)
    assert plan.cost < solve(instance, method="dixon-silver").cost


@pytest.mark.parametrize("design", ["carry-over", "uncertain-setups"])
def test_with_seconds_to_spend_the_mip_recombines_a_floors_plans(no_fallback, design):
    (instance,) = generate(design, seed=5, items=6, periods=10)
    assert checked_plan(instance, time_limit=1.0).cost <= solve(instance, method="evolved").cost


@given(GENERATED, FACTORS, FACTORS, FACTORS, st.sampled_from(["evolved", "dixon-silver", "search"]))
def test_units_change_no_setup(no_fallback, instance, money, quantity, time, method):
    options = {"method": method, "iterations": 2000 if method == "search" else None}
    other = in_other_units(instance, money, [quantity, 1], time)
    plans = [checked_plan(each, **options) for each in (instance, other)]
    first, second = (plan and plan.setup_array.tolist() for plan in plans)
    assert first == second


@given(st.lists(shop_floor_plants() | GENERATED | RANDOM, min_size=3, max_size=3), rules())
@settings(max_examples=15)
def test_the_export_gives_the_same_plans(instances, rule):
    assert_same_lots(rule, instances)


@pytest.mark.parametrize("name", ["shop-floor"])
def test_the_export_of_the_shipped_rule_gives_the_same_plans(name):
    instances = [generate(design, seed=4, items=4, periods=8)[0] for design in DESIGNS]
    assert_same_lots(builtin_rule(name), instances)


def test_a_ceiling_that_leaves_no_plan_is_named():
    items = [{**item, "max_lot": 25} for item in TWO_ITEMS["items"]]
    with pytest.raises(InfeasibleError, match=r"item 'A' falls short by 25 .* max_lot"):
        solve(Instance(**{**TWO_ITEMS, "items": items}))


@given(
    shop_floor_plants() | shop_floor_plants(base=random_plants()), st.sampled_from(list(METHODS))
)
def test_a_refusal_names_a_method_that_honours_the_fields(instance, method):
    assume(unhonoured := METHODS[method].unhonoured(instance))
    with pytest.raises(InputError, match=unhonoured[0]) as refusal:
        solve(instance, method=method)
    remedy = str(refusal.value).rpartition("; use the method ")[2].split(" or ")[0]
    assert not METHODS[remedy].unhonoured(instance)
