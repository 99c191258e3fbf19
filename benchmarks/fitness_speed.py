"""Fitness beside the usual way: DEAP's `gp.compile` and the same construction in plain Python."""

import random

import numpy as np
from common import print_table, timed
from deap import gp

from lotsmith.datasets import load_suite
from lotsmith.evolve import Settings
from lotsmith.evolve.genetic.breeding import Breeder
from lotsmith.fitness.checking.checker import checked_costs
from lotsmith.fitness.scoring.scoring import Scorer, Testbed
from lotsmith.heuristics import builtin_rule
from lotsmith.heuristics.construction.construction import construct
from lotsmith.heuristics.construction.program import BY_RANK, Program
from lotsmith.heuristics.construction.state import new_state, offer_at
from lotsmith.heuristics.direct.prepared import PreparedInstance
from lotsmith.heuristics.jit.basics import snap, views
from lotsmith.heuristics.rules.assembly import assemble
from lotsmith.heuristics.rules.expression import Expression, features_of
from lotsmith.heuristics.rules.interpreter import FEATURES, OPERATORS
from lotsmith.heuristics.rules.rule import Genome

RULES, SHARED_INSTANCES, POPULATION, REPEATS = 16, 6, 200, 3


def bred(breeder: Breeder, count: int) -> list[Genome]:
    """Rules as a run meets them: the seeds after a few changes each."""
    random.seed(0)
    genomes = []
    for number in range(count):
        genome = builtin_rule("priced" if number % 4 else "dixon-silver").genome
        for _ in range(5):
            genome = breeder.child(genome, genome)
        genomes.append(genome)
    return genomes


def compiled_by_deap(expression: Expression, names: list[str]):
    names = names or ["load"]  # gp.compile returns a number, not a function, without arguments
    primitives = gp.PrimitiveSet("rule", len(names))
    for operator in OPERATORS.values():
        primitives.addPrimitive(operator.function, operator.arity)
    nodes = {name: primitives.mapping[op.function.__name__] for name, op in OPERATORS.items()}
    nodes |= {name: primitives.mapping[f"ARG{place}"] for place, name in enumerate(names)}
    tree = gp.PrimitiveTree(nodes.get(t) or gp.Terminal(t, False, object) for t in expression)
    return gp.compile(tree, primitives), [FEATURES[name].function for name in names]


def scorer_of(*parts):
    """What scores offers, from rank, extend and repair, each with the features that it reads."""

    def scorer(rule, part, plant, duals, state, period, count):
        function, features = parts[part]
        for lane in range(count):
            offer = offer_at(plant, state, period, lane)
            values = [read(plant, duals, state, offer) for read in features]
            state.offer_score[lane] = snap(function(*values))

    return scorer


def plain_costs(
    genomes: list[Genome], problems: list[PreparedInstance], terminals: list[str] | None
):
    """With `terminals`, every call computes them all, as one primitive set makes it do."""
    costs = np.full((len(genomes), len(problems)), np.inf)
    for row, genome in enumerate(genomes):
        parts = [
            compiled_by_deap(part, terminals or list(dict.fromkeys(features_of(part))))
            for part in genome.expressions
        ]
        rule = Program(scorer_of(*parts), BY_RANK, genome.offers == "wide", genome.reads_duals)
        for column, problem in enumerate(problems):
            state = new_state(problem.plant, problem.duals)
            if construct(views(problem.plant), views(problem.duals), views(state), rule):
                costs[row, column] = checked_costs(problem.arrays, state.lots[None])[0]
    return costs


def main() -> None:
    training = load_suite("standard").training
    breeder = Breeder(Settings(features="all"), [instance.arrays for instance in training])
    genomes, shared = bred(breeder, RULES), training[:SHARED_INSTANCES]
    problems = [PreparedInstance(instance.arrays) for instance in shared]
    expected = [checked_costs(p.arrays, *p.construct(assemble(genomes))) for p in problems]
    scorer, indices = Scorer(Testbed.of(shared, [1.0] * len(shared)), 1), np.arange(len(shared))
    scorer.scores(genomes, indices)  # prices are found once per instance, on both sides
    _, ours = timed(scorer.scores, genomes, indices, repeats=9)
    plans = RULES * SHARED_INSTANCES
    rows = [["lotsmith", f"{1e3 * ours / plans:.3f}", ""]]
    baselines = {"DEAP, all terminals": breeder.features, "DEAP, only those in the rule": None}
    for name, terminals in baselines.items():
        costs, seconds = timed(plain_costs, genomes, problems, terminals)
        np.testing.assert_array_equal(costs, np.transpose(expected))
        rows.append([name, f"{1e3 * seconds / plans:.1f}", f"{seconds / ours:.0f}"])
    print_table(["fitness on one core", "ms a plan", "times ours"], rows)

    genomes, indices, rates = bred(breeder, POPULATION), np.arange(96), []
    for jobs in (1, 2):
        scorer = Scorer(Testbed.of(training, [1.0] * len(training)), jobs)
        with scorer.workers:
            scorer.scores(genomes, indices)
            _, seconds = timed(scorer.scores, genomes, indices, repeats=REPEATS)
        rates.append(POPULATION * len(indices) / seconds)
    rows = [[jobs, f"{rate:,.0f}", f"{rate / rates[0]:.2f}"] for jobs, rate in enumerate(rates, 1)]
    print_table(["jobs", "plans a second", "times one job"], rows)


if __name__ == "__main__":
    main()
