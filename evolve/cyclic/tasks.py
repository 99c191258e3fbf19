"""The tasks of a generation, each a function of its arguments alone: scoring and annealing."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from ...datasets import CyclicInstance
from ...datasets.designs.drawing import Draw
from ...fitness.cyclic.judge import Chromosome, Judge, Score
from ...fitness.cyclic.measures import Pair
from ...heuristics.cyclic.moves import Space
from .operators import MemeticOperators
from .settings import ScheduleSettings


class Scored(NamedTuple):
    chromosome: Chromosome
    score: Score


class Workshop(NamedTuple):
    """What every task needs."""

    judge: Judge
    operators: MemeticOperators


def workshop_for(instance: CyclicInstance, settings: ScheduleSettings) -> Workshop:
    """The settings must be resolved."""
    objectives = settings.objectives
    assert objectives and settings.max_lots
    realizations = settings.realizations or 0
    judge = Judge(instance, objectives, realizations, settings.confidence, settings.seed)
    space = Space(len(instance.items), settings.max_lots, not instance.has_given_stock)
    # A cycle longer than the cheapest can only pay as a buffer against uncertainty.
    most_stretch = 1.0 if objectives == "cycle-cost" else 3.0
    return Workshop(judge, MemeticOperators(instance, space, most_stretch))


class Climb(NamedTuple):
    """Some moves of annealing."""

    #: Without one, the best of some new seeds.
    start: Chromosome | None
    #: Of the two objectives. Without them the nominal cost is minimised, which is quicker.
    weights: tuple[float, float] | None
    moves: int
    #: As a share of the figure that is minimised.
    temperature: float
    seed: str


class Finds(NamedTuple):
    #: Those that are feasible have passed the independent check.
    scored: list[Scored]
    #: Where a climb stands at its end.
    position: Chromosome | None
    evaluations: int


def work(workshop: Workshop, task: Climb | Sequence[Chromosome], front: Sequence[Pair]) -> Finds:
    if isinstance(task, Climb):
        return _climb(workshop, task)
    scored = [Scored(c, workshop.judge.score(c, checked=True, front=front)) for c in task]
    return Finds(scored, None, len(task))


def _climb(workshop: Workshop, climb: Climb) -> Finds:
    (judge, operators), draw = workshop, Draw(climb.seed)

    def height(chromosome: Chromosome, cutoff: float = math.inf) -> tuple[float, float]:
        """Meeting the given stock comes first."""
        if climb.weights is None:
            timing = judge.time(chromosome, cutoff)
            return timing.shortfall, timing.cost
        (first, second), _, shortfall = judge.score(chromosome)
        return shortfall, climb.weights[0] * first + climb.weights[1] * second

    def neighbour(chromosome: Chromosome) -> Chromosome:
        if climb.weights is None:
            return Chromosome(operators.space.neighbour(chromosome.lots, draw))
        return operators.neighbour(chromosome, draw)

    starts = [climb.start] if climb.start else [Chromosome(operators.seed(draw)) for _ in range(10)]
    level, current = min(((height(start), start) for start in starts), key=lambda pair: pair[0])
    lowest, best = level, current
    for _ in range(climb.moves):
        cutoff = level[1] * (1 - climb.temperature * math.log(1 - draw.unit()))
        candidate = neighbour(current)
        if (reached := height(candidate, cutoff)) <= (level[0], cutoff):
            level, current = reached, candidate
            if level < lowest:
                lowest, best = level, current
    found = Scored(best, judge.score(best, checked=True))
    return Finds([found], current, len(starts) + climb.moves + 1)
