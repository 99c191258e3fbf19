"""A lot-sizing instance: items that share one resource over a number of periods."""

import hashlib
from collections.abc import Iterator
from functools import cached_property
from typing import Any, ClassVar, Self

import numpy as np
from pydantic import Field, model_validator

from ..limits import require_size, require_size_of
from ..record import refuse_duplicates
from .arrays import Arrays, arrays_from, no_extensions
from .fields import FIELDS, PER_PERIOD_FIELDS, PERIOD_FIELDS, InstanceFields, ItemFields


class Item(ItemFields):
    """One product, made from keywords: `Item(demand=[40, 20], setup_cost=100, holding_cost=1)`.

    The manual's page on files explains each field. A single number in a per-period field applies
    to all periods. Files write `yield` for `yield_`.

    Raises:
        InputError: A field is unknown, missing or out of range.
    """

    @property
    def is_random(self) -> bool:
        """Whether its demand or its yield is random."""
        has_losses = self.yield_ < 1 or self.interruption_chance > 0
        return has_losses or (self.demand_sd != 0 and bool(np.any(self.demand_sd)))

    @model_validator(mode="after")
    def _check_target(self) -> Self:
        if self.service_level is None and self.is_random and not np.any(self.backlog_cost):
            raise ValueError(
                "no plan can meet all of a random demand or yield; "
                "give a service_level such as 0.95, or a backlog_cost"
            )
        return self

    @model_validator(mode="after")
    def _check_yield_and_waiting(self) -> Self:
        if self.interruption_chance and self.yield_ < 1:
            raise ValueError(
                "interruption_chance: cannot go with a yield below 1; remove one or the other"
            )
        if self.max_wait % 1:
            raise ValueError(f"max_wait: should be a whole number of periods, got {self.max_wait}")
        if self.max_wait and self.service_level is None:
            raise ValueError(
                "max_wait: needs a service_level, the share of demand that waits no longer"
            )
        return self


