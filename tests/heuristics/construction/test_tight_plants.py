"""Plants with a backlog cost and hardly any capacity to spare."""

import numpy as np
import pytest
from plants import assert_same_lots, in_other_units
from seeded_plants import backlog_only_plant, has_plan, tight_plant

from lotsmith.datasets import Instance, Item, NoPlanError, Plan
from lotsmith.fitness import check
from lotsmith.fitness.checking.checker import checked_costs
from lotsmith.heuristics import Rule, solve
from lotsmith.heuristics.direct.constructive import LAST_RESORT_NOTE, without_rule
from lotsmith.heuristics.direct.prepared import PreparedInstance
from lotsmith.heuristics.search.annealing.cooling import Budget, Surroundings, anneal

CONSTRUCTIONS = ("evolved", "priced", "dixon-silver", "abc")
#: Each period holds one setup and 90 units, and all 720 are needed. So the items must take turns.
TURNS = Instance(
    capacity=100,
    items=[
        Item(demand=[45] * 8, setup_cost=60, holding_cost=1, setup_time=10, backlog_cost=late)
        for late in (5, 0)
    ],
)


def annealed_cost(instance, start=None, moves_per_cell=2000):
    """What the checker says of the annealing's own plan: infinite if there is none that passes."""
    problem, budget = (
        PreparedInstance(instance.arrays),
        Budget(np.inf, moves_per_cell * instance.arrays.demand.size),
    )
    prices = Surroundings(problem.relaxation.price, problem.relaxation.carry_price)
    found = anneal(problem.plant, prices, start, budget, np.random.default_rng(0))
    if found is None:
        return np.inf
    carried = None if found.carried is None else found.carried[None]
    return checked_costs(instance.arrays, found.lots[None], carried)[0]


@pytest.mark.parametrize("method", [*CONSTRUCTIONS, "lagrangian"])
def test_items_take_turns_where_nothing_else_fits(method):
    checked = check(TURNS, solve(TURNS, method=method))
    # Eight setups; and in every other period one item holds 45 while the other lacks as many.
    assert checked.feasible and checked.cost == pytest.approx(8 * 60 + 4 * 45 * (1 + 5))


def test_a_plan_says_that_it_is_not_the_rules():
    assert solve(TURNS, method="dixon-silver").note == LAST_RESORT_NOTE
    assert solve(TURNS.replace(capacity=200), method="dixon-silver").note is None


@pytest.mark.parametrize("seed", range(30))
def test_a_tight_plant_is_planned_exactly_if_it_has_a_plan(seed):
    instance = tight_plant(seed, most_periods=7)
    if not has_plan(instance):
        with pytest.raises(NoPlanError):
            solve(instance, method="priced")
        return
    for method in CONSTRUCTIONS:
        assert check(instance, solve(instance, method=method)).feasible
    assert annealed_cost(instance) < np.inf


@pytest.mark.parametrize("seed", [67, 155, 261, 313])
def test_the_annealing_can_size_setups_that_need_a_chain_of_moves(seed):
    instance = tight_plant(seed)
    assert annealed_cost(instance, without_rule(PreparedInstance(instance.arrays)), 500) < np.inf


@pytest.mark.parametrize("seed", range(12))
def test_random_demand_that_may_wait_is_always_planned(seed):
    instance = backlog_only_plant(seed, most_periods=10)
    idle = check(instance, Plan(lots=np.zeros(instance.shape))).cost
    for method in CONSTRUCTIONS:
        checked = check(instance, solve(instance, method=method))
        assert checked.feasible and checked.cost < idle
    assert annealed_cost(instance, moves_per_cell=300) < idle
    closed = instance.replace(capacity=0, overtime_cost=None, overtime_limit=None)
    assert not solve(closed, method="evolved").array.any()


def test_the_last_resort_is_the_same_in_other_units():
    instance = tight_plant(313)
    first, second = (
        solve(each, method="dixon-silver")
        for each in (instance, in_other_units(instance, 1 / 3, [7, 0.01], 60))
    )
    assert first.note and (first.setup_array == second.setup_array).all()


def test_the_export_has_the_same_last_resort():
    assert_same_lots(Rule(), [TURNS, tight_plant(265), backlog_only_plant(0, most_periods=6)])
