"""Which numbers a scale word applies to."""

import math
import re
from collections.abc import Mapping

from ...errors import InputError
from ..cells.notes import Notes
from ..cells.refusals import ignore_flag
from ..cells.series import Series
from ..cells.sheet import quoted
from ..language.meanings import time_units
from ..language.scale_words import scales_in
from ..language.vocabulary import CHOICES, PER_UNIT, QUANTITIES, SHARES, SWITCHES
from ..language.words import wording_of

_MONEY_FIELDS = ("setup_cost", "holding_cost", "unit_cost", "backlog_cost", "overtime_cost")


def scale_of(series: Series, fields: Mapping[str, Series], notes: Notes) -> float:
    """What brings a series into single units, by its header or else by the titles of its sheet."""
    if series.is_vouched or series.field in (*SHARES, *SWITCHES, *CHOICES):
        return 1.0
    said = {series.header: scales_in(series.header)}
    if not said[series.header]:
        said = {
            text: scales
            for text in series.captions
            if (scales := scales_in(text, is_title=True)) and _applies(text, series, fields)
        }
    factors = {
        text: math.prod(
            1 / s.factor if s.is_divisor and series.field not in QUANTITIES else s.factor
            for s in scales
        )
        for text, scales in said.items()
    }
    if len(set(factors.values())) > 1:
        raise _unclear(series, next(iter(factors)))
    for text, factor in factors.items():
        if factor != 1:
            verb = f"multiplied by {factor:,.0f}" if factor > 1 else f"divided by {1 / factor:,.0f}"
            notes.conversions.append(f"{series.field} {verb}, as {quoted(text)} says")
        return factor
    return 1.0


def _applies(title: str, series: Series, fields: Mapping[str, Series]) -> bool:
    """Whether a title's scale is that of a series. Raises where the title leaves that open."""
    field, scales = series.field, scales_in(title, is_title=True)
    clauses = [c for c in re.split(r"[;|]|[,.] ", title) if scales_in(c, is_title=True)] or [title]
    wording = wording_of(" ".join(clauses))
    if len(clauses) > 1:
        raise _unclear(series, title)
    is_counted = field in QUANTITIES or (
        field == "capacity"
        and not {"unit_time", "production_rate"} & set(fields)
        and not time_units(series.header)
    )
    if any(scale.is_divisor for scale in scales):
        if not wording.has("cost price currency time clock") and is_counted:
            return True  # "Item / 1000 units"
        named = "time clock" if field == "unit_time" else "cost price currency"
        return field in PER_UNIT and (
            wording.has(named) or not wording.has("cost price currency time clock")
        )
    if wording.has("currency cent cost money"):
        if wording.has("setup holding"):
            return (
                any(field.startswith(s) and wording.has(s) for s in ("setup", "holding"))
                and field in _MONEY_FIELDS
            )
        return field in _MONEY_FIELDS
    if wording.has("demand sales order stock capacity") and not wording.has("quantity"):
        own = {"initial_inventory": "stock", "capacity": "capacity"}.get(
            field, "demand sales order"
        )
        has_unit = wording_of(series.header).has("unit piece")
        if is_counted and not wording.has(own) and not has_unit:
            raise _unclear(series, title)
        return (is_counted or field == "capacity") and wording.has(own)
    if not is_counted and not wording.has("quantity unit piece") and field in _MONEY_FIELDS:
        raise _unclear(series, title)
    return is_counted


def _unclear(series: Series, title: str) -> InputError:
    name = quoted(series.header) if series.header else f"the {series.field}"
    return InputError(
        f"{series.sheet}: {quoted(title)} does not settle the scale of {name}; state the scale in "
        f'each header, as in "On hand (000s)", or take all numbers as they are with '
        f"{ignore_flag(title)}"
    )
