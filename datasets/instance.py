"""A lot-sizing instance: items that share one resource over a number of periods."""

import hashlib
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import Annotated, Any, ClassVar, Literal, NamedTuple, Self, get_args

import numpy as np
from numpy.typing import NDArray
from pydantic import (
    AfterValidator,
    BeforeValidator,
    ConfigDict,
    Discriminator,
    Field,
    Tag,
    model_validator,
)

from .record import ONE_FOR_ALL, ONE_PER_PERIOD, Amount, Record

Floats = NDArray[np.float64]


def _plain(value: Any) -> Any:
    return value.tolist() if hasattr(value, "tolist") else value


def _label(value: Any) -> Any:
    return str(value) if type(value) is int else value


def _shape(value: Any) -> str:
    return ONE_PER_PERIOD if isinstance(value, list | tuple) else ONE_FOR_ALL


def _share(name: str, *, may_be_one: bool) -> AfterValidator:
    def check(value: float) -> float:
        if 0 < value < 1 or (value == 1 and may_be_one):
            return value
        remedy = "give a share such as 0.95"
        if 1 < value <= 100:
            remedy = f"for {value:g}% write {value / 100:g}"
        if value in (1, 100) and not may_be_one:
            remedy = f"no stock meets random demand for sure, so give a {name} such as 0.999"
        top = "at most 1" if may_be_one else "below 1"
        raise ValueError(f"should be above 0 and {top}, got {value:g}; {remedy}")

    return AfterValidator(check)


Label = Annotated[str, BeforeValidator(_label)]
PerPeriod = Annotated[
    Annotated[Amount, Tag(ONE_FOR_ALL)] | Annotated[tuple[Amount, ...], Tag(ONE_PER_PERIOD)],
    Discriminator(_shape),
    BeforeValidator(_plain),
]
PER_PERIOD_FIELDS = (
    "demand",
    "setup_cost",
    "holding_cost",
    "unit_cost",
    "demand_sd",
    "backlog_cost",
)
Service = Literal["cycle_fill_rate", "fill_rate", "delta", "no_stockout"]
SERVICES: tuple[Service, ...] = get_args(Service)
_NOT_MODELLED = "is not modelled by any method of this version; remove it to plan without it"


class Item(Record):
    """One product. A single number in a per-period field applies to all periods."""

    model_config = ConfigDict(populate_by_name=True)
    refused_keys: ClassVar[Mapping[str, str]] = dict.fromkeys(
        ("setup_time_cv", "max_lot"),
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
    #: The standard deviation of normal demand, whose mean is `demand`.
    demand_sd: PerPeriod = 0.0
    #: The chance that a unit made is good. Files call it `yield`.
    yield_: Annotated[
        float, Field(alias="yield", strict=True), _share("yield", may_be_one=True)
    ] = 1.0
    service_level: (
        Annotated[float, Field(strict=True), _share("level", may_be_one=False)] | None
    ) = None
    #: Per unit of expected backlog at a period's end.
    backlog_cost: PerPeriod = 0.0

    @property
    def is_random(self) -> bool:
        return self.yield_ < 1 or (self.demand_sd != 0 and bool(np.any(self.demand_sd)))

    @model_validator(mode="after")
    def _check_target(self) -> Self:
        if self.service_level is not None or (self.backlog_cost == 0 and not self.is_random):
            return self
        if not self.is_random and np.any(self.backlog_cost):
            raise ValueError(f"'backlog_cost' with certain demand {_NOT_MODELLED}")
        if self.is_random and not np.any(self.backlog_cost):
            raise ValueError(
                "no plan can meet all of a random demand or yield; "
                "give a service_level such as 0.95, or a backlog_cost"
            )
        return self


class Risk(NamedTuple):
    """What random demand and yield add: items × periods, or per item."""

    demand_sd: Floats
    backlog_cost: Floats
    yield_: Floats
    #: 0 where an item has none. Without a backlog cost too, all its demand is due on time.
    service_level: Floats
    service: str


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
    #: None where all demand is certain and due on time.
    risk: Risk | None = None

    @property
    def risk_or_certainty(self) -> Risk:
        nothing, items = np.zeros(self.demand.shape), len(self.demand)
        return self.risk or Risk(nothing, nothing, np.ones(items), np.zeros(items), "no_stockout")

    def of_items(self, rows: NDArray[np.int64]) -> "Arrays":
        def chosen(record: Any, fields: Sequence[str]) -> Any:
            return record._replace(**{field: getattr(record, field)[rows] for field in fields})

        risk = self.risk and chosen(self.risk, Risk._fields[:-1])
        return chosen(self, self._fields[1:-1])._replace(risk=risk)  # type: ignore[no-any-return]


class Instance(Record):
    """Items, and the capacity that they share in each period."""

    refused_keys: ClassVar[Mapping[str, str]] = dict.fromkeys(
        ("carry_over", "overtime_cost", "overtime_limit", "full_capacity_lots"),
        _NOT_MODELLED,
    )

    name: Label = "instance"
    periods: tuple[Label, ...] | None = None
    capacity: PerPeriod
    #: What the items' service levels measure.
    service: Service = "cycle_fill_rate"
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
    def is_stochastic(self) -> bool:
        """Whether any item has a random demand or yield, or a service level."""
        return any(item.service_level is not None or item.is_random for item in self.items)

    def _column(self, field: str) -> Floats:
        if field == "capacity":
            column = np.full(self.shape[1], self.capacity, dtype=np.float64)
        else:
            column = np.empty(self.shape if field in PER_PERIOD_FIELDS else len(self.items))
            for row, item in enumerate(self.items):
                column[row] = getattr(item, field) or 0.0
        column += 0.0  # -0.0 would change the fingerprint
        column.flags.writeable = False
        return column

    @cached_property
    def arrays(self) -> Arrays:
        columns: dict[str, Any] = {field: self._column(field) for field in Arrays._fields[:-1]}
        if self.is_stochastic:
            risk: dict[str, Any] = {field: self._column(field) for field in Risk._fields[:-1]}
            columns["risk"] = Risk(**risk, service=self.service)
        return Arrays(**columns)

    @cached_property
    def fingerprint(self) -> str:
        """A hash of the numbers alone: names, and how the file spelt them, do not count."""
        digest, risk = hashlib.sha256(repr(self.shape).encode()), self.arrays.risk
        for field, column in (self.arrays._asdict() | (risk._asdict() if risk else {})).items():
            # Skipping all-zero fields lets the model gain fields without changing any key.
            if isinstance(column, np.ndarray) and column.any():
                digest.update(field.encode() + column.astype("<f8").tobytes())
        digest.update(risk.service.encode() if risk else b"")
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
