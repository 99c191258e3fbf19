import pickle
import re
import runpy
import sys
from importlib import import_module
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest
from cyclic_cases import changed, enumerated_optimum, three_items, timed_cases
from hypothesis import given
from hypothesis import strategies as st
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.optimize import minimize
from pymoo.problems import get_problem
from pymoo.util.ref_dirs import get_reference_directions

from lotsmith.datasets import InfeasibleError, InputError, NoPlanError
from lotsmith.evolve import (
    ScheduleCrossover,
    ScheduleFront,
    ScheduleMutation,
    ScheduleProblem,
    ScheduleSampling,
)
from lotsmith.fitness import check_schedule

LINE, RISKY = three_items(), three_items(demand_cv=0.3, setup_time_cv=0.2)
#: The stock of A and B lasts only if they run first, in that order.
TIGHT = changed(LINE, initial_inventory=[9, 40, 300])
FEW, DIRECTIONS = (
    {"pop_size": 12},
    {"ref_dirs": get_reference_directions("uniform", 2, n_points=12)},
)
ALGORITHMS = {
    "moo.nsga2.NSGA2": FEW,
    "moo.nsga3.NSGA3": DIRECTIONS,
    "moo.moead.MOEAD": DIRECTIONS | {"n_neighbors": 4},
    "moo.rvea.RVEA": DIRECTIONS,
    "moo.ctaea.CTAEA": DIRECTIONS,
    "moo.sms.SMSEMOA": FEW,
    "moo.spea2.SPEA2": FEW,
    "soo.nonconvex.ga.GA": FEW,
    "soo.nonconvex.de.DE": FEW,
    "soo.nonconvex.pso.PSO": FEW,
    "soo.nonconvex.es.ES": {"n_offsprings": 14},
    "soo.nonconvex.cmaes.CMAES": {},
    "soo.nonconvex.nelder.NelderMead": {},
    "soo.nonconvex.pattern.PatternSearch": {},
}


def own_operators():
    return {
        "sampling": ScheduleSampling(),
        "crossover": ScheduleCrossover(),
        "mutation": ScheduleMutation(),
    }


