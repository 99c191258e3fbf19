"""The shapes of what belongs to the line and to no item: capacity, overtime and switches."""

import numpy as np

from ...model.fields import PERIOD_FIELDS
from ..cells.glossary import Glossary
from ..cells.numbers import is_number
from ..cells.refusals import ignore_flag, unread
from ..cells.series import Axis, Series, listed_axis
from ..cells.sheet import quoted, text_of
from ..language.labels import label_readings
from ..language.vocabulary import LINE_ROLES, SWITCHES, UNMODELLED
from ..language.words import wording_of
from ..screening.leftovers import leave_unused
from .cutter import Cutter
from .headers import Column
from .rows import row_name


def line_row(
    cutter: Cutter, field: str, row: int, periods: list[Column], axis: Axis, key: Column | None
) -> Series:
    """A value for each period, or else one for all."""
    filled = [c for c in cutter.table.columns if c != key and cutter.sheet.cell(row, c.place) != ""]
    is_lone = set(filled).isdisjoint(periods) or (field in SWITCHES and len(filled) == 1)
    if not is_lone:
        return cutter.grid(field, [row], periods, axis, key)
    numeric = [column for column in filled if is_number(cutter.sheet.cell(row, column.place))]
    chosen = filled if field in SWITCHES else numeric or filled
    cutter.used.update(column.place for column in chosen[:1] if not column.header)
    return cutter.grid(field, [row], chosen[:1], axis, key)._replace(periods=None, period_of=None)


def _may_be(name: str, glossary: Glossary) -> bool:
    """Whether a name could be that of the one figure which its sheet is named for."""
    is_other = wording_of(name).has("past descriptive percent downtime warehouse stock")
    return not is_other and glossary.field(name) not in ("ignore", *UNMODELLED)


def line_rows(
    cutter: Cutter, key: Column | None, periods: list[Column], axis: Axis
) -> list[Series]:
    table, (role, _, _, glossary, _) = cutter.table, cutter.context
    first, fields, others = table.columns[0].place, dict[int, str](), []
    for row in table.rows:
        name = row_name(table, row, key)
        has_numbers = any(is_number(cutter.sheet.cell(row, column.place)) for column in periods)
        field = glossary.field(name)
        if field in (*PERIOD_FIELDS, *SWITCHES) and (has_numbers or field != "capacity"):
            fields[row] = field
        elif has_numbers and (guarded := glossary.guarded_field(name)):
            raise unread(cutter.sheet.place(row, first), name, guarded)
        elif has_numbers:
            others.append(row)
    in_shifts = [
        r
        for r, f in fields.items()
        if f == "capacity" and wording_of(row_name(table, r, key)).has("shift")
    ]
    if len(in_shifts) < list(fields.values()).count("capacity"):
        others += in_shifts
        fields = {row: field for row, field in fields.items() if row not in in_shifts}
    if role in PERIOD_FIELDS and role not in fields.values():
        fields |= {row: role for row in others if _may_be(row_name(table, row, key), glossary)}
    for row in (row for row in others if row not in fields):
        cells = [cutter.sheet.cell(row, column.place) for column in periods]
        leave_unused(
            cutter.sheet.place(row, first), row_name(table, row, key), cells, cutter.context
        )
    first_rows: dict[str, int] = {}
    for row, field in fields.items():
        if first_rows.setdefault(field, row) != row:
            name = row_name(table, row, key)
            cause = (
                f"{quoted(name)} is a second {field}; plan one resource at a time, and leave "
                f"this one out with {ignore_flag(name)}"
            )
            raise cutter.sheet.error(row, first, cause)
    return [line_row(cutter, field, row, periods, axis, key) for row, field in fields.items()]


def line_columns(cutter: Cutter, period: Column | None) -> list[Series]:
    table, (role, _, _, glossary, notes) = cutter.table, cutter.context
    columns = {f: c for f in (*PERIOD_FIELDS, *SWITCHES) if (c := table.column(f))}
    first = table.columns[0]
    if not period and first not in columns.values() and role in LINE_ROLES:
        is_labelled = all(label_readings(text_of(cell)) for cell in table.sample(first)[:2])
        period = first if is_labelled else None
    if period and role in PERIOD_FIELDS and role not in columns:
        numeric = [c for c in table.unknown if c != period and table.has_numbers(c)]
        numeric = [column for column in numeric if _may_be(column.header, glossary)]
        if len(numeric) == 1 and glossary.guarded_field(numeric[0].header) in (None, role):
            columns[role] = numeric[0]
            notes.remarks.append(f"{numeric[0]} taken as the {role}")
    if not columns or (not period and len(table.rows) > 1):
        return []
    rows = cutter.lines([period], list(columns.values())) if period else table.rows
    found = [cutter.column(c, rows)._replace(field=field) for field, c in columns.items()]
    if not period or not rows:
        return found if rows else []
    axis, period_of = cutter.periods_down(period, rows)
    names = [axis.names[index] for index in period_of]
    places = [(row, period.place) for row in rows]
    axis = listed_axis(cutter.sheet, "period", names, places, period.header)
    return [series._replace(periods=axis, period_of=np.arange(len(rows))) for series in found]
