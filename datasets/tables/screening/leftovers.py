"""What may be left unused. Whatever could change the plan stops the read instead."""

import re
from collections.abc import Collection, Iterable

from ..cells.glossary import Context, Glossary
from ..cells.notes import Doubt, Notes
from ..cells.numbers import is_number, readings
from ..cells.refusals import UnreadFieldError, ignore_flag, skip_flag, unread
from ..cells.sheet import ERROR_VALUES, Cell, Sheet, quoted, text_of
from ..cells.switches import yes_or_no
from ..language.meanings import hinted_field, is_descriptive, meaning_of, resembled_field
from ..language.roles import is_aside
from ..language.scale_words import scales_in
from ..language.vocabulary import GUARDED_FIELDS, READ_FIELDS, UNMODELLED
from ..language.words import wording_of
from ..shapes.headers import HEADER_SEARCH, Column, Table
from .suspects import doubt_by_cells, doubt_by_period, doubt_lost_sales, unread_figures

#: Where the input gives this field, a header that merely resembles it changes nothing.
_RESEMBLES_WHEN_MISSING = ("unit_time", "setup_time", "holding_cost", "setup_cost")


def has_amounts(cells: Iterable[Cell], above: float = 0) -> bool:
    """Whether any cell is a number larger in size than `above`, or should have been a number."""
    return any(
        cell in ERROR_VALUES or any(abs(value) > above for value in readings(cell).values())
        for cell in cells
    )


def leave_unused(place: str, name: str, cells: Collection[Cell], context: Context) -> None:
    """Note a row or a column that was not read, or refuse it if it could change the plan."""
    field = context.glossary.field(name)
    if field in UNMODELLED:
        if _is_in_force(field, cells):
            raise unread(place, name, field)
    elif field in (None, *READ_FIELDS, "open_quantity") and has_amounts(cells):
        _doubt(place, name, field or _second_resource(name, context), context.notes)
        if context.role == "capacity" and not field:
            doubt_by_period(place, name, context)
    context.notes.unused.append(quoted(name))


def _second_resource(name: str, context: Context) -> str | None:
    """Beside the capacity, other hours may be those of another machine."""
    wording = wording_of(name)
    is_hours = wording.has("clock line time") and not wording.has("shift setup production")
    return (
        "capacity" if context.role == "capacity" and is_hours and not is_descriptive(name) else None
    )


def _is_in_force(field: str, cells: Collection[Cell]) -> bool:
    texts = (cell for cell in cells if cell != "" and not is_number(cell))
    # Many systems fill in a minimum lot of 1 where there is none.
    return has_amounts(cells, above=field == "min_lot") or any(
        yes_or_no(text) or re.search(r"[1-9]", text_of(text)) for text in texts
    )


def _doubt(place: str, name: str, meant: str | None, notes: Notes) -> None:
    wording = wording_of(name)
    is_stock = wording.has("stock") and not wording.has(
        "past average descriptive cost price code date customer"
    )
    field = meant or resembled_field(name) or ("initial_inventory" if is_stock else None)
    if field == "capacity" and wording.has("shift") and meant:
        return
    if field is None or (is_stock and wording.has("blocked")):
        return
    field = {"production_rate": "unit_time", "open_quantity": "past_due"}.get(field, field)
    is_derived = is_stock and wording.has("money currency span year total cover")
    remedy = f'if it is the {field}, give --column "{name}={field}", and if not, '
    if field in UNMODELLED:
        remedy = f"it may give {UNMODELLED[field]}, which lotsmith cannot plan with yet, so give "
    error = UnreadFieldError(
        f"{place}: {quoted(name)} could change the plan, and is not read as it stands; "
        f"{remedy}{ignore_flag(name)}",
        field=field,
    )
    if is_derived or (field in _RESEMBLES_WHEN_MISSING and not meant and not wording.has("cost")):
        notes.doubts.append(Doubt(error, unless=field))
    else:
        notes.doubts.append(Doubt(error))


def leave_columns(table: Table, used: Collection[int], context: Context) -> None:
    """Account for every column of a table that was not read."""
    read = [column for column in table.columns if column.place in used]
    refuse_guarded(table, read, context.glossary)
    has_periods = any(not column.meaning for column in read[1:])
    for column in table.columns:
        if column.place in used or not (sample := table.sample(column)):
            continue
        is_date = meaning_of(column.header) == ("shelf_life", 0) and not column.meaning
        if not column.header or column.field == "ignore" or is_date:
            context.notes.unused.append(str(column))
            continue
        if _says_nothing_new(table, column, read, has_periods, context.role):
            context.notes.unused.append(str(column))
            continue
        # In a list of lines or of stock, "Batch" is the number of one.
        if wording_of(column.header).senses == {"lot"} and not any(
            "cost" in str(c.field) for c in read
        ):
            context.notes.unused.append(str(column))
            continue
        if column.meaning is None and any(c.field == "item" for c in read):
            doubt_by_cells(table, column, read, context)
        is_plain = not column.meaning and not wording_of(column.header).senses
        place = table.sheet.place(table.header, column.place)
        _refuse_held_stock(table, column, read)
        leave_unused(
            place, column.header, sample if is_plain else set(table.cells(column)), context
        )


