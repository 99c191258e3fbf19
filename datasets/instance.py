"""A lot-sizing instance: items that share one resource over a number of periods."""

import hashlib
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import Annotated, Any, ClassVar, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray
from pydantic import BeforeValidator, Discriminator, Field, Tag, model_validator

from .record import ONE_FOR_ALL, ONE_PER_PERIOD, Amount, Record

Floats = NDArray[np.float64]


def _plain(value: Any) -> Any:
    return value.tolist() if hasattr(value, "tolist") else value


def _label(value: Any) -> Any:
    return str(value) if type(value) is int else value


def _shape(value: Any) -> str:
    return ONE_PER_PERIOD if isinstance(value, list | tuple) else ONE_FOR_ALL


Label = Annotated[str, BeforeValidator(_label)]
PerPeriod = Annotated[
    Annotated[Amount, Tag(ONE_FOR_ALL)] | Annotated[tuple[Amount, ...], Tag(ONE_PER_PERIOD)],
    Discriminator(_shape),
    BeforeValidator(_plain),
]
PER_PERIOD_FIELDS = ("demand", "setup_cost", "holding_cost", "unit_cost")
_NOT_MODELLED = "is not modelled by any method of this version; remove it to plan without it"


class Item(Record):
    """One product. A single number in a per-period field applies to all periods."""

    refused_keys: ClassVar[Mapping[str, str]] = dict.fromkeys(
        ("demand_sd", "yield", "service_level", "backlog_cost", "setup_time_cv", "max_lot"),
        _NOT_MODELLED,
    )

    name: Label = ""
    demand: PerPeriod
    setup_cost: PerPeriod
    holding_cost: PerPeriod
    unit_cost: PerPeriod = 0.0
    unit_time: Amount = 1.0
    setup_time: Amount = 0.0
    initial_inventory: Amount = 0.0


class Arrays(NamedTuple):
    """An instance's numbers as read-only arrays: per period, items × periods, or per item."""

    capacity: Floats
    demand: Floats
    setup_cost: Floats
    holding_cost: Floats
    unit_cost: Floats
    unit_time: Floats
    setup_time: Floats
    initial_inventory: Floats


class Instance(Record):
    """Items, and the capacity that they share in each period."""

    refused_keys: ClassVar[Mapping[str, str]] = dict.fromkeys(
        ("service", "carry_over", "overtime_cost", "overtime_limit", "full_capacity_lots"),
        _NOT_MODELLED,
    )

    name: Label = "instance"
    periods: tuple[Label, ...] | None = None
    capacity: PerPeriod
    items: tuple[Item, ...] = Field(min_length=1)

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
        _refuse_duplicates("item", self.item_names)
        _refuse_duplicates("period", self.period_names)
        return self

    def _lengths(self) -> Iterator[tuple[str, int]]:
        for field in ("periods", "capacity"):
            if isinstance(values := getattr(self, field), tuple):
                yield field, len(values)
        for number, item in enumerate(self.items, 1):
            for field in PER_PERIOD_FIELDS:
                if isinstance(values := getattr(item, field), tuple):
                    name = f" ({item.name!r})" if item.name else ""
                    yield f"item {number}{name}, {field}", len(values)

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
        return any(item.setup_time > 0 for item in self.items)

    @cached_property
    def arrays(self) -> Arrays:
        columns = {"capacity": np.full(self.shape[1], self.capacity, dtype=np.float64)}
        for field in Arrays._fields[1:]:
            columns[field] = np.empty(self.shape if field in PER_PERIOD_FIELDS else len(self.items))
            for row, item in enumerate(self.items):
                columns[field][row] = getattr(item, field)
        for column in columns.values():
            column += 0.0  # -0.0 would change the fingerprint
            column.flags.writeable = False
        return Arrays(**columns)

    @cached_property
    def fingerprint(self) -> str:
        """A hash of the numbers alone: names, and how the file spelt them, do not count."""
        digest = hashlib.sha256(repr(self.shape).encode())
        for field, column in self.arrays._asdict().items():
            # Skipping all-zero fields lets the model gain fields without changing any key.
            if column.any():
                digest.update(field.encode() + column.astype("<f8").tobytes())
        return digest.hexdigest()[:32]

    def without_setup_times(self) -> "Instance":
        return self.replace(items=[item.replace(setup_time=0.0) for item in self.items])

    def to_dict(self) -> dict[str, Any]:
        """The instance as the JSON object that lotsmith reads."""
        return self.model_dump(mode="json", exclude_defaults=True, by_alias=True)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Instance) and self.to_dict() == other.to_dict()

    def __hash__(self) -> int:
        return hash(self.fingerprint)


def _refuse_duplicates(kind: str, names: Sequence[str]) -> None:
    first_use: dict[str, int] = {}
    for number, name in enumerate(names, 1):
        if first_use.setdefault(name, number) != number:
            raise ValueError(
                f"{kind}s {first_use[name]} and {number} share the duplicate name {name!r}; "
                "rename one"
            )
