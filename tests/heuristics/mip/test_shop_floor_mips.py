import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from plants import plants, random_plants
from shop_floor_oracle import optimum_by_stock_model, optimum_of_full_lots, printed_a3
from shop_floor_plants import FIELDS, shop_floor_plants

from lotsmith.datasets import (
    InfeasibleError,
    InputError,
    Instance,
    Item,
    NoPlanError,
    Plan,
    generate,
)
from lotsmith.fitness import check
from lotsmith.fitness.checking.checker import checked_costs
from lotsmith.heuristics import solve
from lotsmith.heuristics.direct.network import Network
from lotsmith.heuristics.mip.deterministic.single_item import SingleItemModel
from lotsmith.heuristics.mip.mip import solve_mip
from lotsmith.heuristics.mip.stochastic import piecewise
from lotsmith.heuristics.plans.costs import Draft, plan_cost
from lotsmith.heuristics.request import Request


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
    instance = data.draw(shop_floor_plants(fields, max_items=3, max_periods=4))
    assert_optimal(instance, optimum_by_stock_model(instance), rel=2e-6, abs=1e-4)


@settings(max_examples=15)
@given(st.data())
def test_the_mip_equals_a_second_formulation_under_random_setup_times(data):
    fields = {"setup_time_cv", *data.draw(st.sets(st.sampled_from(CERTAIN_FIELDS)))}
    plant = shop_floor_plants(fields, max_items=2, max_periods=3)
    instance = with_one_scale(
        data.draw(plant.filter(lambda p: "setup_time_cv" in p.extension_fields))
    )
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
    again = solve_mip(instance, Request(time_limit=20), start=start, allowed=best.array > 0)
    assert plan_cost(instance.arrays, again.lots, again.carried) == pytest.approx(best.cost)
    allowed = np.ones(instance.shape, dtype=bool)
    allowed[tuple(np.argwhere(best.array > 0)[-1])] = False
    assert not solve_mip(instance, Request(time_limit=20), allowed=allowed).lots[~allowed].any()


@st.composite
def full_lot_plants(draw):
    fields = draw(st.sets(st.sampled_from(["carry_over", "backlog_cost", "max_lot"])))
    size = {"max_items": 1, "max_periods": 4}
    base = shop_floor_plants(fields, **size) if fields else plants(setup_times=True, **size)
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


APPROACHES = ("buffered", "planned-overtime", "load-balancing", "scenarios")


@settings(max_examples=20)
@given(shop_floor_plants(max_items=3, max_periods=3))
def test_no_method_breaks_a_field_or_beats_the_mip(instance):
    try:
        best = checked(instance)
    except InfeasibleError:
        best = None
    for method in (*APPROACHES, "piecewise-mip", "fix-and-optimize"):
        try:
            plan = checked(instance, method)
        except NoPlanError as error:
            assert best is None or (method == "buffered" and "planned-overtime" in str(error))
        else:
            assert plan.cost >= best.lower_bound - 1e-6 and not plan.optimal
            if method != "buffered" and method != "fix-and-optimize" and is_certain(instance):
                assert plan.cost == pytest.approx(best.cost, rel=1e-3, abs=1e-6)


def is_certain(instance):
    return "setup_time_cv" not in instance.extension_fields


def test_every_approach_leaves_room_for_long_setups():
    item = Item(demand=[10] * 4, setup_cost=14, holding_cost=1, setup_time=5, setup_time_cv=0.8)
    instance = Instance(capacity=45, overtime_cost=10, items=[item, item.replace(setup_time=0)])
    plain = Instance(capacity=45, items=[each.replace(setup_time_cv=0) for each in instance.items])
    full = check(instance, Plan(lots=[[20, 0, 20, 0]] * 2))
    assert full.cost - full.overtime_cost == solve(plain, method="mip").cost
    best = checked(instance).cost
    for method in APPROACHES:
        assert best - 1e-6 <= checked(instance, method).cost < 0.85 * full.cost


def test_scenarios_repeat_for_a_seed_and_come_close_to_the_optimum():
    (instance,) = generate("uncertain-setups", seed=2, items=3, periods=4, load=0.95)
    instance = with_one_scale(instance)
    plans = [checked(instance, "scenarios", seed=seed) for seed in (1, 1, 2)]
    assert plans[0].lots == plans[1].lots
    assert [plan.cost for plan in plans] == pytest.approx([checked(instance).cost] * 3, rel=0.005)


