"""What makes one fitness of a rule's gaps on many instances."""

import math
import reprlib
from collections.abc import Callable
from functools import cached_property
from numbers import Real
from typing import Any

import numpy as np

from ...datasets import InputError
from ...datasets.model.arrays import Floats
from ..plugins.functions import blamed, declared, function_named

#: A fitness as users give it: a name, or a function of the gaps.
Fitness = str | Callable[[Floats], float]
RESAMPLES, MOST_GROUPS = 60, 64


def mean(gaps: Floats) -> float:
    return math.fsum(gaps.tolist()) / len(gaps)


def worst(gaps: Floats) -> float:
    return float(gaps.max())


def cvar(gaps: Floats, share: float = 0.1) -> float:
    """The conditional value at risk: the mean of the worst `share` of the gaps."""
    if not 0 < share <= 1:
        raise ValueError(f"share should be above 0 and at most 1, got {share}")
    weights = np.clip(share * len(gaps) - np.arange(len(gaps)), 0.0, 1.0)
    return math.fsum((weights * np.sort(gaps)[::-1]).tolist()) / (share * len(gaps))


MEASURES: dict[str, Callable[..., float]] = {"mean": mean, "worst": worst, "cvar": cvar}


class Measure:
    """A fitness, which travels to workers as its name. Lower is better."""

    def __init__(self, fitness: Fitness | None = None) -> None:
        fitness = "mean" if fitness is None else fitness
        self.name = fitness if isinstance(fitness, str) else declared(fitness)

    def __reduce__(self) -> tuple[Any, ...]:
        return Measure, (self.name,)

    @cached_property
    def function(self) -> Callable[[Floats], float]:
        return function_named("fitness", self.name, MEASURES)

    @property
    def is_mean(self) -> bool:
        return self.name == "mean"

    def __call__(self, gaps: Floats) -> float:
        if self.is_mean:
            return mean(gaps)
        function = self.function
        with blamed("fitness", self.name):
            value = function(gaps.copy())
        if not isinstance(value, Real) or not math.isfinite(value):
            raise InputError(
                f"fitness: {self.name} should return one finite number, got {reprlib.repr(value)}",
                field="fitness",
            )
        return float(value)

    def tried(self) -> "Measure":
        """The measure itself, once it has worked on some gaps."""
        self(np.linspace(0.001, 0.1, 100))
        return self

    def error(self, gaps: Floats, rival: Floats) -> float:
        """The standard error of the difference in fitness, for gaps on the same instances."""
        count = len(gaps)
        if self.is_mean:
            differences, scale = gaps - rival, count
        else:  # by the bootstrap, with the same samples for every pair of rules
            samples = np.random.PCG64(0).random_raw((RESAMPLES, count)) % np.uint64(count)
            differences = np.array([self(gaps[row]) - self(rival[row]) for row in samples])
            scale = 1
        squares = math.fsum(np.square(differences - mean(differences)).tolist())
        return math.sqrt(squares / max(len(differences) - 1, 1) / scale)

    def weights(self, gaps: Floats) -> Floats:
        """How much each instance matters: how the fitness rises with its gap, from 0.05 to 1.

        The step is as large as the gaps' spread, so that a gap just short of the worst counts too.
        """
        slopes, now = np.ones(len(gaps)), self(gaps)
        if self.is_mean:
            return slopes
        step = max(math.sqrt(mean(np.square(gaps - mean(gaps)))), 1e-4)
        order = np.argsort(-gaps, kind="stable")
        for group in np.array_split(order, min(len(gaps), MOST_GROUPS)):
            raised = gaps.copy()
            raised[group] += step
            slopes[group] = (self(raised) - now) / len(group)
        if (steepest := float(slopes.max())) <= 0:
            return np.ones(len(gaps))
        return np.maximum(np.round(slopes / steepest, 6), 0.05)


MEAN = Measure()
