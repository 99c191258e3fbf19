"""An instance's numbers as read-only arrays: per period, items × periods, or per item."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]


class Risk(NamedTuple):
    """What random demand and yield add."""

    demand_sd: Floats
    backlog_cost: Floats
    yield_: Floats
    #: 0 where an item has none. Without a backlog cost too, all its demand is due on time.
    service_level: Floats
    service: str


class Floor(NamedTuple):
    """What a real shop floor adds."""

    #: Under random demand this is 0, and `Risk` holds the costs.
    backlog_cost: Floats
    #: Infinite where an item has none.
    max_lot: Floats
    setup_time_cv: Floats
    overtime_cost: Floats
    #: 0 where there is no overtime, and infinite where it has no limit.
    overtime_limit: Floats
    carry_over: bool
    full_capacity_lots: bool


def plain_floor(items: int, periods: int) -> Floor:
    """The floor of the plain model, which adds nothing."""
    nothing = np.zeros((items, periods))
    return Floor(nothing, nothing + math.inf, np.zeros(items), nothing[0], nothing[0], False, False)


class Arrays(NamedTuple):
    """The plain model's numbers, and what an instance adds to them."""

    capacity: Floats
    demand: Floats
    setup_cost: Floats
    holding_cost: Floats
    unit_cost: Floats
    unit_time: Floats
    setup_time: Floats
    initial_inventory: Floats
    #: None where all demand and yield is certain.
    risk: Risk | None = None
    #: None where it would be the plain floor.
    floor: Floor | None = None

    @property
    def risk_or_certainty(self) -> Risk:
        nothing, items = np.zeros(self.demand.shape), len(self.demand)
        return self.risk or Risk(nothing, nothing, np.ones(items), np.zeros(items), "no_stockout")

    @property
    def floor_or_plain(self) -> Floor:
        return self.floor or plain_floor(*self.demand.shape)

    @property
    def most_capacity(self) -> Floats:
        """Capacity with all overtime, which may be infinite."""
        return self.capacity + self.floor.overtime_limit if self.floor else self.capacity

    def of_items(self, rows: NDArray[np.int64]) -> "Arrays":
        def chosen(record: Any, fields: Sequence[str]) -> Any:
            return record._replace(**{field: getattr(record, field)[rows] for field in fields})

        risk = self.risk and chosen(self.risk, Risk._fields[:-1])
        floor = self.floor and chosen(self.floor, Floor._fields[:3])
        part: Arrays = chosen(self, self._fields[1:-2])
        return part._replace(risk=risk, floor=floor)
