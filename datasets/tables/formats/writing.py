"""Writing tables. Whatever a name looks like, it stays text."""

import csv
import io
import re
from collections.abc import Sequence
from datetime import datetime
from pathlib import Path
from typing import Any, NamedTuple

from ...errors import InputError
from ...files import PathLike, stamp, write_bytes, write_text

Value = str | float | None
_MOST_COLUMNS, _MOST_CHARACTERS = 16_384, 32_767


class Tab(NamedTuple):
    name: str
    #: The first is the header.
    rows: Sequence[Sequence[Value]]
    number_format: str = "General"
    #: Whether to tint the cells above zero.
    marks_positive: bool = False


def guarded(text: str) -> str:
    """CSV has no types, and a spreadsheet program runs a cell that starts like a formula."""
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text


def _csv_cell(value: Value) -> str:
    if value is None or isinstance(value, str):
        return guarded(value or "")
    digits = repr(float(value)).removesuffix(".0")
    # A fourth decimal tells 1.125 from a thousand and more.
    return f"{digits}0" if re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", digits) else digits


def write_csv(path: PathLike, rows: Sequence[Sequence[Value]]) -> None:
    stream = io.StringIO()
    separator = "," if Path(path).suffix.lower() == ".csv" else "\t"
    writer = csv.writer(stream, delimiter=separator)
    writer.writerows([_csv_cell(value) for value in row] for row in rows)
    text = stream.getvalue()
    # Without the mark, Excel takes UTF-8 for the local code page.
    write_text(path, text if text.isascii() else f"\ufeff{text}")


def write_workbook(path: PathLike, kind: str, tabs: Sequence[Tab]) -> None:
    from xlsxwriter import Workbook

    stream = io.BytesIO()
    book = Workbook(stream, {"in_memory": True})
    # A fixed date, so that equal contents make equal files.
    book.set_properties({"created": datetime(2000, 1, 1)})
    for key, value in stamp(kind, {}).items():
        book.set_custom_property(key, value)
    for tab in tabs:
        longest = max(len(v) for row in tab.rows for v in row if isinstance(v, str))
        if max(map(len, tab.rows)) > _MOST_COLUMNS or longest > _MOST_CHARACTERS:
            raise InputError(f"{path}: a row or a name is too long for a workbook; write .csv")
        _add_sheet(book, tab, shows_rounded=kind == "plan")
    book.close()
    write_bytes(path, stream.getvalue())


def _add_sheet(book: Any, tab: Tab, *, shows_rounded: bool) -> None:
    sheet = book.add_worksheet(tab.name)
    heading = {"bold": True, "bg_color": "#E8EDF3", "bottom": 1, "num_format": "@"}
    corner, header = book.add_format(heading), book.add_format({**heading, "align": "right"})
    text, number = (book.add_format({"num_format": code}) for code in ("@", tab.number_format))
    large, small = (book.add_format({"num_format": code}) for code in ("0.00", "0.00##"))
    rounds = shows_rounded and tab.number_format == "General"
    width = max(map(len, tab.rows))
    has_numbers = any(isinstance(v, float | int) for row in tab.rows[1:2] for v in row)
    for column in range(width):
        cells = (row[column] for row in tab.rows[:500] if column < len(row))
        longest = max((len(cell) for cell in cells if isinstance(cell, str)), default=0)
        # The first column is text, so that a code such as 007 survives being typed into it.
        sheet.set_column(column, column, min(max(longest + 3, 11), 110), number if column else text)
    for row, values in enumerate(tab.rows):
        for column, value in enumerate(values):
            style = text if row else header if column and has_numbers else corner
            if isinstance(value, str) and value.startswith("<r>") and value.endswith("</r>"):
                # The library would take this for its own markup.
                sheet.write_rich_string(row, column, value[:1], value[1:2], value[2:], style)
            elif isinstance(value, str):
                sheet.write_string(row, column, value, style)
            elif value is not None and rounds and value % 1:  # only as shown, not as stored
                sheet.write_number(row, column, value, large if abs(value) > 1 else small)
            elif value is not None:
                sheet.write_number(row, column, value, number)
    sheet.freeze_panes(1, 1)
    if tab.marks_positive:
        tint = book.add_format({"bg_color": "#DCEBFA"})
        rule = {"type": "cell", "criteria": ">", "value": 0, "format": tint}
        sheet.conditional_format(1, 1, len(tab.rows) - 1, width - 1, rule)
