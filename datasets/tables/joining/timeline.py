"""One order of periods for all the tables of a plant."""

import re
from collections.abc import Sequence
from datetime import date
from itertools import pairwise
from math import gcd
from typing import NamedTuple

from ...errors import InputError
from ...limits import MOST_PERIODS
from ..cells.options import TableOptions
from ..cells.series import Axis
from ..cells.sheet import quoted
from ..language.labels import (
    CERTAIN,
    CIRCLES,
    DATE_ORDERS,
    DATED,
    MONTHS,
    WEEK_WORDS,
    Point,
    label_readings,
)
from ..language.words import words_of

Points = list[Point] | None
_MONTHS_IN = {"month": 1, "quarter": 3}


class Timeline(NamedTuple):
    names: list[str]
    #: For each axis, the period of each of its labels, or -1 for one outside the horizon.
    indices: list[list[int]]
    #: The length of a period, where the labels tell it.
    grain: str | None = None
    remarks: tuple[str, ...] = ()
    #: Whether nothing but the order of a long table's rows gave the order of the periods.
    is_by_first_rows: bool = False


def build_timeline(axes: Sequence[Axis], options: TableOptions) -> Timeline:
    """The first axis is the demand's."""
    choices = [_date_orders(axis, options.date_order) for axis in axes]
    settled = {orders[0] for orders in choices if len(orders) == 1}
    if len(settled) == 1:
        choices = [[o for o in orders if o in settled] or orders for orders in choices]
    doubtful = [place for place, orders in enumerate(choices) if len(orders) > 1]

    def under(order: str) -> Timeline:
        orders = [order if order in each or not each else each[0] for each in choices]
        points = [_points(*pair) for pair in zip(axes, orders, strict=True)]
        if options.bucket:
            return _bucketed(axes, points, options.bucket)
        return _by_value(axes, points) or _by_name(axes)

    if not doubtful:
        return under("")
    # A doubt that changes neither the periods nor their order need not stop anyone.
    outcomes: list[Timeline | str] = []
    for order in choices[doubtful[0]]:
        try:
            outcomes.append(under(order)._replace(grain=None))
        except InputError as error:
            outcomes.append(str(error))
    if all(outcome == outcomes[0] for outcome in outcomes):
        return under(choices[doubtful[0]][0])._replace(grain=None)
    raise _doubt(axes[doubtful[0]], choices[doubtful[0]])


def _date_orders(axis: Axis, given: str | None) -> list[str]:
    """The orders of day, month and year that read every date of the axis. Empty without any."""
    orders, witness = list(DATE_ORDERS), None
    for index, name in enumerate(axis.names):
        if fitting := [order for order in DATE_ORDERS if order in label_readings(name)]:
            if given and given not in fitting:
                raise axis.error(index, f"{quoted(name)} is not a date in --date-order {given}")
            left = [order for order in orders if order in fitting]
            if not left:
                raise axis.error(
                    index, f"{quoted(name)} has day and month in another order than {witness}"
                )
            orders, witness = left, quoted(name) if left != orders or not witness else witness
    return [] if not witness else [given] if given else orders


def _doubt(axis: Axis, orders: list[str]) -> InputError:
    def days(name: str) -> list[str]:
        found = label_readings(name)
        return sorted({str(date.fromordinal(found[o].value)) for o in orders if o in found})

    index = max(range(len(axis.names)), key=lambda at: len(days(axis.names[at])))
    flags = " or ".join(f"--date-order {order}" for order in orders)
    return axis.error(
        index,
        f"{quoted(axis.names[index])} could be {' or '.join(days(axis.names[index]))}, "
        f"and no other date settles it; give {flags}",
    )


def _points(axis: Axis, order: str) -> Points:
    """The labels read in one way that fits them all."""
    found = [label_readings(name) for name in axis.names]
    is_weekly = any(re.fullmatch(WEEK_WORDS, word) for word in words_of(axis.header))
    pairs = ("week", "month") if is_weekly else ("month", "week")
    for key in (order, *pairs, "day", "serial", "number"):
        points = [point for each in found if (point := each.get(key) or each.get(CERTAIN))]
        if len(points) < len(found):
            continue
        values = [point.value for point in points]
        could_be_days = key == "month" and all("day" in each for each in found)
        span = max(values) - min(values)
        # As months, "Feb 15, Feb 22" would be years apart, and "Dec 15, Jan 15" out of order.
        is_unordered = axis.is_listed and sum(b < a for a, b in pairwise(values)) == 1
        if could_be_days and (span > max(366, 93 * len(values)) or is_unordered):
            continue
        if key == "number" and is_weekly and min(values) >= 1 and max(values) <= 53:
            return [Point("week", value) for value in values]
        return points
    return None


