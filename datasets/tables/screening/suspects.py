"""Unread numbers by item or by period, whose cells or whose place say that they matter."""

import re

from ..cells.glossary import Context
from ..cells.notes import Doubt, Notes, Unknown
from ..cells.numbers import is_number, size_of
from ..cells.refusals import skip_flag, unclear, unmodelled
from ..cells.series import Series
from ..cells.sheet import Cell, Sheet, quoted, text_of
from ..cells.switches import yes_or_no
from ..language.labels import is_calendar_label
from ..language.meanings import is_summary, meaning_of
from ..language.traits import has_trait_word, is_trait
from ..language.vocabulary import UNMODELLED
from ..language.words import wording_of
from ..shapes.headers import HEADER_SEARCH, Column, Table, find_table

#: Senses that say nothing about what a number counts.
_VAGUE = {"filler", "past", "open", "type"}
_EARLIER = re.compile("(prior|previous|prev|past|older)( weeks| months| periods)?", re.I)
_LOST = re.compile(
    r"\b((is|are|be|as) lost|lost sales?|(no|never|not) back.?(order|log)\w*|verloren)\b", re.I
)
#: Beside a word that is not known, these speak of a rule for making or keeping an item.
_OF_RULES = "production order warehouse cost fixed whole target plan opening"


def doubt_by_cells(table: Table, column: Column, read: list[Column], context: Context) -> None:
    """Record a doubt about an unread column of a table that has items."""
    wording, place = wording_of(column.header), table.sheet.place(table.header, column.place)
    if not table.has_numbers(column):
        if wording.has("late wait") and False in map(yes_or_no, table.sample(column)):
            error = unclear(place, column.header, "may say that an item must not be late")
            context.notes.doubts.append(Doubt(error, only_with="backlog_cost"))
        return
    if {"demand", "period"} <= {other.field for other in read}:
        return  # see `line_suspects`
    periods = [other.place for other in read if not other.meaning]
    values, cause = _by_item(table, column), None
    is_beside = periods and column.place in (periods[0] - 1, periods[-1] + 1)
    if is_beside and _looks_like_demand(column.header, list(values.values())):
        cause = "stands beside the periods and looks like demand, such as what is past due"
    elif _is_rule(column.header):
        has_counts = any(value and not 1950 < value < 2050 for value in values.values())
        cause = "is not understood, and could change the plan" if has_counts else None
    elif not wording.senses - {"filler"}:
        context.notes.unknown.append(Unknown(place, column.header, values))
    if cause:
        context.notes.doubts.append(Doubt(unclear(place, column.header, cause)))


def _is_rule(header: str) -> bool:
    wording = wording_of(header)
    is_vague = wording.senses - {"filler"} in ({"opening"}, {"target"}, {"production"})
    is_vague |= wording.has("production") and wording.has("fixed whole size")
    return (is_vague or (bool(wording.unknown) and wording.has(_OF_RULES))) and not is_trait(header)


def _by_item(table: Table, column: Column) -> dict[str, float]:
    item = table.column("item")
    assert item
    pairs = zip(map(text_of, table.cells(item)), table.cells(column), strict=True)
    return {
        name: size_of(cell)
        for name, cell in pairs
        if not is_summary(name) and (is_number(cell) or not meaning_of(name))
    }


def _looks_like_demand(header: str, values: list[float]) -> bool:
    """Whole numbers that are 0 for some items. Every item has a weight or a price."""
    wording = wording_of(header)
    if _EARLIER.fullmatch(header):
        return any(values)
    if len(wording.words) > 2 or not wording.senses <= _VAGUE or not any(values):
        return False
    return 0 in values and all(value % 1 == 0 for value in values)


def doubt_by_period(place: str, name: str, context: Context) -> None:
    """Beside the capacity, any other figure by period may be a limit too, or take from it."""
    wording = wording_of(name)
    is_calendar = wording.has("shift span") and not wording.unknown
    is_derived = wording.has("percent demand cost") or is_calendar
    if not is_derived and not is_trait(name):
        cause = "has numbers by period beside the capacity, which it may limit or use up"
        context.notes.doubts.append(Doubt(unclear(place, name, cause)))


def doubt_setting(place: str, name: str, value: Cell, context: Context) -> None:
    """Among settings, a number for an item, or a large one, is there to be used."""
    wording, size = wording_of(name), size_of(value)
    is_large = size >= 20 and size % 1 == 0 and not 1950 < size < 2050
    is_unknown = (
        is_large
        and (wording.senses <= {"filler"} or wording.has("warehouse"))
        and not is_trait(name)
    )
    if size and (name in context.known or is_unknown or _is_rule(name)):
        cause = "has a number that is not understood, and could change the plan"
        context.notes.doubts.append(Doubt(unclear(place, name, cause)))


def doubt_lost_sales(sheet: Sheet, notes: Notes) -> None:
    """A remark anywhere may say that what is short is lost, and not delivered late."""
    is_asked = "lost_sale_cost" in UNMODELLED and len(sheet.filled_rows) < HEADER_SEARCH
    for row in sheet.filled_rows if is_asked else ():
        for place, cell in enumerate(sheet.rows[row][:10]):
            if isinstance(cell, str) and _LOST.search(cell[:500]):
                flag = skip_flag(sheet)
                error = unmodelled(sheet.place(row, place), cell, "lost_sale_cost", flag)
                notes.doubts.append(Doubt(error, only_with="backlog_cost"))


def unread_figures(sheet: Sheet, context: Context) -> str | None:
    """The header of a sheet's numbers by item or by period, unless they only describe."""
    if has_trait_word(sheet.name) or not (table := find_table(sheet, context.glossary)):
        return None
    keys = [
        column
        for column in table.columns
        for names in [list(map(text_of, table.sample(column)))]
        if not set(names).isdisjoint(context.known)
        or (column.field == "period" and all(map(is_calendar_label, names)))
    ]
    for column in table.unknown if keys else ():
        wording = wording_of(column.header)
        is_plain = wording.has("shift span measure percent pack box pallet") or not column.header
        is_figure = column not in keys and not is_plain and not is_trait(column.header)
        cells = table.sample(column)
        is_count = all(is_number(cell) and size_of(cell) % 1 == 0 for cell in cells)
        if is_figure and is_count and any(map(size_of, cells)):
            return quoted(column.header)
    return None


def refuse_lot_like(unknown: list[Unknown], demand: dict[str, list[float]]) -> None:
    """Round numbers of the size of each item's demand may be a lot size or a level of stock."""
    for place, name, values in unknown:
        pairs = [(values[item], demand[item]) for item in values if any(demand.get(item, ()))]
        is_round = all(value % 5 == 0 and value >= 10 for value, _ in pairs)
        fits = all(0.1 * sum(each) / len(each) <= value <= 2 * sum(each) for value, each in pairs)
        if is_round and fits and len({value for value, _ in pairs}) > 1 and not is_trait(name):
            cause = "is not understood, and its numbers look like quantities to make or to keep"
            raise unclear(place, name, cause)


def leave_pack_sizes(sizes: list[Series], notes: Notes) -> None:
    """Note sizes that converted nothing. Units per something unknown may be a batch."""
    for series in sizes:
        senses = [sense for _, sense in wording_of(series.header).words]
        if senses[-2:] == ["per", None] and not is_trait(series.name):
            raise unclear(series.place(0), series.name, "may be the size of a batch")
        notes.unused.append(quoted(series.name))
