"""Sharma et al.'s models A1, A2 and A3 on the same instances.

A1 solves another problem than A2 and A3, whose lots must fill their periods.
"""

import time

import numpy as np
from common import print_table
from scipy.stats import ttest_rel

from lotsmith.datasets import Instance, Plan, generate
from lotsmith.fitness import check
from lotsmith.heuristics.mip.deterministic.single_item import SingleItemModel

PERIODS, COUNT, SECONDS, GAP = (50, 60, 100), 50, 2.0, 1e-4
MODELS = ("A1", "A2", "A3")
PAIRS = (("A1", "A2"), ("A1", "A3"), ("A2", "A3"))
MEASURES = {"seconds": ".3f", "nodes": ".1f", "iterations": ".0f", "cost": ".5e"}


def measure(instance: Instance, model: str) -> dict[str, float]:
    instance = instance.replace(full_capacity_lots=model != "A1")
    started = time.process_time()
    found = SingleItemModel(instance.arrays, model).solve(SECONDS, gap=GAP)
    seconds = time.process_time() - started
    checked = check(instance, Plan(lots=found.require_plan(instance, SECONDS).lots))
    assert checked.feasible, checked.violations
    outcome = found.outcome
    return {
        "seconds": seconds,
        "nodes": outcome.nodes,
        "iterations": outcome.iterations,
        "cost": checked.cost,
        "solved": outcome.proven,
    }


def paired(first: np.ndarray, second: np.ndarray) -> str:
    """A positive t says that the second needs less."""
    if np.allclose(first, second, rtol=1e-9):
        return "equal"
    test = ttest_rel(first, second)
    return f"{test.statistic:.2f} (p = {test.pvalue:.2g})"


def main() -> None:
    means, tests = [], []
    for periods in PERIODS:
        instances = generate("sharma", seed=periods, count=COUNT, periods=periods)
        runs = [{model: measure(instance, model) for model in MODELS} for instance in instances]
        values = {
            (model, name): np.array([run[model][name] for run in runs], dtype=float)
            for model in MODELS
            for name in (*MEASURES, "solved")
        }
        for model in MODELS:
            cells = [format(values[model, name].mean(), form) for name, form in MEASURES.items()]
            means.append([periods, model, f"{values[model, 'solved'].sum():.0f}", *cells])
        for first, second in PAIRS:
            cells = [paired(values[first, name], values[second, name]) for name in MEASURES]
            tests.append([periods, f"{first} − {second}", *cells])
    print(f"Means of {COUNT} instances, solved to {GAP:.2%} or for {SECONDS:g} s:\n")
    print_table(["periods", "model", "solved", *MEASURES], means)
    print("Paired t values, positive where the second model needs less:\n")
    print_table(["periods", "difference", *MEASURES], tests)


if __name__ == "__main__":
    main()
