"""The lines of an order book: which are still to be made, how much of each, and by when."""

import re

import numpy as np

from ..cells.notes import Notes, counted, some
from ..cells.numbers import is_number, readings
from ..cells.refusals import UnreadFieldError, ignore_flag, unmodelled
from ..cells.series import Series
from ..cells.sheet import Cell, quoted, text_of
from ..cells.switches import yes_or_no
from ..language.labels import is_calendar_label
from ..language.meanings import Meaning, is_descriptive, meaning_of
from ..language.states import CANCELLED, state_of
from ..language.vocabulary import PROGRESS_FIELDS, UNMODELLED
from ..language.words import squashed, wording_of, words_of
from ..shapes.cutter import Cutter
from ..shapes.headers import Column, Table

_NO_DEMAND = "quote quotation offer angebot oferta devis credit gutschrift abono avoir transfer"


def _state(cell: Cell, is_stock: bool = False) -> str | None:
    return state_of(text_of(cell), is_stock)


def _status_columns(table: Table, is_stock: bool = False) -> list[Column]:
    """Those that are called so, and those whose cells read like a status."""

    def reads_so(column: Column) -> bool:
        texts = {cell for cell in table.sample(column) if not is_number(cell)}
        texts = {cell for cell in texts if not wording_of(text_of(cell)).has("return")}
        states = [
            _state(cell, is_stock)
            for cell in texts
            if len(words_of(text_of(cell))) < 3 or CANCELLED.match(squashed(text_of(cell)))
        ]
        if re.search("pay|terms|invoic|zahlung|rechnung|pago|paiement", squashed(column.header)):
            return False
        return "finished" in states and 2 * sum(map(bool, states)) >= len(texts)

    unknown = (c for c in table.columns if c.field in (None, "note", "line_type"))
    return [c for c in table.columns if c.field == "status"] + list(filter(reads_so, unknown))


def _tells_rest(column: Column) -> bool:
    is_rest = column.field == "demand" and wording_of(column.header).has("open balance due")
    return is_rest or column.field in PROGRESS_FIELDS


def has_finished_rows(table: Table) -> bool:
    cells = (cell for column in _status_columns(table) for cell in table.sample(column))
    return any(_state(cell) == "finished" for cell in cells)


def open_rows(cutter: Cutter, rows: list[int], *, is_stock: bool = False) -> list[int]:
    """Without the lines that are delivered, closed or cancelled, and the stock that is blocked."""
    table, notes = cutter.table, cutter.context.notes
    knows_rest = any(_tells_rest(c) and table.has_numbers(c) for c in table.columns)
    for column in _status_columns(table, is_stock):
        cells = table.sheet.cells(rows, column.place)
        states = {cell: _state(cell, is_stock) for cell in dict.fromkeys(cells)}
        for cell, state in states.items():
            if state == "partial" and not knows_rest:
                cause = "and no column says how much of the line is still open"
            elif state is None and (len(states) > 1 or wording_of(text_of(cell)).has("blocked")):
                cause = "which does not say whether the line counts"
            else:
                continue
            example = next((text_of(c) for c in states if states[c] == "open" and c), text_of(cell))
            raise UnreadFieldError(
                f"{table.sheet.place(rows[cells.index(cell)], column.place)}: {column} is "
                f"{quoted(cell)}, {cause}; "
                f'give --where "{column.header}={example}" for each status to plan, or '
                f"{ignore_flag(column.header)} to plan every line"
            )
        finished = [cell for cell, state in states.items() if state == "finished"]
        rows = _kept(rows, cells, finished, column, notes)
        cutter.used.add(column.place)
    for column in (c for c in table.columns if c.place not in cutter.used):
        wording = wording_of(column.header)
        if wording.has("void done") or (column.field == "open_quantity" and not knows_rest):
            rows = _unflagged(cutter, rows, column)
    return rows


