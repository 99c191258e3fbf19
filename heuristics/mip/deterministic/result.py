"""What solving a model for certain demand gives."""

from typing import NamedTuple

from ....datasets import InfeasibleError, Instance, NoPlanError
from ...plans.costs import Draft
from ...plans.extremes import has_wide_quantities, without_idle_limits
from ...request import DEFAULT_MIP_SECONDS
from ..highs import Outcome


class Result(NamedTuple):
    draft: Draft | None
    #: No solution of the model costs less.
    bound: float
    outcome: Outcome

    def require_plan(self, instance: Instance, time_limit: float | None) -> Draft:
        """The plan of a model that has one whenever the instance has."""
        if self.draft is None:
            raise self.failure(instance, time_limit)
        return self.draft

    def failure(self, instance: Instance, time_limit: float | None) -> NoPlanError:
        is_blurred = has_wide_quantities(without_idle_limits(instance.arrays))
        if self.draft is not None or (self.outcome.proven and is_blurred):
            return NoPlanError(
                f"{instance.name}: this MIP found no plan, as the quantities differ too widely "
                "for the solver; plan the smallest items apart"
            )
        return failure(instance, time_limit, self.outcome.proven)


def failure(instance: Instance, time_limit: float | None, is_proven: bool) -> NoPlanError:
    """Why a MIP has no plan: it ran out of time, or it proved that none exists."""
    if not is_proven:
        return NoPlanError(
            f"{instance.name}: the MIP found no plan in {time_limit or DEFAULT_MIP_SECONDS:.2g} s; "
            "raise the time limit"
        )
    limits = sorted(instance.extension_fields & {"max_lot", "full_capacity_lots"})
    if not limits:
        return InfeasibleError(
            f"{instance.name}: the MIP proves that no plan fits capacity once setup times are "
            "counted; add capacity or initial inventory, or shorten setups"
        )
    return InfeasibleError(
        f"{instance.name}: the MIP proves that no plan fits capacity and "
        f"{' and '.join(limits)}; add initial inventory, or change capacity or {limits[-1]}"
    )
