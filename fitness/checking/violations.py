"""The ways in which a plan can be infeasible."""

from dataclasses import dataclass

#: Each kind of violation, with its wording.
KINDS = {
    "demand": "item {item!r} runs short by {amount:.6g} in period {period}",
    "service": "item {item!r} misses its service level by {points:.3g} points in period {period}",
    "capacity": "period {period} exceeds its capacity by {amount:.6g}",
    "overtime_limit": "period {period} exceeds its overtime limit by {amount:.6g}",
    "max_lot": "item {item!r} exceeds its max_lot by {amount:.6g} in period {period}",
    "full_capacity_lots": "the lot of {item!r} leaves {amount:.6g} of period {period} unused",
    "setup": "item {item!r} is made in period {period} without a setup or a carry-over",
    "carry_over": "item {item!r} is carried into period {period} without a setup just before",
    "carry_over_count": "period {period} has {amount:g} more carry-overs than the instance allows",
}


@dataclass(frozen=True)
class Violation:
    """A broken constraint. `item` is None where it concerns the whole period."""

    #: The constraint, such as `demand`, `service` or `capacity`.
    kind: str
    #: The period's name.
    period: str
    #: The item's name.
    item: str | None
    #: By how much the constraint is broken: in units of the item, in units of capacity, or for
    #: `service` as a share.
    amount: float

    def __str__(self) -> str:
        return KINDS[self.kind].format(**vars(self), points=100 * self.amount)
