"""What every kernel shares: the marker, buffers, and arithmetic that ignores rounding noise."""

from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np

Function = TypeVar("Function", bound=Callable[..., Any])
Fields = TypeVar("Fields", bound=tuple[Any, ...])
#: A NumPy array outside a kernel, and a bare view of its memory inside one.
Buffer = Any

KERNELS: list[Callable[..., Any]] = []
NOISE = 1e-9
HUGE = 1e30


def kernel(function: Function) -> Function:
    """Mark a function as callable from compiled code. It stays an ordinary Python function."""
    KERNELS.append(function)
    return function


def views(record: Fields) -> Fields:
    """A named tuple with each array replaced by a view that is quicker to index."""
    fields = [field.data if isinstance(field, np.ndarray) else field for field in record]
    return type(record)(*fields)


def address(function: Callable[..., None], arguments: tuple[Any, ...]) -> Any:
    """Something that `call` can call with arguments of these types."""
    return function


def call(function: Any, arguments: tuple[Any, ...]) -> None:
    function(*arguments)


@kernel
def snap(score: float) -> float:
    """Round a unit-free score to 24 bits, so that a tie stays a tie in any units. NaN is worst."""
    if not score > -HUGE:
        return -HUGE
    if score > HUGE:
        return HUGE
    if abs(score) < NOISE:
        return 0.0
    spread = score * 536870913.0  # Veltkamp's splitting, with 2^29 + 1
    return spread - (spread - score)


@kernel
def ratio(numerator: float, denominator: float) -> float:
    """The quotient, or 0 where there is nothing to divide by."""
    return numerator / denominator if denominator > 0.0 else 0.0


@kernel
def positive(value: float) -> float:
    return value if value > 0.0 else 0.0
