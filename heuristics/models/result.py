"""What solving a model for certain demand gives."""

from typing import NamedTuple

from ...datasets import InfeasibleError, Instance, NoPlanError
from ..costs import Draft
from ..highs import Outcome


class Result(NamedTuple):
    draft: Draft | None
    #: No solution of the model costs less.
    bound: float
    outcome: Outcome

    def require_plan(self, instance: Instance, time_limit: float) -> Draft:
        """The plan of a model that has one whenever the instance has."""
        if self.draft is not None:
            return self.draft
        if not self.outcome.proven:
            raise NoPlanError(
                f"{instance.name}: the MIP found no plan in {time_limit:.2g} s; "
                "raise the time limit"
            )
        limits = sorted(instance.floor_fields & {"max_lot", "full_capacity_lots"})
        if not limits:
            raise InfeasibleError(
                f"{instance.name}: the MIP proves that no plan fits capacity once setup times are "
                "counted; add capacity or initial inventory, or shorten setups"
            )
        raise InfeasibleError(
            f"{instance.name}: the MIP proves that no plan fits capacity and "
            f"{' and '.join(limits)}; add initial inventory, or change capacity or {limits[-1]}"
        )