def test_an_approach_refuses_random_demand_and_names_a_method():
    (instance,) = generate("delta-overtime", items=2, periods=3)
    with pytest.raises(InputError, match=r"cannot honour random demand; use .*(mip|search)"):
        solve(instance, method="scenarios")


RANDOM_METHODS = ("mip", "piecewise-mip", "fix-and-optimize")


@settings(max_examples=20)
@given(shop_floor_plants(base=random_plants(max_items=2, max_periods=3)))
def test_under_random_demand_plans_pass_and_proofs_hold(instance):
    plans, is_refuted = [], False
    for method in RANDOM_METHODS:
        try:
            plans.append(checked(instance, method))
        except NoPlanError as error:
            is_refuted |= isinstance(error, InfeasibleError)
    assert not (plans and is_refuted)
    assert all((plan.lower_bound or 0) <= other.cost + 1e-6 for plan in plans for other in plans)


RANDOM = Item(
    demand=[20, 30, 20],
    demand_sd=5,
    setup_cost=40,
    holding_cost=1,
    setup_time=4,
    service_level=0.95,
)


@pytest.mark.parametrize("service", ["delta", "cycle_fill_rate"])
@pytest.mark.parametrize("method", RANDOM_METHODS)
def test_random_demand_uses_what_the_floor_offers(method, service):
    def planned(items=(RANDOM, RANDOM), **fields):
        instance = Instance(items=items, service=service, **fields)
        return check(instance, plan := checked(instance, method)), plan

    with pytest.raises(NoPlanError):
        planned(capacity=35)
    assert sum(planned(capacity=35, overtime_cost=2, overtime_limit=40)[0].overtime) > 30
    roomy = planned(capacity=200)[0].cost
    assert planned(capacity=200, carry_over=True)[0].cost < roomy - 1
    assert planned([RANDOM.replace(max_lot=30)], capacity=200)[1].array.all()
    unsure = [RANDOM.replace(setup_time_cv=1.0)] * 2
    tight = {"capacity": 100, "overtime_cost": 30}
    blind = check(Instance(items=unsure, service=service, **tight), planned(**tight)[1])
    assert planned(unsure, **tight)[0].cost <= blind.cost * 1.01


def test_delta_with_overtime_is_near_the_best_lots_on_a_grid():
    item = Item(demand=[20, 40], demand_sd=6, setup_cost=15, holding_cost=1, service_level=0.95)
    instance = Instance(
        capacity=25, overtime_cost=3, overtime_limit=12, service="delta", items=[item]
    )
    grid = np.stack(np.meshgrid(*[np.linspace(0, 37, 371)] * 2), axis=-1).reshape(-1, 1, 2)
    best = checked_costs(instance.arrays, grid).min()
    for method in RANDOM_METHODS:
        assert checked(instance, method).cost == pytest.approx(best, rel=0.01)


@pytest.mark.parametrize("limit", [None, 25])
def test_the_bound_under_random_demand_counts_overtime(limit):
    instance = Instance(capacity=20, overtime_cost=2, overtime_limit=limit, items=[RANDOM])
    network, cost = Network(instance), checked(instance).cost
    bounds = [network.lower_bound(np.full(3, price)) for price in (0.0, 2.0, 50.0)]
    assert bounds[0] < bounds[1] and max(bounds) <= cost + 1e-6
    assert Network(instance.replace(carry_over=True)).lower_bound(np.zeros(3)) is None


def test_ceilings_below_the_service_level_name_the_item():
    with pytest.raises(InfeasibleError, match=r"item '1' needs .* by period 1, .*max_lot"):
        solve(Instance(capacity=99, items=[RANDOM.replace(max_lot=15)]), method="mip")


@pytest.mark.parametrize("method", RANDOM_METHODS)
def test_a_certain_item_among_random_ones_clears_its_backlog(method):
    late = Item(demand=[10, 10, 10], setup_cost=500, holding_cost=5, backlog_cost=0.1)
    plan = checked(Instance(capacity=200, items=[RANDOM, late]), method)
    assert plan.lots[1] == pytest.approx((0, 0, 30))


def test_rounding_does_not_make_the_piecewise_model_infeasible(monkeypatch):
    monkeypatch.setattr(piecewise, "PIECEWISE_GAP", 0.99)
    plant = generate("delta-overtime", count=2, items=6, periods=10, seed=1)[1]
    items = [item.replace(setup_time_cv=0.5) for item in plant.items]
    model = piecewise.PiecewiseModel(Network(plant.replace(items=items, service="cycle_fill_rate")))
    model.require_service()
    model.order_segments()
    assert model.solve(time_limit=60) is not None
