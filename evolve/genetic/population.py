"""Selection for rules of any kind: an elite, a front of small rules, and a winner."""

import hashlib
from collections.abc import Callable, Iterator, Sequence
from typing import Any, Generic, NamedTuple, Protocol

import numpy as np
from deap import tools

from ...datasets.model.arrays import Floats
from ...fitness.scoring.measures import MEAN, Measure, mean
from ...fitness.scoring.scoring import FAILURE
from .own_random import draw
from .racing import Genome, Member, Scoring

TOURNAMENT = 2
#: The share of parents drawn from the size-against-gap front, which keeps small rules evolving.
FRONT_SHARE = 0.1
#: So many of the fittest rules are validated, beside the front. Among more, luck would decide.
FINALISTS = 5
#: Rules are not scored again for this many generations; a longer memory would grow without end.
REMEMBERED_GENERATIONS = 25


class Point(NamedTuple, Generic[Genome]):
    """A rule with its fitness on the training and validation instances."""

    genome: Genome
    training_gap: float
    validation_gap: float


def shortest_as_good(
    points: Sequence[Point[Genome]], scores: Sequence[Floats], measure: Measure = MEAN
) -> Point[Genome]:
    """The smallest rule that its validation `scores` cannot tell from the best one's.

    This is the rule of one standard error, on paired differences.
    """
    pairs = list(zip(points, scores, strict=True))
    best, best_scores = min(pairs, key=lambda pair: (pair[0].validation_gap, pair[0].genome.size))

    def is_as_good(own: Floats) -> bool:
        if (own == FAILURE).sum() > (best_scores == FAILURE).sum():
            return False
        behind = measure(own) - measure(best_scores)
        # A rule that loses once and never wins is exactly one error behind, and is not as good.
        return behind < 0.999 * measure.error(own, best_scores) + 1e-12

    alike = [point for point, own in pairs if is_as_good(own)]
    return min([best, *alike], key=lambda point: (point.genome.size, point.validation_gap))


class _Parent(NamedTuple):
    genome: Any
    #: DEAP's selection takes the largest.
    fitness: float


class Breeding(Protocol[Genome]):
    def fits(self, genome: Genome) -> bool:
        """Whether the rule keeps the limits of size."""

    def child(self, parent: Genome, other: Genome) -> Genome: ...


class Population(Generic[Genome]):
    """An elite of fully scored rules breeds `count` children, which race for its `places`.

    The scorer's first `training` instances train, and the `validation` after them choose.
    """

    measure = MEAN
    #: In place of the tournaments: from the elite, its fitnesses and a count, so many parents.
    select: Callable[[list[Member[Genome]], list[float], int], list[Genome]] | None = None

    def __init__(
        self,
        breeder: Breeding[Genome],
        scorer: Scoring[Genome],
        training: int,
        validation: int,
        count: int,
        places: int,
        parsimony: float,
    ) -> None:
        self.breeder, self.scorer = breeder, scorer
        self.count, self.places, self.parsimony = count, places, parsimony
        self.training = np.arange(training)
        self.validation = np.arange(training, training + validation)
        self.elite: list[Member[Genome]] = []
        #: The training gap of each rule that no smaller rule matches, smallest first.
        self.front: dict[Genome, float] = {}
        self.seen: dict[str, None] = {}
        self._validated: dict[Genome, Floats] = {}

    def best(self) -> Point[Genome]:
        """Of the fittest rules, the best on validation."""
        return min(self._points(self._finalists()), key=lambda p: (p.validation_gap, p.genome.size))

    def winner(self) -> Point[Genome]:
        """Of the fittest rules and the front, the smallest that is as good on validation."""
        points = self._points(self._finalists() | self.front)
        scores = [self._validated[point.genome] for point in points]
        return shortest_as_good(points, scores, self.measure)

    def survivors(self) -> list[list[Member[Genome]]]:
        """For each island, the rules that the callback of a run is shown."""
        return [self.elite]

    def _finalists(self) -> dict[Genome, float]:
        return {member.genome: member.gap for member in self.elite[:FINALISTS]}

    def _fitness(self, member: Member[Genome]) -> float:
        return member.gap + self.parsimony * member.genome.size

    def _scored(self, genomes: list[Genome]) -> list[Member[Genome]]:
        scores = self.scorer.scores(genomes, self.training)
        return [Member(*pair, self.measure) for pair in zip(genomes, scores, strict=True)]

    def _points(self, gaps: dict[Genome, float]) -> list[Point[Genome]]:
        new = [genome for genome in gaps if genome not in self._validated]
        scores = self.scorer.scores(new, self.validation)
        self._validated |= dict(zip(new, scores, strict=True))
        return [Point(g, gap, self.measure(self._validated[g])) for g, gap in gaps.items()]

    def _children(self) -> Iterator[Genome]:
        if self.select:
            fitness = [self._fitness(member) for member in self.elite]
            for _ in range(10):
                chosen = self.select(self.elite, fitness, 2 * self.count)
                yield from map(self.breeder.child, chosen[::2], chosen[1::2])
            return
        parents = [_Parent(member.genome, -self._fitness(member)) for member in self.elite]
        for _ in range(10 * self.count):
            parent, other = (each.genome for each in tools.selTournament(parents, 2, TOURNAMENT))
            if draw.random() < FRONT_SHARE:
                parent = draw.choice(list(self.front))
            yield self.breeder.child(parent, other)

    def _unseen(self, genomes: Iterator[Genome], count: int | None) -> list[Genome]:
        """The first `count` genomes that keep the size limits and have not been scored lately."""
        chosen: list[Genome] = []
        known = {*self.front, *(member.genome for member in self.elite)}
        for genome in genomes:
            fields: Any = genome  # checkpoints hold these keys
            key = hashlib.blake2b(repr(tuple(fields)).encode(), digest_size=5).hexdigest()
            if key not in self.seen and genome not in known and self.breeder.fits(genome):
                self.seen[key] = None
                chosen.append(genome)
                if len(chosen) == count:
                    break
        memory = REMEMBERED_GENERATIONS * self.count
        self.seen = dict.fromkeys(list(self.seen)[-memory:])
        return chosen

    def _admit(self, members: list[Member[Genome]]) -> None:
        distinct: dict[tuple[float, float], Member[Genome]] = {}
        for member in sorted(self.elite + members, key=self._fitness):
            # Unlike rules often share their worst gap, but hardly their mean too.
            distinct.setdefault((round(member.gap, 12), round(mean(member.scores), 12)), member)
        self.elite = list(distinct.values())[: self.places]
        gaps = self.front | {member.genome: member.gap for member in members}
        self.front, least = {}, np.inf
        for genome in sorted(gaps, key=lambda genome: (genome.size, gaps[genome])):
            if gaps[genome] < least:
                self.front[genome] = least = gaps[genome]
        alive = {*self.front, *(member.genome for member in self.elite)}
        self._validated = {g: row for g, row in self._validated.items() if g in alive}
