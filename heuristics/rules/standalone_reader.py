"""The part of an exported rule that reads an instance, with NumPy alone."""

import math
from collections.abc import Mapping
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np

from ...datasets.arrays import Arrays, Floats, Floor, Risk

#: Each field of an item, with its default where it has one.
ITEM_FIELDS = {
    "demand": None,
    "setup_cost": None,
    "holding_cost": None,
    "unit_cost": 0.0,
    "unit_time": 1.0,
    "setup_time": 0.0,
    "initial_inventory": 0.0,
    "demand_sd": 0.0,
    "backlog_cost": 0.0,
    "yield": 1.0,
    "service_level": 0.0,
    "setup_time_cv": 0.0,
    "max_lot": math.inf,
}
INSTANCE_FIELDS = [
    "format",
    "version",
    "name",
    "periods",
    "capacity",
    "service",
    "carry_over",
    "overtime_cost",
    "overtime_limit",
    "full_capacity_lots",
    "items",
]


def is_row(value: Any) -> bool:
    return isinstance(value, list | tuple) or (isinstance(value, np.ndarray) and value.ndim > 0)


def numbers(value: Any, place: str, periods: int | None, default: float | None = None) -> Floats:
    """One number, or with `periods` a row from one number or from one per period."""
    if value is None and default is None:
        raise ValueError(f"{place}: is required but missing")
    if value is None:
        return np.full(periods or (), default)
    value = value.tolist() if isinstance(value, np.ndarray | np.generic) else value
    if is_row(value) and len(value) != periods:
        raise ValueError(f"{place}: has {len(value)} values, but needs {periods or 1}")
    for entry in value if is_row(value) else [value]:
        is_number = isinstance(entry, Real | Decimal) and not isinstance(entry, bool)
        if not is_number or not 0 <= float(entry) <= 1e30:
            raise ValueError(f"{place}: should be a finite number, not negative, got {entry!r}")
    return np.full(periods or (), value, dtype=np.float64)


def refuse_unknown_keys(fields: Any, known: list[str], place: str) -> None:
    if not isinstance(fields, Mapping):
        raise ValueError(f"{place}: should be an object with keys")
    for key in fields:
        if key not in known:
            raise ValueError(f"{place}: unknown key {key!r}; choose from {', '.join(known)}")


def risk_of(columns: dict[str, Floats], service: str) -> Risk | None:
    deviation, backlog_cost = columns["demand_sd"], columns["backlog_cost"]
    good, level = columns["yield"], columns["service_level"]
    if service not in ("cycle_fill_rate", "fill_rate", "delta", "no_stockout"):
        raise ValueError(f"service: unknown measure {service!r}")
    is_random, has_target = (
        deviation.any(axis=1) | (good < 1),
        backlog_cost.any(axis=1) | (level > 0),
    )
    faults = {
        "yield should be above 0 and at most 1": (good <= 0) | (good > 1),
        "service_level should be a share below 1, such as 0.95": level >= 1,
        "random demand or yield needs a service_level or a backlog_cost": is_random & ~has_target,
    }
    for fault, items in faults.items():
        if items.any():
            raise ValueError(f"item {items.argmax() + 1}: {fault}")
    is_stochastic = is_random.any() or level.any()
    return Risk(deviation, backlog_cost, good, level, service) if is_stochastic else None


def floor_of(instance: Any, columns: dict[str, Floats], is_stochastic: bool) -> Floor | None:
    periods, has_overtime = columns["demand"].shape[1], instance.get("overtime_cost") is not None
    no_limit = math.inf if has_overtime else 0.0
    floor = Floor(
        backlog_cost=columns["backlog_cost"] * (not is_stochastic),
        max_lot=columns["max_lot"],
        setup_time_cv=columns["setup_time_cv"] * (columns["setup_time"] > 0),
        overtime_cost=numbers(instance.get("overtime_cost"), "overtime_cost", periods, 0.0),
        overtime_limit=numbers(instance.get("overtime_limit"), "overtime_limit", periods, no_limit),
        carry_over=instance.get("carry_over", False),
        full_capacity_lots=instance.get("full_capacity_lots", False),
    )
    has_lot_rules = floor.carry_over or np.isfinite(floor.max_lot).any()
    faults = {
        "carry_over: should be true or false": not isinstance(floor.carry_over, bool | np.bool_),
        "setup_time_cv: should be at most 10": (floor.setup_time_cv > 10).any(),
        "a rule cannot honour full_capacity_lots; use lotsmith's mip": floor.full_capacity_lots,
        "a rule cannot honour carry_over or max_lot under random demand; use lotsmith's mip": (
            is_stochastic and has_lot_rules
        ),
        "overtime_limit and setup_time_cv need an overtime_cost": (
            not has_overtime and (floor.overtime_limit.any() or floor.setup_time_cv.any())
        ),
    }
    for fault in (fault for fault, holds in faults.items() if holds):
        raise ValueError(fault)
    return floor if has_lot_rules or has_overtime or floor.backlog_cost.any() else None


def arrays_of(instance: Any) -> Arrays:
    refuse_unknown_keys(instance, INSTANCE_FIELDS, "instance")
    if instance.get("format", "lotsmith-instance") != "lotsmith-instance":
        raise ValueError(f"format: should be 'lotsmith-instance', got {instance['format']!r}")
    if instance.get("version", 1) != 1:
        raise ValueError(
            f"version: this file reads 1, got {instance['version']!r}; "
            "export the rule again with a newer lotsmith"
        )
    items = instance.get("items")
    if not isinstance(items, list | tuple) or not items:
        raise ValueError("items: should be a list of at least one item")
    for number, item in enumerate(items, 1):
        refuse_unknown_keys(item, ["name", *ITEM_FIELDS], f"item {number}")
    values = [item.get("demand") for item in items]
    values += [value for key, value in instance.items() if key != "items"]
    values += [value for item in items for value in item.values()]
    periods = next((len(row) for row in values if is_row(row)), 0)
    if periods == 0:
        raise ValueError("the number of periods is unknown; give demand as a list")
    columns = {"capacity": numbers(instance.get("capacity"), "capacity", periods)}
    for field, default in ITEM_FIELDS.items():
        is_per_period = field.startswith("demand") or field.endswith(("_cost", "_lot"))
        width = periods if is_per_period else None
        rows = [
            numbers(item.get(field), f"item {number}, {field}", width, default)
            for number, item in enumerate(items, 1)
        ]
        columns[field] = np.array(rows)
    risk = risk_of(columns, instance.get("service", "cycle_fill_rate"))
    plain = {field: columns[field] for field in Arrays._fields[:-2]}
    return Arrays(**plain, risk=risk, floor=floor_of(instance, columns, risk is not None))
