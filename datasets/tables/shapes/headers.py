"""Finding the table in a sheet, and what its columns mean."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice
from typing import NamedTuple

import numpy as np

from ...errors import InputError
from ..cells.glossary import Glossary
from ..cells.numbers import is_number
from ..cells.series import Series
from ..cells.sheet import ERROR_VALUES, Cell, Sheet, column_letters, quoted, text_of
from ..language.labels import is_calendar_label, label_readings
from ..language.meanings import Meaning, is_percentage, is_summary
from ..language.scale_words import scales_in
from ..language.spelling import misspelt_field
from ..language.vocabulary import ROW_FIELDS, SHARES
from ..language.words import without_brackets, wording_of
from ..screening.homonyms import by_cells

#: The header is among this many rows that hold anything.
HEADER_SEARCH = 40
_SAMPLE = 200
KEYS = ("item", "period")


def header_with_unit(header: str, meaning: Meaning | None) -> str:
    """The user's own meaning overrules a unit, save the percent sign of a share."""
    if not meaning or meaning.rank >= 0:
        return header
    return "%" if meaning.field in SHARES and is_percentage(header) else ""


class Column(NamedTuple):
    place: int
    header: str
    meaning: Meaning | None
    #: What a row of units says below a period, whose header it is no part of.
    unit: str = ""

    @property
    def field(self) -> str | None:
        return self.meaning.field if self.meaning else None

    def __str__(self) -> str:
        return quoted(self.header) if self.header else f"column {column_letters(self.place)}"


@dataclass(frozen=True)
class Table:
    sheet: Sheet
    header: int
    #: Those that hold anything.
    columns: list[Column]
    #: The rows below the header that hold anything.
    rows: list[int]

    def cells(self, column: Column) -> list[Cell]:
        if column.place not in self._cut:
            self._cut[column.place] = self.sheet.cells(self.rows, column.place)
        return self._cut[column.place]

    @cached_property
    def _cut(self) -> dict[int, list[Cell]]:
        """The columns that were asked for, since a long table takes time to walk."""
        return {}

    def sample(self, column: Column) -> list[Cell]:
        """A column's first cells that hold anything."""
        cells = self.sheet.cells(self.rows[:_SAMPLE], column.place)
        if "" not in cells:
            return cells
        return list(islice((cell for cell in self.cells(column) if cell != ""), _SAMPLE))

    def has_numbers(self, column: Column) -> bool:
        return any(is_number(cell) or cell in ERROR_VALUES for cell in self.sample(column))

    def error(self, column: Column, cause: str) -> InputError:
        return self.sheet.error(self.header, column.place, cause)

    @cached_property
    def unknown(self) -> list[Column]:
        return [column for column in self.columns if not column.meaning]

    def column(self, field: str) -> Column | None:
        """The column that names a field best."""
        ranked = sorted((c.meaning.rank, c) for c in self.columns if c.meaning and c.field == field)
        best = [column for rank, column in ranked if rank == ranked[0][0]]
        if len(best) > 1 and field == "period":  # a promise does not move the day that is due
            due = [column for column in best if wording_of(column.header).has("due")]
            rest = (wording_of(column.header) for column in best if column not in due)
            best = due if due and all(wording.has("promised") for wording in rest) else best
        for second in best[1:]:
            first = best[0]
            if first.header != second.header and self.cells(first) == self.cells(second):
                continue
            remedy = f'choose with --column "{first.header}={field}"'
            raise self.error(
                second,
                f"both {first} and {second} could be the {field}; "
                + ("remove one" if first.header == second.header else remedy),
            )
        return best[0] if best else None

    def with_meanings(self, meanings: Mapping[Column, Meaning | None]) -> "Table":
        columns = [c._replace(meaning=meanings.get(c, c.meaning)) for c in self.columns]
        return replace(self, columns=columns)

    def series(self, column: Column, rows: list[int]) -> Series:
        cells, places = self.sheet.cells(rows, column.place), np.full(len(rows), column.place)
        header = header_with_unit(column.header, column.meaning)
        field = column.field or ""
        return Series(field, self.sheet, header, cells, np.array(rows), places, name=column.header)

    def lists_costs(self, glossary: Glossary) -> bool:
        """Whether the fields run down the first column, and so the items across."""
        fields = set(map(glossary.field, self.sample(self.columns[0])))
        return fields >= {"setup_cost", "holding_cost"}

    def flipped(self, key: Column, glossary: Glossary, across: str = "item") -> "Table":
        """With the column `key` as its header, and its header as a column of the field `across`."""
        self.refuse_overflow()
        kept = {self.header, *self.rows}
        rows = [cells if row in kept else () for row, cells in enumerate(self.sheet.rows)]
        sheet = replace(self.sheet, rows=rows).flipped(self.header)
        corner = Column(self.header, key.header, Meaning(across, -1))
        others = [c for c in table_at(sheet, key.place, glossary).columns if c.place != self.header]
        places = [c.place for c in self.columns if c != key and c.field != "chosen"]
        return Table(sheet, key.place, [corner, *others], places)

    def refuse_misspelt(self, columns: Iterable[Column], fields: Collection[str]) -> None:
        """A slip of the finger must not drop a field."""
        present = {column.field for column in self.columns}
        for column in columns:
            field = None if column.meaning else misspelt_field(column.header)
            if field in fields and field not in present and self.has_numbers(column):
                raise self.error(
                    column,
                    f"unknown column {column}; did you mean {field!r}? Rename it, or give "
                    f'--column "{column.header}={field}" or --column "{column.header}=ignore"',
                )

    def refuse_overflow(self) -> None:
        """In a text file, a number to the right of the header means that cells have shifted."""
        last = self.columns[-1]
        if self.sheet.separator and not self.sheet.is_flipped and not last.header:
            for row, cell in zip(self.rows, self.cells(last), strict=True):
                if is_number(cell):
                    raise self.sheet.error(
                        row,
                        last.place,
                        f"{quoted(cell)} stands under no header; name the column, or look for a "
                        f"stray {self.sheet.separator!r} in the row",
                    )


