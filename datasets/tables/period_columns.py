"""Which columns of a wide table are periods, and which are totals or notes."""

from collections import Counter

from ..instance import PER_PERIOD_FIELDS
from .headers import Column, Context, Table
from .labels import is_calendar_label, label_readings, stem_of
from .numbers import is_number
from .rows import row_name
from .sheet import ERROR_VALUES
from .vocabulary import LINE_ROLES, VALUE_FIELDS, is_summary


def period_columns(table: Table, item: Column | None, context: Context) -> list[Column]:
    if context.role == "items" and context.has_demand:
        return []
    unnamed = [c for c in table.unknown if c.header and not is_summary(c.header)]
    # The first column holds the names, unless the table is one row of capacities.
    has_names = not item and not (context.role in LINE_ROLES and len(table.rows) == 1)
    numeric = [
        column
        for column in unnamed
        if not (has_names and column == table.columns[0] and not label_readings(column.header))
        and (table.has_numbers(column) or not table.sample(column))
    ]
    chosen = _labelled(unnamed, {stem_of(column.header) for column in numeric})
    if len(chosen) < 2 and len(numeric) > 1 and not table.column("period"):
        chosen = _freely_named(table, numeric, context) or chosen
    if chosen:
        _refuse_strays(table, chosen, context)
    return chosen


def _labelled(columns: list[Column], numeric_stems: set[str]) -> list[Column]:
    """Those in the calendar, or else the longest numbered run."""
    dated = [column for column in columns if is_calendar_label(column.header)]
    if dated:  # where quarters among months are subtotals
        return [column for column in dated if stem_of(column.header) != "q"] or dated
    stems = {c: stem_of(c.header) for c in columns if label_readings(c.header)}
    counts = Counter(stem for stem in stems.values() if stem in numeric_stems)
    return [
        column for stem, _ in counts.most_common(1) for column in stems if stems[column] == stem
    ]


def _with_capacity(table: Table, columns: list[Column], context: Context) -> list[Column] | None:
    for row in table.rows:
        if context.glossary.field(row_name(table, row, table.columns[0])) == "capacity":
            return [column for column in columns if is_number(table.sheet.cell(row, column.place))]
    return None


def _freely_named(table: Table, numeric: list[Column], context: Context) -> list[Column]:
    """Periods with names of their own, such as seasons, in a table that must have periods."""
    if context.has_demand and context.role not in (*PER_PERIOD_FIELDS, *LINE_ROLES):
        return []
    table.refuse_misspelt(numeric, VALUE_FIELDS)
    if marked := _with_capacity(table, numeric, context):
        return marked
    context.notes.remarks.append(f"every column from {numeric[0]} on taken as a period")
    return numeric


def _refuse_strays(table: Table, chosen: list[Column], context: Context) -> None:
    """A period whose label is mistyped must not drop out of the plan."""
    first, last, taken = chosen[0].place, chosen[-1].place, set(chosen)
    others = [
        column
        for column in table.unknown
        if column not in taken
        and not (is_summary(column.header) or stem_of(column.header) == "q")
        and not (column.header.isdigit() and len(column.header) == 4)
    ]
    beside = [c for c in others if c.place in (first - 1, last + 1) and c.header]
    with_capacity = _with_capacity(table, beside, context) if beside else None
    for column in others:
        is_inside = first < column.place < last and table.has_numbers(column)
        if is_inside or column.header in ERROR_VALUES or column in (with_capacity or ()):
            raise table.error(
                column,
                f"{column} stands among the periods but is not like them; "
                f'rename it, or give --column "{column.header}=ignore"',
            )
