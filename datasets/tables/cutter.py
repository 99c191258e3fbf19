"""Cutting series out of a table."""

import numpy as np

from .headers import Column, Context, Table, header_with_unit
from .labels import DATED, label_readings
from .rows import row_name
from .series import Axis, Indices, Series, repeating_axis
from .sheet import Cell, quoted, text_of
from .vocabulary import (
    is_summary,
)


def _in_year(period: Cell, year: Cell) -> Cell:
    kinds = {point.kind for point in label_readings(text_of(period)).values()}
    lacks_year = kinds and kinds.isdisjoint(DATED)
    return f"{text_of(period)} {text_of(year)}" if lacks_year else period


class Cutter:
    """It remembers the columns that it has used, so that the rest can be reported."""

    def __init__(self, table: Table, context: Context) -> None:
        self.table, self.sheet, self.context = table, table.sheet, context
        self.used: set[int] = set()

    def grid(
        self, field: str, rows: list[int], periods: list[Column], axis: Axis, key: Column | None
    ) -> Series:
        places = [column.place for column in periods]
        cells: list[Cell] = []
        for row in rows:
            line = self.sheet.rows[row]
            if places and len(line) <= places[-1]:
                if self.sheet.separator and any(line[places[0] :]):
                    cause = "the row ends here, before the last period; give a cell for each"
                    raise self.sheet.error(row, len(line) - 1, cause)
                line += ("",) * (places[-1] + 1 - len(line))
            cells += map(line.__getitem__, places)
        header = row_name(self.table, rows[0], key) if key else ""
        meaning = self.context.glossary.meaning(header)
        return Series(
            field,
            self.sheet,
            header_with_unit(header, meaning),
            cells,
            np.repeat(rows, len(places)),
            np.tile(places, len(rows)),
            periods=axis,
            period_of=np.tile(np.arange(len(places)), len(rows)),
        )

    def column(self, column: Column, rows: list[int]) -> Series:
        self.used.add(column.place)
        return self.table.series(column, rows)

    def lines(self, keys: list[Column], values: list[Column]) -> list[int]:
        """The rows of a long table without its totals and notes, none of which has a period."""
        table, kept = self.table, []
        is_plain = {c: c != "" and not is_summary(text_of(c)) for c in set(table.cells(keys[-1]))}
        for row, cell in zip(table.rows, table.cells(keys[-1]), strict=True):
            line = self.sheet.rows[row]
            if is_plain[cell] and line.count("") < len(line) - 1:
                kept.append(row)
                continue
            name = row_name(table, row, keys[0])
            is_total = is_summary(text_of(cell)) or (
                is_summary(name) and name not in self.context.known
            )
            is_empty = all(self.sheet.cell(row, column.place) == "" for column in values)
            if is_total or (is_empty and not label_readings(text_of(cell))):
                self.context.notes.unused.append(quoted(name))
            else:
                kept.append(row)
        return kept

    def periods_down(self, period: Column, rows: list[int]) -> tuple[Axis, Indices]:
        cells = self.sheet.cells(rows, period.place)
        self.used.add(period.place)
        if year := self.table.column("year"):
            self.used.add(year.place)
            years = self.sheet.cells(rows, year.place)
            cells = [_in_year(*pair) for pair in zip(cells, years, strict=True)]
        return repeating_axis(self.sheet, "period", cells, rows, period.place, period.header)
