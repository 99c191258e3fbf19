"""Rows outside any table that give one value for all, as in "Capacity: | 150"."""

import numpy as np

from ..cells.glossary import Context
from ..cells.notes import Doubt
from ..cells.numbers import is_number
from ..cells.refusals import UnreadFieldError, ignore_flag, unmodelled, unread
from ..cells.series import Series
from ..cells.sheet import Sheet, quoted, text_of
from ..cells.switches import yes_or_no
from ..language.meanings import time_units
from ..language.roles import is_aside
from ..language.scale_words import scales_in
from ..language.spelling import misspelt_field
from ..language.vocabulary import DEFAULT_FIELDS, MAY_BE_IDLE, SWITCHES, UNMODELLED, VALUE_FIELDS
from ..language.words import wording_of
from ..screening.leftovers import leave_unused
from ..screening.suspects import doubt_setting
from .headers import header_with_unit

_SETTINGS = tuple(field for field in VALUE_FIELDS if field in DEFAULT_FIELDS)


def read_setting(sheet: Sheet, row: int, context: Context) -> Series | None:
    places = [place for place, cell in enumerate(sheet.rows[row]) if cell != ""]
    if len(places) < 2:
        return None
    name, value, *rest = (sheet.rows[row][place] for place in places)
    field, header = context.glossary.field(name), text_of(name)
    unit = text_of(rest[0]) if rest else ""
    has_unit = (
        len(unit) < 20
        and bool(time_units(unit) or scales_in(unit, is_title=True))
        and not is_number(unit)
    )
    is_switch = field in SWITCHES and yes_or_no(value) is not None
    is_alone = is_switch or (is_number(value) and len(rest) == has_unit)
    is_setting = context.role == "settings" or is_alone
    place = sheet.place(row, places[0])
    if field in (*_SETTINGS, "production_rate", *MAY_BE_IDLE) and is_setting:
        if rest and is_number(rest[0]):
            cause = f"is a second value for {quoted(name)}; give one, or a table by period"
            raise sheet.error(row, places[2], cause)
        header = f"{header} ({unit})" if has_unit else header
        header = header_with_unit(header, context.glossary.meaning(text_of(name)))
        position = np.array([row]), np.array(places[1:2])
        return Series(field or "", sheet, header, [value], *position, name=text_of(name))
    is_stated = is_setting or is_number(value) or yes_or_no(value) is not None
    if (is_stated or (field and not rest)) and (guarded := context.glossary.guarded_field(name)):
        raise unread(place, header, guarded)
    meant = misspelt_field(header) if is_setting and not field else None
    if meant and meant in _SETTINGS:
        raise unread(place, header, meant)
    if field == "ignore" or not (is_setting or field in UNMODELLED):
        return None
    said = f"{header} {text_of(value)}"
    if not is_number(value) and yes_or_no(value) is None:
        if wording_of(text_of(value)).has("lost") and "lost_sale_cost" in UNMODELLED:
            raise unmodelled(place, said, "lost_sale_cost", ignore_flag(header))
        if scales_in(said, is_title=True):
            raise UnreadFieldError(
                f"{place}: {quoted(said)} does not say which numbers it scales; put the scale into "
                f"their headers or their title, or give {ignore_flag(header)}"
            )
    elif not is_number(value) and wording_of(header).has("late"):
        error = UnreadFieldError(
            f"{place}: {quoted(said)} does not agree with the tables, since an item may be late "
            f"exactly if it has a backlog_cost; mend them, or give {ignore_flag(header)}"
        )
        is_allowed = yes_or_no(value)
        doubt = Doubt(error, "backlog_cost") if is_allowed else Doubt(error, None, "backlog_cost")
        context.notes.doubts.append(doubt)
    elif field == "pack_size":
        raise unread(place, header, field)
    elif context.role == "settings" or not is_aside(sheet.name):
        leave_unused(place, header, [value], context)
        if context.role == "settings" and not field:
            doubt_setting(place, header, value, context)
    return None
