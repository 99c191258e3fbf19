"""How large an instance may be. docs/limits.md states the same numbers."""

import os
from collections.abc import Mapping, Sized
from typing import Any

from .errors import InputError

MOST_ITEMS = 50_000
MOST_PERIODS = 4_000
MOST_LOTS = 10_000_000
#: Pricing keeps tables with an entry for each item and each pair of periods.
MOST_PAIRS = 1_000_000_000
#: Random demand needs several more such tables.
MOST_RANDOM_PAIRS = 120_000_000
#: Every item has a lot in a cycle, and the time to fit them grows with the cube of their number.
MOST_CYCLIC_ITEMS = 1_000
MOST_GENERATED = 1_000_000
MOST_GENERATED_ITEMS = 10_000_000
MOST_GENERATED_LOTS = 200_000_000


def require_size(items: int, periods: int, *, is_random: bool = False) -> None:
    """Raise `InputError` if an instance of this size is beyond the limits."""
    _require("items", items, MOST_ITEMS, "plan each line on its own")
    _require("periods", periods, MOST_PERIODS, "use longer periods or a shorter horizon")
    remedy = f"use fewer than the {items:,} items, or than the {periods:,} periods"
    _require("items × periods", items * periods, MOST_LOTS, remedy)
    if is_random:
        what, limit = "items × periods² under random demand", MOST_RANDOM_PAIRS
    else:
        what, limit = "items × periods²", MOST_PAIRS
    _require(what, items * periods**2, limit, remedy)


def require_size_of(fields: Any) -> None:
    """As `require_size`, for an instance's fields before they are validated, which takes time."""
    items = fields.get("items") if isinstance(fields, Mapping) else None
    if isinstance(items, list | tuple) and items:
        first = items[0] if isinstance(items[0], Mapping) else getattr(items[0], "__dict__", {})
        series = [fields.get("capacity"), fields.get("periods"), first.get("demand")]
        require_size(len(items), max(map(_length, series)))


def require_cyclic_size(items: int) -> None:
    """Raise `InputError` if a cyclic instance has too many items."""
    _require("items", items, MOST_CYCLIC_ITEMS, "schedule each machine on its own")


def require_generated_size(count: int, items: int, periods: int = 1) -> None:
    """Raise `InputError` if so many instances would not fit in memory together."""
    remedy = "draw them in several calls, each with its own seed"
    _require("count", count, MOST_GENERATED, remedy)
    _require("count × items", count * items, MOST_GENERATED_ITEMS, remedy)
    _require("count × items × periods", count * items * periods, MOST_GENERATED_LOTS, remedy)


def _length(series: Any) -> int:
    is_series = isinstance(series, list | tuple) or getattr(series, "ndim", 0) > 0
    return len(series) if is_series and isinstance(series, Sized) else 1


def _require(what: str, count: int, limit: int, remedy: str) -> None:
    # An earlier release could store a larger instance, which must still open.
    if count > limit and not os.environ.get("LOTSMITH_NO_LIMITS"):
        raise InputError(
            f"{what}: {count:,} is above the limit of {limit:,}; {remedy}, "
            "or set LOTSMITH_NO_LIMITS=1 if memory allows"
        )
