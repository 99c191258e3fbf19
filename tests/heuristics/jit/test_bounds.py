"""Machine code checks no index, so every kernel also runs here as plain Python with checks."""

from contextlib import suppress

import numpy as np
import pytest
from checked_kernels import checked, checked_kernels, kernels_in
from cyclic_cases import changed, three_items
from seeded_plants import backlog_only_plant, tight_plant

from lotsmith.datasets import NoPlanError, generate
from lotsmith.evolve.policies.scoring import Plant
from lotsmith.heuristics import Rule, policy, solve
from lotsmith.heuristics.cyclic.timing import time_lots
from lotsmith.heuristics.jit.basics import KERNELS
from lotsmith.heuristics.policies import priced
from lotsmith.heuristics.policies.programs import prices, prospects
from lotsmith.heuristics.policies.programs.model import Model
from lotsmith.heuristics.relaxation import duals, relaxation
from lotsmith.heuristics.rules import batch
from lotsmith.heuristics.rules.interpreter import FEATURES, OPERATORS
from lotsmith.heuristics.search import augmented_lagrangian
from lotsmith.heuristics.search.annealing.patterns import MASK_BITS


def plant(design, items=3, periods=5, load=0.9, **options):
    return generate(design, items=items, periods=periods, load=load, **options)[0]


def rule_of_everything():
    terms = list(FEATURES)
    for name, operator in OPERATORS.items():
        arguments = ["load"] * operator.arity
        is_sign = not name.isidentifier()
        terms.append(f"({name.join(arguments)})" if is_sign else f"{name}({', '.join(arguments)})")
    half = len(terms) // 2  # a sum is as deep as it is long
    rank = f"({' + '.join(terms[:half])}) + ({' + '.join(terms[half:])})"
    return Rule(rank=rank, extend="net_saving", offers="wide")


def make_fixed_plans():
    designs = ["trigeiro", "uncertain", "carry-over", "backlog", "overtime", "uncertain-setups"]
    plants = [plant(design) for design in [*designs, "max-lot", "time-only"]]
    plants += [plant("trigeiro", setup_times=False), plant("trigeiro", items=1, periods=1)]
    plants += [tight_plant(0, 8), backlog_only_plant(0, 6), backlog_only_plant(1, 6)]
    for instance in plants:
        solve(instance, iterations=300)
        for rule in (rule_of_everything(), Rule(heuristic="abc", sweep="south-east")):
            with suppress(NoPlanError):
                solve(instance, rule=rule)
    # Beyond what a bit mask holds, the search sweeps prices and anneals in parts.
    solve(plant("trigeiro", items=MASK_BITS + 1, periods=3), rule="priced", iterations=300)
    solve(plant("trigeiro", items=2, periods=MASK_BITS + 1, load=0.7), rule=Rule(), iterations=300)


def time_cycles():
    given = changed(three_items(), initial_inventory=[30, 20, 20], final_inventory=[40, 20, 10])
    for instance in (three_items(), three_items(backlog_cost=0.3), given):
        for lots in [(0, 1, 2), (0, 1, 0, 2), (0, 1, 0, 1, 0, 0, 2), (0, 1) * 7 + (2,)]:
            for stretch in (0.6, 1.0, 1.5):
                time_lots(instance.rates(), lots, stretch=stretch)


def decide_by_policies():
    instance = plant("uncertain", items=2, periods=2)
    items = [i.replace(service_level=None, backlog_cost=9, yield_=1.0) for i in instance.items]
    instance = instance.replace(items=items)
    for method in ("priced", "evolved", "reorder-point"):
        made = policy(instance, method)
        for period in range(2):
            made.decide_many(period, [[0, 0], [-1e6, 1e6], [50, -20]])
    for uncertain in (items[0].replace(yield_=0.8), items[0].replace(interruption_chance=0.01)):
        trained = Plant(Model.of(instance.replace(items=[uncertain, items[1]])))
        trained.alternatives(trained.all_sums, 1, np.random.default_rng(0))


#: Each piece of work, with the folders of `heuristics` whose every kernel it must reach.
WORK = {
    make_fixed_plans: ["jit", "plant", "relaxation", "construction", "rules", "search"],
    time_cycles: ["cyclic"],
    decide_by_policies: ["policies"],
}


@pytest.fixture(autouse=True)
def few_price_steps(monkeypatch):
    """Plain Python is hundreds of times slower, and further steps use the same indices."""
    monkeypatch.setattr(relaxation, "ASCENT_STEPS", 8)
    monkeypatch.setattr(duals, "SAMPLES", 4)
    monkeypatch.setattr(augmented_lagrangian, "ROUNDS", 3)
    monkeypatch.setattr(prices, "STEPS", 2)
    monkeypatch.setattr(prices, "FURTHER_STEPS", 1)
    for module in (prices, prospects, priced):
        monkeypatch.setattr(module, "POINTS", 16)


@pytest.mark.parametrize("work", WORK)
def test_every_kernel_runs_within_its_arrays(work):
    with checked_kernels() as has_run:
        work()
    kernels = kernels_in(*WORK[work])
    assert kernels
    assert [f"{k.__module__}.{k.__name__}" for k in kernels if not has_run(k)] == []


def test_no_folder_with_kernels_is_forgotten():
    listed = kernels_in(*(folder for folders in WORK.values() for folder in folders))
    modules = {kernel.__module__ for kernel in set(KERNELS) - set(listed)}
    assert {module for module in modules if module.startswith("lotsmith.")} == set()


@pytest.mark.parametrize("index", [(2, 0), (0, 3), (-1, 0), (1, -1)])
def test_an_index_outside_any_dimension_is_refused(index):
    (array,) = checked((np.zeros((2, 3)),))
    array[1, 2] = 5.0
    assert array[1, 2] == 5.0
    with pytest.raises(IndexError):
        array[index]
    with pytest.raises(IndexError):
        array[index] = 1.0


@pytest.mark.parametrize("slip", [-1, 1])
def test_a_kernel_that_is_off_by_one_is_caught(monkeypatch, slip):
    construct = batch.construct

    def slipping(plant, duals, state, rule):
        for period in range(plant.periods):
            state.lots[0, period + slip] = 0.0
        return construct(plant, duals, state, rule)

    with checked_kernels(), monkeypatch.context() as patch, pytest.raises(IndexError):
        patch.setattr(batch, "construct", slipping)
        solve(plant("trigeiro"), method="dixon-silver")
