"""A cyclic instance, items with steady rates that share one machine, and a schedule for it."""

import hashlib
import math
from collections.abc import Sized
from typing import Annotated, Any, ClassVar, NamedTuple, Self

import numpy as np
from pydantic import Field, model_validator

from ..errors import InfeasibleError
from ..limits import require_cyclic_size
from ..record import Amount, Record, refuse_duplicates
from .arrays import Floats
from .field_types import Label

Rate = Annotated[float, Field(gt=0, le=1e30, allow_inf_nan=False, strict=True)]
Spread = Annotated[float, Field(ge=0, le=3, allow_inf_nan=False, strict=True)]
Number = Annotated[float, Field(allow_inf_nan=False, strict=True)]


class CyclicItem(Record):
    """One product. Rates, holding cost and backlog cost are per unit of time."""

    name: Label = ""
    demand_rate: Rate
    production_rate: Rate
    setup_time: Amount
    setup_cost: Amount
    holding_cost: Amount
    #: Without one, the item may never run short.
    backlog_cost: Rate | None = None
    #: Either stands for both if the other is left out. With neither, the schedule sets the stock.
    initial_inventory: Amount | None = None
    final_inventory: Amount | None = None
    #: Standard deviations, as shares of the mean.
    demand_cv: Spread = 0.0
    setup_time_cv: Spread = 0.0

    @property
    def load(self) -> float:
        """The share of the machine's time that this item's production takes."""
        return self.demand_rate / self.production_rate

    @property
    def given_stock(self) -> tuple[float, float] | None:
        """The stock at the start and at the end, if the instance fixes it."""
        given = [s for s in (self.initial_inventory, self.final_inventory) if s is not None]
        return (given[0], given[-1]) if given else None


class Rates(NamedTuple):
    """Numbers by item. Demand rates and setup times may have a row for each realization."""

    demand_rate: Floats
    production_rate: Floats
    setup_time: Floats
    setup_cost: Floats
    holding_cost: Floats
    #: 0 where backlog is not allowed.
    backlog_cost: Floats
    #: Both are NaN where the schedule sets the stock.
    initial_inventory: Floats
    final_inventory: Floats


class CyclicInstance(Record):
    """Items that are made one at a time, and taken from stock at steady rates."""

    stored_as: ClassVar[str] = "cyclic-instance"

    name: Label = "instance"
    items: tuple[CyclicItem, ...] = Field(min_length=1)

    @model_validator(mode="before")
    @classmethod
    def _check_size_at_once(cls, fields: Any) -> Any:
        if isinstance(fields, dict) and isinstance(items := fields.get("items"), Sized):
            require_cyclic_size(len(items))
        return fields

    @model_validator(mode="after")
    def _check_names_and_costs(self) -> Self:
        require_cyclic_size(len(self.items))  # they may have come from an iterator
        refuse_duplicates("item", self.item_names)
        if not any(item.holding_cost for item in self.items):
            raise ValueError(
                "holding_cost: is 0 for every item, so a longer cycle is always cheaper; "
                "give at least one"
            )
        if not any(item.setup_cost or item.setup_time for item in self.items):
            raise ValueError(
                "setup_cost and setup_time: are 0 for every item, so a shorter cycle is always "
                "cheaper; give at least one"
            )
        return self

    @property
    def item_names(self) -> tuple[str, ...]:
        """Each item's name, or its number counted from 1."""
        return tuple(item.name or str(number) for number, item in enumerate(self.items, 1))

    @property
    def load(self) -> float:
        """The share of the machine's time that production takes, without setups."""
        return math.fsum(item.load for item in self.items)

    @property
    def is_uncertain(self) -> bool:
        """Whether any demand rate or setup time varies."""
        return any(i.demand_cv or (i.setup_time_cv and i.setup_time) for i in self.items)

    @property
    def has_given_stock(self) -> bool:
        """Whether any item fixes its initial or final inventory."""
        return any(item.given_stock for item in self.items)

    @property
    def repeats(self) -> bool:
        """Whether a schedule ends with the stock that it began with."""
        return all(len(set(item.given_stock or ())) < 2 for item in self.items)

    @property
    def fingerprint(self) -> str:
        """A hash of the numbers alone."""
        numbers = [i.model_dump(exclude={"name"}, exclude_defaults=True) for i in self.items]
        return hashlib.sha256(repr(numbers).encode()).hexdigest()[:32]

    def rates(self) -> Rates:
        """The numbers as arrays, by item."""
        stocks = [item.given_stock or (math.nan, math.nan) for item in self.items]
        columns = {
            **{name: [getattr(i, name) or 0.0 for i in self.items] for name in Rates._fields},
            "initial_inventory": [initial for initial, _ in stocks],
            "final_inventory": [final for _, final in stocks],
        }
        return Rates(**{name: np.array(each, dtype=np.float64) for name, each in columns.items()})

    def require_feasible(self) -> None:
        """Raise `InfeasibleError` if the load, or an item's initial stock, rules out a schedule."""
        named = list(zip(self.item_names, self.items, strict=True))
        # Loads such as 0.7 + 0.2 + 0.1 fall short of 1 only by rounding.
        if self.load >= 1 - 1e-9:
            heaviest = sorted(named, key=lambda pair: -pair[1].load)[:3]
            shares = ", ".join(f"{name!r} ({item.load:.1%})" for name, item in heaviest)
            raise InfeasibleError(
                f"{self.name}: the load is {self.load:.1%} of the machine's time before any "
                f"setup, and must be below 100%; the items that weigh most are {shares}"
            )
        for name, item in named:
            needed = item.demand_rate * item.setup_time * (1 - 1e-12)
            if item.given_stock and not item.backlog_cost and item.given_stock[0] < needed:
                raise InfeasibleError(
                    f"{self.name}: item {name!r} starts with {item.given_stock[0]:g} in stock, "
                    f"but {needed:g} is taken during its own setup; raise its initial_inventory "
                    "or give it a backlog_cost"
                )

    def to_dict(self) -> dict[str, Any]:
        """The instance as the JSON object that lotsmith reads."""
        return self.model_dump(mode="json", exclude_defaults=True)


class Schedule(Record):
    """One cycle from time 0. Each lot is a setup, a run and then idle time."""

    sequence: tuple[Label, ...] = Field(min_length=1)
    run_times: tuple[Number, ...]
    idle_times: tuple[Number, ...]
    #: Each item's stock at time 0, by name. It is negative for backlog.
    initial_inventory: dict[str, Number]
    cycle_time: Number
    #: Setup, holding and backlog cost per unit of time, on the nominal data.
    cost: Number

    @model_validator(mode="after")
    def _check_lengths(self) -> Self:
        for field in ("run_times", "idle_times"):
            if (count := len(getattr(self, field))) != len(self.sequence):
                raise ValueError(f"{field}: has {count} values for {len(self.sequence)} lots")
        return self
