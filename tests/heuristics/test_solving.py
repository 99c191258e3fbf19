"""What `solve` does with a method's answer, and with a solver's failure."""

import subprocess
import sys

import highspy
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from plants import TWO_ITEMS, random_plants
from shop_floor_plants import shop_floor_plants

from lotsmith.datasets import InputError, Instance, Item, NoPlanError, Plan
from lotsmith.fitness import check, references
from lotsmith.heuristics import SolverError, solve, solving
from lotsmith.heuristics.plans.feasibility import broken_constraint
from lotsmith.heuristics.request import Solution

PLANT = Instance(**TWO_ITEMS)
BEST = np.array([[60.0, 0, 40], [20, 30, 0]])


def answer_with(monkeypatch, solution):
    monkeypatch.setattr(solving, "prepare_for", lambda *_: lambda *_: solution)


def test_a_plan_that_breaks_a_constraint_is_withheld(monkeypatch):
    answer_with(monkeypatch, Solution(np.array([[60.0, 0, 40], [50, 0, 0]])))
    with pytest.raises(NoPlanError, match="capacity"):
        solve(PLANT)


@pytest.mark.parametrize(("bound", "kept"), [(300.0, 300.0), (340.0, None), (np.nan, None)])
def test_a_proof_that_the_cost_does_not_bear_out_is_dropped(monkeypatch, bound, kept):
    answer_with(monkeypatch, Solution(BEST, None, bound, optimal=True))
    plan = solve(PLANT)
    assert (plan.cost, plan.optimal, plan.lower_bound) == (330, False, kept)


@given(random_plants() | shop_floor_plants(), st.randoms(use_true_random=False))
def test_the_last_test_agrees_with_the_checker(instance, random):
    demand = instance.arrays.demand
    for _ in range(10):
        lots = demand * random.choice([1.0, 1.3, 1.9, 2.5])
        item, period = random.randrange(len(lots)), random.randrange(lots.shape[1])
        lots[item, random.randrange(period + 1)], lots[item, period] = lots[item, period], 0.0
        is_feasible = check(instance, Plan(lots=lots)).feasible
        assert (broken_constraint(instance.arrays, lots) is None) == is_feasible


def test_a_solver_error_is_named_and_never_cached(monkeypatch, private_cache):
    solve(PLANT, method="mip")
    monkeypatch.setattr(highspy.Highs, "run", lambda self: highspy.HighsStatus.kError)
    with pytest.raises(SolverError, match="two-items: the solver HiGHS failed"):
        references([PLANT], jobs=1)
    assert not list(private_cache.glob("*.json"))
    assert solve(PLANT).cost == 330  # the search does without it


def test_the_mip_works_after_the_caller_has_used_highs_with_more_threads():
    program = f"""
import highspy
from lotsmith.datasets import Instance
from lotsmith.heuristics import solve
own = highspy.Highs()
own.silent()
own.setOptionValue("threads", 3)
own.minimize(own.addIntegral(lb=1))
plan = solve(Instance(**{TWO_ITEMS}), method="mip")
print(plan.cost, plan.optimal)
"""
    printed = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert printed.stdout.split() == ["330.0", "True"], printed.stderr


def test_a_mip_too_large_to_build_is_refused():
    items = [Item(demand=[1] * 1500, setup_cost=9, holding_cost=1)] * 6
    with pytest.raises(InputError, match=r"13,500,000 cells.*use the method search"):
        solve(Instance(capacity=10, items=items), method="mip")
