"""The facility-location MIP, with every answer checked on the instance's own numbers.

HiGHS works to tolerances, so beside a prohibitive cost or a huge item it overlooks the small ones.
It is therefore trusted only with a relaxation in which nothing is that small. The setups that it
picks are sized exactly and cut off, until the relaxation has none left that could be cheaper.
"""

import math
from typing import NamedTuple

import numpy as np

from ....datasets.model.arrays import Arrays, Flags, Floats
from ...plans.costs import Draft, cheaper, plan_cost
from ...plans.extremes import (
    has_wide_costs,
    has_wide_quantities,
    ordinary_charge,
    without_idle_limits,
)
from ...plans.feasibility import if_feasible
from ...request import RELATIVE_GAP, Request
from .facility import FacilityModel
from .result import Result

#: What the solver's tolerances can add to a bound, as a share of the model's `cost_level`.
BLUR = 1e-8
#: The most solves, without and with a limit on nodes.
MOST_ROUNDS, MOST_QUICK_ROUNDS = 300, 20


class Verdict(NamedTuple):
    draft: Draft | None
    #: No plan costs less. It is infinite where none exists.
    bound: float
    is_proven: bool


class VerifiedMip:
    """For certain setup times. With `allowed`, the first plan found ends the work."""

    def __init__(self, arrays: Arrays, request: Request, allowed: Flags | None = None) -> None:
        self.arrays, self.request = without_idle_limits(arrays), request
        self.facility, self.is_restricted = FacilityModel(self.arrays, allowed), allowed is not None
        self.model, self.is_loose = self.facility.model, False
        #: The least cost among the setups that were cut off.
        self.least_excluded = math.inf
        if has_wide_costs(self.arrays):
            self.model.cost_level = ordinary_charge(self.arrays)
        if has_wide_quantities(self.arrays):
            self._loosen()

    def solve(self, start: Draft | None) -> Verdict:
        request, best, bound = self.request, start, self.facility.base_cost
        for _ in range(MOST_QUICK_ROUNDS if request.nodes else MOST_ROUNDS):
            gap = RELATIVE_GAP if self.model.cost_level is None else RELATIVE_GAP / 4
            found = self.facility.solve(request.mip_seconds, request.seed, best, gap, request.nodes)
            values, is_finished = found.outcome.values, found.outcome.proven
            claimed = min(self._bound_of(found), self.least_excluded)
            drawn = None if self.is_loose else if_feasible(self.arrays, found.draft)
            is_enough = not is_finished or self.is_restricted or self._meets(drawn, claimed)
            if values is not None and not (drawn and is_enough):
                drawn = self._sized_and_excluded(values)
            best = cheaper(self.arrays, best, drawn)
            if claimed > self._cost(best) * (1 + RELATIVE_GAP):  # a known plan refutes the solver
                if self.is_restricted or not self._distrust():
                    return Verdict(best, self.facility.base_cost, False)
                claimed = bound = self.facility.base_cost
            bound = max(bound, claimed)
            if self._meets(best, bound) or bound == math.inf:
                return Verdict(best, min(bound, self._cost(best)), True)
            if not is_finished or request.mip_seconds <= 0 or (self.is_restricted and drawn):
                break
            if best is not None:
                self.model.cost_level = self._cost(best) - self.facility.base_cost
        return Verdict(best, bound, False)

    def _cost(self, draft: Draft | None) -> float:
        return math.inf if draft is None else plan_cost(self.arrays, *draft)

    def _meets(self, draft: Draft | None, bound: float) -> bool:
        return draft is not None and bound >= self._cost(draft) * (1 - RELATIVE_GAP)

    def _bound_of(self, found: Result) -> float:
        if found.draft is None and found.outcome.proven:
            return math.inf
        return found.bound - BLUR * (self.model.cost_level or 0.0)

    def _loosen(self) -> None:
        self.facility.loosen()
        self.is_loose = True

    def _distrust(self) -> bool:
        """Take the last precautions, and say whether there were any left to take."""
        had_any, self.model.presolves = self.model.presolves, False
        self._loosen()
        return had_any

    def _sized_and_excluded(self, values: Floats) -> Draft | None:
        from .exact_sizing import exact_lots

        arrays, setups = self.arrays, self.facility.setups
        ready, done = values[setups.ready] > 0.5, setups.done(values)
        # A setup that takes no time is never worth dropping, unless that saves its cost.
        is_harmless = np.broadcast_to(arrays.setup_time[:, None] == 0, ready.shape)
        is_harmless = is_harmless & (setups.carried is None) & (self.model.upper[setups.ready] > 0)
        is_harmless = is_harmless & (not arrays.others)
        is_free = is_harmless & (arrays.setup_cost == 0)
        lots = exact_lots(arrays, ready | is_free, done)
        draft = None if lots is None else setups.draft(lots, values)
        settled = is_free | (is_harmless & ready if lots is None else False)
        self.model.exclude(values, but=setups.ready[settled])
        # Lots that break a field which the sizing does not know still bound these setups' cost.
        self.least_excluded = min(self.least_excluded, self._cost(draft))
        return if_feasible(arrays, draft)
