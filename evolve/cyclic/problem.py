"""Cyclic scheduling as a problem for any of pymoo's algorithms."""

import math
import reprlib
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from pymoo.core.algorithm import Algorithm
from pymoo.core.population import Population
from pymoo.core.problem import ElementwiseProblem
from pymoo.core.result import Result

from ...datasets import CyclicInstance, InputError, NoPlanError
from ...datasets.errors import suggest
from ...datasets.model.arrays import Floats
from ...datasets.model.plain_values import takes_numpy
from ...datasets.record import require_kind
from ...fitness.cyclic.judge import Chromosome
from .coding import Coding
from .front import ScheduleFront, ScoredSchedule
from .operators import LEAST_STRETCH
from .results import front_of, scored_schedule
from .selection import Selection
from .settings import OBJECTIVE_NAMES, ScheduleSettings
from .tasks import Scored, workshop_for

#: Far above any real objective, and yet an algorithm can square it.
PENALTY = 1e100
_PAIR_OF = {name: pair for pair, names in OBJECTIVE_NAMES.items() for name in names}


class ScheduleProblem(ElementwiseProblem):  # type: ignore[misc]
    """A cyclic instance as a pymoo problem, whose variables are real numbers from 0 to 1.

    Every vector stands for a sequence that holds each item, so pymoo's own operators need no
    repair. Each evaluation times the sequence and passes it through the independent checker.

    Args:
        instance: The items, with their steady rates.
        objectives: A pair of objectives, as in `ScheduleSettings`. For an algorithm with a single
            objective, give one figure of a pair: `cycle_time`, `cost`, `expected_cost`, `cvar`,
            `cycle_time_deviation` or `cost_deviation`.
        max_lots: The most lots in a cycle.
        realizations: How many draws of demand rates and setup times every schedule meets.
        confidence: The quantile of the CVaR. The default is 0.95.
        seed: It fixes the realizations. The algorithm has its own seed.
        constrained: Whether the time by which a schedule misses the given stock is a constraint.
            By default such a schedule gets objectives of 1e100 or more instead, because some
            algorithms take no constraints.
        elementwise_runner: One of pymoo's runners, which evaluates a population in parallel.

    Attributes:
        instance: The instance.
        objective_names: The figure in each column of pymoo's `F`.

    Raises:
        InputError: An argument is out of its range, or does not suit the instance.
        InfeasibleError: The load, or an item's initial stock, rules out every schedule.
    """

    @takes_numpy
    def __init__(
        self,
        instance: CyclicInstance,
        *,
        objectives: str | None = None,
        max_lots: int | None = None,
        realizations: int | None = None,
        confidence: float | None = None,
        seed: int = 0,
        constrained: bool = False,
        elementwise_runner: Callable[..., Any] | None = None,
    ) -> None:
        require_kind(instance, CyclicInstance)
        if objectives not in (None, *(known := [*OBJECTIVE_NAMES, *_PAIR_OF])):
            remedy = suggest(str(objectives), known)
            raise InputError(f"objectives: {objectives!r} is unknown; {remedy}", field="objectives")
        instance.require_feasible()
        settings = ScheduleSettings(
            objectives=_PAIR_OF.get(objectives or "", objectives),
            max_lots=max_lots,
            realizations=realizations,
            seed=seed,
            **({} if confidence is None else {"confidence": confidence}),
        ).resolved(instance)
        if confidence is not None and settings.objectives != "cost-risk":
            raise InputError("confidence: only cost-risk has a CVaR", field="confidence")
        self._judge, operators = workshop_for(instance, settings)
        self.instance, self.coding = instance, Coding(operators)
        pair = OBJECTIVE_NAMES[self._judge.objectives]
        self.objective_names = (objectives,) if objectives in pair else pair
        self._columns = [pair.index(name) for name in self.objective_names]
        super().__init__(
            n_var=self.coding.size,
            n_obj=len(self._columns),
            n_ieq_constr=int(bool(constrained)),
            xl=0.0,
            xu=1.0,
            vtype=float,
            **({"elementwise_runner": elementwise_runner} if elementwise_runner else {}),
        )

    def __repr__(self) -> str:
        aims = " and ".join(self.objective_names)
        return f"<ScheduleProblem {self.instance.name!r}: {aims}, {self.n_var} variables>"

    def _evaluate(self, x: Floats, out: dict[str, Any], *_: Any, **__: Any) -> None:
        score = self._scored(self._decoded(x)).score
        miss = math.log1p(score.shortfall)
        out["F"] = [PENALTY * (1 + miss) if miss else score.objectives[k] for k in self._columns]
        if self.n_ieq_constr:
            out["G"] = [score.shortfall]

    def schedule(self, variables: ArrayLike) -> ScoredSchedule:
        """The schedule that one vector stands for.

        Args:
            variables: A row of pymoo's `X`.

        Returns:
            The checked schedule, with both figures of its pair of objectives.

        Raises:
            InputError: `variables` is not one finite number for each variable.
            NoPlanError: The sequence misses the given stock.
        """
        if self._judge.time(chromosome := self._decoded(variables)).shortfall:
            raise NoPlanError(f"{self.instance.name}: this sequence misses the given stock")
        return scored_schedule(self._judge, chromosome)

    def front(self, result: Any) -> ScheduleFront:
        """The best schedules that an algorithm found, in the form that `schedule` returns.

        Args:
            result: What `pymoo.optimize.minimize` returned. It may also be an algorithm that is
                still running, a population, or an array with a vector in each row.

        Returns:
            The checked schedules that no other beats, with a knee and baselines. For a single
                objective, the front is the one best schedule.

        Raises:
            InputError: `result` holds no vectors of this problem.
            NoPlanError: None of its schedules meets the given stock.
        """
        algorithm = result if isinstance(result, Algorithm) else getattr(result, "algorithm", None)
        chromosomes = dict.fromkeys(map(self._decoded, _vectors(result)))
        found = [each for each in map(self._scored, chromosomes) if not each.score.shortfall]
        if not found:
            raise NoPlanError(
                f"{self.instance.name}: none of these {len(chromosomes)} sequences meets the given "
                "stock; run the algorithm for longer, or start it from ScheduleSampling"
            )
        selection = Selection(len(found), prunes=False)
        selection.admit(found)
        front = selection.front
        if len(self._columns) == 1:
            front = [min(front, key=lambda each: each.score.objectives[self._columns[0]])]
        cheapest = min(found, key=lambda each: each.score.cost)
        # pymoo counts from 1, and its count is that of the generation to come.
        last = max((getattr(algorithm, "n_gen", None) or 0) - 2, 0)
        return front_of(self._judge, front, cheapest, last)

    @takes_numpy
    def encode(self, sequence: Sequence[str], stretch: float = 1.0) -> Floats:
        """The vector for a sequence of your own, such as today's, to start an algorithm from.

        Args:
            sequence: The name of each lot's item. Every item must occur.
            stretch: The cycle time, about as a multiple of the sequence's cheapest one. It is at
                least 0.1. It is at most 1 for `cycle-cost`, and at most 3 otherwise.

        Returns:
            One number for each variable.

        Raises:
            InputError: A name is unknown or missing, there are more than `max_lots` lots, or the
                stretch is out of its range.
        """
        names, operators = self.instance.item_names, self.coding.operators
        given = [str(name) for name in sequence]
        if unknown := [name for name in given if name not in names]:
            raise InputError(f"sequence: unknown item {unknown[0]!r}; {suggest(unknown[0], names)}")
        if missing := [name for name in names if name not in given]:
            raise InputError(f"sequence: has no lot of item {missing[0]!r}; every item needs one")
        if len(given) > (most := operators.space.max_lots):
            raise InputError(f"sequence: has {len(given)} lots, but max_lots is {most}")
        if not LEAST_STRETCH <= stretch <= operators.most_stretch:
            raise InputError(
                f"stretch: should be from {LEAST_STRETCH} to {operators.most_stretch:g}, "
                f"got {stretch}"
            )
        return self.coding.encode(Chromosome(tuple(map(names.index, given)), stretch))

    def _scored(self, chromosome: Chromosome) -> Scored:
        return Scored(chromosome, self._judge.score(chromosome, checked=True))

    def _decoded(self, variables: ArrayLike) -> Chromosome:
        try:
            vector = np.asarray(variables, dtype=np.float64)
        except (TypeError, ValueError):
            vector = np.zeros(0)
        if vector.shape != (self.n_var,) or not np.isfinite(vector).all():
            raise InputError(
                f"variables: should be {self.n_var} finite numbers, got {reprlib.repr(variables)}"
            )
        return self.coding.decode(vector)


def _vectors(result: Any) -> list[Any]:
    if isinstance(result, Result | Algorithm):
        kept = [part for part in (result.opt, result.pop, result.archive) if part is not None]
        vectors = [individual.X for part in kept for individual in part]
    elif isinstance(result, Population):
        vectors = [individual.X for individual in result]
    else:
        vectors = list(result) if np.iterable(result) else []
        vectors = [result] if vectors and np.isscalar(vectors[0]) else vectors
    if not vectors:
        raise InputError("result: holds no solutions; give what pymoo's minimize returned")
    return vectors
