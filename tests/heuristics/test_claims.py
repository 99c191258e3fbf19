"""No false claim of feasibility, optimality, infeasibility or a bound, whatever the numbers."""

import csv
import math
import os

import pytest
from claims import examine
from exact_model import ExactModel
from extreme_plants import extreme_plant
from plants import optimum_by_enumeration

from lotsmith.datasets import Instance, read
from lotsmith.fitness import check
from lotsmith.heuristics import METHODS, solve

#: LOTSMITH_PLANTS=5000 gives the long run.
PLANTS, BATCH = int(os.environ.get("LOTSMITH_PLANTS", 150)), 50


@pytest.mark.parametrize("first", range(0, PLANTS, BATCH))
def test_claims_on_extreme_plants_hold_against_an_exact_model(first):
    found = {seed: examine(extreme_plant(seed)) for seed in range(first, first + BATCH)}
    assert {seed: each.false_claims for seed, each in found.items() if each.false_claims} == {}
    assert sum(bool(each.misses) for each in found.values()) <= BATCH // 10


def test_the_claims_of_every_other_method_hold_too():
    found = {seed: examine(extreme_plant(seed), METHODS) for seed in range(-30, 0)}
    assert {seed: each.false_claims for seed, each in found.items() if each.false_claims} == {}


def test_the_exact_model_agrees_with_linear_programs_on_ordinary_numbers():
    items = [
        {"demand": [30, 0, 55], "setup_cost": [90] * 3, "holding_cost": [2, 1, 2], "unit_time": 1},
        {"demand": [10, 45, 40], "setup_cost": [60] * 3, "holding_cost": [3] * 3, "unit_time": 0.5},
    ]
    plant = {"capacity": [60, 45, 50], "items": items, "carry_over": False}
    optimum = optimum_by_enumeration(Instance(**plant))
    assert optimum < math.inf
    assert ExactModel(plant).best_known() == pytest.approx(optimum)


def test_the_public_plants_that_once_misled(benchmarks):
    folder = benchmarks / "false-claims"
    for row in csv.DictReader((folder / "expected.csv").read_text().splitlines()):
        instance, optimum = read(folder / f"{row['instance']}.json"), float(row["optimum"])
        plan = solve(instance, method=row["method"])
        checked = check(instance, plan)
        assert checked.feasible, row
        assert (plan.lower_bound or 0) <= optimum * (1 + 1e-6), row
        assert checked.cost >= optimum * (1 - 1e-6), row
        assert not plan.optimal or checked.cost <= optimum * (1 + 1e-6), row
        assert row["method"] not in ("search", "mip") or checked.cost <= 1.02 * optimum, row
