"""The shapes of a table: long, wide in either direction, or a list of items or periods."""

import numpy as np

from ..errors import NoPlantError
from ..instance import PER_PERIOD_FIELDS, PERIOD_FIELDS
from .cutter import Cutter
from .headers import Column, Context, UnreadFieldError, find_table
from .labels import is_calendar_label
from .limits import require_size
from .line_layouts import line_columns, line_row, line_rows
from .period_columns import period_columns
from .rows import sort_rows
from .series import Series, listed_axis, repeating_axis
from .settings import read_setting
from .sheet import Sheet, text_of
from .vocabulary import (
    GUARDED_FIELDS,
    LIMITS,
    LINE_ROLES,
    VALUE_FIELDS,
    hinted_field,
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


class _Layout(Cutter):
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
        return self._without_items() if is_demand else line_columns(self, period)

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
            return line_rows(self, key, periods, axis)
        if key is None:
            return self._without_items()
        # Beside periods, a column called demand or quantity is their total.
        values = [c for c in self._value_columns() if not (periods and c.field == "demand")]
        if not values and not periods and role != "items":
            return []
        rows = sort_rows(table, key, values + periods, known, glossary, notes)
        found = [line_row(self, field, row, periods, axis, key) for row, field in rows.line.items()]
        if not rows.items:
            return found
        names = [text_of(cell) for cell in self.sheet.cells(rows.items, key.place)]
        items = listed_axis(self.sheet, "item", names, [(row, key.place) for row in rows.items])
        each = np.arange(len(names))
        found += [
            self.column(column, rows.items)._replace(items=items, item_of=each) for column in values
        ]
        if periods:
            field = role if role in PER_PERIOD_FIELDS else "demand"
            grid = self.grid(field, rows.items, periods, axis, None)
            found.append(grid._replace(items=items, item_of=np.repeat(each, len(periods))))
        return found

    def _long(self, item: Column, period: Column) -> list[Series]:
        values, role = self._value_columns(), self.context.role
        numeric = [column for column in self.table.unknown if self.table.has_numbers(column)]
        if not values and numeric and (role == "demand" or not self.context.has_demand):
            raise self.table.error(
                numeric[-1],
                "no column is known to hold the demand; if it is this one, give "
                f'--column "{numeric[-1].header}=demand"',
            )
        rows = self.lines([item, period], values)
        if not values or not rows:
            return []
        cells = self.sheet.cells(rows, item.place)
        items, item_of = repeating_axis(self.sheet, "item", cells, rows, item.place, item.header)
        if len(items.names) == len(rows) and not self.table.column("demand") and role not in LIMITS:
            return self._wide(item, [])  # a list of items with a date of some other meaning
        periods, period_of = self.periods_down(period, rows)
        self.used.add(item.place)
        return [
            self.column(column, rows)._replace(
                items=items, item_of=item_of, periods=periods, period_of=period_of
            )
            for column in values
        ]
