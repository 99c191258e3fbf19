"""Chromosomes as vectors of numbers from 0 to 1, on which any of pymoo's operators can work.

Good sequences space each item's lots about evenly. So the variables say how often an item is made
and when first, and a small change to one of them makes a small change to the schedule. Each lot
can also be moved on its own, which puts every sequence within reach.
"""

import heapq
import math
from collections import Counter
from dataclasses import dataclass

import numpy as np

from ...datasets.designs.drawing import Draw
from ...datasets.model.arrays import Floats
from ...fitness.cyclic.judge import Chromosome
from .operators import LEAST_STRETCH, Operators

#: The share of its range in which the stretch grows. Beyond that it stays at its largest, where
#: `cycle-cost` has its cheapest schedules, because few operators ever hit a bound exactly.
_RISING = 0.8
#: The stretch, how many lots the most frequent item may have, and how far lots may be moved.
_LEADING = 3


@dataclass(frozen=True)
class Coding:
    """After the leading variables come each item's frequency and phase, and each lot's shift."""

    operators: Operators

    @property
    def size(self) -> int:
        return _LEADING + 2 * self.operators.space.items + self.operators.space.max_lots

    @property
    def _most(self) -> int:
        """The most lots that one item can have, or 2, so that it has a logarithm above 0."""
        return max(self.operators.space.max_lots - self.operators.space.items + 1, 2)

    def _extra_lots(self, level: float, frequencies: list[float]) -> list[int]:
        """Where too many are wanted, those are dropped that a lower level would drop first."""
        wanted = [round(self._most ** (level * frequency)) - 1 for frequency in frequencies]
        room = self.operators.space.max_lots - len(wanted)
        if sum(wanted) <= room:
            return wanted
        thresholds = (
            (math.log(number + 1.5) / frequencies[item], item)
            for item, count in enumerate(wanted)
            for number in range(count)
        )
        kept = Counter(item for _, item in heapq.nsmallest(room, thresholds))
        return [kept[item] for item in range(len(wanted))]

    def decode(self, variables: Floats) -> Chromosome:
        space, most_stretch = self.operators.space, self.operators.most_stretch
        rise, level, disorder, *rest = np.clip(variables, 0.0, 1.0).tolist()
        frequencies, phases = rest[: space.items], rest[space.items : 2 * space.items]
        extra = self._extra_lots(level, frequencies)
        shifts, reach = iter(rest[2 * space.items :]), disorder**4
        places = [
            ((number + phases[item]) / (count + 1) + reach * (2 * next(shifts) - 1), item)
            for item, count in enumerate(extra)
            for number in range(count + 1)
        ]
        stretch = LEAST_STRETCH + min(rise / _RISING, 1.0) * (most_stretch - LEAST_STRETCH)
        lots = space.repair([item for _, item in sorted(places)], _NEVER_DRAWN)
        return Chromosome(lots, round(stretch, 9))

    def encode(self, chromosome: Chromosome) -> Floats:
        """Variables that decode to the chromosome, if its sequence is in the space."""
        space, lots = self.operators.space, chromosome.lots
        places: list[list[float]] = [[] for _ in range(space.items)]
        for place, item in enumerate(lots):
            places[item].append((place + 0.5) / len(lots))
        phases, shifts = [], []
        for own in places:
            count = len(own)
            phases.append(min(max(sum(own) - (count - 1) / 2, 0.0), 1.0))
            shifts += [place - (number + phases[-1]) / count for number, place in enumerate(own)]
        top, reach = max(map(len, places)), max(1e-6, *map(abs, shifts))
        span = self.operators.most_stretch - LEAST_STRETCH
        return np.array(
            [
                _RISING * (chromosome.stretch - LEAST_STRETCH) / span,
                math.log(top, self._most),
                reach**0.25,
                *(math.log(len(own), max(top, 2)) for own in places),
                *phases,
                *((shift / reach + 1) / 2 for shift in shifts),
                *[0.5] * (space.max_lots - len(lots)),
            ]
        )


#: A decoded sequence has every item and few enough lots, so its repair only respells it.
_NEVER_DRAWN = Draw("")
