"""The shapes of a table: long, wide in either direction, or a list of items or periods."""

import numpy as np

from ..errors import NoPlantError
from ..instance import PER_PERIOD_FIELDS, PERIOD_FIELDS
from .headers import Column, Context, Table, UnreadFieldError, find_table, unread
from .labels import DATED, is_calendar_label, label_readings
from .limits import require_size
from .numbers import is_number
from .period_columns import period_columns
from .rows import row_name, sort_rows
from .series import Axis, Indices, Series, listed_axis, repeating_axis
from .settings import read_setting
from .sheet import Cell, Sheet, quoted, text_of
from .vocabulary import (
    GUARDED_FIELDS,
    LIMITS,
    LINE_ROLES,
    SWITCHES,
    VALUE_FIELDS,
    hinted_field,
    is_summary,
)


def read_series(sheet: Sheet, context: Context) -> list[Series]:
    """All that a sheet says about a plant. What else it holds goes into the notes."""
    table = None if context.role == "settings" else find_table(sheet, context.glossary)
    if table and {c.field for c in table.columns} >= {"setup_cost", "holding_cost"}:
        is_whole_plant = context.role not in ("items", "demand")
        context = context._replace(role=None) if is_whole_plant else context
    found = _Layout(table, context).series() if table else []
    outside = [row for row in sheet.filled_rows if not (table and found) or row < table.header]
    stated = {row: series for row in outside if (series := read_setting(sheet, row, context))}
    if table and not found and table.header not in stated:
        table.refuse_unread((), context.glossary)
    if not found and not stated:
        if context.role in (*GUARDED_FIELDS, "overtime") or hinted_field(sheet.tab or ""):
            raise UnreadFieldError(
                f"{sheet}: holds nothing that can be read; lay it out as `lotsmith template` does, "
                "or else remove it, or name the other sheets with --sheet"
            )
        context.notes.unused.append(sheet.short_name)
    return [*found, *stated.values()]


def _in_year(period: Cell, year: Cell) -> Cell:
    kinds = {point.kind for point in label_readings(text_of(period)).values()}
    lacks_year = kinds and kinds.isdisjoint(DATED)
    return f"{text_of(period)} {text_of(year)}" if lacks_year else period


