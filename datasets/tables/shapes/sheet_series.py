"""From one sheet to its series, with an account of all else that it holds."""

from ..cells.glossary import Context
from ..cells.notes import Notes
from ..cells.series import Series
from ..cells.sheet import Sheet
from ..language.labels import label_readings
from ..language.meanings import Meaning
from ..language.roles import is_aside
from ..language.vocabulary import ADDITIVE_FIELDS
from ..language.words import wording_of
from ..screening.captions import captions_of
from ..screening.leftovers import leave_columns, leave_sheet, refuse_guarded
from ..screening.order_lines import with_open_quantity
from ..screening.row_choice import chosen_rows
from ..screening.suspects import doubt_lost_sales
from .headers import Table, find_table
from .layouts import Layout
from .settings import read_setting

_BARE_QUANTITY = {
    *("quantity", "unit", "piece", "box", "pallet", "pack", "measure", "scale", "balance"),
    *("available", "open", "opening", "total", "filler", "warehouse"),
}


def read_series(sheet: Sheet, context: Context) -> list[Series]:
    """All that a sheet says about a plant. What else it holds goes into the notes."""
    glossary = context.glossary
    table = None if context.role == "settings" else find_table(sheet, glossary)
    if table and {c.field for c in table.columns} >= {"setup_cost", "holding_cost"}:
        is_whole_plant = context.role not in ("items", "demand")
        context = context._replace(role=None) if is_whole_plant else context
    found, has_rows = [], bool(table and table.rows)
    if table:
        captions = captions_of(table, glossary)
        table = chosen_rows(_with_own_quantity(table, context), context) if has_rows else table
        if has_rows and not table.rows:
            return []
        found = Layout(with_open_quantity(table, context.notes), context, captions).series()
    outside = [row for row in sheet.filled_rows if not (table and found) or row < table.header]
    stated = {row: series for row in outside if (series := read_setting(sheet, row, context))}
    if table and not found and table.header not in stated:
        refuse_guarded(table, (), glossary)
        if any(column.field == "item" for column in table.columns) and not is_aside(sheet.name):
            leave_columns(table, (), context._replace(notes=(own := Notes())))
            context.notes.doubts += own.doubts
    if not found and not stated:
        leave_sheet(sheet, context)
    elif context.role == "settings":
        doubt_lost_sales(sheet, context.notes)
    return [*found, *stated.values()]


def _with_own_quantity(table: Table, context: Context) -> Table:
    """On a sheet of stock, of arrears or of returns, a bare "Quantity" is that field."""
    role = context.role
    if role not in ADDITIVE_FIELDS or any(column.field == role for column in table.columns):
        return table
    is_free = (c for c in table.columns if not c.meaning or c.meaning.rank >= 0)
    numeric = [column for column in is_free if table.has_numbers(column)]
    own = [
        column
        for column in numeric
        if (senses := wording_of(column.header).senses) and senses <= _BARE_QUANTITY
        if column.field not in ("item", "pack_size") and not wording_of(column.header).unknown
    ]
    # What is open, or available, is what the plan can count on.
    best = [column for column in own if wording_of(column.header).has("open available")] or own
    if (
        not own
        and len(numeric) == 1
        and (not wording_of(numeric[0].header).senses or numeric[0].header.casefold() == "number")
        and not label_readings(numeric[0].header)
    ):
        best = numeric
    if len(best) != 1:
        return table
    context.notes.remarks.append(f"{best[0]} in {table.sheet.short_name} taken as the {role}")
    others = dict.fromkeys(own, Meaning("ignore", -1))
    return table.with_meanings({**others, best[0]: Meaning(role, 0)})
