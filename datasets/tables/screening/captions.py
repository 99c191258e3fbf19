"""The text around a table, which may say what its numbers count."""

from collections.abc import Mapping

from ...errors import InputError
from ..cells.glossary import Glossary
from ..cells.numbers import is_number
from ..cells.refusals import ignore_flag, unmodelled
from ..cells.series import Series
from ..cells.sheet import quoted, text_of
from ..language.meanings import meaning_of
from ..language.vocabulary import READ_FIELDS, UNMODELLED
from ..language.words import in_brackets, wording_of, words_of
from ..shapes.headers import HEADER_SEARCH, Column, Table

_MOST_NOTES = 20


def captions_of(table: Table, glossary: Glossary) -> tuple[str, ...]:
    """The titles above a table, the notes below it, and the name of its sheet."""
    sheet = table.sheet
    above = [row for row in sheet.filled_rows[:HEADER_SEARCH] if row < table.header]
    texts = [sheet.tab or sheet.path.stem]
    for row in [*above, *table.rows[-_MOST_NOTES:]]:
        cells = [cell for cell in sheet.rows[row] if cell != ""]
        is_setting = glossary.field(cells[0]) in READ_FIELDS and any(map(is_number, cells))
        if len(cells) == 1 or (row < table.header and not is_setting):
            texts.append(" ".join(dict.fromkeys(map(text_of, cells))))
    return tuple(text for text in texts if glossary.field(text) != "ignore")


def grid_captions(table: Table, key: Column, periods: list[Column]) -> tuple[str, ...]:
    """What the corner of a table and the headers of its periods say besides their names."""
    units = (in_brackets(column.header) or column.unit for column in [key, *periods])
    corner = [] if key.field == "item" and meaning_of(key.header) else [key.header]
    return tuple(text for text in dict.fromkeys([*corner, *units]) if text)


def refuse_by_captions(fields: Mapping[str, Series]) -> None:
    """A title may say that a table of demand holds money, or that a shortage is a lost sale."""
    demand = fields.get("demand")
    if demand and not demand.is_vouched:
        has_costs = any(s.sheet is demand.sheet and "cost" in s.field for s in fields.values())
        is_counted = wording_of(demand.header).has("unit piece quantity")
        for text in () if is_counted else demand.captions:
            wording = wording_of(text)
            is_money = wording.has("money") or (wording.has("currency") and not has_costs)
            # "Values" alone is what a pivot table calls any numbers.
            is_money &= "values" not in words_of(text) or wording.has("currency sales")
            if is_money and not wording.has("cost price unit piece quantity"):
                raise InputError(
                    f"{demand.sheet}: {quoted(text)} says that the table holds money, where the "
                    f"demand is needed in units; if it holds units, give {ignore_flag(text)}"
                )
        for cell in dict.fromkeys(demand.cells):
            if (
                isinstance(cell, str)
                and not cell.isdigit()
                and is_number(cell)
                and wording_of(cell).has("currency")
            ):
                cause = f"{quoted(cell)} under {quoted(demand.name)} is money; give it in units"
                raise demand.error(demand.cells.index(cell), cause)
    late = fields.get("backlog_cost")
    for text in late.captions if late and "lost_sale_cost" in UNMODELLED else ():
        if late and wording_of(text).has("lost"):
            raise unmodelled(late.sheet, text, "lost_sale_cost", ignore_flag(text))
