"""Rows outside any table that give one value for all, as in "Capacity: | 150"."""

import numpy as np

from .headers import Context, header_with_unit, unread
from .numbers import is_number
from .series import Series
from .sheet import Sheet, quoted, text_of
from .switches import yes_or_no
from .vocabulary import DEFAULT_FIELDS, SWITCHES, TIME_WORDS, VALUE_FIELDS, misspelt_field, words_of


def read_setting(sheet: Sheet, row: int, context: Context) -> Series | None:
    places = [place for place, cell in enumerate(sheet.rows[row]) if cell != ""]
    if len(places) < 2:
        return None
    name, value, *rest = (sheet.rows[row][place] for place in places)
    field, header = context.glossary.field(name), text_of(name)
    unit = text_of(rest[0]) if rest else ""
    has_unit = len(unit) < 20 and not TIME_WORDS.keys().isdisjoint(words_of(unit))
    is_switch = field in SWITCHES and yes_or_no(value) is not None
    is_alone = is_switch or (is_number(value) and len(rest) == has_unit)
    is_setting = context.role == "settings" or is_alone
    if field in VALUE_FIELDS and field in DEFAULT_FIELDS and is_setting:
        if rest and is_number(rest[0]):
            cause = f"is a second value for {quoted(name)}; give one, or a table by period"
            raise sheet.error(row, places[2], cause)
        header = f"{header} ({unit})" if has_unit else header
        header = header_with_unit(header, context.glossary.meaning(text_of(name)))
        return Series(field, sheet, header, [value], np.array([row]), np.array(places[1:2]))
    is_stated = is_setting or is_number(value) or yes_or_no(value) is not None
    if (is_stated or (field and not rest)) and (guarded := context.glossary.guarded_field(name)):
        raise unread(sheet, row, places[0], header, guarded)
    meant = misspelt_field(header) if is_setting and not field else None
    if meant in VALUE_FIELDS and meant in DEFAULT_FIELDS:
        raise unread(sheet, row, places[0], header, meant)
    if context.role == "settings" and is_number(value):
        context.notes.unused.append(quoted(name))
    return None
