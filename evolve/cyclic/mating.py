"""Our sampling, crossover and mutation as pymoo operators, for our own loop and for any other."""

from typing import Any, Protocol

import numpy as np
from pymoo.core.crossover import Crossover
from pymoo.core.mutation import Mutation
from pymoo.core.sampling import Sampling

from ...datasets import InputError
from ...datasets.designs.drawing import Draw
from ...fitness.cyclic.judge import Chromosome
from .operators import MemeticOperators, Operators


class Codes(Protocol):
    """How a problem holds chromosomes in its variables. The problem has it as `coding`."""

    @property
    def operators(self) -> Operators: ...

    def decode(self, variables: Any) -> Chromosome: ...

    def encode(self, chromosome: Chromosome) -> Any: ...


class ScheduleSampling(Sampling):  # type: ignore[misc]
    """A first population for a `ScheduleProblem`.

    It holds the common cycle, and sequences whose items repeat as their economic cycles suggest.
    """

    def _do(self, problem: Any, n_samples: int, *_: Any, random_state: Any, **__: Any) -> Any:
        coding = _coding_of(problem)
        first = coding.operators.first_population(n_samples, _draw(random_state))
        return np.array([coding.encode(chromosome) for chromosome in first[:n_samples]])


class ScheduleCrossover(Crossover):  # type: ignore[misc]
    """Crosses two schedules of a `ScheduleProblem`: item by item, at one point, or in length.

    Args:
        prob: The chance that a couple is crossed. Otherwise its child is a copy of one parent.

    Raises:
        InputError: `prob` is not from 0 to 1.
    """

    def __init__(self, prob: float = MemeticOperators.crossover_rate) -> None:
        super().__init__(n_parents=2, n_offsprings=1, prob=_chance(prob))

    def _do(self, problem: Any, couples: Any, *_: Any, random_state: Any, **__: Any) -> Any:
        coding, draw = _coding_of(problem), _draw(random_state)
        children = [
            coding.operators.cross(coding.decode(mother), coding.decode(father), draw)
            for mother, father in zip(*couples, strict=True)
        ]
        return np.array([[coding.encode(child) for child in children]])


class ScheduleMutation(Mutation):  # type: ignore[misc]
    """Moves, inserts or removes lots in a schedule of a `ScheduleProblem`, or changes its length.

    Args:
        prob: The chance that a child is changed.

    Raises:
        InputError: `prob` is not from 0 to 1.
    """

    def __init__(self, prob: float = MemeticOperators.mutation_rate) -> None:
        super().__init__(prob=_chance(prob))

    def _do(self, problem: Any, children: Any, *_: Any, random_state: Any, **__: Any) -> Any:
        coding, draw = _coding_of(problem), _draw(random_state)
        changed = [coding.operators.mutate(coding.decode(child), draw) for child in children]
        return np.array([coding.encode(child) for child in changed])


def _coding_of(problem: Any) -> Codes:
    if not hasattr(problem, "coding"):
        raise InputError(f"this operator needs a ScheduleProblem, got {type(problem).__name__}")
    coding: Codes = problem.coding
    return coding


def _draw(random_state: np.random.Generator) -> Draw:
    return Draw(str(random_state.integers(2**53)))


def _chance(prob: float) -> float:
    if not isinstance(prob, int | float | np.integer | np.floating) or not 0 <= prob <= 1:
        raise InputError(f"prob: should be a number from 0 to 1, got {prob!r}", field="prob")
    return float(prob)
