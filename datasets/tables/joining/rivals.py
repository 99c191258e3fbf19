"""Two tables that give the same field."""

import re
from datetime import date
from typing import NamedTuple

from ...errors import InputError
from ..cells.notes import Notes
from ..cells.refusals import skip_flag
from ..cells.series import Series
from ..cells.sheet import quoted, text_of
from ..language.labels import DATED, label_readings
from ..language.roles import is_aside, role_of


class Offer(NamedTuple):
    #: Higher where the sheet is named for the field.
    rank: int
    series: Series


def best_offers(offers: list[Offer], notes: Notes) -> dict[str, Series]:
    """One source for each field. Another is left out only if that cannot change the plan."""
    best: dict[str, Offer] = {}
    for offer in sorted(offers, key=lambda o: (is_aside(o.series.sheet.name), -o.rank)):
        series, top = offer.series, best.setdefault(offer.series.field, offer)
        if top is offer:
            continue
        if not (_gives_way(offer, top) or _entries(series) == _entries(top.series)):
            raise _clash(series, top.series)
        notes.unused.append(f"the {series.field} in {series.sheet.short_name}")
    return {field: offer.series for field, offer in best.items()}


def _gives_way(offer: Offer, top: Offer) -> bool:
    series, name = offer.series, offer.series.sheet.name
    if series.sheet is top.series.sheet:
        return False
    if is_aside(name) and not is_aside(top.series.sheet.name):
        return True
    if offer.rank == top.rank:
        return False
    if series.field == "demand" and not series.periods:  # a dated count of stock, say
        return bool(re.search(r"(?<!\d)20\d\d$", name)) and role_of(name)[0] == "demand"
    if years := re.findall(r"(?<!\d)20\d\d(?!\d)", name):  # an earlier year's copy
        return not _goes_beyond(series, top.series, int(years[-1]))
    # A table by period refines the one number that an item has elsewhere.
    return series.field != "demand" and bool(top.series.periods) and not series.periods


def _goes_beyond(series: Series, main: Series, year: int) -> bool:
    """Whether a table could hold later periods of the same plan."""
    if (
        not series.periods
        or not main.periods
        or set(series.periods.names) & set(main.periods.names)
    ):
        return False
    points = (p for name in main.periods.names for p in label_readings(name).values())
    days = [point.value for point in points if point.kind in DATED]
    return not days or year >= date.fromordinal(min(days)).year


def _entries(series: Series) -> set[tuple[object, ...]]:
    axes = ((series.items, series.item_of), (series.periods, series.period_of))
    names = [[axis.names[at] for at in of] for axis, of in axes if axis and of is not None]
    return set(zip(*names, map(text_of, series.cells), strict=True))


def _clash(series: Series, other: Series) -> InputError:
    name = f" under {quoted(series.name)}" if series.name else ""
    remedy = "keep one of them"
    if series.sheet.short_name != other.sheet.short_name:
        remedy = f"join them in one table, or leave one out, as with {skip_flag(series.sheet)}"
    if series.name and series.name != other.name:
        remedy += f', or say what it holds with --column "{series.name}=FIELD"'
    return InputError(
        f"{series.place(0)}: gives the {series.field} again{name}, after {other.place(0)}; {remedy}"
    )
