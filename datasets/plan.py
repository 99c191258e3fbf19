"""A production plan: how much of each item is made in each period."""

from functools import cached_property
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import BeforeValidator, Field, model_validator

from .instance import Floats, Label
from .record import Amount, Record


def _rows(lots: Any) -> Any:
    if lots is None:
        raise ValueError("is null, so this records that no plan was found")
    return lots.tolist() if hasattr(lots, "tolist") else lots


Partial = Literal["best-of-minimal-lots", "approximate"]
Lots = Annotated[tuple[tuple[Amount, ...], ...], BeforeValidator(_rows), Field(min_length=1)]


class Plan(Record):
    """Lots as items × periods, with what their method says of them. `fitness.check` verifies it."""

    name: Label | None = None
    method: str | None = None
    feasible: bool | None = None
    cost: float | None = None
    #: No feasible plan costs less than this.
    lower_bound: float | None = None
    #: True only where the plan is proven optimal.
    optimal: bool = False
    #: What a MIP for random demand proved instead, if it ran to its end.
    status: Partial | None = None
    #: Time spent solving, without reading or compiling.
    seconds: float | None = None
    note: str | None = None
    lots: Lots

    @model_validator(mode="after")
    def _check_rows(self) -> Self:
        for number, row in enumerate(self.lots, 1):
            if len(row) != len(self.lots[0]):
                raise ValueError(
                    f"lots, item {number}: has {len(row)} values, but item 1 has "
                    f"{len(self.lots[0])}; give one lot per period"
                )
        return self

    @cached_property
    def array(self) -> Floats:
        """The lots as a read-only array."""
        lots = np.array(self.lots, dtype=np.float64)
        lots.flags.writeable = False
        return lots

    def to_dict(self) -> dict[str, Any]:
        """The plan as the JSON object that lotsmith reads."""
        return self.model_dump(mode="json", exclude_none=True)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Plan) and self.to_dict() == other.to_dict()

    def __hash__(self) -> int:
        return hash(self.lots)
