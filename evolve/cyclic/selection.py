"""pymoo's NSGA-II, set up for chromosomes that are scored outside it."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.duplicate import DuplicateElimination
from pymoo.core.mating import Mating
from pymoo.core.population import Population
from pymoo.core.problem import Problem
from pymoo.core.termination import NoTermination
from pymoo.operators.survival.rank_and_crowding import RankAndCrowding

from ...fitness.cyclic.judge import Chromosome
from .mating import ScheduleCrossover, ScheduleMutation
from .operators import Operators
from .tasks import Scored


class _StableSurvival(RankAndCrowding):  # type: ignore[misc]
    """Rank and crowding with stable sorts, as pymoo's own breaks ties differently by processor.

    Many chromosomes share one pair of objectives, so all but the shortest of them rank last.
    Those that miss the given stock follow, by how far they miss.
    """

    def do(self, problem: Any, pop: Any, *, n_survive: int, **_: Any) -> Any:
        members: list[Scored] = [individual.get("member") for individual in pop]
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


class _AsObjects(NamedTuple):
    """The only variable is the chromosome itself, which spares coding it and loses no digit."""

    operators: Operators

    def decode(self, variables: Any) -> Chromosome:
        chromosome: Chromosome = variables[0]
        return chromosome

    def encode(self, chromosome: Chromosome) -> list[Chromosome]:
        return [chromosome]


class _EqualChromosomes(DuplicateElimination):  # type: ignore[misc]
    def _do(self, pop: Any, other: Any, is_duplicate: Any) -> Any:
        seen = set() if other is None else {individual.X[0] for individual in other}
        for place, individual in enumerate(pop):
            is_duplicate[place] = individual.X[0] in seen
            seen.add(individual.X[0])
        return is_duplicate


def _population(members: Sequence[Scored]) -> Any:
    genes = np.array([[member.chromosome] for member in members])
    # Noise in the last digits must not let a longer cycle of the same cost survive.
    objectives = np.array([[float(f"{x:.9g}") for x in m.score.objectives] for m in members])
    shortfalls = np.array([[member.score.shortfall] for member in members])
    return Population.new(X=genes, F=objectives, G=shortfalls, member=list(members))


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
        return [individual.get("member") for individual in self._nsga.pop]

    @property
    def standings(self) -> list[tuple[int, float]]:
        """Each member's rank and crowding distance."""
        return [(int(i.get("rank")), float(i.get("crowding"))) for i in self._nsga.pop]

    @property
    def front(self) -> list[Scored]:
        """The feasible members that none dominates, in the order of their objectives."""
        best = [each.get("member") for each in self._nsga.pop if each.get("rank") == 0]
        return sorted(best, key=lambda member: member.score.objectives)

    def admit(self, newcomers: Sequence[Scored]) -> None:
        if newcomers:
            self._nsga.tell(infills=_population(newcomers))

    def restore(self, members: Sequence[Scored], standings: Sequence[tuple[int, float]]) -> None:
        self._nsga.pop, self._nsga.is_initialized, self._nsga.n_iter = _population(members), True, 1
        for individual, (rank, crowding) in zip(self._nsga.pop, standings, strict=True):
            individual.set("rank", rank).set("crowding", crowding)

    def offspring(self, operators: Operators, seed: int) -> list[Chromosome]:
        """As many new chromosomes as the population holds, unless repeated tries find too few."""
        nsga = self._nsga
        nsga.problem.coding, nsga.random_state = _AsObjects(operators), np.random.default_rng(seed)
        mating = Mating(
            nsga.mating.selection,
            ScheduleCrossover(operators.crossover_rate),
            ScheduleMutation(operators.mutation_rate),
            eliminate_duplicates=_EqualChromosomes(),
            n_max_iterations=5,
        )
        children = mating.do(
            nsga.problem, nsga.pop, nsga.pop_size, algorithm=nsga, random_state=nsga.random_state
        )
        return [child.X[0] for child in children]
