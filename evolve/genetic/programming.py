"""Genetic programming, a generation at a time."""

import hashlib
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from deap import tools

from ...datasets.model.arrays import Arrays
from ...fitness.scoring.scoring import Scorer
from ...heuristics.rules.builtin import abc_variants, builtin_rule, shipped_rule_for
from ...heuristics.rules.rule import Genome, Rule
from ..settings import Settings
from .own_random import draw, seeded
from .racing import Member, race
from .tuning import Tuner
from .variation import Breeder

ELITE_SHARE, TOURNAMENT = 1 / 10, 2
#: The share of parents drawn from the size-against-gap front, which keeps small rules evolving.
FRONT_SHARE = 0.1
#: The winner is the best of this many on validation. Among more, luck would decide.
FINALISTS = 5
#: Rules are not scored again for this many generations; a longer memory would grow without end.
REMEMBERED_GENERATIONS = 25


class Point(NamedTuple):
    """A rule with its mean score on the training and validation instances."""

    genome: Genome
    training_gap: float
    validation_gap: float


class _Parent(NamedTuple):
    genome: Genome
    #: DEAP's selection takes the largest.
    fitness: float


def seed_genomes(settings: Settings, example: Arrays) -> list[Genome]:
    """The construction's classic rules, the hand-written one, and for one plant its shipped one."""
    classics = abc_variants() if settings.heuristic == "abc" else [builtin_rule("dixon-silver")]
    genomes = [rule.genome for rule in classics]
    if settings.evolve == "all" and settings.features == "all":
        priced = builtin_rule("priced").genome
        simple = priced._replace(extend=("-", "net_saving", "overflow_cost"))
        for sweep in dict.fromkeys(genome.sweep for genome in genomes):
            genomes += [priced._replace(sweep=sweep), simple._replace(sweep=sweep)]
            if settings.variants:
                genomes.append(shipped_rule_for(example).genome._replace(sweep=sweep))
    return [genome for genome in genomes if genome.size <= settings.max_size]


class GeneticProgramming:
    """An elite of fully scored rules breeds; its children race for places in it.

    The scorer's first `training` instances train, and the `validation` after them choose.
    """

    def __init__(self, settings: Settings, scorer: Scorer, training: int, validation: int) -> None:
        self.settings, self.scorer = settings, scorer
        self.breeder = Breeder(settings, scorer.testbed.arrays[:training])
        self.seeds = seed_genomes(settings, scorer.testbed.arrays[0])
        self.tuner = Tuner(self.breeder, scorer, self.seeds[0])
        self.training = np.arange(training)
        self.validation = np.arange(training, training + validation)
        self.elite: list[Member] = []
        #: The training gap of each rule that no smaller rule matches, smallest first.
        self.front: dict[Genome, float] = {}
        self.seen: dict[str, None] = {}
        self._validated: dict[Genome, float] = {}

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

    def winner(self) -> Point:
        finalists = {member.genome: member.gap for member in self.elite[:FINALISTS]}
        return min(self._points(finalists), key=lambda p: (p.validation_gap, p.genome.size))

    def validated_front(self) -> list[Point]:
        return self._points(self.front)

    def state(self) -> dict[str, Any]:
        """All that the next generation depends on, as JSON data."""
        return {
            "elite": [Rule.from_genome(member.genome).to_dict() for member in self.elite],
            "front": [[Rule.from_genome(g).to_dict(), gap] for g, gap in self.front.items()],
            "seen": " ".join(self.seen),
            "tuner": self.tuner.state(),
        }

    def restore(self, state: dict[str, Any]) -> None:
        self.elite = self._scored([Rule(**fields).genome for fields in state["elite"]])
        self.front = {Rule(**fields).genome: gap for fields, gap in state["front"]}
        self.seen = dict.fromkeys(state["seen"].split())
        self.tuner.restore(state["tuner"])

    def _fitness(self, member: Member) -> float:
        return member.gap + self.settings.parsimony * member.genome.size

    def _scored(self, genomes: list[Genome]) -> list[Member]:
        scores = self.scorer.scores(genomes, self.training)
        return [Member(*pair) for pair in zip(genomes, scores, strict=True)]

    def _points(self, gaps: dict[Genome, float]) -> list[Point]:
        new = [genome for genome in gaps if genome not in self._validated]
        scores = self.scorer.scores(new, self.validation)
        self._validated |= {g: Member(g, row).gap for g, row in zip(new, scores, strict=True)}
        return [Point(genome, gap, self._validated[genome]) for genome, gap in gaps.items()]

    def _tuned(self) -> Iterator[Genome]:
        """The tuner's rule after another generation, and a shorter form of it for the front."""
        self.tuner.advance(self.elite[0])
        yield self.tuner.rule(self.settings.max_size)
        yield self.tuner.rule(round(self.settings.max_size * draw.random() ** 2))

    def _newcomers(self) -> Iterator[Genome]:
        for _ in range(10 * self.settings.population):
            seed = draw.choice(self.elite).genome
            is_random = draw.random() < 0.3
            yield self.breeder.newcomer(seed) if is_random else self.breeder.child(seed, seed)

    def _children(self) -> Iterator[Genome]:
        parents = [_Parent(member.genome, -self._fitness(member)) for member in self.elite]
        for _ in range(10 * self.settings.population):
            parent, other = (each.genome for each in tools.selTournament(parents, 2, TOURNAMENT))
            if draw.random() < FRONT_SHARE:
                parent = draw.choice(list(self.front))
            yield self.breeder.child(parent, other)

    def _unseen(self, genomes: Iterator[Genome], count: int | None) -> list[Genome]:
        """The first `count` genomes that keep the size limits and have not been scored lately."""
        chosen: list[Genome] = []
        known = {*self.front, *(member.genome for member in self.elite)}
        for genome in genomes:
            key = hashlib.blake2b(repr(tuple(genome)).encode(), digest_size=5).hexdigest()
            if key not in self.seen and genome not in known and self.breeder.fits(genome):
                self.seen[key] = None
                chosen.append(genome)
                if len(chosen) == count:
                    break
        memory = REMEMBERED_GENERATIONS * self.settings.population
        self.seen = dict.fromkeys(list(self.seen)[-memory:])
        return chosen

    def _admit(self, members: list[Member]) -> None:
        places = max(2, round(ELITE_SHARE * self.settings.population))
        distinct: dict[float, Member] = {}
        for member in sorted(self.elite + members, key=self._fitness):
            distinct.setdefault(round(member.gap, 12), member)
        self.elite = list(distinct.values())[:places]
        gaps = self.front | {member.genome: member.gap for member in members}
        self.front, least = {}, np.inf
        for genome in sorted(gaps, key=lambda genome: (genome.size, gaps[genome])):
            if gaps[genome] < least:
                self.front[genome] = least = gaps[genome]
        alive = {*self.front, *(member.genome for member in self.elite)}
        self._validated = {g: gap for g, gap in self._validated.items() if g in alive}
