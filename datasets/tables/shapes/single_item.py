"""A table that plans one item, and so has no column of items."""

from dataclasses import replace

from ..cells.glossary import Context, Glossary
from ..cells.sheet import text_of
from ..language.labels import label_readings
from ..language.meanings import Meaning
from ..language.vocabulary import READ_FIELDS
from ..language.words import wording_of
from .headers import Column, Table

UNNAMED = "item"


def lists_one_item(table: Table, glossary: Glossary) -> bool:
    """Whether the periods run across, and the demand is one of the fields down the first column."""
    first, *others = table.columns
    fields = [glossary.field(cell) for cell in table.sample(first)]
    is_periodic = first.field == "period" or (
        first.field != "item" and all(label_readings(c.header) for c in others if c.header)
    )
    return is_periodic and "demand" in fields and len(set(fields) & set(READ_FIELDS)) > 1


def counting_column(table: Table) -> Column | None:
    """The first column, if it counts 1, 2, 3 under a header such as "t" or "No."."""
    first = table.columns[0]
    counts = list(map(text_of, table.cells(first))) == [str(n + 1) for n in range(len(table.rows))]
    is_short = len(first.header) < 2 or wording_of(first.header).senses in ({"code"}, {"time"})
    return first if counts and not first.meaning and is_short else None


def with_one_item(table: Table, period: Column, context: Context) -> Table | None:
    """The table with a column that names its item. None if it may hold several items."""
    periods = [cell for cell in table.cells(period) if cell != ""]
    could_be_items = any(
        len(set(table.sample(column))) > 1
        and not table.has_numbers(column)
        and not wording_of(column.header).senses
        for column in table.unknown
    )
    is_order_book = any(wording_of(c.header).has("order customer") for c in table.unknown)
    repeats = len(set(periods)) < len(periods) and not is_order_book
    if repeats or could_be_items or len(context.known) > 1:
        return None
    name, place = next(iter(context.known), UNNAMED), max(map(len, table.sheet.rows))
    rows = [(*row, *[""] * (place - len(row)), name) for row in table.sheet.rows]
    context.notes.remarks.append("no column of items, so the table is that of one item")
    return replace(
        table,
        sheet=replace(table.sheet, rows=rows),
        columns=[
            *(
                c._replace(meaning=Meaning("period", 0)) if c == period else c
                for c in table.columns
            ),
            Column(place, UNNAMED, Meaning("item", -1)),
        ],
    )
