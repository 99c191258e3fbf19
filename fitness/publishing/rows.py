"""Rows whose every value is a number, a text, a boolean or None."""

from collections.abc import Mapping
from typing import Any

FlatRow = dict[str, Any]


def flat(fields: Mapping[str, Any], prefix: str = "") -> FlatRow:
    """Nested objects become columns such as `team_2_rank`, and other lists become one text."""
    row: FlatRow = {}
    for key, value in fields.items():
        if isinstance(value, list | tuple):
            is_nested = any(isinstance(entry, Mapping) for entry in value)
            value = dict(enumerate(value, 1)) if is_nested else ", ".join(map(str, value))
        name = f"{prefix}{key}"
        row |= flat(value, f"{name}_") if isinstance(value, Mapping) else {name: value}
    return row
