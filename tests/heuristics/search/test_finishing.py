"""The search's use of a solver, where greedy lot sizing is not exact."""

import pytest

from lotsmith.datasets import Instance, Item
from lotsmith.fitness import check
from lotsmith.heuristics import solve
from lotsmith.heuristics.search.finishing import is_tiny


def with_idle_items(instance, count):
    """The same costs on a plant that is too large to be solved outright."""
    idle = Item(demand=[0] * instance.shape[1], setup_cost=100, holding_cost=1)
    return instance.replace(items=[*instance.items, *[idle] * count])


#: Both periods need a setup. The first should be filled, as it saves 9 a unit: 20 + 60 + 50 + 440.
RISING = Instance(
    capacity=60, items=[Item(demand=[10, 90], setup_cost=10, holding_cost=1, unit_cost=[1, 11])]
)


def test_a_tiny_plant_is_solved_with_proof():
    plan = solve(RISING)
    assert (check(RISING, plan).cost, plan.optimal, plan.method) == (570, True, "search")


def test_a_larger_plant_makes_ahead_where_that_is_cheaper():
    instance = with_idle_items(RISING, 30)
    assert not is_tiny(instance)
    assert check(instance, solve(instance)).cost == pytest.approx(570)


@pytest.mark.parametrize("idle", [0, 12])
def test_a_service_level_for_the_whole_horizon_is_spent_where_it_saves_most(idle):
    item = Item(
        demand=[60, 10, 40],
        demand_sd=[9, 2, 6],
        setup_cost=20,
        holding_cost=[9, 9, 1],
        service_level=0.9,
    )
    alone = Instance(capacity=200, service="delta", items=[item])
    instance = with_idle_items(alone, idle)
    assert is_tiny(instance) == (idle == 0)
    found = check(instance, solve(instance))
    assert found.feasible
    assert found.cost < 0.95 * solve(instance, iterations=20_000).cost
    assert found.cost <= 1.02 * solve(alone, method="mip").cost


def test_the_default_plan_repeats():
    instance = with_idle_items(RISING, 3)
    assert solve(instance, seed=4).lots == solve(instance, seed=4).lots
