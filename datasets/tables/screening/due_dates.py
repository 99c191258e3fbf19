"""Whether the column that is taken for the period says when a line is due."""

from ..cells.notes import Notes
from ..cells.refusals import UnreadFieldError, ignore_flag
from ..cells.sheet import text_of
from ..language.labels import is_calendar_label
from ..language.meanings import is_order_date
from ..language.words import wording_of
from ..shapes.headers import Column, Table


def refuse_other_dates(table: Table, period: Column, notes: Notes) -> None:
    """The day on which an order was entered is its period only where it has no other date."""
    if period.meaning and period.meaning.rank >= 0:
        _refuse_finer_periods(table, period)
    if not period.meaning or period.meaning.rank < 1:
        return
    for column in table.unknown:
        sample = [text_of(cell) for cell in table.sample(column)]
        is_dated = sample and all(map(is_calendar_label, sample))
        others = "entry life done void" + " past" * (not is_order_date(period.meaning))
        if not is_dated or wording_of(column.header).has(others):
            continue
        is_alike = table.cells(column) == table.cells(period)
        is_vague = is_order_date(period.meaning) or wording_of(period.header).has("date")
        if not is_alike and (is_vague or wording_of(column.header).has("due delivery promised")):
            raise UnreadFieldError(
                f"{table.sheet.place(table.header, column.place)}: {column} holds dates too, and "
                f'{period} may not be when a line is due; give --column "{column.header}=period" '
                f"or {ignore_flag(column.header)}"
            )
    if is_order_date(period.meaning):
        notes.remarks.append(f"each line is due on its {period}, as it has no other date")


def _refuse_finer_periods(table: Table, period: Column) -> None:
    """One "Forecast date" for several weeks is the day on which the forecast was made."""
    if wording_of(period.header).has("due delivery promised span") or is_order_date(period.meaning):
        return
    for column in table.columns:
        is_span = wording_of(column.header).has("span") and not is_order_date(column.meaning)
        if column.field == "period" and column != period and is_span:
            dates = table.cells(period)
            if len(set(zip(dates, table.cells(column), strict=True))) > len(set(dates)):
                raise UnreadFieldError(
                    f"{table.sheet.place(table.header, column.place)}: {column} does not follow "
                    f'from {period}, and either may be the period; give --column "{column.header}'
                    f'=period" or {ignore_flag(column.header)}'
                )
