"""pymoo's NSGA-II, set up for chromosomes that are bred and scored outside it."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.population import Population
from pymoo.core.problem import Problem
from pymoo.core.termination import NoTermination
from pymoo.operators.survival.rank_and_crowding import RankAndCrowding

from ...fitness.cyclic.judge import Chromosome
from .tasks import Scored


class _StableSurvival(RankAndCrowding):  # type: ignore[misc]
    """Rank and crowding with stable sorts, as pymoo's own breaks ties differently by processor.

    Many chromosomes share one pair of objectives, so all but the shortest of them rank last.
    Those that miss the given stock follow, by how far they miss.
    """

    def do(self, problem: Any, pop: Any, *, n_survive: int, **_: Any) -> Any:
        members: list[Scored] = [individual.X[0] for individual in pop]
        places = sorted(range(len(pop)), key=lambda place: len(members[place].chromosome.lots))
        distinct: dict[tuple[float, ...], int] = {}
        for place in places:
            if not members[place].score.shortfall:
                distinct.setdefault(tuple(pop[place].F), place)
        points, owners = np.array(list(distinct)), list(distinct.values())
        ranked: list[tuple[int, int, float]] = []
        for rank, front in enumerate(map(np.sort, self.nds.do(points)) if distinct else ()):
            excess = max(len(ranked) + len(front) - n_survive, 0)
            crowding = self.crowding_func.do(points[front], n_remove=excess)
            order = np.argsort(-crowding, kind="stable")
            ranked += [(owners[front[k]], rank, crowding[k]) for k in order]
            if len(ranked) >= n_survive:
                break
        rest = sorted(set(places) - set(owners), key=lambda p: (members[p].score.shortfall, p))
        ranked = [*ranked, *((place, len(pop), 0.0) for place in rest)][:n_survive]
        for place, rank, distance in ranked:
            pop[place].set("rank", rank).set("crowding", distance)
        return pop[[place for place, _, _ in ranked]]


def _population(members: Sequence[Scored]) -> Any:
    genes = np.empty((len(members), 1), dtype=object)
    for place, member in enumerate(members):
        genes[place, 0] = member
    # Noise in the last digits must not let a longer cycle of the same cost survive.
    objectives = np.array([[float(f"{x:.9g}") for x in m.score.objectives] for m in members])
    shortfalls = np.array([[member.score.shortfall] for member in members])
    return Population.new(X=genes, F=objectives, G=shortfalls)


class Selection:
    """Chooses parents by binary tournament, and survivors by rank and crowding."""

    def __init__(self, size: int, *, prunes: bool) -> None:
        """Pruning works out crowding anew after each removal, which spaces a front more evenly."""
        survival = _StableSurvival(crowding_func="pcd" if prunes else "cd")
        self._nsga = NSGA2(pop_size=size, survival=survival, eliminate_duplicates=False)
        problem = Problem(n_var=1, n_obj=2, n_ieq_constr=1)
        self._nsga.setup(problem, termination=NoTermination(), seed=0)
        self._nsga.pop = Population.empty()

    @property
    def members(self) -> list[Scored]:
        return [individual.X[0] for individual in self._nsga.pop]

    @property
    def standings(self) -> list[tuple[int, float]]:
        """Each member's rank and crowding distance."""
        return [(int(i.get("rank")), float(i.get("crowding"))) for i in self._nsga.pop]

    @property
    def front(self) -> list[Scored]:
        """The feasible members that none dominates, in the order of their objectives."""
        best = [individual.X[0] for individual in self._nsga.pop if individual.get("rank") == 0]
        return sorted(best, key=lambda member: member.score.objectives)

    def admit(self, newcomers: Sequence[Scored]) -> None:
        if newcomers:
            self._nsga.tell(infills=_population(newcomers))

    def restore(self, members: Sequence[Scored], standings: Sequence[tuple[int, float]]) -> None:
        self._nsga.pop, self._nsga.is_initialized, self._nsga.n_iter = _population(members), True, 1
        for individual, (rank, crowding) in zip(self._nsga.pop, standings, strict=True):
            individual.set("rank", rank).set("crowding", crowding)

    def offspring(
        self, breed: Callable[[Chromosome, Chromosome], Chromosome], seed: int
    ) -> list[Chromosome]:
        """As many new chromosomes as the population holds, unless repeated tries find too few."""
        nsga = self._nsga
        nsga.random_state = np.random.default_rng(seed)
        seen = {member.chromosome for member in self.members}
        children: list[Chromosome] = []
        for _ in range(5):
            if not (wanted := nsga.pop_size - len(children)):
                break
            couples = nsga.mating.selection.do(
                nsga.problem, nsga.pop, wanted, 2, algorithm=nsga, random_state=nsga.random_state
            )
            for mother, father in couples:
                if (child := breed(mother.X[0].chromosome, father.X[0].chromosome)) not in seen:
                    seen.add(child)
                    children.append(child)
        return children
