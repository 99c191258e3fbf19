"""Evolve a rule's `rank` formula with one of DEAP's own algorithms, on lotsmith's fitness."""

import random

from deap import algorithms, tools

from lotsmith.datasets import load_suite
from lotsmith.evolve import Evaluator, primitive_set
from lotsmith.fitness import score
from lotsmith.heuristics import Rule, write_rule

random.seed(1)
suite, classic = load_suite("standard"), Rule()
primitives = primitive_set(terminals=["period_gain", "unit_gain", "load", "cover", "saving"])

with Evaluator(suite.training[:64], part="rank", base=classic) as evaluator:
    toolbox = evaluator.toolbox(primitives, max_size=25)
    population = [toolbox.parse(classic.rank), *toolbox.population(n=39)]
    best = tools.HallOfFame(1)
    algorithms.eaMuPlusLambda(
        population, toolbox, 40, 80, cxpb=0.5, mutpb=0.5, ngen=10, halloffame=best, verbose=False
    )
    rule = evaluator.rule(best[0])

write_rule(rule, "deap_rule.json")
print(f"rank  {rule.rank}")
for name, gap in zip(("dixon-silver", "evolved"), score([classic, rule], suite.test), strict=True):
    print(f"test gap of {name}: {gap:.2%}")