def _unflagged(cutter: Cutter, rows: list[int], column: Column) -> list[int]:
    """A column such as "Cancelled" marks its lines with a yes, or with the day when it happened."""
    cells = cutter.sheet.cells(rows, column.place)
    answers = {
        cell: cell != "" and (yes_or_no(cell) if not is_calendar_label(text_of(cell)) else True)
        for cell in set(cells)
    }
    is_dated = any(is_calendar_label(text_of(cell)) for cell in answers)
    if None in answers.values() or (is_dated and "" not in answers):
        if not column.meaning and not is_dated and not is_descriptive(column.header):
            raise UnreadFieldError(
                f"{cutter.sheet.place(cutter.table.header, column.place)}: {column} could take "
                f"lines out of the plan; fill it with yes and no, or give "
                f"{ignore_flag(column.header)}"
            )
        return rows
    cutter.used.add(column.place)
    marked = [
        cell for cell, answer in answers.items() if answer != (column.field == "open_quantity")
    ]
    return _kept(rows, cells, sorted(marked, key=text_of), column, cutter.context.notes)


def _kept(
    rows: list[int], cells: list[Cell], left: list[Cell], column: Column, notes: Notes
) -> list[int]:
    dropped = set(left)
    kept = [row for row, cell in zip(rows, cells, strict=True) if cell not in dropped]
    if count := len(rows) - len(kept):
        notes.unused.append(f"{counted(count, 'line')} whose {column} is {some(map(quoted, left))}")
    return kept


def with_open_quantity(table: Table, notes: Notes) -> Table:
    """Where a column says how much of each line is still open, that column is the demand."""
    if not any(column.field == "period" for column in table.columns):
        # Beside periods, what is still unshipped is past due. Open orders may lie in the periods.
        owed = (
            c
            for c in table.columns
            if c.meaning == ("open_quantity", 0) and squashed(c.header).startswith(("un", "not"))
        )
        return table.with_meanings(dict.fromkeys(owed, Meaning("past_due", 0)))
    numeric = [column for column in table.columns if table.has_numbers(column)]
    fields = {column.field for column in numeric}
    rest = table.column("open_quantity")
    if not rest and "demand" in fields:
        # On an order line, the balance and the back-ordered quantity are what is still open.
        rest = next((c for c in numeric if wording_of(c.header).senses == {"balance"}), None)
        if "delivered" in fields and not rest:
            return table.with_meanings(
                {c: Meaning("ignore", -1) for c in numeric if c.field == "past_due"}
            )
    if not rest or not table.has_numbers(rest):
        return table
    changes: dict[Column, Meaning | None] = {}
    for column in table.columns:
        is_ordered = column.field == "demand" and "forecast" not in column.header.casefold()
        if is_ordered or (column.field in ("delivered", "past_due") and table.has_numbers(column)):
            changes[column] = Meaning("ignore", -1)
    is_vouched = any(c.meaning == ("demand", -1) for c in table.columns)
    if is_vouched:
        return table.with_meanings({rest: Meaning("ignore", -1)})
    if changes:
        notes.remarks.append(f"{rest} taken as the demand")
    return table.with_meanings({**changes, rest: Meaning("demand", 0)})


def as_demand(cutter: Cutter, series: Series, rows: list[int]) -> Series:
    """The demand of the lines, less what is delivered, and with returns below zero."""
    table, notes = cutter.table, cutter.context.notes
    done = table.column("delivered")
    if done and done.place not in cutter.used and table.has_numbers(done):
        series = series._replace(less=cutter.column(done, rows)._replace(field="delivered"))
        notes.conversions.append(f"{done} subtracted from {quoted(series.name)}")
    for column in table.columns:
        if column.field == "line_type" or _holds_returns(table, column):
            series = _by_type(cutter, series, rows, column)
    for column in (c for c in table.unknown if wording_of(c.header).has("return")):
        answers = [
            cell != "" and yes_or_no(cell) for cell in cutter.sheet.cells(rows, column.place)
        ]
        if None not in answers and series.is_return is None:
            cutter.used.add(column.place)
            series = series._replace(is_return=np.array(answers))
    is_open = series.less or any(
        wording_of(c.header).has("status open") for c in table.columns if c.place in cutter.used
    )
    return series._replace(is_open=bool(is_open))