def _says_nothing_new(
    table: Table, column: Column, read: list[Column], has_periods: bool, role: str | None
) -> bool:
    """Whether a column repeats one that was read, or only sums up the demand."""
    field = column.field or resembled_field(column.header)
    if column.field == "demand" and column.meaning:
        is_total = has_periods or (role == "items" and column.meaning.rank in (0, 3))
        is_vague = column.meaning.rank > 2 and any(c.field == "demand" for c in read)
        if is_total or is_vague:
            return True
    if field == "capacity" and wording_of(column.header).has("shift"):
        return any(c.field == "capacity" for c in read)
    twins = [other for other in read if field and other.field == field]
    return any(table.cells(other) == table.cells(column) for other in twins)


def _refuse_held_stock(table: Table, column: Column, read: list[Column]) -> None:
    """Blocked or reserved stock may or may not be part of the stock beside it."""
    wording = wording_of(column.header)
    stock = next((other for other in read if other.field == "initial_inventory"), None)
    if not stock or column.meaning or not wording.has("blocked") or is_descriptive(column.header):
        return
    if not wording_of(stock.header).has("available unrestricted") and has_amounts(
        table.cells(column)
    ):
        raise UnreadFieldError(
            f"{table.sheet.place(table.header, column.place)}: {column} may be a part of {stock} "
            f"that the plan cannot use; subtract it, or give {ignore_flag(column.header)}"
        )


def refuse_guarded(table: Table, read: Collection[Column], glossary: Glossary) -> None:
    """No guarded field may stand in a column that was not read, whatever its cells hold."""
    fields = {column.field for column in read}
    for column in (column for column in table.columns if column not in read):
        field = glossary.guarded_field(column.header)
        if field and field not in fields and table.sample(column):
            raise unread(table.sheet.place(table.header, column.place), column.header, field)


def leave_sheet(sheet: Sheet, context: Context) -> None:
    """Note a sheet from which nothing was read, or refuse it if it could change the plan."""
    role, name = context.role, sheet.tab or sheet.path.stem
    remedy = f"lay it out as `lotsmith template` does, or give {skip_flag(sheet)}"
    if role in (*GUARDED_FIELDS, "overtime") or hinted_field(sheet.tab or ""):
        raise UnreadFieldError(f"{sheet}: holds nothing that can be read; {remedy}")
    rows = [sheet.rows[row] for row in sheet.filled_rows[:HEADER_SEARCH]]
    if any(map(has_amounts, rows)) and not is_aside(name):
        named = (
            quoted(cell)
            for row in rows
            for cell in row[:100]
            if isinstance(cell, str) and _speaks_of_a_field(cell, context.glossary)
        )
        cause = next(named, "its name" if role in READ_FIELDS or resembled_field(name) else None)
        if cause := cause or unread_figures(sheet, context):
            error = UnreadFieldError(
                f"{sheet}: {cause} says that it could change the plan, but it holds no table "
                f"that can be read; {remedy}"
            )
            context.notes.doubts.append(Doubt(error))
    refuse_scale_notes(sheet, context.glossary)
    doubt_lost_sales(sheet, context.notes)
    context.notes.unused.append(sheet.short_name)


def refuse_scale_notes(sheet: Sheet, glossary: Glossary) -> None:
    """A sheet of notes may say that the other sheets count in thousands."""
    for row in sheet.filled_rows[:HEADER_SEARCH]:
        text = " ".join(text_of(cell) for cell in sheet.rows[row] if cell != "")
        is_about = wording_of(text).has("demand quantity stock") or "figures" in text
        is_prose = not has_amounts(sheet.rows[row]) and len(sheet.filled_rows) < HEADER_SEARCH
        if (
            is_about
            and is_prose
            and scales_in(text, is_title=True)
            and glossary.field(text) != "ignore"
        ):
            raise UnreadFieldError(
                f"{sheet}, row {row + 1}: {quoted(text)} may scale the numbers of other tables; "
                "put "
                f"the scale into their headers or their titles, and give {skip_flag(sheet)}"
            )


def _speaks_of_a_field(text: str, glossary: Glossary) -> bool:
    if meaning := glossary.meaning(text):
        is_vague = meaning.rank > 0 and meaning.field in ("capacity", "demand")
        return meaning.field in (*READ_FIELDS, *UNMODELLED) and not is_vague
    return resembled_field(text) in ("initial_inventory", "capacity") and len(text) < 30