def _step_of(day: int, grain: str) -> int:
    """The number of the day, week, month or quarter that a day falls in."""
    if grain in _MONTHS_IN:
        when = date.fromordinal(day)
        return (12 * when.year + when.month - 1) // _MONTHS_IN[grain]
    return (day - 1) // 7 if grain == "week" else day


def _name_of(step: int, grain: str) -> str:
    if grain in _MONTHS_IN:
        year, month = divmod(step * _MONTHS_IN[grain], 12)
        return f"{year}-{month + 1:02}" if grain == "month" else f"{year}-Q{month // 3 + 1}"
    return date.fromordinal(7 * step + 1 if grain == "week" else step).isoformat()


def _span(axes: Sequence[Axis], keys: list[list[int]], stride: int = 1) -> range:
    """Every period from the first to the last."""
    ordered = sorted((key, a, i) for a, each in enumerate(keys) for i, key in enumerate(each))
    first, middle, last = ordered[0], ordered[len(ordered) // 2], ordered[-1]
    span = range(first[0], last[0] + 1, stride)
    if len(span) > MOST_PERIODS:
        _, axis, index = first if middle[0] - first[0] > last[0] - middle[0] else last
        raise axes[axis].error(
            index,
            f"{quoted(axes[axis].names[index])} makes the plan {len(span):,} periods long, and "
            f"the limit is {MOST_PERIODS:,}; mend it, or use longer periods",
        )
    return span


def _bucketed(axes: Sequence[Axis], points: list[Points], bucket: str) -> Timeline:
    keys, remarks = [], []
    for axis, found in zip(axes, points, strict=True):
        if not found or any(point.kind not in DATED for point in found):
            is_dated = [
                any(point.kind in DATED for point in label_readings(name).values())
                for name in axis.names
            ]
            index = is_dated.index(False) if False in is_dated else 0
            raise axis.error(
                index, f"--bucket needs a date such as 2027-02-15, got {quoted(axis.names[index])}"
            )
        keys.append([_step_of(point.value, bucket) for point in found])
        if bucket == "week" and axis.is_listed and all(p.value % 7 != 1 for p in found):
            remarks.append(f"{quoted(axis.names[0])} taken as the week from the Monday before it")
    span = _span(axes, keys)
    indices = [[key - span[0] for key in each] for each in keys]
    return Timeline([_name_of(step, bucket) for step in span], indices, bucket, tuple(remarks))


def _by_value(axes: Sequence[Axis], found: list[Points]) -> Timeline | None:
    points = [each for each in found if each]
    kinds = {point.kind for each in points for point in each}
    if kinds == {"week", "number"}:
        kinds = {"week" if max(p.value for each in points for p in each) <= 53 else "number"}
    is_dated = kinds <= set(DATED)
    if len(points) < len(axes) or not (is_dated or len(kinds) == 1):
        return None
    keys = [[point.value for point in each] for each in points]
    if any(a.is_listed and len(set(k)) < len(k) for a, k in zip(axes, keys, strict=True)):
        return None
    kind = max(kinds)
    grain = _grain(kind, keys) if is_dated else kind if kind in CIRCLES else None
    if is_dated and grain in _MONTHS_IN:
        keys = [[_step_of(day, grain) for day in each] for each in keys]
    listed = [each for axis, each in zip(axes, keys, strict=True) if axis.is_listed]
    if not is_dated:
        keys = _unrolled(axes[0], kind, keys, listed[0] if listed else None)
    names: dict[int, str] = {}
    for axis, each in zip(axes, keys, strict=True):
        names = dict(zip(each, axis.names, strict=True)) | names
    remarks = []
    covered = {k for axis, each in zip(axes, keys, strict=True) if axis.is_listed for k in each}
    if axes[0].is_listed:
        first, last = min(keys[0]), max(keys[0])
        names = {key: name for key, name in names.items() if first <= key <= last}
        remarks += ["periods put in calendar order"] * (keys[0] != sorted(keys[0]))
    elif not covered.issuperset(keys[0]):
        if is_dated and not grain:
            index = next(at for at, key in enumerate(keys[0]) if key not in covered)
            raise axes[0].error(
                index,
                f"dates such as {quoted(axes[0].names[index])} mark no regular periods; "
                "sum them with --bucket day, --bucket week or --bucket month",
            )
        names = _with_empty_periods(axes, keys, names, kind, grain)
    order = {key: place for place, key in enumerate(sorted(names))}
    indices = [[order.get(key, -1) for key in each] for each in keys]
    return Timeline([names[key] for key in order], indices, grain, tuple(remarks))


def _grain(kind: str, keys: list[list[int]]) -> str | None:
    days = {day for each in keys for day in each}
    if kind == "dated quarter":
        return "quarter" if all(date.fromordinal(d).day == 1 for d in days) else None
    is_monthly = all(
        any(all(date.fromordinal(day + shift).day == 1 for day in each) for shift in (0, 1))
        for each in keys
        if max(each) < date.max.toordinal()
    )
    if is_monthly and kind != "dated week":
        return "month"
    return "week" if len({day % 7 for day in days}) == 1 else None


def _unrolled(
    demand: Axis, kind: str, keys: list[list[int]], listed: list[int] | None
) -> list[list[int]]:
    """Values that rise through the turn of the year, which lies where no long gap does."""
    values = sorted({key for each in keys for key in each})
    shown = listed or list(dict.fromkeys(keys[0]))
    drops = sum(later < earlier for earlier, later in pairwise([*shown, shown[0]]))
    is_in_turn = drops <= 1
    circle = max(CIRCLES.get(kind, 0), values[-1])
    if kind == "number":
        turns = listed and is_in_turn and (values[0], values[-1]) in ((1, 12), (1, 52), (1, 53))
        start = shown[0] if turns else values[0]
    else:
        gaps = {b: b - a for a, b in pairwise([values[-1] - circle, *values])}
        starts = [value for value, gap in gaps.items() if 2 * gap > max(gaps.values())]
        if is_in_turn and shown[0] in starts:
            start = shown[0]
        elif len(starts) > 1 and kind == "month":
            raise demand.error(0, "nothing says which month is the first; add the year to each")
        else:
            start = values[0] if values[0] in starts else max(starts, key=gaps.__getitem__)
    return [[key + circle * (key < start) for key in each] for each in keys]


def _with_empty_periods(
    axes: Sequence[Axis], keys: list[list[int]], names: dict[int, str], kind: str, grain: str | None
) -> dict[int, str]:
    """A long table has no row for a period without demand, which still has capacity."""
    common = gcd(*(key - min(names) for key in names))
    if kind in DATED:
        stride = 7 if grain == "week" else 1
    else:
        stride = common if common >= 5 and kind in ("number", "day of year") else 1

    def name(key: int) -> str:
        if kind == "dated week":
            return "{}-W{:02}".format(*date.fromordinal(key).isocalendar())
        if kind in DATED:
            return _name_of(key, "day" if grain == "week" else grain or "day")
        if kind == "month":
            return MONTHS[(key - 1) % 12][:3].title()
        circle = 53 if kind == "week" and "53" in names.get(53, "") else CIRCLES.get(kind)
        number = (key - 1) % circle + 1 if circle else key
        if kind == "day of year":
            return f"{date.fromordinal(date(3, 12, 31).toordinal() + number):%d %b}"
        return re.sub(r"\d+", str(number), axes[0].names[0], count=1)

    return {key: names.get(key) or name(key) for key in _span(axes, keys, stride)}


def _by_name(axes: Sequence[Axis]) -> Timeline:
    """Labels that tell no time follow the table that lists them."""
    leader = next((axis for axis in axes if axis.is_listed), axes[0])
    remarks = []
    if not leader.is_listed:
        is_known = [bool(label_readings(name)) for name in leader.names]
        if len(is_known) > sum(is_known) >= len(is_known) / 2:
            index = is_known.index(False)
            raise leader.error(index, f"{quoted(leader.names[index])} is no date or period")
        remarks.append("periods taken in the order of their first rows")
    order = {name: place for place, name in enumerate(leader.names)}
    loose = {"".join(words_of(name)) or name: place for name, place in order.items()}
    indices = [
        [order.get(name, loose.get("".join(words_of(name)), -1)) for name in axis.names]
        for axis in axes
    ]
    if -1 in indices[0]:
        index = indices[0].index(-1)
        raise axes[0].error(
            index,
            f"{quoted(axes[0].names[index])} is not among the periods of {leader.sheet}, "
            f"such as {quoted(leader.names[0])}; spell them alike",
        )
    return Timeline(leader.names, indices, None, tuple(remarks), not leader.is_listed)
