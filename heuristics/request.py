"""What every method is given, and what it returns."""

import math
import time
from dataclasses import dataclass, field
from typing import NamedTuple

from ..datasets.instance import Floats
from .rules.rule import Rule


@dataclass(frozen=True)
class Request:
    rule: Rule | None = None
    time_limit: float | None = None
    iterations: int | None = None
    seed: int = 0
    started: float = field(default_factory=time.perf_counter)

    @property
    def seconds_left(self) -> float:
        if self.time_limit is None:
            return math.inf
        return self.started + self.time_limit - time.perf_counter()


class Solution(NamedTuple):
    lots: Floats
    lower_bound: float | None = None
    #: True only where a bound proves it.
    optimal: bool = False
    note: str | None = None
