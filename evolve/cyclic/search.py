"""One generation after another: breed, climb, score and select."""

import math
import time
from typing import Any

from ...datasets.designs.drawing import Draw
from ...datasets.model.cyclic import CyclicInstance
from ...fitness.cyclic.judge import Chromosome, Score
from ...fitness.parallel.workers import Jobs, Workers, at_most
from ...heuristics.cyclic.moves import below
from ..runs.history import Row
from .local_search import CHAINS, plan_climbs
from .operators import PaperOperators
from .selection import Selection
from .settings import OBJECTIVE_NAMES, ScheduleSettings
from .tasks import Climb, Scored, work, workshop_for

#: Unless told how many jobs to use, a run works alone for this many seconds, which is about what
#: starting workers costs. It then starts no more than its few climbs can keep busy.
_PATIENCE, _USEFUL_JOBS = 4.0, 6


class ScheduleSearch:
    """The algorithm for resolved settings. Each generation seeds its own random choices."""

    def __init__(self, instance: CyclicInstance, settings: ScheduleSettings, jobs: Jobs) -> None:
        self.judge, memetic = workshop = workshop_for(instance, settings)
        objectives = self.judge.objectives
        self.settings, self._names = settings, OBJECTIVE_NAMES[objectives]
        paper = PaperOperators(instance, memetic.space, memetic.most_stretch)
        self._operators = paper if settings.operators == "paper" else memetic
        self.workers = Workers(at_most(jobs, _USEFUL_JOBS) if jobs is None else jobs, workshop)
        self._alone, self._seconds_alone = Workers(1, workshop), _PATIENCE if jobs is None else 0.0
        self.selection = Selection(settings.population, prunes=settings.operators != "paper")
        #: On the nominal data, of all that were ever scored.
        self.cheapest: Scored | None = None
        self._positions: list[Chromosome | None] = [None] * len(CHAINS[objectives])

    def step(self, generation: int) -> Row:
        climbs, children = self._climbs(generation), self._children(generation)
        workers = self._alone if self._seconds_alone > 0 else self.workers
        size = math.ceil(len(children) / workers.count) or 1
        batches = [children[start : start + size] for start in range(0, len(children), size)]
        started = time.perf_counter()
        front = [member.score.objectives for member in self.selection.front]
        results = workers.map(work, [(task, front) for task in (*climbs, *batches)])
        self._seconds_alone -= time.perf_counter() - started
        if climbs:
            self._positions = [result.position for result in results[: len(self._positions)]]
        self._admit([scored for result in results for scored in result.scored])
        front = [member.score.objectives for member in self.selection.front]
        bests = {
            f"best_{name}": min((pair[place] for pair in front), default=0.0)
            for place, name in enumerate(self._names)
        }
        return {**bests, "front": len(front), "plans": sum(r.evaluations for r in results)}

    def _climbs(self, generation: int) -> list[Climb]:
        if generation == 0 or self.settings.operators == "paper":
            return []
        front = self.selection.front
        return plan_climbs(self.settings, generation, self._positions, front, self.cheapest)

    def _children(self, generation: int) -> list[Chromosome]:
        draw = Draw(f"breed-{self.settings.seed}-{generation}")
        if generation == 0:
            return self._operators.first_population(self.settings.population, draw)
        return self.selection.offspring(self._operators, below(draw, 2**53))

    def _admit(self, newcomers: list[Scored]) -> None:
        known = {member.chromosome for member in self.selection.members}
        unique = {new.chromosome: new for new in newcomers if new.chromosome not in known}
        self.selection.admit(list(unique.values()))
        for new in newcomers:
            is_cheaper = not self.cheapest or new.score.cost < self.cheapest.score.cost * (1 - 1e-9)
            if is_cheaper and not new.score.shortfall:
                self.cheapest = new

    def state(self) -> dict[str, Any]:
        return {
            "members": [_to_json(member) for member in self.selection.members],
            "standings": [
                [rank, crowding if crowding < math.inf else None]
                for rank, crowding in self.selection.standings
            ],
            "cheapest": self.cheapest and _to_json(self.cheapest),
            "positions": [p and [p.lots, p.stretch] for p in self._positions],
        }

    def restore(self, state: dict[str, Any]) -> None:
        self.selection.restore(
            [_from_json(member) for member in state["members"]],
            [(rank, math.inf if far is None else far) for rank, far in state["standings"]],
        )
        self.cheapest = state["cheapest"] and _from_json(state["cheapest"])
        self._positions = [p and Chromosome(tuple(p[0]), p[1]) for p in state["positions"]]


def _to_json(member: Scored) -> dict[str, Any]:
    chromosome, score = member
    return {"lots": chromosome.lots, "stretch": chromosome.stretch, **score._asdict()}


def _from_json(fields: dict[str, Any]) -> Scored:
    score = Score(tuple(fields["objectives"]), fields["cost"], fields["shortfall"])
    return Scored(Chromosome(tuple(fields["lots"]), fields["stretch"]), score)
