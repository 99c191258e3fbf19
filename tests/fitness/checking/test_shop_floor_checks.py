"""The shop floor's fields in validation, the checker and simulation, against cases by hand."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from plants import TWO_ITEMS

from lotsmith.datasets import InputError, Instance, Plan
from lotsmith.fitness import Violation, check, simulate
from lotsmith.fitness.checking.checker import checked_costs
from lotsmith.fitness.checking.violations import KINDS

A = {"name": "A", "demand": [10, 10, 10], "setup_cost": 100, "holding_cost": 1, "setup_time": 5}
B = {"name": "B", "demand": [0, 0, 20], "setup_cost": 60, "holding_cost": 2, "setup_time": 4}
LOT_FOR_LOT = [[10, 10, 10], [0, 0, 20]]


def plant(a=None, **fields):
    return Instance(**{"capacity": 40, "items": [A | (a or {}), B], **fields})


def single(**fields):
    return Instance(**{"capacity": 20, "items": [A], **fields})


def test_a_carry_over_saves_the_cost_and_time_of_a_setup():
    instance = plant(carry_over=True, capacity=[15, 14, 35])
    carried = [[0, 1, 0], [0, 0, 1]]
    plan = Plan(lots=LOT_FOR_LOT, setups=[[1, 0, 1], [0, 1, 0]], carry_over=carried)
    checked = check(instance, plan)
    assert (checked.feasible, checked.cost) == (True, 260)
    assert checked_costs(instance.arrays, plan.array[None], plan.carry_over_array[None]) == [260]
    assert [v.amount for v in check(instance, Plan(lots=LOT_FOR_LOT)).violations] == [1, 4]


def test_backlog_is_charged_for_each_period_that_it_waits():
    checked = check(plant({"backlog_cost": [3, 7, 0]}), Plan(lots=[[0, 15, 15], [0, 0, 20]]))
    assert (checked.backlog_cost, checked.holding_cost, checked.cost) == (65, 0, 325)


def test_overtime_is_charged_at_its_period_s_price():
    checked = check(plant(capacity=[12, 20, 30], overtime_cost=[2, 9, 3]), Plan(lots=LOT_FOR_LOT))
    assert (checked.feasible, checked.overtime, checked.overtime_cost) == (True, (3, 0, 9), 33)
    assert check(plant(), Plan(lots=LOT_FOR_LOT)).overtime is None


def test_exponential_setups_have_a_closed_form_overtime():
    """With slack s, one setup of mean m overruns by m exp(-s/m), and two by (2m + s) exp(-s/m)."""
    items = [A | {"setup_time_cv": 1}, B | {"setup_time": 5, "setup_time_cv": 1}]
    checked = check(
        plant(items=items, capacity=[20, 8, 45], overtime_cost=1), Plan(lots=LOT_FOR_LOT)
    )
    assert checked.overtime == pytest.approx((5 * math.exp(-2), 7, 25 * math.exp(-3)))


CARRYING = plant(carry_over=True)
BROKEN = [
    (plant({"backlog_cost": 1}), {"lots": [[0, 0, 10], [0, 0, 20]]}, ("demand", "3", "A", 20)),
    (plant({"backlog_cost": 1}), {"lots": [[30, 0, 0], [0, 0, 0]]}, ("demand", "3", "B", 20)),
    (plant(capacity=30, overtime_cost=1, overtime_limit=0), {}, ("capacity", "3", None, 9)),
    (plant(capacity=30, overtime_cost=1, overtime_limit=7), {}, ("overtime_limit", "3", None, 2)),
    (plant({"max_lot": [10, 8, 10]}), {}, ("max_lot", "2", "A", 2)),
    (single(full_capacity_lots=True, capacity=[25, 9, 19]), {"lots": [[20, 0, 10]]},
     ("full_capacity_lots", "3", "A", 4)),
    (CARRYING, {"setups": [[1, 0, 1], [0, 0, 1]]}, ("setup", "2", "A", 10)),
    (CARRYING, {"carry_over": [[1, 0, 0], [0, 0, 0]]}, ("carry_over", "1", "A", 1)),
    (CARRYING, {"carry_over": [[0, 1, 1], [0, 0, 0]]}, ("carry_over", "3", "A", 1)),
    (CARRYING, {"setups": [[1, 1, 0], [0, 1, 0]], "carry_over": [[0, 0, 1], [0, 0, 1]]},
     ("carry_over_count", "3", None, 1)),
    (plant(), {"carry_over": [[0, 1, 0], [0, 0, 0]]}, ("carry_over_count", "2", None, 1)),
]  # fmt: skip


@pytest.mark.parametrize(("instance", "plan", "violation"), BROKEN)
def test_each_fault_is_found_alone(instance, plan, violation):
    checked = check(instance, Plan(**{"lots": LOT_FOR_LOT, **plan}))
    assert not checked.feasible and checked.violations == (Violation(*violation),)
    assert f"period {violation[1]}" in str(checked.violations[0])


def test_those_cases_cover_every_kind_but_service():
    assert {violation[0] for *_, violation in BROKEN} == set(KINDS) - {"service"}


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: plant(overtime_limit=5), "overtime_limit: needs an overtime_cost"),
        (lambda: plant(overtime_cost=[1, 2]), "has 3 values, but overtime_cost has 2"),
        (lambda: plant(overtime_cost=-1), "overtime_cost: .* zero or a positive"),
        (lambda: plant(overtime_cost=1, overtime_limit=[1, math.inf, 1]), "limit, period 2"),
        (lambda: plant(carry_over="yes"), "carry_over: should be a valid boolean"),
        (lambda: plant({"setup_time_cv": 0.2}), r"item 1 \('A'\), setup_time_cv: .*overtime_cost"),
        (lambda: plant({"setup_time_cv": 25}, overtime_cost=1), "setup_time_cv: .* 10"),
        (lambda: plant({"max_lot": [1, 2]}), "max_lot: has 2 values"),
        (lambda: plant({"backlog_cost": -1}), "backlog_cost"),
        (lambda: plant(full_capacity_lots=True), "single item, got 2"),
        (lambda: single(full_capacity_lots=True, overtime_cost=1), "cannot go with overtime"),
        (lambda: single(full_capacity_lots=True, items=[A | {"service_level": 0.9}]), "certain"),
        (lambda: single(full_capacity_lots=True, items=[A | {"unit_time": 0}]), "unit_time"),
        (lambda: Plan(lots=[[1, 2]], setups=[[1]]), "setups: should have a 0 or 1"),
        (lambda: Plan(lots=[[1, 2]], carry_over=[[0, 2]]), "carry_over, item 1, period 2"),
    ],
)
def test_a_wrong_field_is_refused_by_name(make, message):
    with pytest.raises(InputError, match=message):
        make()


def test_each_field_changes_the_fingerprint():
    instances = [
        *(plant(), plant(carry_over=True), single(), single(full_capacity_lots=True)),
        *(plant({field: value}) for field in ("max_lot", "backlog_cost") for value in (1, 2)),
        *(plant(overtime_cost=cost, overtime_limit=top) for cost in (0, 1) for top in (None, 5)),
        *(plant({"setup_time_cv": cv}, overtime_cost=1) for cv in (0.1, 0.2)),
        plant({"max_lot": 0}),
    ]
    assert len({instance.fingerprint for instance in instances}) == len(instances)


def test_fields_that_add_nothing_leave_the_fingerprint_that_caches_hold():
    idle = {"max_lot": None, "backlog_cost": [0, 0, 0], "setup_time_cv": 0.3}
    items = [item | idle for item in TWO_ITEMS["items"]]
    spelt_out = Instance(**TWO_ITEMS | {"items": items, "carry_over": False, "overtime_cost": None})
    assert (
        Instance(**TWO_ITEMS).fingerprint
        == spelt_out.fingerprint
        == "1829dfa2b3240c6df7719929272f34c6"
    )


def test_a_simulation_without_chance_equals_the_check():
    instance = plant({"backlog_cost": 3}, carry_over=True, capacity=25, overtime_cost=2)
    plan = Plan(
        lots=[[0, 20, 10], [0, 0, 20]],
        setups=[[1, 0, 1], [0, 0, 1]],
        carry_over=[[0, 1, 0], [0] * 3],
    )
    drawn = simulate(instance, plan, runs=3)
    assert drawn.cost.mean == check(instance, plan).cost == 260 + 30 + 2 * 14
    assert [each.mean for each in drawn.overtime] == [0, 0, 14]


@pytest.mark.parametrize("demand", [{}, {"demand_sd": 3, "backlog_cost": 4}])
def test_expected_overtime_is_exact_where_scales_are_equal(demand):
    items = [A | {"setup_time_cv": 0.4} | demand, B | {"setup_time": 20, "setup_time_cv": 0.2}]
    instance = plant(items=items, capacity=[16, 31, 36], overtime_cost=[5, 6, 7], carry_over=True)
    plan = Plan(lots=LOT_FOR_LOT, setups=[[1, 0, 1], [0, 1, 0]], carry_over=[[0, 1, 0], [0, 0, 1]])
    for each in (plan, Plan(lots=LOT_FOR_LOT), Plan(lots=[[11, 4, 15], [0, 2, 18]])):
        checked, drawn = check(instance, each), simulate(instance, each, runs=100_000)
        for expected, found in zip(
            (checked.cost, *checked.overtime), (drawn.cost, *drawn.overtime), strict=True
        ):
            assert found.mean == pytest.approx(expected, abs=2 * found.margin + 1e-6)


@given(
    setups=st.lists(st.tuples(st.floats(1, 50), st.floats(0.05, 1)), min_size=2, max_size=6),
    slack=st.floats(-2, 2),
)
def test_expected_overtime_is_close_where_scales_differ(setups, slack):
    """The error is measured in standard deviations of the period's load."""
    times, variations = np.array(setups).T
    deviation = float(np.linalg.norm(times * variations))
    items = [
        {"demand": [100], "setup_cost": 0, "holding_cost": 0, "setup_time": t, "setup_time_cv": cv}
        for t, cv in setups
    ]
    capacity = float(100 * len(items) + times.sum() + slack * deviation)
    instance = Instance(capacity=capacity, overtime_cost=1, items=items)
    plan = Plan(lots=instance.arrays.demand)
    drawn = simulate(instance, plan, runs=20_000).cost
    assert check(instance, plan).cost == pytest.approx(
        drawn.mean, abs=0.01 * deviation + 2 * drawn.margin
    )
