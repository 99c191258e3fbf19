"""How chromosomes are first drawn and then bred."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

from ...datasets.designs.drawing import Draw
from ...datasets.model.cyclic import CyclicInstance
from ...fitness.cyclic.judge import Chromosome
from ...heuristics.cyclic.moves import Lots, Space, below, swap
from ...heuristics.cyclic.seeds import Seeder, common_cycle

#: Without setup times a cycle can be as short, and as dear, as one likes. The front ends here.
LEAST_STRETCH = 0.1


@dataclass(frozen=True)
class Operators(ABC):
    instance: CyclicInstance
    space: Space
    most_stretch: float
    crossover_rate: ClassVar[float]
    mutation_rate: ClassVar[float]

    @abstractmethod
    def first_population(self, size: int, draw: Draw) -> list[Chromosome]: ...

    @abstractmethod
    def cross(self, mother: Chromosome, father: Chromosome, draw: Draw) -> Chromosome: ...

    @abstractmethod
    def mutate(self, chromosome: Chromosome, draw: Draw) -> Chromosome: ...

    def restretch(self, stretch: float, draw: Draw) -> float:
        changed = stretch * draw.spread(1 + draw.one_of(0.02, 0.1, 0.5))
        return min(max(changed, LEAST_STRETCH), self.most_stretch)

    def random_stretch(self, draw: Draw) -> float:
        return draw.one_of(1.0, min(draw.between(LEAST_STRETCH, 1.5), self.most_stretch))

    def cross_at_one_point(self, mother: Chromosome, father: Chromosome, draw: Draw) -> Chromosome:
        """The cut falls at the same share of both sequences, and the stretch is the last gene."""
        cut = draw.unit()
        head = mother.lots[: round(cut * len(mother.lots))]
        tail = father.lots[round(cut * len(father.lots)) :]
        return Chromosome(self.space.repair(head + tail, draw), father.stretch)


class PaperOperators(Operators):
    """Random sequences, one-point crossover and swap mutation, at the paper's tuned rates."""

    crossover_rate = 0.9
    #: The sequence and the stretch each have their own chance, in `mutate`.
    mutation_rate = 1.0

    def first_population(self, size: int, draw: Draw) -> list[Chromosome]:
        return [Chromosome(self._random_lots(draw), self.random_stretch(draw)) for _ in range(size)]

    def _random_lots(self, draw: Draw) -> Lots:
        items, spare = self.space.items, self.space.max_lots - self.space.items
        # Short sequences are favoured, because long random ones are rarely any good.
        extra = [below(draw, items) for _ in range(below(draw, 1 + below(draw, spare + 1)))]
        return self.space.repair(sorted([*range(items), *extra], key=lambda _: draw.unit()), draw)

    def cross(self, mother: Chromosome, father: Chromosome, draw: Draw) -> Chromosome:
        return self.cross_at_one_point(mother, father, draw)

    def mutate(self, chromosome: Chromosome, draw: Draw) -> Chromosome:
        lots, stretch = list(chromosome.lots), chromosome.stretch
        if draw.unit() < 0.1:
            swap(lots, draw)
        if draw.unit() < 0.1:
            stretch = self.restretch(stretch, draw)
        return Chromosome(self.space.repair(lots, draw), stretch)


class MemeticOperators(Operators):
    """Seeds from economic cycles, crossover by item, and moves that insert and remove lots."""

    crossover_rate = 0.35
    mutation_rate = 0.7

    @cached_property
    def _seeder(self) -> Seeder:
        return Seeder(self.instance, self.space.max_lots)

    def seed(self, draw: Draw) -> Lots:
        return self.space.repair(self._seeder.draw(draw), draw)

    def first_population(self, size: int, draw: Draw) -> list[Chromosome]:
        common = self.space.repair(common_cycle(self.instance), draw)
        seeds = [Chromosome(self.seed(draw), self.random_stretch(draw)) for _ in range(size - 2)]
        return [Chromosome(common), Chromosome(common, LEAST_STRETCH), *seeds]

    def cross(self, mother: Chromosome, father: Chromosome, draw: Draw) -> Chromosome:
        chance = draw.unit()
        if chance < 0.3:
            return self._cross_by_item(mother, father, draw)
        if chance < 0.6:
            return self.cross_at_one_point(mother, father, draw)
        return Chromosome(mother.lots, draw.between(mother.stretch, father.stretch))

    def mutate(self, chromosome: Chromosome, draw: Draw) -> Chromosome:
        chance = draw.unit()
        if chance < 0.08:
            return Chromosome(self.seed(draw), chromosome.stretch)
        if chance < 0.16:
            return Chromosome(chromosome.lots)
        return self.neighbour(chromosome, draw)

    def neighbour(self, chromosome: Chromosome, draw: Draw) -> Chromosome:
        chance = draw.unit()
        return Chromosome(
            self.space.neighbour(chromosome.lots, draw) if chance < 0.85 else chromosome.lots,
            self.restretch(chromosome.stretch, draw) if chance > 0.7 else chromosome.stretch,
        )

    def _cross_by_item(self, mother: Chromosome, father: Chromosome, draw: Draw) -> Chromosome:
        """Each item takes the number of its lots, and their places, from one parent."""
        is_fathers = [draw.unit() < 0.3 for _ in range(self.space.items)]
        places = [
            ((place + 0.5) / len(parent.lots), item)
            for parent, is_father in ((mother, False), (father, True))
            for place, item in enumerate(parent.lots)
            if is_fathers[item] == is_father
        ]
        lots = [item for _, item in sorted(places)]
        return Chromosome(self.space.repair(lots, draw), mother.stretch)
