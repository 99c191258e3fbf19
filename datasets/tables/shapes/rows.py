"""Telling the rows of items from totals, notes and the line's own rows."""

import math
from typing import NamedTuple

from ...model.fields import PERIOD_FIELDS
from ..cells.glossary import Context
from ..cells.numbers import is_number, readings, size_of
from ..cells.refusals import unread
from ..cells.sheet import ERROR_VALUES, quoted, text_of
from ..language.meanings import hinted_field, is_summary
from ..language.vocabulary import GUARDED_FIELDS, SWITCHES, UNMODELLED
from ..language.words import wording_of
from ..screening.leftovers import leave_unused
from .headers import Column, Table

_COSTS = ("setup_cost", "holding_cost")


class Rows(NamedTuple):
    items: list[int]
    #: Those of the capacity, of overtime and of switches, each with its field.
    line: dict[int, str]


def row_name(table: Table, row: int, key: Column | None) -> str:
    """A row's item, or else the text that it starts with, as a total's label may."""
    name = table.sheet.cell(row, key.place) if key else ""
    if name == "":
        first = next(cell for cell in table.sheet.rows[row] if cell != "")
        return "" if is_number(first) else text_of(first)
    return text_of(name)


def sort_rows(table: Table, key: Column, values: list[Column], context: Context) -> Rows:
    """An item may be called Total or Capacity: it is one if it is `known`, or has its own costs."""
    _, known, _, glossary, notes = context
    sheet, found, section = table.sheet, Rows([], {}), 0
    costs = [column for column in values if column.field in _COSTS]
    for row in table.rows:
        name = row_name(table, row, key)
        own_costs = [sheet.cell(row, column.place) for column in costs]
        has_costs = all(map(is_number, own_costs)) and any(map(size_of, own_costs))
        cells = (sheet.cell(row, column.place) for column in values)
        # The name of an item with costs of its own is not looked up, which saves much time.
        is_plain = name in known or (has_costs and not glossary.own)
        field = glossary.field(name) if name and not is_plain else None
        if name in known:
            found.items.append(row)
        elif field == "ignore" or (field in ("note", "year") and not has_costs):
            notes.unused.append(quoted(name))
        elif not has_costs and field in (*PERIOD_FIELDS, *SWITCHES) and field != "capacity":
            found.line[row] = field
        elif not has_costs and (guarded := field or hinted_field(name)) in GUARDED_FIELDS:
            raise unread(sheet.place(row, key.place), name, guarded)
        elif not any(is_number(cell) or cell in ERROR_VALUES for cell in cells):
            is_note = sum(cell != "" for cell in sheet.rows[row]) == 1 or sheet.is_flipped
            if is_note and (costs or known or len(values) > 1):
                notes.unused.append(quoted(name))
            else:
                found.items.append(row)
        elif field == "capacity" and not has_costs:
            found.line[row] = field
        elif not has_costs and (costs or known) and _is_no_item(name, field):
            leave_unused(
                sheet.place(row, key.place), name, sheet.rows[row][key.place + 1 :], context
            )
        elif (not name or is_summary(name)) and (
            (name and not has_costs and (costs or len(name.split()) == 1))
            or any(
                _sums_up(table, row, above, columns)
                for above in (found.items, found.items[section:])
                for columns in (values, costs if len(above) > 1 else [])
            )
        ):
            notes.unused.append(quoted(name) if name else "a row of totals")
            section = len(found.items)
        elif (
            is_summary(name)
            and len(name.split()) == 1
            and _nearly_sums_up(table, row, found.items, costs)
        ):
            raise sheet.error(
                row,
                key.place,
                f"{quoted(name)} looks like a total, but does not add up; if it is an "
                f'item, move it to the top, and if not, give --column "{name}=ignore"',
            )
        else:
            found.items.append(row)
    return found


def _is_no_item(name: str, field: str | None) -> bool:
    """Whether a row's name is that of a figure, such as "Load last year" or "Storage limit"."""
    wording = wording_of(name)
    is_figure = wording.has("capacity past price money") and not wording.unknown
    return not is_summary(name) and (field in UNMODELLED or is_figure)


def _nearly_sums_up(table: Table, row: int, above: list[int], costs: list[Column]) -> bool:
    """As a total does that was typed in, or that misses a row."""
    return len(above) > 1 and all(
        size_of(table.sheet.cell(row, column.place))
        > 0.8 * sum(map(size_of, table.sheet.cells(above, column.place)))
        for column in costs
    )


def _sums_up(table: Table, row: int, above: list[int], values: list[Column]) -> bool:
    """Whether most numbers of a row are the sums or the means of those above them."""
    filled = [column for column in values if is_number(table.sheet.cell(row, column.place))][:20]

    def fits(column: Column, mark: str, count: int) -> bool:
        cells = table.sheet.cells(above, column.place)
        total = sum(readings(cell).get(mark, 0.0) for cell in cells)
        stated = readings(table.sheet.cell(row, column.place)).get(mark, math.nan)
        return math.isclose(stated, total / count, rel_tol=2e-3)

    return bool(above) and any(
        sum(fits(column, mark, count) for column in filled) > 0.7 * len(filled)
        for mark in ("point", "comma")
        for count in (1, len(above))
    )
