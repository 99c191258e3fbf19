"""The part of an exported rule that reads an instance, with NumPy alone."""

from collections.abc import Mapping
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np

from ....datasets.model.arrays import Arrays, arrays_from, column_of
from ....datasets.model.field_spec import FieldSpec
from ....datasets.model.fields import FIELDS

#: A slim export has its own: whether `FIELDS` is only the plain model's, and the fields that it
#: refuses, with the values at which they change nothing.
IS_PLAIN = False
LEFT_OUT: dict[str, Any] = {}
REMEDY = "export the rule for this plant, or without --for"


def is_row(value: Any) -> bool:
    return isinstance(value, list | tuple) or (isinstance(value, np.ndarray) and value.ndim > 0)


def require_number(value: Any, spec: FieldSpec, place: str) -> None:
    is_number = isinstance(value, Real | Decimal) and not isinstance(value, bool)
    if not is_number or not 0 <= float(value) <= 1e30:
        raise ValueError(f"{place}: should be a finite number, not negative, got {value!r}")
    if spec.most < 1e30 and value > spec.most:
        raise ValueError(f"{place}: should be at most {spec.most:g}, got {value!r}")
    if spec.kind == "chance" and not 0 < value <= 1:
        raise ValueError(f"{place}: should be above 0 and at most 1, got {value!r}")
    if spec.kind == "level" and not 0 < value < 1:
        raise ValueError(f"{place}: should be a share below 1, such as 0.95, got {value!r}")


def valid_value(value: Any, spec: FieldSpec, place: str, periods: int) -> Any:
    if value is None and spec.is_required:
        raise ValueError(f"{place}: is required but missing")
    if value is None:
        return spec.default
    value = value.tolist() if isinstance(value, np.ndarray | np.generic) else value
    if spec.kind == "switch" and not isinstance(value, bool):
        raise ValueError(f"{place}: should be true or false, got {value!r}")
    if spec.kind == "choice" and value not in spec.choices:
        raise ValueError(f"{place}: unknown value {value!r}; choose from {', '.join(spec.choices)}")
    if spec.kind in ("switch", "choice"):
        return value
    if is_row(value) and (spec.kind != "per period" or len(value) != periods):
        needed = periods if spec.kind == "per period" else "a single number"
        raise ValueError(f"{place}: has {len(value)} values, but needs {needed}")
    for number in value if is_row(value) else [value]:
        require_number(number, spec, place)
    return tuple(map(float, value)) if is_row(value) else float(value)


def refuse_unknown_keys(fields: Any, owner: str, labels: list[str], place: str) -> None:
    if not isinstance(fields, Mapping):
        raise ValueError(f"{place}: should be an object with keys")
    known = labels + [key for key, spec in FIELDS.items() if spec.owner == owner]
    for key, value in fields.items():
        if (
            key in LEFT_OUT
            and value is not None
            and np.any(np.array(value, object) != LEFT_OUT[key])
        ):
            raise ValueError(f"{place}: this file has no code for {key}; {REMEDY}")
        if key not in known and key not in LEFT_OUT:
            raise ValueError(f"{place}: unknown key {key!r}; choose from {', '.join(known)}")


def refuse_contradictions(arrays: Arrays, values: Mapping[str, list[Any]]) -> None:
    if risk := arrays.risk:
        is_random = risk.demand_sd.any(axis=1) | (risk.yield_ < 1)
        is_aimless = is_random & ~risk.backlog_cost.any(axis=1) & (risk.service_level == 0)
        if is_aimless.any():
            raise ValueError(
                f"item {is_aimless.argmax() + 1}: random demand or yield needs a service_level "
                "or a backlog_cost"
            )
    needs_overtime = (
        values["overtime_limit"] != [None] or "setup_time_cv" in arrays.extension_fields
    )
    if needs_overtime and "overtime_cost" not in arrays.extension_fields:
        raise ValueError("overtime_limit and setup_time_cv need an overtime_cost")


def arrays_of(instance: Any) -> Arrays:
    labels = ["format", "version", "name", "periods", "items"]
    refuse_unknown_keys(instance, "instance", labels, "instance")
    if instance.get("format", "lotsmith-instance") != "lotsmith-instance":
        raise ValueError(f"format: should be 'lotsmith-instance', got {instance['format']!r}")
    if instance.get("version", 1) != 1:
        raise ValueError("version: this file reads only 1; export again with a newer lotsmith")
    if not isinstance(items := instance.get("items"), list | tuple) or not items:
        raise ValueError("items: should be a list of at least one item")
    owners = {"instance": {"": instance}, "item": {}}
    for number, item in enumerate(items, 1):
        refuse_unknown_keys(item, "item", ["name"], f"item {number}")
        owners["item"][f"item {number}, "] = item
    rows = [item.get("demand") for item in items]
    rows += [owner[key] for owner in [instance, *items] for key in owner if key != "items"]
    if not (periods := next((len(row) for row in rows if is_row(row)), 0)):
        raise ValueError("the number of periods is unknown; give demand as a list")
    values = {
        key: [
            valid_value(owner.get(key), spec, place + key, periods)
            for place, owner in owners[spec.owner].items()
        ]
        for key, spec in FIELDS.items()
    }
    if IS_PLAIN:
        return Arrays(**{key: column_of(FIELDS[key], values[key], periods) for key in FIELDS})
    arrays = arrays_from(values, periods)
    refuse_contradictions(arrays, values)
    return arrays