def find_table(sheet: Sheet, glossary: Glossary) -> Table | None:
    """The table under the row that looks most like a header."""
    rows = sheet.filled_rows
    filled = {row: [c for c in sheet.rows[row] if c != ""] for row in rows[:HEADER_SEARCH]}
    widest = max(map(len, filled.values()), default=0)

    def likeness(row: int) -> int:
        cells = filled[row][:100]
        fields = {glossary.field(cell) for cell in cells} - {None, "note", "ignore", *ROW_FIELDS}
        is_wide = len(filled[row]) >= min(widest, max(2, min(widest - 1, 0.6 * widest)))
        # Numbers in a header are periods or item codes, and then it says which.
        if any(map(is_number, cells)) and not fields.intersection(KEYS):
            return 3 * is_wide
        has_periods = sum(is_calendar_label(text_of(cell)) for cell in cells) > 1
        return 3 * is_wide + 2 * len(fields) + 2 * has_periods

    if len(rows) < 2 and not (rows and likeness(rows[0]) > 5):
        return None
    return table_at(sheet, max(filled, key=likeness), glossary)


def table_at(sheet: Sheet, header: int, glossary: Glossary) -> Table:
    titles = sheet.rows[header]
    # Exports for printing repeat the header on every page.
    rows = [row for row in sheet.filled_rows if row > header and sheet.rows[row] != titles]
    width = max(len(sheet.rows[row]) for row in [header, *rows])
    headers = [text_of(sheet.cell(header, place)) for place in range(width)]
    below = [""] * width
    if rows and not sheet.is_flipped and _continues_header(sheet, headers, rows[0], glossary):
        below = [text_of(sheet.cell(rows[0], place)) for place in range(width)]
        headers = [_joined(*pair, glossary) for pair in zip(headers, below, strict=True)]
        rows = rows[1:]
    columns = [
        Column(place, text, glossary.meaning(text) if text else None, below[place])
        for place, text in enumerate(headers)
        if text or any(sheet.cell(row, place) != "" for row in rows)
    ]
    table = Table(sheet, header, columns, rows)
    fields = [column.field for column in columns]
    return table.with_meanings(
        {
            c: by_cells(c.header, c.meaning, table.sample(c), fields)
            for c in columns
            if c.header and (c.meaning or "demand" in fields)
        }
    )


def _continues_header(sheet: Sheet, headers: list[str], row: int, glossary: Glossary) -> bool:
    """Whether a row holds units or the lower half of the header."""
    cells = [cell for cell in sheet.rows[row] if cell != ""]
    numbers = (cell for cell in cells if is_number(cell) and cell not in ("-", "000", "(1000)"))
    if any(True for _ in numbers) or ERROR_VALUES.intersection(cells):
        return False
    key = next((at for at, text in enumerate(headers) if glossary.field(text) in KEYS), 0)
    name = text_of(sheet.cell(row, key))
    is_nameless = name in ("", "-") or not without_brackets(name).strip()
    return is_nameless or (len(cells) > 2 and name.casefold() in ("unit", "units", "uom", "text"))


def _joined(upper: str, lower: str, glossary: Glossary) -> str:
    if lower in ("", "-"):
        return upper
    if label_readings(upper) and scales_in(lower, is_title=True):
        return upper
    if not upper or label_readings(lower) or is_summary(lower):
        return lower
    if label_readings(upper):
        return upper
    if glossary.field(f"{upper} {lower}"):
        return f"{upper} {lower}"
    is_own_header = glossary.field(lower) and not glossary.field(upper)
    return lower if is_own_header else f"{upper} ({without_brackets(lower).strip() or lower[1:-1]})"
