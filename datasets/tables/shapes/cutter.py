"""Cutting series out of a table."""

import numpy as np

from ..cells.glossary import Context
from ..cells.series import Axis, Indices, Series, repeating_axis
from ..cells.sheet import Cell, quoted, text_of
from ..language.labels import DATED, label_readings
from ..language.meanings import is_summary
from ..language.vocabulary import QUANTITIES, READ_FIELDS
from ..language.words import wording_of
from .headers import Column, Table, header_with_unit
from .rows import row_name


def _in_year(period: Cell, year: Cell) -> Cell:
    kinds = {point.kind for point in label_readings(text_of(period)).values()}
    lacks_year = kinds and kinds.isdisjoint(DATED)
    return f"{text_of(period)} {text_of(year)}" if lacks_year else period


def _with_unit(series: Series, unit: Series) -> Series:
    if series.field not in QUANTITIES or not series.items:
        return series
    repeats = len(series.cells) // len(unit.cells)
    return series._replace(
        units=unit._replace(cells=[c for c in unit.cells for _ in range(repeats)])
    )


class Cutter:
    """It remembers the columns that it has used, so that the rest can be reported."""

    def __init__(self, table: Table, context: Context, captions: tuple[str, ...]) -> None:
        self.captions = captions
        self.table, self.sheet, self.context = table, table.sheet, context
        self.used = {column.place for column in table.columns if column.field == "chosen"}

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
            name=header,
            captions=self.captions,
        )

    def value_columns(self) -> list[Column]:
        return [column for field in READ_FIELDS if (column := self.table.column(field))]

    def column(self, column: Column, rows: list[int]) -> Series:
        self.used.add(column.place)
        return self.table.series(column, rows)._replace(captions=self.captions)

    def with_units(
        self, found: list[Series], rows: list[int], items: Axis, item_of: Indices
    ) -> list[Series]:
        """The series of some rows, with the units and the pack sizes that those rows state."""
        table = self.table
        columns = [c for c in table.columns if c.field == "uom" and table.sample(c)]
        base = [c for c in columns if not wording_of(c.header).has("sales order")]
        is_master = any(series.field in ("setup_cost", "holding_cost") for series in found)
        is_master |= self.context.role == "items"
        is_lines = any(series.periods and not series.periods.is_listed for series in found)
        # Beside a base unit, the other unit is that of the quantities.
        columns.sort(key=lambda column: (column in base, "bas" in column.header.casefold()))
        own = base[-1:] if is_master and (not is_lines or len(columns) > 1) else []
        unit = self.column(columns[0], rows) if columns else None
        extra = [c for c in table.columns if c.field == "pack_size" and table.has_numbers(c)]
        more = [
            self.column(column, rows)._replace(items=items, item_of=item_of, units=unit)
            for column in [*own, *extra]
        ]
        if unit and (is_lines or not is_master):
            found = [_with_unit(series, unit) for series in found]
        return [*found, *more]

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
