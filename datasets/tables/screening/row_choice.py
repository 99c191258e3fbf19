"""Which rows of a table belong to the plant, and the cells that they leave to the row above."""

import re
from collections import Counter
from collections.abc import Collection
from dataclasses import replace
from itertools import pairwise

from ..cells.glossary import Context
from ..cells.notes import Notes, counted, some
from ..cells.numbers import is_number
from ..cells.refusals import UnreadFieldError, ignore_flag
from ..cells.sheet import Cell, quoted, text_of
from ..cells.switches import yes_or_no
from ..language.meanings import Meaning, is_descriptive, is_summary, meaning_of
from ..language.states import state_of
from ..language.traits import is_trait
from ..language.vocabulary import PROGRESS_FIELDS, READ_FIELDS, UNMODELLED
from ..language.words import squashed, wording_of
from ..shapes.headers import KEYS, Column, Table

#: Below such a header, different values are parts that add up, and no alternatives.
_PARTS = "order customer location warehouse lot purchase"
#: And below these, unless each value has the whole plan to itself.
_ADDITIVE = f"{_PARTS} code descriptive entry date"
_ALTERNATIVES = frozenset(
    re.split(
        " ",
        "base basis baseline basecase high low mid best worst bestcase worstcase optimistic "
        "pessimistic upside downside budget actual actuals ist hoch niedrig optimistisch "
        "pessimistisch alto bajo optimista pesimista haut bas optimiste pessimiste",
    )
)
_MOST_ALTERNATIVES = 8


def chosen_rows(table: Table, context: Context) -> Table:
    """The table with its group headers filled in, and with only the rows that `--where` picks."""
    table = _filled_down(table, context)
    table = _where(table, context)
    table = _without_other_figures(table, context)
    _refuse_alternatives(table, context)
    return table


def _filled_down(table: Table, context: Context) -> Table:
    """An export may write an order's number, customer and date on its first line only."""
    numeric = (*READ_FIELDS, *PROGRESS_FIELDS, "pack_size", *UNMODELLED)
    amounts = [column for column in table.columns if column.field in numeric]
    keys = [column for column in table.columns if column.field in KEYS]
    is_long = {c.field for c in keys} == set(KEYS) and bool(amounts)
    for leader in table.columns[:12]:
        wording = wording_of(leader.header)
        is_group = wording.has("scenario site") or (is_long and wording.has("order customer entry"))
        is_group |= bool(context.glossary.wanted(leader.header))
        if leader not in amounts and (is_group or (is_long and leader in keys)):
            heads = [c for c in table.columns if c not in amounts and c.field != "note"]
            table = _filled_from(table, leader, heads, keys, context.notes)
    if is_long:  # a row of its own for an order's header
        items = table.cells(next(column for column in keys if column.field == "item"))
        rows = [
            row
            for row, item in zip(table.rows, items, strict=True)
            if item != "" or any(table.sheet.cell(row, column.place) != "" for column in amounts)
        ]
        table = table if len(rows) == len(table.rows) else replace(table, rows=rows)
    return table


def _filled_from(
    table: Table, leader: Column, columns: list[Column], keys: list[Column], notes: Notes
) -> Table:
    sheet, cells = table.sheet, table.cells(leader)
    if cells[0] == "" or "" not in cells:
        return table
    firsts: dict[int, int] = {}
    first = table.rows[0]
    for row, cell in zip(table.rows, cells, strict=True):
        names = [text_of(sheet.cell(row, key.place)) for key in keys] if cell == "" else []
        is_line = any(names) and not any(map(is_summary, names))
        if cell != "":
            first = row
        elif is_line and meaning_of(names[0]) != ("capacity", 0):
            firsts[row] = first
    lines = list(firsts)
    heads = [c for c in columns if not any(cell != "" for cell in sheet.cells(lines, c.place))]
    heads = [column for column in heads if table.sample(column)]
    if not firsts or not _is_grouped(table, leader, heads, firsts):
        return table
    rows = list(sheet.rows)
    for row, first in firsts.items():
        line = [*rows[row], *[""] * (len(rows[first]) - len(rows[row]))]
        for column in (column for column in heads if column.place < len(rows[first])):
            line[column.place] = rows[first][column.place]
        rows[row] = tuple(line)
    names = [str(column) for column in heads]
    notes.conversions.append(f"{some(names)} of {counted(len(firsts), 'row')} taken from above")
    return replace(table, sheet=replace(sheet, rows=rows))


