"""Scoring new rules on ever larger samples, so that hopeless ones cost little."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Generic, Protocol, TypeVar

import numpy as np

from ...datasets.model.arrays import Floats
from ...fitness.scoring.measures import MEAN, Measure
from ...fitness.scoring.scoring import Indices
from .own_random import draw

#: Each stage has this many times the instances of the one before, and that many times fewer rules.
GROWTH = 4
FEWEST_INSTANCES, FEWEST_RULES = 16, 2


class Sized(Protocol):
    @property
    def size(self) -> int:
        """The number of features, constants and operators."""


#: A parsed rule of any kind, as a named tuple.
Genome = TypeVar("Genome", bound=Sized)
Scored = TypeVar("Scored", bound=Sized, contravariant=True)


class Scoring(Protocol[Scored]):
    def scores(self, genomes: Sequence[Scored], indices: Indices) -> Floats:
        """Rules × instances."""


@dataclass(frozen=True)
class Member(Generic[Genome]):
    """A rule with its score on every training instance."""

    genome: Genome
    scores: Floats
    measure: Measure = MEAN

    @cached_property
    def gap(self) -> float:
        return self.measure(self.scores)


def stage_sizes(instances: int) -> list[int]:
    sizes = [instances]
    while sizes[0] // GROWTH >= FEWEST_INSTANCES:
        sizes.insert(0, sizes[0] // GROWTH)
    return sizes


def race(
    entrants: Sequence[Genome],
    elite: Sequence[Member[Genome]],
    scorer: Scoring[Genome],
    instances: int,
    parsimony: float,
) -> list[Member[Genome]]:
    """The entrants that last to the final stage, which holds all training instances.

    Rules differ most where the elite's gap is large. Priority sampling draws those instances
    more often, and weights them down so that each stage estimates the true mean. Under another
    measure of the elite's, an entrant is taken to score as the leader does outside the sample.
    """
    measure = elite[0].measure if elite else MEAN
    hardness = np.maximum(sum((member.scores for member in elite), np.zeros(instances)), 0.0)
    hardness += 0.25 * math.fsum(hardness.tolist()) / instances + 1e-12
    hardness *= measure.weights(elite[0].scores) if elite else 1.0
    priority = hardness / np.array([1.0 - draw.random() for _ in range(instances)])
    order = np.argsort(-priority, kind="stable")
    genomes, scores = list(entrants), np.empty((len(entrants), 0))
    for size in stage_sizes(instances):
        if not genomes:
            return []
        scores = np.hstack([scores, scorer.scores(genomes, order[scores.shape[1] : size])])
        kept = _behaving_anew(genomes, scores, [(m.genome, m.scores[order[:size]]) for m in elite])
        if size < instances:
            weights = np.maximum(priority[order[size]] / hardness[order[:size]], 1.0) / instances
            estimates = [math.fsum(row) for row in (scores * weights).tolist()]
            kept.sort(key=lambda row: estimates[row] + parsimony * genomes[row].size)
            if not measure.is_mean:  # the mean still breaks ties
                filled = np.tile(elite[0].scores, (len(genomes), 1))
                filled[:, order[:size]] = scores
                kept.sort(key=lambda row: measure(filled[row]))
            kept = kept[: max(math.ceil(len(genomes) / GROWTH), FEWEST_RULES)]
        genomes, scores = [genomes[row] for row in kept], scores[kept]
    pairs = zip(genomes, scores[:, np.argsort(order)], strict=True)
    return [Member(*pair, measure) for pair in pairs]


def _behaving_anew(
    genomes: list[Genome], scores: Floats, elite: list[tuple[Genome, Floats]]
) -> list[int]:
    """Of rules that score alike on every instance so far, only the smallest goes on."""
    smallest: dict[bytes, tuple[int, int]] = {}
    rows = [(-1, *pair) for pair in elite] + [
        (row, genome, scores[row]) for row, genome in enumerate(genomes)
    ]
    for row, genome, behaviour in rows:
        key = np.round(behaviour, 10).tobytes()
        smallest[key] = min(smallest.get(key, (genome.size, row)), (genome.size, row))
    return sorted(row for _, row in smallest.values() if row >= 0)
