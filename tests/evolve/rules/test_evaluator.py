import math
import random

import numpy as np
import pytest
from deap import algorithms, gp, tools

from lotsmith.datasets import InputError, load_suite
from lotsmith.evolve import Evaluator, primitive_set
from lotsmith.fitness import check, references
from lotsmith.heuristics import Rule, builtin_rule, solve

PLANTS = load_suite("standard").training[:64]
PRIMITIVES = primitive_set(["period_gain", "unit_gain", "load", "cover"])


@pytest.fixture(autouse=True)
def seeded_globally():
    before = random.getstate()
    random.seed(0)
    yield
    random.setstate(before)


def test_a_tree_scores_what_its_rule_costs_in_the_checker():
    plants = PLANTS[:6]
    with Evaluator(plants, fitness=None) as each, Evaluator(plants, fitness="worst") as worst:
        tree = gp.PrimitiveTree.from_string("-(period_gain, *(0.1, load))", PRIMITIVES)
        rule = builtin_rule("priced").replace(extend="period_gain - 0.1 * load")
        assert each.rule(tree) == each.rule(each.toolbox().parse(rule.extend)) == rule
        costs = [check(plant, solve(plant, rule=rule)).cost for plant in plants]
        gaps = np.array(costs) / [known.cost for known in references(plants)] - 1
        assert each.evaluate(tree) == pytest.approx(gaps)
        assert worst.evaluate(tree) == pytest.approx([gaps.max()])
        team = each.evaluate(Rule(team=[rule, Rule()]))
        assert team == pytest.approx(np.minimum(gaps, each.evaluate(Rule())))


@pytest.mark.parametrize("options", [{}, {"racing": True}, {"fitness": None}], ids=str)
def test_deaps_algorithm_improves_on_its_first_population(options):
    with Evaluator(PLANTS, base=Rule(), **options) as evaluator:
        toolbox = evaluator.toolbox(PRIMITIVES, max_size=12)
        population = toolbox.population(n=12)
        first = evaluator.gaps(population).mean(axis=1)
        algorithms.eaMuPlusLambda(population, toolbox, 12, 24, 0.5, 0.5, 4, verbose=False)
        last = evaluator.gaps(population).mean(axis=1)
    assert last.mean() < 0.6 * first.mean() and max(map(len, population)) <= 12
    assert [np.mean(each.fitness.values) for each in population] == pytest.approx(last)
    assert tools.selBest(population, 1)[0].fitness.values == min(
        each.fitness.values for each in population
    )


def test_a_race_builds_fewer_plans_and_finds_a_planted_rule():
    with Evaluator(PLANTS, racing=True) as evaluator:
        toolbox = evaluator.toolbox(PRIMITIVES)
        toolbox.map(toolbox.evaluate, [Rule()])
        entrants = [*toolbox.population(n=19), builtin_rule("priced")]
        values = toolbox.map(toolbox.evaluate, entrants)
        assert evaluator.plans_built <= 64 + 20 * 16 + 5 * 48
        assert min(values) == values[-1] == evaluator.evaluate(entrants[-1])
        assert values.count((math.inf,)) >= 10
        assert toolbox.map(len, entrants[:2]) == list(map(len, entrants[:2]))


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"part": "all"}, "should be rank, extend or repair"),
        ({"base": Rule(team=[Rule(), Rule()])}, "is a team"),
        ({"racing": True, "fitness": None}, "needs a single fitness"),
    ],
)
def test_wrong_arguments_are_refused(options, cause):
    with pytest.raises(InputError, match=cause):
        Evaluator(PLANTS[:2], **options)


def test_what_is_no_whole_tree_is_refused():
    with Evaluator(PLANTS[:2]) as evaluator:
        tree = evaluator.toolbox().parse("load + 1")
        for wrong in ("load", tree[:2], [*tree, tree[1]], [gp.Terminal("ARG0", True, object)]):
            with pytest.raises(InputError, match="a whole tree"):
                evaluator.evaluate(wrong)


def test_mistakes_with_trees_and_instances_are_named():
    with pytest.raises(InputError, match="instances: is empty"):
        Evaluator([])
    with Evaluator(PLANTS[:2]) as evaluator:
        tree = evaluator.toolbox().parse("abs(load - 1)")
        assert repr(tree) == "<Individual: abs(load - 1)>"
        with pytest.raises(InputError, match="should be a list"):
            evaluator.gaps(tree)
        tree[0] = gp.Primitive("tanh", [object], object)
        with pytest.raises(InputError, match="unknown node 'tanh'; declare it"):
            evaluator.evaluate(tree)
