"""What every method is given, and what it returns."""

import math
import time
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from ..datasets import NoPlanError
from ..datasets.model.arrays import Flags, Floats
from ..datasets.model.plan import Partial
from .rules.rule import Rule

DEFAULT_MIP_SECONDS = 60.0
#: A plan whose cost is within this share of a lower bound is optimal.
RELATIVE_GAP = 1e-6
UNPROVEN = "the numbers differ too widely in size for a proof"


class SolverError(NoPlanError):
    """The MIP solver failed. That says nothing about the instance, so it is never cached."""


@dataclass(frozen=True)
class Request:
    rule: Rule | None = None
    time_limit: float | None = None
    iterations: int | None = None
    seed: int = 0
    #: The most nodes that a MIP may explore. Unlike a time limit, this repeats exactly.
    nodes: int | None = None
    started: float = field(default_factory=time.perf_counter)

    @property
    def seconds_left(self) -> float:
        if self.time_limit is None:
            return math.inf
        return self.started + self.time_limit - time.perf_counter()

    @property
    def mip_seconds(self) -> float:
        """The time left for a method that, unlike the search, has no other limit."""
        return self.started + (self.time_limit or DEFAULT_MIP_SECONDS) - time.perf_counter()

    def share(self, share: float) -> "Request":
        """The same request, for a part of the MIP's time that is left."""
        seconds = max(share * self.mip_seconds, 1e-3)
        return replace(self, time_limit=seconds, started=time.perf_counter())


class Solution(NamedTuple):
    """It opens with a `Draft`'s fields."""

    lots: Floats
    carried: Flags | None = None
    lower_bound: float | None = None
    #: True only where a bound proves it.
    optimal: bool = False
    note: str | None = None
    status: Partial | None = None
