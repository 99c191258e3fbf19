"""Genetic programming, a generation at a time."""

from collections.abc import Iterator
from typing import Any

from ...datasets.model.arrays import Arrays
from ...fitness.scoring.measures import Measure
from ...fitness.scoring.scoring import Scorer
from ...heuristics.rules.builtin import abc_variants, builtin_rule, shipped_rule_for
from ...heuristics.rules.rule import Genome, Rule
from ..settings import Settings
from ..vocabulary import Vocabulary
from .breeding import Breeder
from .deap_operators import DeapOperator
from .own_random import draw, seeded
from .population import Point, Population
from .racing import race
from .tuning import Tuner

ELITE_SHARE = 1 / 10


def seed_genomes(settings: Settings, example: Arrays) -> list[Genome]:
    """The construction's classic rules, the hand-written one, and for one plant its shipped one.

    The user's seed rules replace them all.
    """
    classics = abc_variants() if settings.heuristic == "abc" else [builtin_rule("dixon-silver")]
    genomes = [rule.genome for rule in classics]
    if settings.evolve == "all" and settings.features == "all":
        priced = builtin_rule("priced").genome
        simple = priced._replace(extend=("-", "net_saving", "overflow_cost"))
        for sweep in dict.fromkeys(genome.sweep for genome in genomes):
            genomes += [priced._replace(sweep=sweep), simple._replace(sweep=sweep)]
            if settings.variants:
                shipped = shipped_rule_for(example).members
                genomes += [member.genome._replace(sweep=sweep) for member in shipped]
    return [
        genome
        for genome in Vocabulary(settings, [example]).seeds(genomes)
        if genome.size <= settings.max_size
    ]


class GeneticProgramming(Population[Genome]):
    """The evolution of priority rules, with a tuner of weights beside the breeding."""

    scorer: Scorer
    breeder: Breeder

    def __init__(self, settings: Settings, scorer: Scorer, training: int, validation: int) -> None:
        breeder = Breeder(settings, scorer.testbed.arrays[:training])
        places = max(2, round(ELITE_SHARE * settings.population))
        super().__init__(
            breeder, scorer, training, validation, settings.population, places, settings.parsimony
        )
        self.settings, self.measure = settings, Measure(settings.fitness)
        if settings.selection:
            self.select = DeapOperator("selection", settings.selection, breeder.primitives).parents
        self.seeds = seed_genomes(settings, scorer.testbed.arrays[0])
        self.tuner = Tuner(breeder, scorer, self.seeds[0])

    def step(self, generation: int) -> dict[str, float]:
        """Run one generation, and return its row of the history."""
        built_before = self.scorer.plans_built
        with seeded(f"{self.settings.seed}/{generation}"):
            if generation == 0:
                self._admit(self._scored(self._unseen(iter(self.seeds), None)))
                self.tuner = Tuner(self.breeder, self.scorer, self.elite[0].genome)
            else:
                self._admit(self._scored(self._unseen(self._tuned(), None)))
            breeding = self._newcomers() if generation == 0 else self._children()
            children = self._unseen(breeding, self.settings.population)
            parsimony = self.settings.parsimony
            self._admit(race(children, self.elite, self.scorer, len(self.training), parsimony))
        winner = self.winner()
        return {
            "training_gap": min(member.gap for member in self.elite),
            "validation_gap": winner.validation_gap,
            "size": winner.genome.size,
            "rules": len(children),
            "plans": self.scorer.plans_built - built_before,
        }

    def validated_front(self) -> list[Point[Genome]]:
        return self._points(self.front)

    def state(self) -> dict[str, Any]:
        """All that the next generation depends on, as JSON data."""
        return {
            "elite": [Rule.from_genome(member.genome).to_dict() for member in self.elite],
            "front": [[Rule.from_genome(g).to_dict(), gap] for g, gap in self.front.items()],
            "seen": " ".join(self.seen),
            "tuner": self.tuner.state(),
        }

    def rescore_front(self) -> None:
        """A checkpoint's gaps may be those of another release, which planned differently."""
        gaps = {member.genome: member.gap for member in self.elite}
        others = self._scored([genome for genome in self.front if genome not in gaps])
        gaps |= {member.genome: member.gap for member in others}
        self.front = {genome: gaps[genome] for genome in self.front}
        self._admit([])

    def restore(self, state: dict[str, Any]) -> None:
        self.elite = self._scored([Rule(**fields).genome for fields in state["elite"]])
        self.front = {Rule(**fields).genome: gap for fields, gap in state["front"]}
        self.seen = dict.fromkeys(state["seen"].split())
        self.tuner.restore(state["tuner"])

    def _tuned(self) -> Iterator[Genome]:
        """The tuner's rule after another generation, and a shorter form of it for the front."""
        if not self.breeder.has_sums:
            return
        self.tuner.advance(self.elite[0])
        yield self.tuner.rule(self.settings.max_size)
        yield self.tuner.rule(round(self.settings.max_size * draw.random() ** 2))

    def _newcomers(self) -> Iterator[Genome]:
        for _ in range(10 * self.settings.population):
            seed = draw.choice(self.elite).genome
            is_random = draw.random() < 0.3
            yield self.breeder.newcomer(seed) if is_random else self.breeder.child(seed, seed)
