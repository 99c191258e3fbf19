"""A lot-sizing instance: items that share one resource over a number of periods."""

import hashlib
import math
from collections.abc import Iterator
from functools import cached_property
from typing import Annotated, Any, ClassVar, Literal, Self, get_args

import numpy as np
from pydantic import (
    AfterValidator,
    BeforeValidator,
    ConfigDict,
    Discriminator,
    Field,
    Tag,
    model_validator,
)

from .arrays import Arrays, Floats, Floor, Risk, plain_floor
from .limits import require_size, require_size_of
from .record import ONE_FOR_ALL, ONE_PER_PERIOD, Amount, Record, refuse_duplicates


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
Switch = Annotated[bool, Field(strict=True), BeforeValidator(_plain)]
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
    "max_lot",
)
#: The instance's own fields that hold a value for each period.
PERIOD_FIELDS = ("capacity", "overtime_cost", "overtime_limit")
Service = Literal["cycle_fill_rate", "fill_rate", "delta", "no_stockout"]
SERVICES: tuple[Service, ...] = get_args(Service)


class Item(Record):
    """One product. A single number in a per-period field applies to all periods."""

    model_config = ConfigDict(populate_by_name=True)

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
    #: Per unit of backlog at a period's end. Certain demand may be late only where it has one.
    backlog_cost: PerPeriod = 0.0
    #: The standard deviation of a Gamma-distributed setup time, over its mean `setup_time`.
    setup_time_cv: Annotated[Amount, Field(le=10)] = 0.0
    #: The most that one period may make.
    max_lot: PerPeriod | None = None

    @property
    def is_random(self) -> bool:
        """Whether its demand or its yield is random."""
        return self.yield_ < 1 or (self.demand_sd != 0 and bool(np.any(self.demand_sd)))

    @model_validator(mode="after")
    def _check_target(self) -> Self:
        if self.service_level is None and self.is_random and not np.any(self.backlog_cost):
            raise ValueError(
                "no plan can meet all of a random demand or yield; "
                "give a service_level such as 0.95, or a backlog_cost"
            )
        return self


class Instance(Record):
    """Items, and the capacity that they share in each period."""

    stored_as: ClassVar[str] = "instance"

    name: Label = "instance"
    periods: tuple[Label, ...] | None = None
    capacity: PerPeriod
    #: What the items' service levels measure.
    service: Service = "cycle_fill_rate"
    #: Whether one item may keep its setup from each period into the next.
    carry_over: Switch = False
    #: Per unit of load beyond capacity. Without it there is no overtime.
    overtime_cost: PerPeriod | None = None
    #: The most overtime that a period may plan. Without it there is no limit.
    overtime_limit: PerPeriod | None = None
    #: Whether every lot, with its setup, must fill its period.
    full_capacity_lots: Switch = False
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
    def _check_floor(self) -> Self:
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

    @cached_property
    def floor_fields(self) -> frozenset[str]:
        """The fields in use by which the shop floor differs from the plain model."""
        has_backlog = any(i.backlog_cost != 0 and np.any(i.backlog_cost) for i in self.items)
        in_use = {
            "carry_over": self.carry_over,
            "backlog_cost": has_backlog and not self.is_stochastic,
            "overtime_cost": self.overtime_cost is not None,
            "setup_time_cv": any(item.setup_time_cv and item.setup_time for item in self.items),
            "max_lot": any(item.max_lot is not None for item in self.items),
            "full_capacity_lots": self.full_capacity_lots,
        }
        return frozenset(field for field, is_used in in_use.items() if is_used)

    def _column(self, field: str, missing: float = 0.0) -> Floats:
        if field in PERIOD_FIELDS:
            value = getattr(self, field)
            column = np.full(self.shape[1], missing if value is None else value, dtype=np.float64)
        else:
            column = np.empty(self.shape if field in PER_PERIOD_FIELDS else len(self.items))
            for row, item in enumerate(self.items):
                column[row] = missing if (value := getattr(item, field)) is None else value
        column += 0.0  # -0.0 would change the fingerprint
        column.flags.writeable = False
        return column

    def _floor(self) -> Floor:
        backlog_cost = self._column("backlog_cost")
        no_limit = 0.0 if self.overtime_cost is None else math.inf
        return Floor(
            backlog_cost=backlog_cost * ("backlog_cost" in self.floor_fields),
            max_lot=self._column("max_lot", math.inf),
            setup_time_cv=self._column("setup_time_cv") * (self._column("setup_time") > 0),
            overtime_cost=self._column("overtime_cost"),
            overtime_limit=self._column("overtime_limit", no_limit),
            carry_over=self.carry_over,
            full_capacity_lots=self.full_capacity_lots,
        )

    @cached_property
    def arrays(self) -> Arrays:
        columns: dict[str, Any] = {field: self._column(field) for field in Arrays._fields[:-2]}
        if self.is_stochastic:
            risk: dict[str, Any] = {field: self._column(field) for field in Risk._fields[:-1]}
            columns["risk"] = Risk(**risk, service=self.service)
        return Arrays(**columns, floor=self._floor() if self.floor_fields else None)

    @cached_property
    def fingerprint(self) -> str:
        """A hash of the numbers alone: names, and how the file spelt them, do not count."""
        digest, risk = hashlib.sha256(repr(self.shape).encode()), self.arrays.risk
        # Skipping fields that add nothing lets the model gain fields without changing any key.
        for field, column in (self.arrays._asdict() | (risk._asdict() if risk else {})).items():
            if isinstance(column, np.ndarray) and column.any():
                digest.update(field.encode() + column.astype("<f8").tobytes())
        digest.update(risk.service.encode() if risk else b"")
        if floor := self.arrays.floor:
            for field, own, plain in zip(Floor._fields, floor, plain_floor(1, 1), strict=True):
                if np.any(own != plain):
                    digest.update(field.encode() + np.asarray(own, "<f8").tobytes())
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
