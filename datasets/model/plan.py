"""A production plan: how much of each item is made in each period."""

from functools import cached_property
from typing import Annotated, Any, ClassVar, Literal, Self

import numpy as np
from pydantic import BeforeValidator, Field, model_validator

from ..reading import Reading
from ..record import Amount, Record
from .arrays import Flags, Floats
from .field_types import Label


def _rows(lots: Any) -> Any:
    return lots.tolist() if hasattr(lots, "tolist") else lots


def _marks(marks: Any) -> Any:
    return (marks * 1).tolist() if hasattr(marks, "tolist") else marks


Partial = Literal["best-of-minimal-lots", "approximate"]
Lots = Annotated[tuple[tuple[Amount, ...], ...], BeforeValidator(_rows), Field(min_length=1)]
Marks = Annotated[tuple[tuple[Literal[0, 1], ...], ...], BeforeValidator(_marks)]


class Plan(Record):
    """Lots as items × periods, with what their method says of them. `fitness.check` verifies it."""

    stored_as: ClassVar[str] = "plan"

    name: Label | None = None
    method: str | None = None
    feasible: bool | None = None
    cost: float | None = None
    #: No feasible plan costs less than this.
    lower_bound: float | None = None
    #: True only where the plan is proven optimal.
    optimal: bool = False
    #: What a MIP proved instead, if it ran to its end.
    status: Partial | None = None
    #: Time spent solving, without reading or compiling.
    seconds: float | None = None
    note: str | None = None
    lots: Lots
    #: Where setups carry over: 1 for each setup, which need not have a lot.
    setups: Marks | None = None
    #: And 1 in each period that an item enters already set up.
    carry_over: Marks | None = None
    #: How the command line read the plan's input.
    reading: Reading | None = None

    @model_validator(mode="before")
    @classmethod
    def _refuse_failures(cls, fields: Any) -> Any:
        if isinstance(fields, dict) and fields.get("lots", ()) is None:
            raise ValueError("lots: is null, so this records that no plan was found")
        return fields

    @model_validator(mode="after")
    def _check_rows(self) -> Self:
        for number, row in enumerate(self.lots, 1):
            if len(row) != len(self.lots[0]):
                raise ValueError(
                    f"lots, item {number}: has {len(row)} values, but item 1 has "
                    f"{len(self.lots[0])}; give one lot per period"
                )
        for field in ("setups", "carry_over"):
            marks = getattr(self, field)
            if marks is not None and [*map(len, marks)] != [*map(len, self.lots)]:
                raise ValueError(f"{field}: should have a 0 or 1 for each item and period of lots")
        return self

    @cached_property
    def array(self) -> Floats:
        """The lots as a read-only array."""
        lots = np.array(self.lots, dtype=np.float64)
        lots.flags.writeable = False
        return lots

    @cached_property
    def carry_over_array(self) -> Flags:
        """Where an item enters a period already set up."""
        if self.carry_over is None:
            return np.zeros(self.array.shape, dtype=bool)
        return np.array(self.carry_over, dtype=bool)

    @cached_property
    def setup_array(self) -> Flags:
        """The setups: those stated, or else one for each lot that is not carried into."""
        if self.setups is None:
            return (self.array > 0) & ~self.carry_over_array
        return np.array(self.setups, dtype=bool)

    def to_dict(self) -> dict[str, Any]:
        """The plan as the JSON object that lotsmith reads."""
        return self.model_dump(mode="json", exclude_none=True)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Plan) and self.to_dict() == other.to_dict()

    def __hash__(self) -> int:
        return hash(self.lots)
