"""Several populations side by side, which pass their best rules round a ring.

Breeding in the driver would leave a large cluster idle, so here a whole generation of one island
is a task. An island is a plain value, and it makes no difference where its generation runs.
"""

import hashlib
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from ...datasets.model.arrays import Floats
from ...fitness.scoring.measures import Measure
from ...fitness.scoring.scoring import Indices, Scorer, Testbed
from ...heuristics.rules.rule import Genome
from ..settings import Settings
from .population import FINALISTS, Point, shortest_as_good
from .programming import GeneticProgramming
from .racing import Member

MIGRANTS = 2
#: Sharing out the scoring of one island keeps about this many workers busy, and no more.
WORKERS_PER_ISLAND = 8


class Island(NamedTuple):
    state: dict[str, Any]
    elite: list[Member[Genome]]
    winner: Point[Genome]
    #: The validation scores that the island asked for last.
    validated: dict[Genome, Floats]


class Setup(NamedTuple):
    """An island's settings, and its numbers of training and validation instances."""

    settings: Settings
    training: int
    validation: int


class _Recalling(Scorer):
    """Answers from what an island already knows, so that restoring it builds no plan."""

    def __init__(self, scorer: Scorer, setup: Setup, island: Island | None) -> None:
        vars(self).update(vars(scorer), plans_built=0)
        self.training = np.arange(setup.training)
        self.validation = np.arange(setup.training, setup.training + setup.validation)
        self.trained = {member.genome: member.scores for member in island.elite} if island else {}
        self.validated = dict(island.validated) if island else {}

    def scores(self, genomes: Sequence[Genome], indices: Indices) -> Floats:
        known = {}
        if np.array_equal(indices, self.validation):
            known = self.validated
        elif np.array_equal(indices, self.training):
            known = self.trained
        new = [genome for genome in genomes if genome not in known]
        known.update(zip(new, super().scores(new, indices), strict=True))
        return np.array([known[genome] for genome in genomes]).reshape(len(genomes), len(indices))


def _awaken(scorer: Scorer, setup: Setup, island: Island | None) -> GeneticProgramming:
    population = GeneticProgramming(setup.settings, _Recalling(scorer, setup, island), *setup[1:])
    if island:
        population.restore(island.state)
    return population


def _frozen(population: GeneticProgramming) -> Island:
    assert isinstance(population.scorer, _Recalling)
    winner, known = population.winner(), population.scorer.validated
    alive = [*population.front, *(member.genome for member in population.elite)]
    validated = {genome: known[genome] for genome in alive if genome in known}
    return Island(population.state(), population.elite, winner, validated)


def _here(where: Scorer | Testbed) -> Scorer:
    return where if isinstance(where, Scorer) else Scorer(where, 1)


def _advance(
    where: Scorer | Testbed,
    setup: Setup,
    island: Island | None,
    migrants: list[Member[Genome]],
    generation: int,
) -> tuple[Island, dict[str, float]]:
    population = _awaken(_here(where), setup, island)
    if migrants:
        population._admit(migrants)
    row = population.step(generation)
    return _frozen(population), row


def _rescore(where: Scorer | Testbed, setup: Setup, state: dict[str, Any]) -> Island:
    population = _awaken(_here(where), setup, None)
    population.restore(state)
    population.rescore_front()
    return _frozen(population)


def _front(where: Scorer | Testbed, setup: Setup, island: Island) -> list[Point[Genome]]:
    return _awaken(_here(where), setup, island).validated_front()


def island_seed(seed: int, number: int) -> int:
    """The first island keeps the run's seed. No other shares one with a neighbouring run."""
    digest = hashlib.blake2b(f"{seed}/{number}".encode(), digest_size=7).digest()
    return int.from_bytes(digest) if number else seed


class Archipelago:
    """Islands that behave towards a run as one `GeneticProgramming` does."""

    def __init__(self, settings: Settings, scorer: Scorer, training: int, validation: int) -> None:
        self.settings, self.scorer = settings, scorer
        self.setups = [
            Setup(settings.replace(seed=island_seed(settings.seed, number)), training, validation)
            for number in range(settings.islands)
        ]
        self.islands: list[Island] = []

    def step(self, generation: int) -> dict[str, float]:
        count = len(self.setups)
        migrants: list[list[Member[Genome]]] = [[]] * count
        if generation and generation % (self.settings.migration_interval or 1) == 0:
            migrants = [self.islands[number - 1].elite[:MIGRANTS] for number in range(count)]
        before = self.islands if generation else [None] * count
        results = self._on_each(_advance, before, migrants, [generation] * count)
        self.islands, rows = [island for island, _ in results], [row for _, row in results]
        winner = self.winner()
        return {
            "training_gap": min(row["training_gap"] for row in rows),
            "validation_gap": winner.validation_gap,
            "size": winner.genome.size,
            "rules": sum(row["rules"] for row in rows),
            "plans": sum(row["plans"] for row in rows),
        }

    def winner(self) -> Point[Genome]:
        """Of the islands' winners that do best in training, the smallest that is as good."""
        scores = {each.winner: each.validated[each.winner.genome] for each in self.islands}
        finalists = sorted(
            scores,
            key=lambda point: point.training_gap + self.settings.parsimony * point.genome.size,
        )[:FINALISTS]
        rows = [scores[point] for point in finalists]
        return shortest_as_good(finalists, rows, Measure(self.settings.fitness))

    def survivors(self) -> list[list[Member[Genome]]]:
        return [island.elite for island in self.islands]

    def validated_front(self) -> list[Point[Genome]]:
        points = [point for front in self._on_each(_front, self.islands) for point in front]
        front: list[Point[Genome]] = []
        for point in sorted(points, key=lambda point: (point.genome.size, point.training_gap)):
            if not front or point.training_gap < front[-1].training_gap:
                front.append(point)
        return front

    def state(self) -> dict[str, Any]:
        return {"islands": [island.state for island in self.islands]}

    def restore(self, state: dict[str, Any]) -> None:
        self.islands = self._on_each(_rescore, state["islands"])

    def _on_each(self, function: Any, *arguments: Sequence[Any]) -> list[Any]:
        tasks = list(zip(self.setups, *arguments, strict=True))
        workers = self.scorer.workers
        if len(tasks) >= min(workers.count, WORKERS_PER_ISLAND):
            return workers.map(function, tasks)
        return [function(self.scorer, *task) for task in tasks]
