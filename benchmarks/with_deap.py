"""DEAP's algorithm and operators against lotsmith's own: python with_deap.py speed|operators"""

import random
import sys
import time

from common import print_table, with_margin
from deap import algorithms

from lotsmith.datasets import load_suite
from lotsmith.evolve import Evaluator, Settings
from lotsmith.evolve.genetic.programming import GeneticProgramming
from lotsmith.fitness.scoring.scoring import Scorer, referenced
from lotsmith.heuristics import builtin_rule

TRAINING = load_suite("standard").training
PARENTS, CHILDREN, GENERATIONS = 20, 200, 3
SEEDS = range(8)
OPERATORS = ({}, {"crossover": "cxOnePoint"}, {"mutation": "mutUniform"})


def own_loop(scorer: Scorer, **changes: object) -> GeneticProgramming:
    """One more instance validates, since the loop needs one."""
    settings = Settings(**changes).resolved(has_instances=True)
    return GeneticProgramming(settings, scorer, len(scorer.testbed.arrays) - 1, 1)


def own_rates() -> tuple[float, float]:
    """Plans and rules in a second of the processor's time, after the first population."""
    loop = own_loop(Scorer(referenced([*TRAINING, TRAINING[0]], 1, None, None), 1))
    loop.step(0)
    started = time.process_time()
    rows = [loop.step(generation + 1) for generation in range(GENERATIONS)]
    seconds = time.process_time() - started
    return sum(r["plans"] for r in rows) / seconds, sum(r["rules"] for r in rows) / seconds


def deap_rates(racing: bool) -> tuple[float, float]:
    """The same, where a tree that is bred again counts once, as our loop breeds none twice."""
    random.seed(0)
    with Evaluator(TRAINING, racing=racing) as evaluator:
        toolbox, trees = evaluator.toolbox(), set()
        population = [toolbox.parse(builtin_rule("priced").extend) for _ in range(PARENTS)]
        algorithms.eaMuPlusLambda(population, toolbox, PARENTS, 40, 0.2, 0.8, 1, verbose=False)

        def counting(function, individuals):
            trees.update(map(str, individuals))
            return evaluator.map(function, individuals)

        toolbox.register("map", counting)
        before, started = evaluator.plans_built, time.process_time()
        algorithms.eaMuPlusLambda(
            population, toolbox, PARENTS, CHILDREN, 0.5, 0.5, GENERATIONS, verbose=False
        )
        seconds = time.process_time() - started
        return (evaluator.plans_built - before) / seconds, len(trees) / seconds


def speed() -> None:
    ours = own_rates()
    rates = {
        "lotsmith's own": ours,
        "`eaMuPlusLambda`": deap_rates(racing=False),
        "`eaMuPlusLambda` with `racing=True`": deap_rates(racing=True),
    }
    rows = [
        [name, f"{plans:,.0f}", f"{plans / ours[0]:.2f}", f"{rules:.0f}", f"{rules / ours[1]:.2f}"]
        for name, (plans, rules) in rates.items()
    ]
    print_table(["loop", "plans a second", "times ours", "rules a second", "times ours"], rows)


def operators() -> None:
    scorer = Scorer(referenced(TRAINING[:65], 1, None, None), 1)

    def gap(**changes: object) -> float:
        loop = own_loop(scorer, population=60, max_size=40, **changes)
        return 100 * [loop.step(generation) for generation in range(9)][-1]["training_gap"]

    rows = [
        [" ".join(f"`--{key} {value}`" for key, value in changes.items()) or "none"]
        + [
            with_margin([gap(seed=seed, features=features, **changes) for seed in SEEDS])
            for features in ("all", "local")
        ]
        for changes in OPERATORS
    ]
    print_table(["flags", "gap % with all features", "gap % with local features"], rows)


if __name__ == "__main__":
    {"speed": speed, "operators": operators}[sys.argv[1]]()
