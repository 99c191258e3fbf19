"""What a design draws from.

Only `Random.random` is used: it is the one stream that Python promises never to change, so a seed
gives the same instance everywhere.
"""

from collections.abc import Callable
from dataclasses import dataclass
from random import Random
from typing import TypeVar

from ..model.instance import Instance

Choice = TypeVar("Choice")


class Draw:
    """The few distributions that the designs need."""

    def __init__(self, seed: str) -> None:
        self.unit = Random(seed).random

    def between(self, low: float, high: float) -> float:
        return low + (high - low) * self.unit()

    def one_of(self, *choices: Choice) -> Choice:
        return choices[int(self.unit() * len(choices))]

    def spread(self, factor: float) -> float:
        """A multiplier between 1 / factor and factor, as likely below 1 as above."""
        size = self.between(1, factor)
        return size if self.unit() < 0.5 else 1 / size


@dataclass(frozen=True)
class Size:
    """What the caller fixed; a design draws the rest."""

    items: int | None
    periods: int | None
    load: float | None


Design = Callable[[Draw, Size], Instance]