class Instance(InstanceFields):
    """Items, and the capacity that they share in each period.

    It is made from keywords, as in `Instance(capacity=100, items=[bolts, nuts])`. The manual's
    page on files explains each field.

    Raises:
        InputError: A field is unknown, missing or out of range, two fields contradict each other,
            or the instance is beyond the limits of size.
    """

    stored_as: ClassVar[str] = "instance"

    items: tuple[Item, ...] = Field(min_length=1)

    @model_validator(mode="before")
    @classmethod
    def _explain_slips(cls, fields: Any) -> Any:
        require_size_of(fields)
        if isinstance(fields, dict) and type(fields.get("periods")) is int:
            raise ValueError("periods: holds their labels; leave it out, or give a list")
        for key in fields if isinstance(fields, dict) else ():
            if key != "name" and key in Item.model_fields:
                raise ValueError(f"{key}: belongs to an item; give it in each one")
        return fields

    @model_validator(mode="after")
    def _check_lengths_and_names(self) -> Self:
        lengths = list(self._lengths())
        if not lengths:
            raise ValueError("the number of periods is unknown; give demand as a list")
        first_place, expected = lengths[0]
        for place, length in lengths:
            if length == 0:
                raise ValueError(f"{place}: is empty; give one value per period")
            if length != expected:
                raise ValueError(
                    f"{place}: has {length} values, but {first_place} has {expected}; "
                    "give one value per period"
                )
        require_size(*self.shape, is_random=self.is_stochastic)
        refuse_duplicates("item", self.item_names)
        refuse_duplicates("period", self.period_names)
        return self

    @model_validator(mode="after")
    def _check_extensions(self) -> Self:
        if self.overtime_cost is None and self.overtime_limit is not None:
            raise ValueError("overtime_limit: needs an overtime_cost; give 0 if overtime is free")
        for number, item in enumerate(self.items, 1):
            if self.overtime_cost is None and item.setup_time_cv and item.setup_time:
                raise ValueError(
                    f"{_item_place(number, item)}, setup_time_cv: a setup that runs long "
                    "makes overtime; give the instance an overtime_cost"
                )
        if self.full_capacity_lots:
            faults = {
                f"is for a single item, got {len(self.items)}": len(self.items) > 1,
                "cannot go with overtime": self.overtime_cost is not None,
                "is for certain demand and yield, without a service_level": self.is_stochastic,
                "needs a unit_time above 0": self.items[0].unit_time == 0,
            }
            for fault in (fault for fault, holds in faults.items() if holds):
                raise ValueError(f"full_capacity_lots: {fault}; remove one or the other")
        return self

    def _lengths(self) -> Iterator[tuple[str, int]]:
        for field in ("periods", *PERIOD_FIELDS):
            if isinstance(values := getattr(self, field), tuple):
                yield field, len(values)
        for number, item in enumerate(self.items, 1):
            for field in PER_PERIOD_FIELDS:
                if isinstance(values := getattr(item, field), tuple):
                    yield f"{_item_place(number, item)}, {field}", len(values)

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of items and periods."""
        return len(self.items), next(self._lengths())[1]

    @property
    def item_names(self) -> tuple[str, ...]:
        """Each item's name, or its number counted from 1."""
        return tuple(item.name or str(number) for number, item in enumerate(self.items, 1))

    @property
    def period_names(self) -> tuple[str, ...]:
        """Each period's label, or its number counted from 1."""
        return self.periods or tuple(str(number + 1) for number in range(self.shape[1]))

    @property
    def has_setup_times(self) -> bool:
        """Whether any setup takes capacity."""
        return any(item.setup_time > 0 for item in self.items)

    @cached_property
    def is_stochastic(self) -> bool:
        """Whether any item has a random demand or yield, or a service level."""
        return any(item.service_level is not None or item.is_random for item in self.items)

    @property
    def extension_fields(self) -> frozenset[str]:
        """The fields in use that extend the plain model, which a method must declare."""
        return self.arrays.extension_fields

    @cached_property
    def arrays(self) -> Arrays:
        values = {
            key: [
                getattr(o, spec.attribute) for o in (self.items if spec.owner == "item" else [self])
            ]
            for key, spec in FIELDS.items()
        }
        return arrays_from(values, self.shape[1])

    @cached_property
    def fingerprint(self) -> str:
        """A hash of the numbers alone: names, and how the file spelt them, do not count."""
        # References and run folders are stored under it, so the names and their order are a format.
        arrays, digest = self.arrays, hashlib.sha256(repr(self.shape).encode())
        risk = arrays.risk
        # Skipping fields that add nothing lets the model gain fields without changing any key.
        for field, column in (arrays._asdict() | (risk._asdict() if risk else {})).items():
            if isinstance(column, np.ndarray) and column.any():
                digest.update(field.encode() + column.astype("<f8").tobytes())
        digest.update(risk.service.encode() if risk else b"")
        if extensions := arrays.extensions:
            for field, own, plain in zip(
                extensions._fields, extensions, no_extensions(1, 1), strict=True
            ):
                if np.any(own != plain):
                    digest.update(field.encode() + np.asarray(own, "<f8").tobytes())
        for field, own in sorted(arrays.others.items()):
            content = own.encode() if isinstance(own, str) else np.asarray(own, "<f8").tobytes()
            digest.update(field.encode() + content)
        return digest.hexdigest()[:32]

    def without_setup_times(self) -> "Instance":
        """A copy in which setups take no capacity."""
        return self.replace(items=[item.replace(setup_time=0.0) for item in self.items])

    def to_dict(self) -> dict[str, Any]:
        """The instance as the JSON object that lotsmith reads."""
        return self.model_dump(mode="json", exclude_defaults=True, by_alias=True)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Instance) and self.to_dict() == other.to_dict()

    def __hash__(self) -> int:
        return hash(self.fingerprint)


def _item_place(number: int, item: Item) -> str:
    return f"item {number}" + (f" ({item.name!r})" if item.name else "")
