"""An instance's numbers as read-only arrays: per period, items × periods, or per item."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .field_spec import FieldSpec
from .fields import FIELDS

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


class Extensions(NamedTuple):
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


def no_extensions(items: int, periods: int) -> Extensions:
    """The extensions of the plain model, which add nothing."""
    nothing = np.zeros((items, periods))
    return Extensions(
        nothing, nothing + math.inf, np.zeros(items), nothing[0], nothing[0], False, False
    )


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
    #: None where the shop floor adds nothing.
    extensions: Extensions | None = None
    #: Every further field that is in use, by its key. A new field arrives here by itself.
    others: Mapping[str, Any] = {}
    #: The fields in use that extend the plain model, which a method must declare.
    extension_fields: frozenset[str] = frozenset()

    @property
    def risk_or_certainty(self) -> Risk:
        nothing, items = np.zeros(self.demand.shape), len(self.demand)
        return self.risk or Risk(nothing, nothing, np.ones(items), np.zeros(items), "no_stockout")

    @property
    def extensions_or_plain(self) -> Extensions:
        return self.extensions or no_extensions(*self.demand.shape)

    @property
    def interruption_chance(self) -> Floats:
        return np.asarray(self.others.get("interruption_chance", np.zeros(len(self.demand))))

    @property
    def max_wait(self) -> NDArray[np.int64]:
        return np.asarray(self.others.get("max_wait", np.zeros(len(self.demand))), dtype=np.int64)

    @property
    def most_capacity(self) -> Floats:
        """Capacity with all overtime, which may be infinite."""
        return self.capacity + self.extensions.overtime_limit if self.extensions else self.capacity

    def of_items(self, rows: NDArray[np.int64]) -> "Arrays":
        of_item = {spec.attribute for spec in FIELDS.values() if spec.owner == "item"}

        def chosen(fields: Mapping[str, Any]) -> dict[str, Any]:
            return {name: own[rows] if name in of_item else own for name, own in fields.items()}

        return Arrays(**chosen(self._asdict()))._replace(
            risk=self.risk and Risk(**chosen(self.risk._asdict())),
            extensions=self.extensions and Extensions(**chosen(self.extensions._asdict())),
            others=chosen(self.others),
        )


def is_in_use(spec: FieldSpec, values: Sequence[Any]) -> bool:
    """Whether any of the values, one for each owner, differs from the field's default."""
    if values.count(spec.default) == len(values):
        return False
    if spec.default is None:
        return True
    return any(v != spec.default and np.not_equal(v, spec.default).any() for v in values)


def column_of(spec: FieldSpec, values: Sequence[Any], periods: int) -> Any:
    if spec.owner == "instance" and spec.kind in ("switch", "choice"):
        return values[0]
    column = np.empty((len(values), periods) if spec.kind == "per period" else len(values))
    left_out = math.inf if spec.is_limit else 0.0
    for row, value in enumerate(values):
        column[row] = left_out if value is None else value
    column += 0.0  # -0.0 would change the fingerprint
    column.flags.writeable = False
    return column if spec.owner == "item" else column[0]


def arrays_from(values: Mapping[str, Sequence[Any]], periods: int) -> Arrays:
    """From each field's valid values, by its key: one for each item, or one for the instance."""
    specs = {spec.attribute: (spec, values[key]) for key, spec in FIELDS.items()}
    used = {name for name, field in specs.items() if is_in_use(*field)}
    # A plain instance has no place for the other fields, and is quicker without their columns.
    wanted = {*Arrays._fields, "setup_time_cv"} if used <= set(Arrays._fields) else specs
    columns = {name: column_of(*field, periods) for name, field in specs.items() if name in wanted}
    risk = None
    if used & {"demand_sd", "yield_", "service_level", "interruption_chance"}:
        risk = Risk(*(columns[name] for name in Risk._fields))
        columns["backlog_cost"] = columns["backlog_cost"] * 0.0
        used.discard("backlog_cost")
    columns["setup_time_cv"] = columns["setup_time_cv"] * (columns["setup_time"] > 0)
    if not columns["setup_time_cv"].any():
        used.discard("setup_time_cv")
    if "overtime_cost" not in used:
        columns["overtime_limit"] = np.zeros(periods)
    # Whoever honours overtime honours its limit.
    extended = used.intersection(Extensions._fields) - {"overtime_limit"}
    others = used.difference(Arrays._fields, Risk._fields, Extensions._fields)
    return Arrays(
        **{name: columns[name] for name in Arrays._fields if name in columns},
        risk=risk,
        extensions=Extensions(*(columns[name] for name in Extensions._fields))
        if extended
        else None,
        others={name: columns[name] for name in others},
        extension_fields=frozenset(extended | others),
    )
