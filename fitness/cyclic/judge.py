"""Scoring chromosomes: quickly during a search, and by the independent walk for what is kept."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from ...datasets import NoPlanError
from ...datasets.model.arrays import Floats
from ...datasets.model.cyclic import CyclicInstance, Rates, Schedule
from ...heuristics.cyclic.moves import Lots
from ...heuristics.cyclic.realized import Realized, follow, retime
from ...heuristics.cyclic.timing import Timing, time_lots
from .measures import Pair, cost_and_risk, deviations
from .realizations import Realizations, draw_realizations
from .walk import Walk, walk

Objectives = Literal["cycle-cost", "cost-risk", "deviation"]
#: The final front meets this many new samples, each of the size that the search saw.
FRESH_SAMPLES = 10


@dataclass(frozen=True)
class Chromosome:
    lots: Lots
    #: The cycle time, about as a multiple of the sequence's cheapest one.
    stretch: float = 1.0


class Score(NamedTuple):
    objectives: Pair
    #: On the nominal data.
    cost: float
    #: Positive if the given stock cannot be met. The other figures are then 0.
    shortfall: float = 0.0


#: For times that rounding has spoilt, which takes extreme data. They rank behind all others.
_UNUSABLE = Score((0.0, 0.0), 0.0, 1e300)


@dataclass(frozen=True)
class Judge:
    """Shows every chromosome the same realizations."""

    instance: CyclicInstance
    objectives: Objectives
    realizations: int = 0
    confidence: float = 0.95
    seed: int = 0

    @cached_property
    def rates(self) -> Rates:
        return self.instance.rates()

    @cached_property
    def sample(self) -> Realizations:
        return draw_realizations(self.instance, self.realizations, f"search-{self.seed}")

    @cached_property
    def fresh_samples(self) -> list[Realizations]:
        seeds = [f"fresh-{self.seed}-{number}" for number in range(FRESH_SAMPLES)]
        return [draw_realizations(self.instance, self.realizations, seed) for seed in seeds]

    def time(self, chromosome: Chromosome, cutoff: float = math.inf) -> Timing:
        cutoff = cutoff if self._repeats else math.inf
        return time_lots(self.rates, chromosome.lots, stretch=chromosome.stretch, cutoff=cutoff)

    @cached_property
    def _repeats(self) -> bool:
        return self.instance.repeats

    def score(
        self, chromosome: Chromosome, *, checked: bool = False, front: Sequence[Pair] = ()
    ) -> Score:
        """With `checked`, the schedule must pass the walk.

        So must each of its realizations, unless a point of `front` shuts it out of the front.
        """
        plan = self.time(chromosome)
        if plan.shortfall:
            return Score((0.0, 0.0), 0.0, plan.shortfall)
        if checked and not self._walk(self.rates, chromosome.lots, plan):
            return _UNUSABLE
        if self.objectives == "cycle-cost":
            return Score((plan.cycle_time, plan.cost), plan.cost)
        realized = self._realize(chromosome, plan, self.sample)
        if not np.isfinite(realized.cost).all():
            return _UNUSABLE
        first, second = self._measure([realized.cycle_time], [realized.cost])
        is_contender = checked and not any(x < first and y < second for x, y in front)
        if is_contender and not self._walk(self.sample.rates, chromosome.lots, realized):
            return _UNUSABLE
        return Score((first, second), plan.cost)

    def schedule(self, chromosome: Chromosome) -> Schedule:
        """The schedule on the nominal data, as the independent walk prices it."""
        plan, names = self.time(chromosome), self.instance.item_names
        path = self._confirm(self.rates, chromosome.lots, plan)
        return Schedule(
            sequence=[names[item] for item in chromosome.lots],
            run_times=plan.run_times.tolist(),
            idle_times=plan.idle_times.tolist(),
            initial_inventory=dict(zip(names, plan.initial_inventory.tolist(), strict=True)),
            cycle_time=float(path.cycle_time),
            cost=float(path.cost),
        )

    def rescore(self, chromosome: Chromosome, samples: list[Realizations]) -> Pair:
        """The objectives over some samples, each realization priced by the independent walk."""
        plan, cycle_times, costs = self.time(chromosome), [], []
        for sample in samples:
            realized = self._realize(chromosome, plan, sample)
            path = self._confirm(sample.rates, chromosome.lots, realized)
            cycle_times.append(path.cycle_time)
            costs.append(path.cost)
        return self._measure(cycle_times, costs)

    def _realize(self, chromosome: Chromosome, plan: Timing, sample: Realizations) -> Realized:
        if self.objectives == "deviation":
            return retime(sample.rates, chromosome.lots, chromosome.stretch)
        return follow(self.rates, sample.rates, chromosome.lots, plan)

    def _measure(self, cycle_times: list[Floats], costs: list[Floats]) -> Pair:
        if self.objectives == "cost-risk":
            return cost_and_risk(np.concatenate(costs), self.confidence)
        # A sum of deviations grows with the sample, so samples are averaged, not pooled.
        time, cost = np.mean(list(map(deviations, cycle_times, costs)), axis=0)
        return float(time), float(cost)

    def _walk(self, rates: Rates, lots: Lots, timed: Timing | Realized) -> Walk | None:
        """The independent walk, if it finds the times feasible and their cost as claimed."""
        if not np.isfinite(timed.cost).all():
            return None
        if isinstance(timed, Realized) and not self._repeats:
            # Low demand can leave more than the final stock even without any run.
            left = timed.initial_inventory - rates.demand_rate * timed.cycle_time[:, None]
            rates = rates._replace(final_inventory=np.maximum(rates.final_inventory, left))
        path = walk(rates, lots, timed.run_times, timed.idle_times, timed.initial_inventory)
        agrees = (abs(path.cost - timed.cost) <= 1e-6 * path.cost).all()
        return path if path.feasible and agrees else None

    def _confirm(self, rates: Rates, lots: Lots, timed: Timing | Realized) -> Walk:
        if path := self._walk(rates, lots, timed):
            return path
        raise NoPlanError(
            f"{self.instance.name}: a schedule fails the independent check, as it can if the load "
            "is all but 100% or the numbers span very many orders of magnitude"
        )
