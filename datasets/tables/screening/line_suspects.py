"""Unread columns of an order book whose cells say that not every line counts as it stands."""

import math
import re
from collections import defaultdict
from collections.abc import Collection

from ..cells.notes import Doubt, Notes, some
from ..cells.numbers import is_number, size_of
from ..cells.refusals import unclear
from ..cells.sheet import Cell, quoted, text_of
from ..cells.switches import yes_or_no
from ..language.labels import is_calendar_label
from ..language.states import state_of
from ..language.traits import has_trait_word, is_trait
from ..language.vocabulary import ROW_FIELDS
from ..language.words import squashed, wording_of
from ..shapes.headers import Column, Table

_MOST_GROUPS = 8
#: A column under these senses is known to name or to count something other than the demand.
_NAMING = "order purchase line item lot warehouse span year space pallet"
#: A cell with one of these senses says what kind of line it stands on.
_KINDS = "purchase supply return done void blocked box pack pallet scrap lost"
_OF_LEAVING = "delivery|invoice|shipment|d[ie]spatch|tracking|lieferschein|rechnung|factur|albaran"
#: How the numbers of returns, credit notes, quotes and supply begin.
_OTHER_DOCUMENTS = re.compile(
    r"(rma|ret|rtn|return|re|r|sr|cn|cm|cr|crn|gs|q|qt|quo|quote|po|wo|mo)(?![a-z])", re.IGNORECASE
)


def doubt_lines(table: Table, used: Collection[int], demand: Column, notes: Notes) -> None:
    """Record a doubt for each such column. The table has only the lines that were read."""
    for column in table.columns:
        is_free, cause = column.place not in used, None
        if is_free and column.header and not column.field and (sample := table.sample(column)):
            if all(is_calendar_label(text_of(cell)) for cell in sample):
                cause = _by_dates(table, column, demand)
            elif _is_document(table, column, demand):
                cause = "has a number on some lines only, which may be delivered"
            elif all(is_number(cell) or cell == "-" for cell in sample):
                cause = _by_numbers(table, column, demand)
            else:
                cause = _by_prefixes(table, column) or _by_groups(table, column)
                cause = cause or _by_remarks(table, column)
        elif is_free and column.field not in (None, "ignore", *ROW_FIELDS):
            cause = _by_remarks(table, column)
        elif column.field == "line_type":
            cause = _by_kinds(table, column)
        elif column.field == "pack_size" and not any(c.field == "uom" for c in table.columns):
            is_mixed = table.has_numbers(column) and _varies_by_line(table, column)
            cause = "differs between an item's lines, which state no unit" if is_mixed else None
        if not cause:
            continue
        groups = _groups(table, column)
        if groups and "" not in groups:
            cause += f'; pick the lines to plan, as with --where "{column.header}={groups[0]}"'
        error = unclear(table.sheet.place(table.header, column.place), column.header, cause)
        notes.doubts.append(Doubt(error))


def _items(table: Table) -> list[Cell]:
    item = table.column("item")
    assert item
    return table.cells(item)


def _varies_by_line(table: Table, column: Column) -> bool:
    items = _items(table)
    return len(set(zip(items, table.cells(column), strict=True))) > len(set(items))


def _is_rest(demand: Column) -> bool:
    """What is still open holds whatever else has happened to a line."""
    return wording_of(demand.header).has("open balance")


def _by_dates(table: Table, column: Column, demand: Column) -> str | None:
    is_known = wording_of(column.header).has("entry life due promised") or _is_rest(demand)
    if is_known or "" not in table.cells(column):
        return None
    return "has a date on some lines only, which may be when they were delivered"


def _is_document(table: Table, column: Column, demand: Column) -> bool:
    """A line gets a delivery note, an invoice or a tracking number once it has left."""
    is_named = re.search(_OF_LEAVING, squashed(column.header)) and not _is_rest(demand)
    numbers = (re.fullmatch(r"\S*\d\S*", text_of(cell)) for cell in table.sample(column))
    return bool(is_named) and all(numbers) and "" in table.cells(column)


