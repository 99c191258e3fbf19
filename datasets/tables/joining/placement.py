"""Placing each field's cells on the plant's items and periods."""

from pathlib import Path

import numpy as np

from ...errors import InputError
from ...model.arrays import Floats
from ...model.fields import PER_PERIOD_FIELDS, PERIOD_FIELDS
from ..cells.limits import NO_LIMIT, require_size
from ..cells.notes import Notes, counted, some
from ..cells.numbers import Numbers
from ..cells.options import TableOptions
from ..cells.refusals import ignore_flag, skip_flag
from ..cells.series import Axis, Indices, Series
from ..cells.sheet import quoted
from ..language.spelling import nearest_name
from ..language.vocabulary import CHOICES, LIMITS, REQUIRED, SWITCHES
from ..language.words import squashed
from .gathering import Gathered
from .packs import Packs
from .scales import scale_of
from .timeline import Timeline, build_timeline
from .units import in_header_unit, require_period_units, require_plain_units, time_factors

#: A gap in these is an oversight. In the others it means "none".
_WITHOUT_GAPS = (*REQUIRED, "unit_time")


def remedy(field: str) -> str:
    """The flag that supplies a field."""
    has_own_flag = field in ("capacity", "service_level")
    return f"--{field.replace('_', '-')} N" if has_own_flag else f"--default {field}=N"