def _is_grouped(table: Table, leader: Column, heads: list[Column], firsts: dict[int, int]) -> bool:
    """Whether the empty cells follow a pattern, which a forgotten date or item does not."""
    sheet = table.sheet
    if leader.field not in KEYS:
        return any(c.field in KEYS for c in heads) or len(set(firsts.values())) > 1
    for order in (c for c in table.unknown if wording_of(c.header).has("order")):
        numbers = sheet.cells(list(firsts), order.place)
        if "" not in numbers:
            return numbers == sheet.cells(list(firsts.values()), order.place)
    stated = [cell for cell in table.cells(leader) if cell != ""]
    is_once = all(one != other for one, other in pairwise(stated))
    return is_once and len(firsts) > 1 and 3 * len(set(firsts.values())) >= len(stated)


def _where(table: Table, context: Context) -> Table:
    glossary, notes = context.glossary, context.notes
    item = next((column for column in table.columns if column.field == "item"), None)
    for column in table.columns:
        if not (wanted := glossary.wanted(column.header)):
            continue
        cells = table.cells(column)
        present = {cell: glossary.found(column.header, cell) for cell in dict.fromkeys(cells)}
        # A row that names no scenario or site holds for all of them.
        others = {cell for cell, key in present.items() if key not in wanted and cell != ""}
        left = [row for row, cell in zip(table.rows, cells, strict=True) if cell in others]
        if left:
            named = some((quoted(cell) for cell in present if cell in others), 4)
            notes.unused.append(f"{counted(len(left), 'row')} whose {column} is {named}")
        table = _without(table, set(left))
        if item and context.role == "items":
            kept = set(table.cells(item))
            glossary.other_items |= set(table.sheet.cells(left, item.place)) - kept
        table = table.with_meanings({column: Meaning("chosen", -1)})
    if item and glossary.other_items:
        named_rows = zip(table.rows, table.cells(item), strict=True)
        table = _without(table, {row for row, name in named_rows if name in glossary.other_items})
    return table


def _without(table: Table, rows: Collection[int]) -> Table:
    return replace(table, rows=[row for row in table.rows if row not in rows])


def _without_other_figures(table: Table, context: Context) -> Table:
    """Where rows give the demand and also its value or last year's, only the demand counts."""
    for column in (c for c in table.columns if c.field in (None, "line_type")):
        if len(set(table.sample(column))) > _MOST_ALTERNATIVES or table.has_numbers(column):
            continue
        names = [cell for cell in dict.fromkeys(table.cells(column)) if cell != ""]
        others = [name for name in names if wording_of(text_of(name)).has("money currency past")]
        rest = [context.glossary.field(name) for name in names if name not in others]
        keys = [other for other in table.columns if other.field in KEYS]
        is_actual = any(squashed(text_of(name)).startswith(("actual", "ist")) for name in others)
        if others and rest == ["demand"] and keys and not is_actual:
            rows = zip(table.rows, table.cells(column), strict=True)
            table = _without(table, {row for row, cell in rows if cell in others})
            context.notes.unused.append(f"the rows whose {column} is {some(map(quoted, others))}")
            return table.with_meanings({column: Meaning("chosen", -1)})
    return table