@pytest.mark.parametrize("name", ALGORITHMS)
def test_a_stock_algorithm_finds_what_the_checker_confirms(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    module, _, kind = f"pymoo.algorithms.{name}".rpartition(".")
    problem = ScheduleProblem(LINE, objectives="cost" if name.startswith("soo") else None)
    algorithm = getattr(import_module(module), kind)(**ALGORITHMS[name])
    result = minimize(problem, algorithm, ("n_gen", 4), seed=1)
    for variables, objectives in zip(*map(np.atleast_2d, (result.X, result.F)), strict=True):
        checked = check_schedule(LINE, problem.schedule(variables))
        assert checked.feasible
        assert objectives == pytest.approx([getattr(checked, n) for n in problem.objective_names])
    found = problem.front(result)
    assert found.front[-1].cost <= np.atleast_2d(result.F)[:, -1].min() * (1 + 1e-6)
    assert all(a.cycle_time < b.cycle_time and a.cost > b.cost for a, b in pairwise(found.front))
    assert ScheduleFront(**found.to_dict()) == found


@pytest.mark.parametrize("operators", [dict, own_operators])
def test_a_genetic_algorithm_reaches_the_optimum_of_enumeration_and_repeats(operators):
    problem = ScheduleProblem(LINE, objectives="cost", max_lots=5)
    first, again = (
        minimize(problem, GA(pop_size=200, **operators()), ("n_gen", 4), seed=2) for _ in range(2)
    )
    (best,) = (found := problem.front(first)).front
    assert best.cost == pytest.approx(enumerated_optimum(LINE, 5), rel=1e-6)
    assert np.array_equal(first.pop.get("X"), again.pop.get("X"))
    assert found.generations == 3


@given(timed_cases(), st.floats(0.1, 1), st.data())
def test_every_vector_is_a_sequence_and_every_sequence_has_a_vector(case, stretch, data):
    instance, lots = case
    instance = changed(instance, backlog_cost=[1] * len(instance.items))
    problem = ScheduleProblem(instance, max_lots=len(lots) + data.draw(st.integers(0, 3)))
    back = problem.coding.decode(problem.encode([instance.item_names[k] for k in lots], stretch))
    rounds = back.lots * (len(lots) // len(back.lots))
    starts = [0] if instance.has_given_stock else range(len(lots))
    assert rounds in [lots[start:] + lots[:start] for start in starts]
    assert back.stretch == pytest.approx(stretch)
    vector = data.draw(st.lists(st.floats(-1, 2), min_size=problem.n_var, max_size=problem.n_var))
    decoded = problem.coding.decode(np.array(vector)).lots
    assert set(decoded) == set(lots) and len(decoded) <= problem.coding.operators.space.max_lots


@pytest.mark.parametrize("objectives", ["cost-risk", "deviation", "cvar"])
def test_uncertain_objectives_are_the_schedules_own_in_a_pickled_copy_too(objectives):
    problem = ScheduleProblem(RISKY, objectives=objectives, realizations=np.int64(8))
    vector = problem.encode(np.array(list("ABAC")), np.float64(1.2))
    expected = problem.schedule(vector).objectives[-problem.n_obj :]
    assert pickle.loads(pickle.dumps(problem)).evaluate(vector) == pytest.approx(expected)
    other = ScheduleProblem(RISKY, objectives=objectives, realizations=8, seed=1)
    assert other.evaluate(vector) != pytest.approx(expected)


@pytest.mark.parametrize("constrained", [False, True])
def test_a_sequence_that_misses_the_given_stock_never_reaches_a_front(constrained):
    problem = ScheduleProblem(TIGHT, constrained=constrained)
    late = problem.encode("CBA")
    found = problem.evaluate(late, return_as_dictionary=True)
    assert found["F"].min() >= 1e100 and (not constrained or found["G"][0] > 0)
    for ask in (problem.schedule, problem.front):
        with pytest.raises(NoPlanError, match="given stock"):
            ask(late)
    front = problem.front(minimize(problem, NSGA2(pop_size=20), ("n_gen", 5), seed=1)).front
    assert all(s.sequence[0] == "A" and check_schedule(TIGHT, s).feasible for s in front)


def test_a_runner_evaluates_the_population():
    sizes = []

    def runner(evaluate, vectors):
        sizes.append(len(vectors))
        return list(map(evaluate, vectors))

    minimize(ScheduleProblem(LINE, elementwise_runner=runner), NSGA2(pop_size=6), ("n_gen", 2))
    assert sizes == [6, 6]


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda _: ScheduleProblem("line.csv"), "expected CyclicInstance"),
        (lambda _: ScheduleProblem(LINE, objectives="costs"), "did you mean 'cost'"),
        (lambda _: ScheduleProblem(LINE, objectives="cvar"), "states no uncertainty"),
        (lambda _: ScheduleProblem(LINE, confidence=0.9), "only cost-risk"),
        (lambda _: ScheduleProblem(LINE, max_lots=2), "at least 3"),
        (lambda problem: problem.encode("ABD"), "unknown item 'D'"),
        (lambda problem: problem.encode("AB"), "no lot of item 'C'"),
        (lambda problem: problem.encode("ABC" * 7), "max_lots is 18"),
        (lambda problem: problem.encode("ABC", 2), "from 0.1 to 1"),
        (lambda problem: problem.schedule([0.5]), "27 finite numbers"),
        (lambda problem: problem.schedule([np.nan] * 27), "27 finite numbers"),
        (lambda problem: problem.front(None), "holds no solutions"),
        (lambda _: ScheduleMutation(prob=2), "from 0 to 1"),
        (lambda _: ScheduleSampling().do(get_problem("zdt1"), 4), "needs a ScheduleProblem"),
    ],
)
def test_wrong_arguments_are_named(attempt, message):
    with pytest.raises(InputError, match=message):
        attempt(ScheduleProblem(LINE))


def test_an_overloaded_machine_is_refused_at_once():
    with pytest.raises(InfeasibleError, match="load"):
        ScheduleProblem(changed(LINE, demand_rate=[90, 10, 5]))


def test_the_example_nears_the_lower_bound_of_bombergers_items(benchmarks, monkeypatch, capsys):
    monkeypatch.setattr(sys, "argv", ["example"])
    runpy.run_path(str(Path(__file__).parents[3] / "examples" / "pymoo_schedules.py"))
    printed = capsys.readouterr().out
    assert printed.startswith("bomberger") and printed.count("feasible: True") == 3
    assert 31.62 < float(re.search(r"cheapest: .*cost ([\d.]+)", printed)[1]) < 1.05 * 31.62
