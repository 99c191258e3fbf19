"""NumPy's numbers, booleans and arrays as Python's own, which can be validated and stored."""

from collections.abc import Callable
from functools import wraps
from typing import Any, ParamSpec, TypeVar

import numpy as np

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

_SIMPLE = frozenset({bool, int, float, str, type(None)})


def plain(value: Any, depth: int = 3) -> Any:
    """The value without NumPy's scalars and vectors, down to some depth of lists and dicts.

    A matrix stays an array, since all that takes one works on arrays.
    """
    kind = type(value)
    if kind in _SIMPLE:
        return value
    if isinstance(value, np.floating):
        return float(value)
    if isinstance(value, np.generic | np.ndarray):
        # A date or a duration would turn into a count of nanoseconds.
        if value.ndim > 1 or value.dtype.kind in "mM":
            return value
        value = value.tolist()
        kind = type(value)
    if depth and kind is dict:
        return {plain(key, 0): plain(entry, depth - 1) for key, entry in value.items()}
    # A list of dicts holds the fields of records, and each record converts its own.
    if depth and kind in (list, tuple) and not set(map(type, value)) - _SIMPLE <= {dict}:
        return kind(plain(entry, depth - 1) for entry in value)
    return value


def takes_numpy(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Let a public function see only plain values, whatever its caller gave."""

    @wraps(function)
    def converting(*given: Arguments.args, **named: Arguments.kwargs) -> Result:
        return function(*plain(given), **plain(named))

    return converting
