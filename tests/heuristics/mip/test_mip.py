import math

import pytest
from hypothesis import given, settings
from plants import optimum_by_enumeration, plants

from lotsmith.datasets import InfeasibleError, Instance, generate, read
from lotsmith.fitness import check
from lotsmith.heuristics import solve


@settings(max_examples=40)
@given(plants(max_items=2, max_periods=3, setup_times=True))
def test_the_mip_equals_enumeration(instance):
    plan = solve(instance, method="mip")
    checked = check(instance, plan)
    assert checked.feasible and plan.optimal
    assert checked.cost == pytest.approx(optimum_by_enumeration(instance), abs=1e-6)


def test_the_mip_proves_that_setup_times_leave_no_plan():
    item = {"demand": [0, 8], "setup_cost": 1, "holding_cost": 1, "setup_time": 2}
    instance = Instance(capacity=[5, 5], items=[item])
    assert optimum_by_enumeration(instance) == math.inf
    with pytest.raises(InfeasibleError, match="proves"):
        solve(instance, method="mip")


def test_a_mip_cut_short_is_not_called_optimal():
    (instance,) = generate("trigeiro", seed=5, items=20, periods=30, load=0.95, setup_times=False)
    plan = solve(instance, method="mip", time_limit=2)
    assert plan.optimal == (plan.lower_bound >= plan.cost * (1 - 2e-6))
    assert plan.optimal or "time limit" in plan.note


@pytest.mark.parametrize(("number", "optimum"), [(1, 8430), (2, 7910), (3, 7610), (4, 7520)])
def test_eppen_and_martin(benchmarks, number, optimum):
    instance = read(benchmarks / "eppen-martin" / f"MARTIN{number}.json")
    assert check(instance, solve(instance, method="mip")).cost == pytest.approx(optimum)


def test_a_published_optimum_with_setup_times(trigeiro):
    plan = solve(trigeiro["G53"], method="mip", time_limit=300)
    assert check(trigeiro["G53"], plan).cost == pytest.approx(74634)
