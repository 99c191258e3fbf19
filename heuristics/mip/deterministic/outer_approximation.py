"""The least expected cost under random setup times, by outer approximation."""

import numpy as np

from ....datasets import Instance
from ....datasets.model.arrays import Arrays, Flags
from ...plans.costs import Draft, cheaper, plan_cost, setups_of
from ...plans.extremes import tamed
from ...request import RELATIVE_GAP, Request, Solution
from ..random_capacity import RandomCapacity, has_one_scale
from .facility import FacilityModel
from .result import Result

#: The estimate is not exact, so it is solved less finely, in this share of the time left.
ESTIMATE_GAP, ESTIMATE_SHARE = 1e-4, 0.8
#: The most rounds of cuts, without and with a limit on nodes.
MOST_CUT_ROUNDS, QUICK_CUT_ROUNDS = 1000, 2


def random_model(
    arrays: Arrays, allowed: Flags | None = None
) -> tuple[FacilityModel, RandomCapacity]:
    """The model that prices overtime at mean setup times, until planes are added."""
    model = FacilityModel(arrays, allowed)
    assert isinstance(model.capacity, RandomCapacity)
    return model, model.capacity


def resized(arrays: Arrays, draft: Draft) -> Draft:
    """The lots of least expected cost for the setups of `draft`."""
    model, capacity = random_model(arrays, draft.lots > 0)
    model.setups.fix(draft)
    sized = model.result(capacity.solve_fixed(setups_of(*draft))).draft
    return cheaper(arrays, draft, sized) or draft


class OuterApproximation:
    """An estimate of overtime finds a good plan. Cuts then bound the cost, and may improve it."""

    def __init__(self, instance: Instance, request: Request, allowed: Flags | None) -> None:
        self.instance, self.arrays = instance, tamed(instance.arrays)
        self.request, self.allowed = request, allowed

    def _solve(
        self, model: FacilityModel, share: float, start: Draft | None, gap: float = RELATIVE_GAP
    ) -> Result:
        request = self.request
        return model.solve(share * request.mip_seconds, request.seed, start, gap, request.nodes)

    def solve(self, start: Draft | None) -> Solution:
        best = self._estimate(start)
        if has_one_scale(self.arrays):
            best, bound, is_closed = self._cut(best)
            return Solution(*best, bound, is_closed)
        # With unequal scales the cuts are only near the truth, but no overtime is below the mean's.
        at_means = FacilityModel(self.arrays, self.allowed)
        bound = self._solve(at_means, 0.5, best).bound
        best, _, is_closed = self._cut(best)
        return Solution(*best, bound, status="approximate" if is_closed else None)

    def _better(self, best: Draft | None, found: Draft) -> Draft:
        return cheaper(self.arrays, best, resized(self.arrays, found), by=1e-9) or found

    def _estimate(self, start: Draft | None) -> Draft:
        """Solve with overtime estimated near the last plan, for as long as that improves it."""
        best = None
        while True:
            model, capacity = random_model(self.arrays, self.allowed)
            capacity.add_estimate(start)
            found = self._solve(model, ESTIMATE_SHARE, start, ESTIMATE_GAP)
            if found.draft is None and best is not None:
                return best
            if found.draft is None and not found.outcome.proven:
                found = self._solve(FacilityModel(self.arrays, self.allowed), 1.0, None)
            start = self._better(best, found.require_plan(self.instance, self.request.time_limit))
            if start is best or not found.outcome.proven:
                return start
            best = start

    def _cut(self, best: Draft) -> tuple[Draft, float, bool]:
        """The best plan, the bound of the model with cuts, and whether the two have met."""
        model, capacity = random_model(self.arrays, self.allowed)
        capacity.add_cuts(np.ones(self.instance.shape, dtype=bool))
        capacity.add_cuts(setups_of(*best))
        bound = 0.0
        for _ in range(QUICK_CUT_ROUNDS if self.request.nodes else MOST_CUT_ROUNDS):
            if self.request.mip_seconds <= 0:
                break
            found = self._solve(model, 1.0, best, RELATIVE_GAP / 2)
            bound, values = max(bound, found.bound), found.outcome.values
            if found.draft is None or values is None:
                break
            if not np.array_equal(setups_of(*found.draft), setups_of(*best)):
                best = self._better(best, found.draft)
                capacity.add_cuts(capacity.setups.done(values))
            best = cheaper(self.arrays, best, found.draft) or best
            if bound >= plan_cost(self.arrays, *best) * (1 - RELATIVE_GAP):
                return best, bound, True
            if not found.outcome.proven:
                break
            if not capacity.separate(values, 0.05):
                return best, bound, True
        return best, bound, False