def _by_numbers(table: Table, column: Column, demand: Column) -> str | None:
    wording = wording_of(column.header)
    is_named = wording.has("cost percent measure") or (wording.has(_NAMING) and not wording.unknown)
    if is_named or is_trait(column.header) or _is_rest(demand):
        return None
    if not _varies_by_line(table, column):
        return None
    triples = set(zip(_items(table), table.cells(column), table.cells(demand), strict=True))
    lines = [(item, size_of(cell), size_of(amount)) for item, cell, amount in triples]
    values = [value for _, value, _ in lines]
    is_serial = min(values) >= 1000 and max(values) < 1.1 * min(values)
    is_serial |= list(map(size_of, table.cells(column))) == list(range(1, len(table.rows) + 1))
    is_no_count = any(value % 1 for value in values) and not any(a % 1 for _, _, a in lines)
    if is_serial or is_no_count or _is_proportional(lines):
        return None
    return f"has numbers that vary by line, and may change how much of {demand} is to be made"


def _is_proportional(lines: list[tuple[Cell, float, float]]) -> bool:
    """As a line's weight or value is to its quantity."""
    ratios = defaultdict(list)
    for item, value, amount in lines:
        if amount:
            ratios[item].append(value / amount)
    return all(math.isclose(min(each), max(each), rel_tol=0.02) for each in ratios.values())


def _by_prefixes(table: Table, column: Column) -> str | None:
    wording = wording_of(column.header)
    if not wording.has("order code entry") or wording.has("purchase lot") or _is_party(column):
        return None
    starts = {
        cell[:7].rstrip("0123456789") for cell in table.cells(column) if isinstance(cell, str)
    }
    others = sorted(start for start in starts if _OTHER_DOCUMENTS.match(start))
    if not others or len(others) == len(starts - {""}):
        return None
    return f"has numbers that begin with {quoted(others[0])}, which may be no customer's order"


def _is_party(column: Column) -> bool:
    return wording_of(column.header).has("customer supplier location item descriptive")


def _groups(table: Table, column: Column) -> list[str]:
    """The few values into which a column sorts an item's lines, if it does."""
    if len(set(table.sample(column))) > _MOST_GROUPS:
        return []
    values = [text_of(cell) for cell in dict.fromkeys(table.cells(column))]
    return values if len(values) <= _MOST_GROUPS and _varies_by_line(table, column) else []


def _by_remarks(table: Table, column: Column) -> str | None:
    """Under any header, a cell counts if it plainly names a return, a pack or a finished line."""
    is_billing = wording_of(column.header).has("entry") or "terms" in squashed(column.header)
    for text in map(text_of, dict.fromkeys(table.sample(column))):
        wording = wording_of(text)
        is_plain = wording.senses <= {"return", "box", "pallet", "customer", "item", "filler"}
        is_telling = is_plain and wording.has("return box pallet")
        is_telling |= wording.has("done void") and state_of(text) == "finished" and not is_billing
        if is_telling and not wording.unknown and _varies_by_line(table, column):
            return f"is {quoted(text)} on some lines, which may not count as they stand"
    return None


def _is_code(text: str) -> bool:
    if wording_of(text).has("currency"):
        return False
    return yes_or_no(text) is not None or bool(re.fullmatch(r"[^\d]{0,2}|[A-Z]{3,4}|[Oo]ut", text))


def _by_groups(table: Table, column: Column) -> str | None:
    wording = wording_of(column.header)
    is_bare = wording.has("pack") or (wording.has("code") and not has_trait_word(column.header))
    if (is_trait(column.header) and not is_bare) or _is_party(column):
        return None
    if wording.has("currency price warehouse lot") or not (values := _groups(table, column)):
        return None
    is_telling = any(
        (each := wording_of(value)).has(_KINDS) and len(each.words) < 3 and value.isalpha()
        for value in values
    )
    is_reason = wording.has("reason") and "" in values
    if not (is_telling or is_reason or all(map(_is_code, values))):
        return None
    named = some((quoted(value) for value in values if value), 4)
    return f"marks lines with {named}, which may say that some do not count as they stand"


def _by_kinds(table: Table, column: Column) -> str | None:
    """A type of line that is a code, or an unknown word beside plain sales, may be a return."""
    values = [value for value in _groups(table, column) if value]
    has_sales = any(
        wording_of(value).has("sales order demand entry delivery") or squashed(value) == "out"
        for value in values
    )
    for value in values if len(values) > 1 else ():
        is_unknown = wording_of(value).senses <= {"filler", "item"} and not is_trait(value)
        is_unknown &= squashed(value) != "out"
        if is_unknown and (has_sales or _is_code(value) or is_number(value)):
            return f"is {quoted(value)} on some lines, which does not say whether they are demand"
    return None
