"""The shapes of a table: long, wide in either direction, or a list of items or periods."""

import numpy as np

from ...errors import NoPlantError
from ...model.fields import PER_PERIOD_FIELDS, PERIOD_FIELDS
from ..cells.limits import require_size
from ..cells.notes import Notes
from ..cells.series import Series, listed_axis
from ..cells.sheet import text_of
from ..language.labels import is_calendar_label
from ..language.vocabulary import (
    ADDITIVE_FIELDS,
    LINE_ROLES,
    MAY_BE_IDLE,
    OPENING_FIELDS,
    READ_FIELDS,
    VALUE_FIELDS,
)
from ..language.words import wording_of
from ..screening.captions import grid_captions
from ..screening.leftovers import leave_columns
from ..screening.order_lines import has_finished_rows, open_rows
from .cutter import Cutter
from .headers import Column, Table
from .line_layouts import line_columns, line_row, line_rows
from .long_layouts import rows_by_item, rows_by_item_and_period
from .period_columns import period_columns
from .rows import sort_rows
from .single_item import counting_column, lists_one_item, with_one_item


class Layout(Cutter):
    def series(self) -> list[Series]:
        table = self.table
        if not table.rows:
            if self.context.has_demand and self.context.role not in ("items", "demand"):
                return []
            raise NoPlantError(
                f"{self.sheet}: has no rows below its header, row {table.header + 1}"
            )
        glossary = self.context.glossary
        if not self.sheet.is_flipped and lists_one_item(table, glossary):
            return self._again(table.flipped(table.columns[0], glossary, "period"))
        if not self.sheet.is_flipped and (self._names_items() or self._has_items_across()):
            return self._again(table.flipped(self._key_down(), glossary))
        period = None if table.column("item") else table.column("period") or counting_column(table)
        is_demand = self.context.role == "demand" or not self.context.has_demand
        is_demand &= self.context.role not in LINE_ROLES
        may_be_single = period and is_demand and table.column("demand")
        if period and may_be_single and (single := with_one_item(table, period, self.context)):
            return self._again(single)
        found = self._read()
        if found:
            table.refuse_overflow()
            left = [column for column in table.columns if column.place not in self.used]
            table.refuse_misspelt(left, VALUE_FIELDS)
            leave_columns(table, self.used, self.context)
        return found

    def _again(self, table: Table) -> list[Series]:
        return Layout(table, self.context, self.captions).series()

    def _key_down(self) -> Column:
        """The column of the periods, should the items run across."""
        columns = self.table.columns
        if self.table.lists_costs(self.context.glossary):
            return columns[0]
        named = (c for c in columns if c.field == "period" and c.header not in self.context.known)
        return next(named, columns[0])

    def _names_items(self) -> bool:
        """Whether headers such as "Product A" stand beside a column that counts the periods."""
        others = self.table.columns[1:]
        are_items = all(not c.meaning and wording_of(c.header).has("item") for c in others)
        return len(others) > 1 and are_items and bool(counting_column(self.table))

    def _has_items_across(self) -> bool:
        table, (role, known, has_demand, _, _) = self.table, self.context
        key = self._key_down()
        down = [text_of(cell) for cell in table.sample(key)]
        across = [column.header for column in table.columns if column != key]
        fields = {column.field for column in table.columns}
        if table.lists_costs(self.context.glossary):
            return "setup_cost" not in fields
        is_long = any(c.field == "item" and c.header not in known for c in table.columns)
        if is_long and role in ADDITIVE_FIELDS and not any(name in known for name in across):
            return False
        if role in LINE_ROLES or (is_long and key.field == "period"):
            return False
        hits = [sum(name in known for name in names) for names in (across, down)]
        if any(hits):
            return hits[0] > hits[1]
        if known and has_demand and role is None:  # such as a calendar
            return False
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
        item = table.column("item")
        if item and self._is_list_by_item(item):
            return rows_by_item(self, item)
        period = table.column("period")
        is_long = item and period and (table.column("demand") or table.column("returns"))
        periods = [] if is_long else period_columns(table, item, self.context)
        if periods or (item and not period):
            return self._wide(item or self._name_column(periods), periods)
        if item and period:
            found = rows_by_item_and_period(self, item, period)
            return self._wide(item, []) if found is None else found
        is_demand = period and table.column("demand") and self.context.role not in LINE_ROLES
        return self._without_items() if is_demand else line_columns(self, period)

    def _is_list_by_item(self, item: Column) -> bool:
        """Whether a table gives nothing but stock, arrears or pack sizes, and so no periods."""
        role, stated = self.context.role, {column.field for column in self.table.columns}
        fields = stated.intersection(READ_FIELDS)
        if role == "items" or not fields <= set(ADDITIVE_FIELDS):
            return False
        if not (fields or "pack_size" in stated) or (
            "period" in stated and role not in OPENING_FIELDS
        ):
            return False
        return not period_columns(self.table, item, self.context._replace(notes=Notes()))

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

    def _wide(self, key: Column | None, periods: list[Column]) -> list[Series]:
        table, role = self.table, self.context.role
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
        has_demand = periods or (role == "items" and self.context.has_demand)
        values = [c for c in self.value_columns() if not (has_demand and c.field == "demand")]
        if not values and not periods and role != "items":
            return []
        rows = sort_rows(table, key, values + periods, self.context)
        found = [line_row(self, field, row, periods, axis, key) for row, field in rows.line.items()]
        if periods and has_finished_rows(table):
            rows = rows._replace(items=open_rows(self, rows.items))
        if not rows.items:
            return found
        names = [text_of(cell) for cell in self.sheet.cells(rows.items, key.place)]
        items = listed_axis(self.sheet, "item", names, [(row, key.place) for row in rows.items])
        each = np.arange(len(names))
        found += [
            self.column(column, rows.items)._replace(items=items, item_of=each) for column in values
        ]
        if periods:
            field = role if role in (*PER_PERIOD_FIELDS, "returns", *MAY_BE_IDLE) else "demand"
            grid = self.grid(field, rows.items, periods, axis, None)
            grid = grid._replace(captions=(*grid_captions(table, key, periods), *self.captions))
            found.append(grid._replace(items=items, item_of=np.repeat(each, len(periods))))
        return self.with_units(found, rows.items, items, each)