class _Layout:
    def __init__(self, table: Table, context: Context) -> None:
        self.table, self.sheet, self.context = table, table.sheet, context
        self.used: set[int] = set()

    def series(self) -> list[Series]:
        table = self.table
        if not table.rows:
            if self.context.has_demand and self.context.role not in ("items", "demand"):
                return []
            raise NoPlantError(
                f"{self.sheet}: has no rows below its header, row {table.header + 1}"
            )
        if not self.sheet.is_flipped and self._has_items_across():
            flipped = table.flipped(self._key_down(), self.context.glossary)
            return _Layout(flipped, self.context).series()
        found = self._read()
        if found:
            table.refuse_overflow()
            left = [column for column in table.columns if column.place not in self.used]
            table.refuse_misspelt(left, VALUE_FIELDS)
            read = {column for column in table.columns if column.place in self.used}
            table.refuse_unread(read, self.context.glossary)
            self.context.notes.unused += [str(c) for c in left if table.sample(c)]
        return found

    def _key_down(self) -> Column:
        """The column of the periods, should the items run across."""
        columns = self.table.columns
        if self.table.lists_costs(self.context.glossary):
            return columns[0]
        named = (c for c in columns if c.field == "period" and c.header not in self.context.known)
        return next(named, columns[0])

    def _has_items_across(self) -> bool:
        table, (role, known, has_demand, _, _) = self.table, self.context
        key = self._key_down()
        down = [text_of(cell) for cell in table.sample(key)]
        across = [column.header for column in table.columns if column != key]
        fields = {column.field for column in table.columns}
        if table.lists_costs(self.context.glossary):
            return "setup_cost" not in fields
        is_long = any(c.field == "item" and c.header not in known for c in table.columns)
        if role in LINE_ROLES or (is_long and key.field == "period"):
            return False
        hits = [sum(name in known for name in names) for names in (across, down)]
        if any(hits):
            return hits[0] > hits[1]
        if fields & {"demand", "setup_cost", "holding_cost"} or len(across) == 0:
            return False
        is_demand = len(across) > 1 and (role == "demand" or not has_demand)
        if fields.intersection(PERIOD_FIELDS) and not is_demand:
            return False
        in_calendar = [
            sum(map(is_calendar_label, names)) / len(names) for names in (across, down or [""])
        ]
        return in_calendar[0] < 0.5 and (key.field == "period" or in_calendar[1] > 0.5)

    def _read(self) -> list[Series]:
        table = self.table
        item, period = table.column("item"), table.column("period")
        is_long = item and period and table.column("demand")
        periods = [] if is_long else period_columns(table, item, self.context)
        if periods or (item and not period):
            return self._wide(item or self._name_column(periods), periods)
        if item and period:
            return self._long(item, period)
        is_demand = period and table.column("demand") and self.context.role not in LINE_ROLES
        return self._without_items() if is_demand else self._line_columns(period)

    def _without_items(self) -> list[Series]:
        if self.context.has_demand and self.context.role != "demand":
            return []
        raise NoPlantError(
            f"{self.sheet}, row {self.table.header + 1}: no column is known to hold the items; "
            'call one "item", or name it with --column "HEADER=item"'
        )

    def _name_column(self, periods: list[Column]) -> Column | None:
        first = self.table.columns[0]
        return None if first in periods or first.field in VALUE_FIELDS else first

    def _value_columns(self) -> list[Column]:
        return [column for field in VALUE_FIELDS if (column := self.table.column(field))]

    def _wide(self, key: Column | None, periods: list[Column]) -> list[Series]:
        table, (role, known, _, glossary, notes) = self.table, self.context
        require_size(self.sheet, max(0, len(table.rows) - 100), len(periods))
        axis = listed_axis(
            self.sheet,
            "period",
            [column.header for column in periods],
            [(table.header, column.place) for column in periods],
            key.header if key else "",
        )
        self.used.update(column.place for column in [*periods, *([key] if key else [])])
        if role in LINE_ROLES and periods:
            return self._line_rows(key, periods, axis)
        if key is None:
            return self._without_items()
        # Beside periods, a column called demand or quantity is their total.
        values = [c for c in self._value_columns() if not (periods and c.field == "demand")]
        if not values and not periods and role != "items":
            return []
        rows = sort_rows(table, key, values + periods, known, glossary, notes)
        found = [self._line_row(field, row, periods, axis, key) for row, field in rows.line.items()]
        if not rows.items:
            return found
        names = [text_of(cell) for cell in self.sheet.cells(rows.items, key.place)]
        items = listed_axis(self.sheet, "item", names, [(row, key.place) for row in rows.items])
        each = np.arange(len(names))
        found += [
            self._column(column, rows.items)._replace(items=items, item_of=each)
            for column in values
        ]
        if periods:
            field = role if role in PER_PERIOD_FIELDS else "demand"
            grid = self._grid(field, rows.items, periods, axis, None)
            found.append(grid._replace(items=items, item_of=np.repeat(each, len(periods))))
        return found

    def _line_row(
        self, field: str, row: int, periods: list[Column], axis: Axis, key: Column | None
    ) -> Series:
        """A value for each period, or else one for all."""
        filled = [c for c in self.table.columns if c != key and self.sheet.cell(row, c.place) != ""]
        is_lone = set(filled).isdisjoint(periods) or (field in SWITCHES and len(filled) == 1)
        if not is_lone:
            return self._grid(field, [row], periods, axis, key)
        numeric = [column for column in filled if is_number(self.sheet.cell(row, column.place))]
        chosen = filled if field in SWITCHES else numeric or filled
        self.used.update(column.place for column in chosen[:1] if not column.header)
        return self._grid(field, [row], chosen[:1], axis, key)._replace(
            periods=None, period_of=None
        )

    def _line_rows(self, key: Column | None, periods: list[Column], axis: Axis) -> list[Series]:
        table, (role, _, _, glossary, notes) = self.table, self.context
        first, fields, others = table.columns[0].place, dict[int, str](), []
        for row in table.rows:
            name = row_name(table, row, key)
            has_numbers = any(is_number(self.sheet.cell(row, column.place)) for column in periods)
            field = glossary.field(name)
            if field in (*PERIOD_FIELDS, *SWITCHES) and (has_numbers or field != "capacity"):
                fields[row] = field
            elif has_numbers and (guarded := glossary.guarded_field(name)):
                raise unread(self.sheet, row, first, name, guarded)
            elif has_numbers:
                others.append(row)
        if role in PERIOD_FIELDS and role not in fields.values():
            fields |= dict.fromkeys(others, role)
        notes.unused += [quoted(row_name(table, row, key)) for row in others if row not in fields]
        first_rows: dict[str, int] = {}
        for row, field in fields.items():
            if first_rows.setdefault(field, row) != row:
                cause = f"is a second {field}; plan one resource at a time"
                raise self.sheet.error(row, first, cause)
        return [self._line_row(field, row, periods, axis, key) for row, field in fields.items()]

    def _grid(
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
            "" if meaning and meaning.rank < 0 else header,
            cells,
            np.repeat(rows, len(places)),
            np.tile(places, len(rows)),
            periods=axis,
            period_of=np.tile(np.arange(len(places)), len(rows)),
        )

    def _column(self, column: Column, rows: list[int]) -> Series:
        self.used.add(column.place)
        return self.table.series(column, rows)

    def _long(self, item: Column, period: Column) -> list[Series]:
        values, role = self._value_columns(), self.context.role
        numeric = [column for column in self.table.unknown if self.table.has_numbers(column)]
        if not values and numeric and (role == "demand" or not self.context.has_demand):
            raise self.table.error(
                numeric[-1],
                "no column is known to hold the demand; if it is this one, give "
                f'--column "{numeric[-1].header}=demand"',
            )
        rows = self._lines([item, period], values)
        if not values or not rows:
            return []
        cells = self.sheet.cells(rows, item.place)
        items, item_of = repeating_axis(self.sheet, "item", cells, rows, item.place, item.header)
        if len(items.names) == len(rows) and not self.table.column("demand") and role not in LIMITS:
            return self._wide(item, [])  # a list of items with a date of some other meaning
        periods, period_of = self._periods_down(period, rows)
        self.used.add(item.place)
        return [
            self._column(column, rows)._replace(
                items=items, item_of=item_of, periods=periods, period_of=period_of
            )
            for column in values
        ]

    def _lines(self, keys: list[Column], values: list[Column]) -> list[int]:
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

    def _periods_down(self, period: Column, rows: list[int]) -> tuple[Axis, Indices]:
        cells = self.sheet.cells(rows, period.place)
        self.used.add(period.place)
        if year := self.table.column("year"):
            self.used.add(year.place)
            years = self.sheet.cells(rows, year.place)
            cells = [_in_year(*pair) for pair in zip(cells, years, strict=True)]
        return repeating_axis(self.sheet, "period", cells, rows, period.place, period.header)

    def _line_columns(self, period: Column | None) -> list[Series]:
        table, (role, _, _, glossary, notes) = self.table, self.context
        columns = {f: c for f in (*PERIOD_FIELDS, *SWITCHES) if (c := table.column(f))}
        first = table.columns[0]
        if not period and first not in columns.values() and role in LINE_ROLES:
            is_labelled = all(label_readings(text_of(cell)) for cell in table.sample(first)[:2])
            period = first if is_labelled else None
        if period and role in PERIOD_FIELDS and role not in columns:
            numeric = [c for c in table.unknown if c != period and table.has_numbers(c)]
            if len(numeric) == 1 and glossary.guarded_field(numeric[0].header) in (None, role):
                columns[role] = numeric[0]
                notes.remarks.append(f"{numeric[0]} taken as the {role}")
        if not columns or (not period and len(table.rows) > 1):
            return []
        rows = self._lines([period], list(columns.values())) if period else table.rows
        found = [self._column(c, rows)._replace(field=field) for field, c in columns.items()]
        if not period or not rows:
            return found if rows else []
        axis, period_of = self._periods_down(period, rows)
        names = [axis.names[index] for index in period_of]
        places = [(row, period.place) for row in rows]
        axis = listed_axis(self.sheet, "period", names, places, period.header)
        return [series._replace(periods=axis, period_of=np.arange(len(rows))) for series in found]
