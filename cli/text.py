"""Plain text for the terminal. Users' names pass through here, and stay text."""

import json
import sys
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

Rows = list[list[str]]


def printable(text: str) -> str:
    """Control characters as escapes, so that a name cannot steer the terminal."""
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


def say(message: str) -> None:
    """Tell the user something that is not a result."""
    with suppress(OSError):  # a run outlives its terminal
        print(printable(message), file=sys.stderr, flush=True)


def show(*lines: str) -> None:
    print(*map(printable, lines), sep="\n", flush=True)


def show_json(kind: str, fields: Mapping[str, Any]) -> None:
    from ..datasets.files import stamp

    print(json.dumps(stamp(kind, fields), default=str), flush=True)


def table(rows: Sequence[Sequence[str]], *, text_columns: int = 1) -> list[str]:
    """Aligned lines: the first `text_columns` to the left, and the rest to the right."""
    from rich.cells import cell_len

    cells = [[printable(cell) for cell in row] for row in rows]
    widths = [max(map(cell_len, column)) for column in zip(*cells, strict=True)]

    def padded(place: int, cell: str) -> str:
        padding = " " * (widths[place] - cell_len(cell))
        return cell + padding if place < text_columns else padding + cell

    return ["  ".join(padded(*pair) for pair in enumerate(row)).rstrip() for row in cells]


def number(value: float | None) -> str:
    if value is None:
        return "-"
    return f"{value:.2f}".rstrip("0").rstrip(".") if abs(value) >= 1 else f"{value:.3g}"


def percent(share: float | None) -> str:
    return "-" if share is None else f"{round(100 * share, 2) + 0.0:.2f}%"


def p_value(value: float | None) -> str:
    return "-" if value is None else f"{value:.1g}" if value < 0.01 else f"{value:.2g}"


def duration(seconds: float | None) -> str:
    if seconds is None:
        return "-"
    return f"{1000 * seconds:.1f} ms" if seconds < 1 else f"{seconds:.1f} s"


def span(seconds: float) -> str:
    """A long time in its two largest units."""
    minutes, hours, days = (int(seconds // unit) for unit in (60, 3600, 86400))
    if days:
        return f"{days} d {hours % 24} h"
    if hours:
        return f"{hours} h {minutes % 60} min"
    return f"{minutes} min {int(seconds % 60)} s" if minutes else f"{seconds:.0f} s"
