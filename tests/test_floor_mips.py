import math

import numpy as np
import pytest
from floor_oracle import optimum_by_stock_model, optimum_of_full_lots, printed_a3
from floors import FIELDS, floor_plants
from hypothesis import given, settings
from hypothesis import strategies as st
from plants import plants

from lotsmith.datasets import InfeasibleError, Instance, Item, Plan, generate
from lotsmith.fitness import check
from lotsmith.heuristics import solve
from lotsmith.heuristics.costs import Draft, plan_cost
from lotsmith.heuristics.mip import solve_mip
from lotsmith.heuristics.models.single_item import SingleItemModel


def checked(instance, method="mip", **options):
    """A method's plan, which must pass the checker at the cost that it states."""
    plan = solve(instance, method=method, **options)
    verdict = check(instance, plan)
    assert verdict.feasible, verdict.violations
    assert plan.cost == pytest.approx(verdict.cost, rel=1e-8, abs=1e-7)
    return plan


def with_one_scale(instance):
    return instance.replace(
        items=[
            item.replace(setup_time_cv=(0.8 / item.setup_time) ** 0.5)
            if item.setup_time_cv
            else item
            for item in instance.items
        ]
    )


def assert_optimal(instance, optimum, **tolerance):
    if optimum == math.inf:
        with pytest.raises(InfeasibleError):
            solve(instance, method="mip")
        return
    plan = checked(instance)
    assert plan.optimal and plan.cost == pytest.approx(optimum, **tolerance)
    assert plan.lower_bound == pytest.approx(plan.cost, rel=1e-5, abs=1e-5)


CERTAIN_FIELDS = [field for field in FIELDS if field != "setup_time_cv"]


@pytest.mark.parametrize("fields", [*([field] for field in CERTAIN_FIELDS), None])
@settings(max_examples=25)
@given(st.data())
def test_the_mip_equals_a_second_formulation(fields, data):
    fields = fields or data.draw(st.sets(st.sampled_from(CERTAIN_FIELDS), min_size=2))
    instance = data.draw(floor_plants(fields, max_items=3, max_periods=4))
    assert_optimal(instance, optimum_by_stock_model(instance), rel=2e-6, abs=1e-4)


@settings(max_examples=15)
@given(st.data())
def test_the_mip_equals_a_second_formulation_under_random_setup_times(data):
    fields = {"setup_time_cv", *data.draw(st.sets(st.sampled_from(CERTAIN_FIELDS)))}
    plant = floor_plants(fields, max_items=2, max_periods=3)
    instance = with_one_scale(data.draw(plant.filter(lambda p: "setup_time_cv" in p.floor_fields)))
    assert_optimal(instance, optimum_by_stock_model(instance), rel=1e-5, abs=3e-3)


def test_a_setup_without_a_lot_is_carried_into_a_full_period():
    item = Item(demand=[0, 10], setup_cost=5, holding_cost=9, setup_time=3)
    plan = checked(Instance(capacity=[3, 10], items=[item], carry_over=True))
    assert (plan.lots, plan.setups, plan.carry_over) == (((0, 10),), ((1, 0),), ((0, 1),))


def test_unequal_scales_claim_only_the_bound_of_mean_times():
    items = [
        Item(demand=[10, 10, 10], setup_cost=30, holding_cost=1, setup_time=time, setup_time_cv=0.6)
        for time in (3, 9)
    ]
    instance = Instance(capacity=45, overtime_cost=8, items=items)
    at_means = instance.replace(items=[item.replace(setup_time_cv=0) for item in items])
    plan, plain = checked(instance), checked(at_means)
    assert (plan.optimal, plan.status) == (False, "approximate")
    assert plan.lower_bound == pytest.approx(plain.cost)
    assert plain.cost < plan.cost < check(instance, plain).cost


@pytest.mark.parametrize("design", ["carry-over", "backlog", "max-lot", "shop-floor"])
def test_a_start_and_a_mask_of_lots_are_kept(design):
    (instance,) = generate(design, seed=1, items=3, periods=5)
    best = checked(instance)
    start = Draft(best.array, best.carry_over_array)
    again = solve_mip(instance, time_limit=20, start=start, allowed=best.array > 0)
    assert plan_cost(instance.arrays, again.lots, again.carried) == pytest.approx(best.cost)
    allowed = np.ones(instance.shape, dtype=bool)
    allowed[tuple(np.argwhere(best.array > 0)[-1])] = False
    assert not solve_mip(instance, time_limit=20, allowed=allowed).lots[~allowed].any()


@st.composite
def full_lot_plants(draw):
    fields = draw(st.sets(st.sampled_from(["carry_over", "backlog_cost", "max_lot"])))
    size = {"max_items": 1, "max_periods": 4}
    base = floor_plants(fields, **size) if fields else plants(setup_times=True, **size)
    plant = draw(base.filter(lambda plant: plant.items[0].unit_time))
    return plant.replace(full_capacity_lots=True)


@settings(max_examples=40)
@given(full_lot_plants())
def test_full_lots_equal_enumeration_in_a2_and_a3(instance):
    optimum = optimum_of_full_lots(instance)
    assert_optimal(instance, optimum, abs=1e-5)
    for formulation in ("A2", "A3"):
        found = SingleItemModel(instance.arrays, formulation).solve(20)
        cost = math.inf if found.draft is None else plan_cost(instance.arrays, *found.draft)
        assert cost == pytest.approx(optimum, abs=1e-5)
        assert cost == math.inf or found.bound == pytest.approx(optimum, rel=1e-5, abs=1e-5)


@pytest.mark.parametrize("seed", range(3))
def test_a1_is_the_problem_with_free_lots_and_costs_less(seed):
    (free,) = generate("sharma", seed=seed, periods=7, load=0.7)
    full = free.replace(full_capacity_lots=True)
    a1 = check(free, Plan(lots=SingleItemModel(free.arrays, "A1").solve(20).draft.lots))
    assert a1.feasible and a1.cost == pytest.approx(optimum_by_stock_model(free), rel=2e-6)
    assert a1.cost < 0.99 * optimum_of_full_lots(full)
    assert_optimal(full, optimum_of_full_lots(full), rel=2e-6)


def test_a3_as_printed_is_paid_for_negative_backlog():
    item = Item(demand=[5, 5, 5, 5], setup_cost=10, holding_cost=1, backlog_cost=8)
    instance = Instance(capacity=10, items=[item], full_capacity_lots=True)
    value, lots = printed_a3(instance)
    assert value < 0 and checked(instance).cost == optimum_of_full_lots(instance) == 30
    assert check(instance, Plan(lots=lots[None])).cost > 30