def _holds_returns(table: Table, column: Column) -> bool:
    if column.field not in (None, "note") or wording_of(column.header).has("descriptive customer"):
        return False
    texts = {text_of(cell) for cell in table.sample(column)}
    return len(texts) < 6 and any(wording_of(text).has("return supply") for text in texts)


def _by_type(cutter: Cutter, series: Series, rows: list[int], column: Column) -> Series:
    cells, notes = cutter.sheet.cells(rows, column.place), cutter.context.notes
    wordings = {cell: wording_of(text_of(cell)) for cell in dict.fromkeys(cells)}
    returns, scrapped = set[Cell](), set[Cell]()
    sold = next((c for c, w in wordings.items() if w.has("sales order demand")), "VALUE")
    flags = f'--where "{column.header}={text_of(sold)}" for each kind of line to plan'
    for cell, wording in wordings.items():
        place = cutter.sheet.place(rows[cells.index(cell)], column.place)
        told = meaning_of(text_of(cell))
        is_other = told and told.field in (*UNMODELLED, "initial_inventory", "capacity")
        is_other = is_other or not set(words_of(text_of(cell))).isdisjoint(_NO_DEMAND.split())
        amounts = (
            readings(c).values()
            for c, kind in zip(series.cells, cells, strict=True)
            if kind == cell
        )
        is_credit = is_other and not told and all(value <= 0 for each in amounts for value in each)
        if is_credit or (wording.has("return") and not wording.has("supplier")):
            (scrapped if wording.has("scrap") else returns).add(cell)
        elif (
            wording.has("supply purchase") or squashed(text_of(cell)) == "in"
        ) and not wording.has("customer"):
            raise unmodelled(f"{place}, under {column}", text_of(cell), "receipts", flags)
        elif is_other or wording.has("supplier past production scrap"):
            raise UnreadFieldError(
                f"{place}: {column} is {quoted(cell)}, which may be no demand; give {flags}, or "
                f"{ignore_flag(column.header)} to plan every line"
            )
    _refuse_forecast_beside_orders(cutter, series, cells, column, flags)
    if not returns and not scrapped:
        return series
    cutter.used.add(column.place)
    if scrapped:
        notes.unused.append(f"the lines whose {column} is {some(sorted(map(quoted, scrapped)))}")
    emptied = ["" if kind in scrapped else c for c, kind in zip(series.cells, cells, strict=True)]
    return series._replace(cells=emptied, is_return=np.array([cell in returns for cell in cells]))


def _refuse_forecast_beside_orders(
    cutter: Cutter, series: Series, kinds: list[Cell], column: Column, flags: str
) -> None:
    """Orders usually use up the forecast of their period, so that the sum counts them twice."""
    forecast = re.compile("forecast|prognos|previs|pronost")
    is_forecast = {kind: bool(forecast.search(squashed(text_of(kind)))) for kind in set(kinds)}
    if not any(is_forecast.values()) or series.item_of is None or series.period_of is None:
        return
    slots: dict[bool, set[tuple[int, int]]] = {True: set(), False: set()}
    for kind, item, period in zip(kinds, series.item_of, series.period_of, strict=True):
        if not wording_of(text_of(kind)).has("return"):
            slots[is_forecast[kind]].add((item, period))
    if slots[True] & slots[False]:
        raise UnreadFieldError(
            f"{cutter.sheet.place(cutter.table.header, column.place)}: by {column}, an item has a "
            f"forecast and other lines in one period, and the forecast may include them; give "
            f"{flags}, or {ignore_flag(column.header)} to add them up"
        )