class Placement:
    """The numbers of a plant that has a demand by item and period."""

    def __init__(self, found: Gathered, source: Path, options: TableOptions, notes: Notes) -> None:
        self.fields, self.settings = found.fields, found.settings
        self.options, self.notes = options, notes
        demand = self.fields["demand"]
        assert demand.items
        self.items = found.items or demand.items
        self.rows = {name: row for row, name in enumerate(self.items.names)}
        self.rows_in_any_case: dict[str, list[int]] = {}
        for name, row in self.rows.items():
            self.rows_in_any_case.setdefault(name.casefold(), []).append(row)
        self.axes = list(
            dict.fromkeys(s.periods for s in (demand, *self.fields.values()) if s.periods)
        )
        self.timeline = self._from_first_capacity(build_timeline(self.axes, options))
        self.shape = len(self.rows), len(self.timeline.names)
        require_size(source, *self.shape)
        notes.remarks += self.timeline.remarks
        every = {**self.settings, **self.fields}
        require_plain_units(every)
        require_period_units(every, self.timeline.grain)
        self.factors, self.every = time_factors(every, notes), every
        numeric = [
            s
            for s in (*self.fields.values(), *self.settings.values())
            if s.field not in (*CHOICES, *SWITCHES)
        ]
        self.numbers = Numbers(numeric, options.decimal, notes)
        self.packs = Packs(found, self.item_rows, self.numbers.read, notes)

    def _from_first_capacity(self, timeline: Timeline) -> Timeline:
        """Open lines that were due before the first period with a capacity are past due."""
        capacity, demand = self.fields.get("capacity"), self.fields["demand"]
        has_default = "capacity" in (*self.settings, *self.options.defaults)
        if not capacity or not capacity.periods or not demand.is_open or has_default:
            return timeline
        first = min(timeline.indices[self.axes.index(capacity.periods)])
        if first <= 0:
            return timeline
        name = quoted(timeline.names[first])
        self.notes.conversions.append(f"open lines due before {name} added to its demand")
        lowest = [0, *[-1] * len(self.axes)]
        indices = [
            [max(at - first, low) for at in each]
            for each, low in zip(timeline.indices, lowest, strict=False)
        ]
        return timeline._replace(names=timeline.names[first:], indices=indices)

    def _read(self, series: Series) -> Floats:
        values = in_header_unit(series, self.numbers.read(series))
        if series.less:
            done = np.nan_to_num(self.numbers.read(series.less))
            values = np.where(values < 0, values, np.maximum(values - done, 0))
        if series.is_return is not None:
            values = np.where(series.is_return, -np.abs(values), values)
        if series.field == "demand" and (count := int((values < 0).sum())):
            self.notes.conversions.append(f"{counted(count, 'return')} subtracted from the demand")
        values = np.abs(values) if series.field == "returns" else values
        values = values * scale_of(series, self.every, self.notes)
        if series.is_rate:
            if (values == 0).any():
                raise series.error(
                    int(np.argmax(values == 0)), "is a rate of 0; give a positive one"
                )
            values = 1 / values
            self.notes.conversions.append(f"unit_time taken as 1 divided by {quoted(series.name)}")
        return values * self.packs.factors(series) * self.factors.get(series.field, 1.0)

    def grid(self, field: str) -> Floats | None:
        """Items × periods, or × 1 for values that do not vary. NaN is a value left out."""
        series = self.fields.get(field)
        grid = self._placed(series) if series else np.full((self.shape[0], 1), np.nan)
        grid = self._completed(field, grid)
        if field == "demand":
            return np.nan_to_num(grid)
        if not series and np.isnan(grid).all():
            return None
        if series and field in _WITHOUT_GAPS and np.isnan(grid).any():
            raise self._gap(series, *np.argwhere(np.isnan(grid))[0])
        gaps = np.isnan(grid) & ~np.isnan(grid).all(axis=1, keepdims=True)
        if series and field == "backlog_cost" and gaps.any():  # as 0, lateness would be free
            raise self._gap(series, *np.argwhere(gaps)[0])
        if field in LIMITS and np.isnan(grid).any():
            self.notes.remarks.append(f"no {field} where none is given")
            return np.where(gaps, NO_LIMIT, grid)
        return grid

    def _completed(self, field: str, grid: Floats) -> Floats:
        gaps = np.isnan(grid)
        if setting := self.settings.get(field):
            if not gaps.any():
                self._overrule(setting, grid)
            grid, gaps = np.where(gaps, self._read(setting)[0], grid), np.zeros_like(gaps)
        if field not in self.options.defaults:
            return grid
        if not gaps.any():
            self.notes.unused.append(f"the {field} given as a flag, as the file has its own")
        return np.where(gaps, self.options.defaults[field], grid)

    def _overrule(self, setting: Series, grid: Floats) -> None:
        """A single value gives way to a full table, unless the two may be different things."""
        table = self.fields[setting.field]
        names = {squashed(name) for name in (table.name, setting.name, table.sheet.name)}
        is_named_alike = names <= {squashed(setting.field)} or not table.periods
        if not is_named_alike and not np.isclose(grid, self._read(setting)[0]).any():
            raise InputError(
                f"{setting.place(0)}: {quoted(setting.name)} and {table.sheet.short_name} give "
                f"different values for the {setting.field}; leave one out, with "
                f"{ignore_flag(setting.name)} or {skip_flag(table.sheet)}"
            )
        self.notes.unused.append(f"the {setting.field} in {setting.sheet.short_name}")

    def _gap(self, series: Series, row: int, period: int) -> InputError:
        cause = f"fill it in, or give {remedy(series.field)}"
        is_meant = np.ones(len(series.cells), dtype=bool)
        is_lines = series.field in PERIOD_FIELDS
        if not is_lines:
            is_meant &= self.item_rows(series) == row
        if series.periods and (is_lines or series.periods.is_listed):
            is_meant &= self.periods_of(series) == period
        is_meant &= np.array([cell == "" for cell in series.cells])
        if is_meant.any():
            return series.error(int(is_meant.argmax()), f"is empty; {cause}")
        owner = [] if is_lines else [f"item {quoted(self.items.names[row])}"]
        owner += [f"period {quoted(self.timeline.names[period])}"] * bool(series.periods)
        return InputError(
            f"{series.sheet}: has no {series.field} for {' in '.join(owner)}; {cause}"
        )

    def item_rows(self, series: Series) -> Indices:
        assert series.items and series.item_of is not None
        rows = [self._row_of(series.items, index) for index in range(len(series.items.names))]
        return np.array(rows, np.intp)[series.item_of]

    def _row_of(self, axis: Axis, index: int) -> int:
        name = axis.names[index]
        if name in self.rows:
            return self.rows[name]
        if len(alike := self.rows_in_any_case.get(name.casefold(), [])) != 1:
            raise axis.error(
                index,
                f"the item {quoted(name)} is not among the items of {self.items.sheet}; "
                f"the nearest is {quoted(nearest_name(name, self.items.names))}",
            )
        self.notes.remarks.append("items matched whatever their letter case")
        return alike[0]

    def periods_of(self, series: Series) -> Indices:
        assert series.periods and series.period_of is not None
        indices = np.array(self.timeline.indices[self.axes.index(series.periods)], np.intp)
        return indices[series.period_of]

    def _placed(self, series: Series) -> Floats:
        values, rows = self._read(series), self.item_rows(series)
        if series.is_additive:
            return _summed(values, rows, self.shape[0])[:, None]
        if series.field == "past_due":  # a long table repeats it, or has 0 on an item's other rows
            values[values == 0] = np.nan
        if not series.periods:
            return _agreed(series, values, rows, self.shape[0])[:, None]
        periods = self.periods_of(series)
        values[periods < 0] = np.nan
        slots = rows * self.shape[1] + np.maximum(periods, 0)
        size = self.shape[0] * self.shape[1]
        if series.field == "demand":
            self._check_lines(series, series.periods, slots)
            return _summed(values, slots, size).reshape(self.shape)
        if series.field == "returns":
            return _summed(values, slots, size).reshape(self.shape)
        if series.field == "demand_sd":  # of independent lines
            return np.sqrt(_summed(values * values, slots, size)).reshape(self.shape)
        if series.field not in (*PER_PERIOD_FIELDS, "demand_cv", "max_stock"):
            return _agreed(series, values, rows, self.shape[0])[:, None]
        grid = _agreed(series, values, slots, size).reshape(self.shape)
        # A long table repeats a cost on the rows that it has, and has none for idle periods.
        low, high = np.fmin.reduce(grid, axis=1), np.fmax.reduce(grid, axis=1)
        is_steady = (low == high) & (not series.periods.is_listed)
        is_filled = np.repeat(is_steady[:, None], self.shape[1], axis=1)
        if series.field in LIMITS:  # a table of limits lists the periods that have one
            is_filled &= series.periods is self.axes[0]
            is_filled.flat[slots[np.isnan(values) & (periods >= 0)]] = False
        return np.where(is_filled, low[:, None], grid)

    def _check_lines(self, series: Series, axis: Axis, slots: Indices) -> None:
        if axis.is_listed:
            return
        if self.options.bucket:
            lines = counted(len(slots), "line")
            self.notes.conversions.append(f"{lines} summed by {self.options.bucket}")
        elif repeats := len(slots) - len(np.unique(slots)):
            lines = counted(repeats, "line")
            self.notes.conversions.append(
                f"{lines} added to an earlier one for the same item and period"
            )
        if self.timeline.is_by_first_rows:
            by_item = np.argsort(slots // self.shape[1], kind="stable")
            if (back := np.flatnonzero(np.diff(slots[by_item]) < 0)).size:
                raise series.error(
                    int(by_item[back[0] + 1]),
                    "the rows disagree on the order of the periods; number the periods, or list "
                    "them in a capacity table",
                )

    def per_period(self, field: str) -> Floats | None:
        """One of the line's own fields, or None where nothing gives it."""
        series = self.fields.get(field)
        values = self._completed(field, self._placed_line(series) if series else np.full(1, np.nan))
        gaps = np.isnan(values)
        if series and gaps.any() and field not in LIMITS:
            raise self._gap(series, 0, int(gaps.argmax()))
        if gaps.all():
            return None
        if gaps.any():
            names = [quoted(self.timeline.names[at]) for at in np.flatnonzero(gaps)]
            limited = field.removesuffix("_limit")
            self.notes.remarks.append(f"{limited} has no limit in {some(names, 3)}")
        return np.broadcast_to(np.where(gaps, NO_LIMIT, values), self.shape[1])

    def _placed_line(self, series: Series) -> Floats:
        values, count = self._read(series), self.shape[1] if series.periods else 1
        periods = self.periods_of(series) if series.periods else np.zeros(len(values), np.intp)
        is_inside = periods >= 0
        values[~is_inside] = np.nan
        if series.periods and not series.items and not is_inside.all():
            outside = [quoted(series.periods.names[at]) for at in np.flatnonzero(~is_inside)]
            self.notes.unused.append(f"the {series.field} of {some(outside, 2)}")
        if series.items or series.field == "overtime_cost":  # repeated, not added up
            return _agreed(series, values, periods, count)
        sums = _summed(values, periods, count)
        is_doubtful = is_inside & np.isnan(values) & ~np.isnan(sums[periods])
        if series.field in LIMITS and is_doubtful.any():
            cause = "is empty, which would lift the limit of its whole period; write 0 for none"
            raise series.error(int(is_doubtful.argmax()), cause)
        return sums


def _summed(values: Floats, slots: Indices, size: int) -> Floats:
    is_given = ~np.isnan(values)
    totals = np.bincount(slots[is_given], values[is_given], size)
    return np.where(np.bincount(slots[is_given], minlength=size) > 0, totals, np.nan)


def _agreed(series: Series, values: Floats, slots: Indices, size: int) -> Floats:
    """The one value that the cells of each slot give."""
    given = np.flatnonzero(~np.isnan(values))
    taken, firsts = np.unique(slots[given], return_index=True)
    result = np.full(size, np.nan)
    result[taken] = values[given[firsts]]
    if (clashes := given[values[given] != result[slots[given]]]).size:
        first = given[slots[given] == slots[clashes[0]]][0]
        raise series.error(
            int(clashes[0]),
            f"is {values[clashes[0]]:g}, but {values[first]:g} in {series.place(first)}; "
            "make them agree",
        )
    return result
