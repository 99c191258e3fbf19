"""Columns with unknown headers whose cells, or whose place, say that they matter."""

import re

from ..cells.glossary import Context
from ..cells.notes import Doubt
from ..cells.numbers import readings
from ..cells.refusals import UnreadFieldError, ignore_flag
from ..cells.sheet import Cell, text_of
from ..cells.switches import yes_or_no
from ..language.meanings import is_summary, meaning_of
from ..language.words import wording_of
from ..shapes.headers import Column, Table

_MOST_CODES = 8


def doubt_by_cells(table: Table, column: Column, read: list[Column], context: Context) -> None:
    """Record a doubt about an unread column of a table that has items."""
    wording, place = wording_of(column.header), table.sheet.place(table.header, column.place)
    if wording.senses - {"filler", "past", "open", "type"} and not wording.unknown:
        return
    demand = next((other for other in read if other.field == "demand"), None)
    periods = [other.place for other in read if not other.meaning]
    is_unknown, cause = not wording.senses - {"filler"}, None
    if not table.has_numbers(column):
        if demand and is_unknown and _holds_codes(table, column):
            cause = "holds codes, which may say that some lines do not count"
    elif demand and any(other.field == "period" for other in read):
        if is_unknown and _is_part_of(table, column, demand):
            cause = f"may be the part of {demand} that is delivered, or that is open"
    elif (
        periods and column.place in (periods[0] - 1, periods[-1] + 1) and _is_sparse(table, column)
    ):
        if len(wording.words) < 3 and wording.senses <= {"filler", "past", "open"}:
            cause = "stands beside the periods and looks like demand, such as what is past due"
    elif is_unknown:
        context.notes.unknown.append((place, column.header))
    if cause:
        error = UnreadFieldError(
            f'{place}: {column} {cause}; say what it holds with --column "{column.header}=FIELD", '
            f"or give {ignore_flag(column.header)}"
        )
        context.notes.doubts.append(Doubt(error))


def _items(table: Table) -> list[Cell]:
    return table.cells(next(column for column in table.columns if column.field == "item"))


def _varies_by_line(table: Table, column: Column) -> bool:
    items = _items(table)
    return len(set(zip(items, table.cells(column), strict=True))) > len(set(items))


def _holds_codes(table: Table, column: Column) -> bool:
    """A letter or two on each line, a yes or a no, or a mark on some, as a status has."""
    codes = {text_of(cell) for cell in set(table.cells(column))}
    is_short = all(
        yes_or_no(c) is not None or (len(c) < 3 and not re.search(r"\d", c)) for c in codes
    )
    return is_short and len(codes) <= _MOST_CODES and _varies_by_line(table, column)


def _is_part_of(table: Table, column: Column, demand: Column) -> bool:
    """Whether no line has more in a column than its demand, and some have none or all of it."""
    pairs = [
        [max(readings(cell).values(), default=0.0) for cell in pair]
        for pair in set(zip(table.cells(column), table.cells(demand), strict=True))
    ]
    has_extremes = any(part in (0, whole) for part, whole in pairs)
    return (
        has_extremes
        and all(0 <= part <= whole for part, whole in pairs)
        and _varies_by_line(table, column)
    )


def _is_sparse(table: Table, column: Column) -> bool:
    """Whole numbers that are 0 for some items. Every item has a weight or a price."""
    names = map(text_of, _items(table))
    cells = [
        c
        for c, name in zip(table.cells(column), names, strict=True)
        if not meaning_of(name) and not is_summary(name)
    ]
    values = [max(readings(cell).values(), default=0.0) for cell in cells]
    return 0 in values and any(values) and all(value % 1 == 0 for value in values)
