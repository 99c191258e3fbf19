"""What an exported policy runs around the kernels. It needs NumPy alone."""

import base64
import io
import json
import math
import sys
from collections.abc import Callable, Sequence
from numbers import Integral, Real
from typing import Any

import numpy as np

from ..decision.deciding import Paths
from ..decision.records import Program, Tables, new_work
from ..programs.line import Line

LARGEST_STOCK = 1e30


def unpacked(text: str) -> tuple[Line, Tables, Program]:
    """The records from a compressed archive of plain arrays, written in base 64."""
    with np.load(io.BytesIO(base64.b64decode(text)), allow_pickle=False) as archive:

        def record(kind: Any) -> Any:
            fields = [archive[f"{kind.__name__}.{name}"] for name in kind._fields]
            return kind(*(field if field.ndim else field.item() for field in fields))

        return record(Line), record(Tables), record(Program)


def asked(line: Line, period: Any, stock: Any) -> Paths:
    """One checked stock, with room for its lots."""
    if isinstance(period, bool) or not isinstance(period, Integral):
        raise ValueError(f"period: should be a whole number, got {period!r}")
    if not 0 <= int(period) < line.periods:
        raise ValueError(f"period: should be from 0 to {line.periods - 1}, got {period}")
    values = list(stock) if np.iterable(stock) else []
    if len(values) != line.items:
        raise ValueError(f"stock: should hold one number for each of the {line.items} items")
    for value in values:
        if not isinstance(value, Real) or not math.fabs(value) <= LARGEST_STOCK:
            raise ValueError(f"stock: should hold finite numbers, got {value!r}")
    return Paths(1, np.array([values], dtype=np.float64), np.zeros((1, line.items)))


def workspace(line: Line, program: Program) -> tuple[Program, Any]:
    own = program._replace(registers=program.registers.copy())
    return own, new_work(line.items, line.points, program.sums)


def print_lots(decide: Callable[[int, list[float]], Any], arguments: Sequence[str]) -> int:
    """Decide for the period and the stocks on a command line, and return the exit status."""
    try:
        if not arguments:
            raise ValueError("give the period, counted from 0, and then each item's stock")
        print(json.dumps(decide(int(arguments[0]), [*map(float, arguments[1:])]).tolist()))
    except ValueError as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    return 0
