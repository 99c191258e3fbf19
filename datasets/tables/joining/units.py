"""Units in headers: converted where they can be, and refused where they would be misread."""

import re
from collections.abc import Mapping

import numpy as np

from ...errors import InputError
from ...model.arrays import Floats
from ..cells.notes import Notes
from ..cells.numbers import shifted
from ..cells.series import Series
from ..cells.sheet import quoted, shows_percent
from ..language.meanings import is_percentage, time_units
from ..language.scale_words import scales_in
from ..language.vocabulary import LARGEST_PLAIN_CV, LIMITS, SHARES, TIME_WORDS, TIMES
from ..language.words import wording_of

_SECONDS = {"second": 1, "minute": 60, "hour": 3600}
_WORK_UNITS = (*_SECONDS, "shift", "day")
_SPANS = ("day", "week", "month", "year")
_OVERTIME = ("overtime_limit", "overtime_cost")
_PRICE = re.compile(
    r"[€$£¥₹]|\b(eur|euro|usd|gbp|chf|cost)\b|(/|\bper )\s*(h|hr|hour|min|minute)\b"
)


def in_header_unit(series: Series, values: Floats) -> Floats:
    """Under "Yield (%)", 95 is 0.95. A cell that is formatted as 95% already holds 0.95."""
    if series.field not in SHARES:
        return values
    plain = np.where(list(map(shows_percent, series.cells)), 0.0, np.nan_to_num(values))
    at = int(plain.argmax())
    top = plain[at]
    if not is_percentage(series.header):
        if series.field == "demand_cv" and top > LARGEST_PLAIN_CV:
            cause = f"is a share, so {top:g} would be {top:.0%}; for {top:g}% write {top / 100:g}"
            raise series.error(at, f"{cause}, or put (%) in the header")
        return values
    if top <= 1 and series.field in ("yield", "service_level"):
        return values
    if 0 < top < 1:
        cause = f"could be {top:g}% or {100 * top:g}%; write it with its percent sign"
        raise series.error(at, cause)
    return np.where(plain > 0, list(map(shifted, values)), values)


def unit_error(series: Series, cause: str) -> InputError:
    return InputError(
        f"{series.place(0)}: {quoted(series.header)} {cause}; convert it, or take the numbers as "
        f'they are with --column "{series.header}={series.field}"'
    )


def require_plain_units(fields: Mapping[str, Series]) -> None:
    for field, series in fields.items():
        if is_percentage(series.header) and field not in SHARES:
            raise unit_error(series, "is a percentage, where an amount is needed")
        if field in LIMITS and _PRICE.search(series.header.casefold()):
            raise unit_error(series, f"is a price or a rate, where the {field} is needed")
        if field == "max_lot" and _SECONDS.keys() & set(time_units(series.header)):
            raise unit_error(series, "is a time, where a number of units is needed")


def require_period_units(fields: Mapping[str, Series], grain: str | None) -> None:
    for field, series in fields.items():
        divisor = re.search(r"(?:/|\bper )\s*(\w+)", series.header.casefold())
        if field == "unit_time" and divisor and divisor[1] in TIME_WORDS and not series.is_rate:
            raise unit_error(series, "is a rate, where the time for one unit is needed")
        spans = [unit for unit in time_units(series.header) if unit in _SPANS]
        # Dated capacity is summed into its period, whatever span each row covers.
        is_lump = field in ("capacity", "overtime_limit") and divisor and not series.periods
        is_per_period = is_lump or field in ("holding_cost", "backlog_cost", "max_lot")
        if is_per_period and spans and (spans[-1] != grain if grain else spans[-1] == "year"):
            raise unit_error(series, f"is per {spans[-1]}, but is needed per {grain or 'period'}")


def time_factors(fields: Mapping[str, Series], notes: Notes) -> dict[str, float]:
    """What brings times, and the cost of overtime, into the unit of capacity."""
    stated = {
        field: units[0]
        for field in (*TIMES, *_OVERTIME)
        if field in fields and (units := time_units(fields[field].header))
        if units[0] in _WORK_UNITS
        if units[0] != "day" or field not in ("capacity", "overtime_limit")
    }
    return _work_factors(fields, stated, notes) | _overtime_factors(fields, stated, notes)


def _overtime_factors(
    fields: Mapping[str, Series], stated: Mapping[str, str], notes: Notes
) -> dict[str, float]:
    factors = {}
    first, target = next(iter(stated.items()), ("", ""))
    for field in (field for field in _OVERTIME if stated.get(field, target) != target):
        if first != "capacity" or not {target, stated[field]} <= set(_SECONDS):
            raise unit_error(
                fields[field],
                f"is in another unit than {quoted(fields[first].header)}, and not both it and the "
                "capacity state hours, minutes or seconds",
            )
        own, wanted = _SECONDS[stated[field]], _SECONDS[target]
        factors[field] = own / wanted if field == "overtime_limit" else wanted / own
        notes.conversions.append(f"{field} converted from {stated[field]}s to {target}s")
    return factors


def _work_factors(
    fields: Mapping[str, Series], all_stated: Mapping[str, str], notes: Notes
) -> dict[str, float]:
    times = {field: fields[field] for field in TIMES if field in fields}
    stated = {field: unit for field, unit in all_stated.items() if field in times}
    if not stated:
        return {}
    first, target = next((quoted(times[field].header), unit) for field, unit in stated.items())
    bare = [field for field in dict.fromkeys(["capacity", *times]) if field not in stated]
    other = next((times[field] for field, unit in stated.items() if unit != target), None)
    capacity = times.get("capacity")
    if (
        capacity
        and "capacity" in bare
        and wording_of(capacity.header).has("unit piece box pallet")
        and "unit_time" in stated
    ):
        raise unit_error(capacity, f"counts units, but {first} is a time")
    if not other:
        notes.remarks += [
            f"{_called(field, times)} states no unit, so it is taken in {target}s like {first}"
            + (" (else put its unit in its header)" if field in times else "")
            for field in bare
        ]
        return {}
    clash = f"{quoted(other.header)} is in another unit than {first}"
    if bare:
        series = times.get(bare[0], other)
        has_header = bare[0] in times and series.header
        example = f"{series.header if has_header else bare[0]} ({stated[other.field]}s)"
        raise InputError(
            f"{series.place(0)}: {_called(bare[0], times)} states no unit, and {clash}; "
            f"state its unit in the file, as in {quoted(example)}"
        )
    if not set(stated.values()) <= set(_SECONDS):
        raise InputError(
            f"{other.place(0)}: {clash}, and only hours, minutes and seconds are converted; "
            "give the times in those, or all in one unit"
        )
    notes.conversions += [
        f"{field} converted from {unit}s to {target}s"
        for field, unit in stated.items()
        if unit != target
    ]
    return {field: _SECONDS[unit] / _SECONDS[target] for field, unit in stated.items()}


def _called(field: str, fields: Mapping[str, Series]) -> str:
    header = fields[field].header if field in fields else ""
    return quoted(header) if header else f"the {field}"


def require_one_time_unit(fields: Mapping[str, Series]) -> None:
    """Of a cyclic instance, whose day may have any number of hours."""
    for series in fields.values():
        if scales_in(series.header):
            raise unit_error(series, "is not in single units")
    stated = [(s, units[-1]) for s in fields.values() if (units := time_units(s.header))]
    for series, unit in stated:
        if unit != stated[0][1]:
            raise unit_error(series, f"has another unit of time than {quoted(stated[0][0].header)}")
