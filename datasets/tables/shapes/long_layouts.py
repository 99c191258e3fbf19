"""The shapes with a row for each order line, or for each place where an item is kept."""

from dataclasses import replace

from ...errors import InputError
from ..cells.notes import Doubt, Notes, counted
from ..cells.numbers import readings
from ..cells.series import Axis, Indices, Series, listed_axis, repeating_axis
from ..cells.sheet import text_of
from ..language.labels import label_readings
from ..language.meanings import meaning_of
from ..language.vocabulary import LIMITS
from ..language.words import wording_of
from ..screening.due_dates import refuse_other_dates
from ..screening.line_suspects import doubt_lines
from ..screening.order_lines import as_demand, open_rows
from .cutter import Cutter
from .headers import Column, Table
from .rows import sort_rows


def rows_by_item(cutter: Cutter, item: Column) -> list[Series]:
    """A list of stock, arrears or pack sizes, which may have a row for each place or order."""
    table, values = cutter.table, cutter.value_columns()
    rows = sort_rows(
        table,
        item,
        values or [c for c in table.columns if c.field == "pack_size"],
        cutter.context,
    ).items
    rows = open_rows(cutter, rows, is_stock=bool(table.column("initial_inventory")))
    if not rows:
        return []
    cells = cutter.sheet.cells(rows, item.place)
    items, item_of = repeating_axis(cutter.sheet, "item", cells, rows, item.place, item.header)
    parts = "location warehouse lot order customer status type life code"
    has_parts = any(
        wording_of(c.header).has(parts) for c in table.columns if c not in (item, *values)
    )
    if table.column("initial_inventory") and not has_parts:
        listed_axis(
            cutter.sheet, "item", list(map(text_of, cells)), [(r, item.place) for r in rows]
        )
    elif values and len(items.names) < len(rows):
        cutter.context.notes.conversions.append(
            f"an item's rows in {cutter.sheet.short_name} added up"
        )
    cutter.used.add(item.place)
    found = [
        cutter.column(c, rows)._replace(items=items, item_of=item_of, is_additive=True)
        for c in values
    ]
    return cutter.with_units(found, rows, items, item_of)


def rows_by_item_and_period(cutter: Cutter, item: Column, period: Column) -> list[Series] | None:
    """The series of a long table. None if it proves to be a plain list of items."""
    values, role = cutter.value_columns(), cutter.context.role
    numeric = [column for column in cutter.table.unknown if cutter.table.has_numbers(column)]
    if not values and numeric and (role == "demand" or not cutter.context.has_demand):
        raise cutter.table.error(
            numeric[-1],
            "no column is known to hold the demand; if it is this one, give "
            f'--column "{numeric[-1].header}=demand"',
        )
    rows = cutter.lines([item, period], values)
    if not values or not rows:
        return []
    demand, notes = cutter.table.column("demand"), cutter.context.notes
    if demand:
        refuse_other_dates(cutter.table, period, notes)
        _doubt_vague_demand(cutter.table, demand, numeric, notes)
        rows = _unfinished(cutter, open_rows(cutter, rows), demand)
    late = _late_rows(cutter.table, period, rows) if demand else []
    rows = sorted(set(rows).difference(late)) if late else rows
    if not rows:
        raise InputError(f"{cutter.sheet}: has no line that is still open and due in a period")
    items, item_of = _items_down(cutter, item, rows)
    if len(items.names) == len(rows) and not demand and role not in (*LIMITS, "returns"):
        return None  # a list of items with a date of some other meaning
    periods, period_of = cutter.periods_down(period, rows)
    found = [
        cutter.column(column, rows)._replace(
            items=items, item_of=item_of, periods=periods, period_of=period_of
        )
        for column in values
    ]
    found = [as_demand(cutter, s, rows) if s.field == "demand" else s for s in found]
    found = cutter.with_units(found, rows, items, item_of)
    if demand:
        is_whole = len(rows) == len(cutter.table.rows)
        lines = cutter.table if is_whole else replace(cutter.table, rows=rows)
        doubt_lines(lines, cutter.used, demand, notes)
    if demand and late:
        items, item_of = _items_down(cutter, item, late)
        owed = as_demand(cutter, cutter.column(demand, late), late)._replace(
            field="past_due", items=items, item_of=item_of, is_additive=True
        )
        found += cutter.with_units([owed], late, items, item_of)[:1]
    return found


def _items_down(cutter: Cutter, item: Column, rows: list[int]) -> tuple[Axis, Indices]:
    cutter.used.add(item.place)
    cells = cutter.sheet.cells(rows, item.place)
    return repeating_axis(cutter.sheet, "item", cells, rows, item.place, item.header)


def _unfinished(cutter: Cutter, rows: list[int], demand: Column) -> list[int]:
    """Without the lines of which nothing is left, so that their dates add no periods."""
    done, cells = cutter.table.column("delivered"), cutter.sheet.cells(rows, demand.place)
    if done and done.place not in cutter.used:
        pairs = zip(rows, cells, cutter.sheet.cells(rows, done.place), strict=True)
        kept = [row for row, cell, delivered in pairs if cell != delivered or cell == ""]
    elif wording_of(demand.header).has("open balance"):
        kept = [row for row, cell in zip(rows, cells, strict=True) if cell not in (0, "0", "")]
    else:
        return rows
    if len(kept) < len(rows):
        cutter.context.notes.unused.append(
            f"{counted(len(rows) - len(kept), 'line')} with nothing open"
        )
    return kept


def _late_rows(table: Table, period: Column, rows: list[int]) -> list[int]:
    """The lines whose period is called "Past due" or the like."""
    cells = table.sheet.cells(rows, period.place)
    names = (cell for cell in set(cells) if not label_readings(text_of(cell)))
    late = {cell for cell in names if meaning_of(text_of(cell)) == ("past_due", 0)}
    return [row for row, cell in zip(rows, cells, strict=True) if cell in late] if late else []


def _doubt_vague_demand(table: Table, demand: Column, others: list[Column], notes: Notes) -> None:
    """ "Sales" or "Amount" may be money, and the units may stand under a header that is unknown."""
    if not demand.meaning or demand.meaning.rank < 3 or wording_of(demand.header).has("unit piece"):
        return
    prices = [column for column in others if wording_of(column.header).has("price")]
    values = (value for cell in table.sample(demand) for value in readings(cell).values())
    if prices and any(value % 1 for value in values):
        cause = (
            f"{demand} has fractions and stands beside {prices[0]}, so it may be money; if it "
            f'holds units, give --column "{demand.header}=demand"'
        )
        notes.doubts.append(Doubt(table.error(demand, cause)))
    for column in (c for c in others if c.header and not wording_of(c.header).senses):
        cause = (
            f"{demand} may be money, and {column} the units; name the demand, as with "
            f'--column "{demand.header}=demand"'
        )
        notes.doubts.append(Doubt(table.error(column, cause)))
