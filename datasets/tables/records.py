"""A table whose columns have fixed names, such as one of references."""

from collections.abc import Collection, Sequence
from pathlib import Path

import numpy as np

from ..errors import InputError, suggest
from ..model.arrays import Floats
from .cells.notes import Notes
from .cells.numbers import Numbers
from .cells.options import TableOptions
from .cells.series import Series
from .cells.sheet import Sheet, text_of
from .formats.sources import read_sheets
from .language.words import words_of
from .shapes.headers import HEADER_SEARCH


def read_records(
    path: Path,
    options: TableOptions,
    *,
    required: Sequence[str],
    optional: Sequence[str],
    numeric: Sequence[str],
    keys: Collection[str],
) -> tuple[dict[str, Series], dict[str, Floats]]:
    """Columns and their numbers, in the rows whose first required column is among `keys`.

    A column that the table lacks has empty cells.
    """
    notes, known = Notes(), (*required, *optional)
    sheets = [s for s in read_sheets(path, options.replace(sheets=()), notes) if s.filled_rows]
    if len(sheets) != 1:
        raise InputError(f"{path}: should hold one table, found {len(sheets)}")
    (sheet,) = sheets
    header, names = _header(sheet, required, known)
    below = [row for row in sheet.filled_rows if row > header]
    for row in below if sheet.separator else ():
        if (count := len(sheet.rows[row])) < len(names) or any(sheet.rows[row][len(names) :]):
            raise sheet.error(row, count - 1, f"the row has {count} cells, not {len(names)}")
    rows = [row for row in below if text_of(sheet.cell(row, names.index(required[0]))) in keys]

    def column(name: str) -> Series:
        place = names.index(name) if name in names else len(names)
        cells = sheet.cells(rows, place) if name in names else [""] * len(rows)
        return Series(name, sheet, "", [*cells], np.array(rows), np.full(len(rows), place))

    columns = {name: column(name) for name in known}
    # Programs write such tables, and those that separate by commas write decimal points.
    decimal = options.decimal or ("point" if sheet.separator == "," else None)
    numbers = Numbers([columns[name] for name in numeric], decimal, notes)
    values = {name: numbers.read(columns[name]) for name in numeric}
    notes.warn(f"{path}:")
    return columns, values


def _header(sheet: Sheet, required: Sequence[str], known: Sequence[str]) -> tuple[int, list[str]]:
    def names_in(row: int) -> list[str]:
        return ["_".join(words_of(text_of(cell))) for cell in sheet.rows[row]]

    header = max(sheet.filled_rows[:HEADER_SEARCH], key=lambda r: len({*names_in(r)} & {*known}))
    names = names_in(header)
    for name in known:
        if (count := names.count(name)) > 1 or (name in required and not count):
            cause = f"needs one column named {name!r}, found {count}"
            raise InputError(f"{sheet}, row {header + 1}: {cause}")
    for place, name in enumerate(names):
        if name and name not in known:
            raise sheet.error(header, place, f"unknown column {name!r}; {suggest(name, known)}")
    return header, names