def _refuse_alternatives(table: Table, context: Context) -> None:
    """Two scenarios or two sites must not be added up, or share one line's capacity."""
    keys = [column for column in table.columns if column.field in KEYS]
    if len(items := [key for key in keys if key.field == "item"]) > 1:  # one is a description
        best = min(key.meaning for key in items if key.meaning)
        keys = [key for key in keys if key not in items or key.meaning == best]
    # Where the items run across, the first column names the fields and the periods.
    columns = table.columns[1:] if keys and table.lists_costs(context.glossary) else table.columns
    for column in columns if keys else ():
        is_read = column.field not in (None, "line_type", "item", "note") or column in keys
        if (is_read and not _holds_labels(table, column)) or not column.header:
            continue
        wording = wording_of(column.header)
        sample = set(table.sample(column))
        is_numeric = all(map(is_number, sample))
        is_named = wording.has("scenario site") or (
            wording.has("line") and not (is_numeric or wording.has("item order type"))
        )
        is_named &= not wording.has("descriptive customer" if is_numeric else "customer")
        is_named &= not (is_numeric and (wording.unknown or wording.has("capacity clock time")))
        is_named |= wording.senses == {"location"} and any(
            c.field == "demand" for c in table.columns
        )
        is_harmless = wording.has(_ADDITIVE) or is_descriptive(column.header)
        # In a wide table, the columns of numbers are periods or items.
        is_harmless |= is_numeric and len({key.field for key in keys}) < 2
        if is_harmless and not wording.has(_PARTS) and _repeats_all(table, column, keys, sample):
            is_named = True
        has_sum = not is_numeric and any(map(_is_sum, sample)) and not is_descriptive(column.header)
        if not (is_named or has_sum) and (is_harmless or len(sample) > _MOST_ALTERNATIVES):
            continue
        values = [cell for cell in dict.fromkeys(table.cells(column)) if cell != ""]
        if len(values) < 2 or {state_of(text_of(v)) for v in values} == {"open", "finished"}:
            continue
        # A product's version or variant is no scenario if each item has just one.
        is_place = is_named and not wording.has("scenario location")
        is_worded = has_sum or not _ALTERNATIVES.isdisjoint(
            squashed(text_of(value)) for value in values
        )
        shared = _shared(table, column, keys)
        # The lines of different orders or customers repeat an item and a period for good reason.
        parts = [c for c in table.unknown if wording_of(c.header).has(_PARTS)]
        has_kinds = column.field == "line_type" and any(map(_is_kind_of_line, values))
        is_repeat = shared > 0.8 and not has_kinds and len(values) <= _MOST_ALTERNATIVES
        is_repeat = is_repeat and not is_harmless and _shared(table, column, [*keys, *parts]) > 0.8
        if is_place or is_repeat or (shared and (is_named or is_worded)):
            raise UnreadFieldError(
                f"{table.sheet.place(table.header, column.place)}: {column} tells apart "
                f"{some(map(quoted, values), 4)}, which may not belong in one plan; pick one with "
                f'--where "{column.header}={text_of(values[0])}", or plan them together with '
                f"{ignore_flag(column.header)}"
            )


def _holds_labels(table: Table, column: Column) -> bool:
    """Whether a header of amounts, such as "Issued" or "Round", has a name in every row."""
    if column.field not in (*PROGRESS_FIELDS, *UNMODELLED) or table.has_numbers(column):
        return False
    return "" not in table.cells(column) and all(
        yes_or_no(cell) is None for cell in table.sample(column)
    )


def _is_kind_of_line(cell: Cell) -> bool:
    """Orders, returns and the like stand beside each other. Two kinds of forecast do not."""
    wording = wording_of(text := text_of(cell))
    is_kind = wording.has("order sales return delivery entry") or is_trait(text)
    return is_kind and not wording.has("demand")


def _repeats_all(table: Table, column: Column, keys: list[Column], sample: set[Cell]) -> bool:
    """Whether each of a column's few values has a row for nearly every item and period."""
    if len({key.field for key in keys}) < 2 or len(sample) > _MOST_ALTERNATIVES:
        return False
    parts = [c for c in table.unknown if wording_of(c.header).has(_PARTS)]
    slots = list(zip(*map(table.cells, [*keys, *parts]), strict=True))
    counts = Counter(cell for _, cell in set(zip(slots, table.cells(column), strict=True)))
    return len(counts) > 1 and min(counts.values()) > max(2, 0.8 * len(set(slots)))


def _is_sum(cell: Cell) -> bool:
    return squashed(text_of(cell)) in ("all", "total", "alle", "gesamt", "todos", "tous")


def _shared(table: Table, column: Column, keys: list[Column]) -> float:
    """The share of the items and periods that have rows for several values of a column."""
    slots = zip(*map(table.cells, keys), strict=True)
    counts = Counter(slot for slot, _ in set(zip(slots, table.cells(column), strict=True)))
    return sum(count > 1 for count in counts.values()) / len(counts)
