"""Joining the series of a plant into an instance."""

from collections.abc import Sequence, Set
from pathlib import Path
from typing import Any

import numpy as np

from ..errors import InputError, NoPlantError, suggest
from ..model.arrays import Floats
from ..model.fields import FIELDS, PERIOD_FIELDS
from ..model.instance import Instance, Item
from ..reading import Reading
from .cells.notes import Notes, counted, some
from .cells.options import TableOptions
from .cells.refusals import ignore_flag
from .cells.series import Series
from .cells.sheet import Sheet, quoted, text_of
from .cells.switches import read_switch
from .formats.sources import name_of
from .joining.gathering import Gathered, gather
from .joining.netting import net, refuse_binding
from .joining.placement import Placement, remedy
from .language.meanings import meaning_of
from .language.vocabulary import (
    CHOICES,
    CYCLIC_ONLY,
    ITEM_FIELDS,
    LINE_NUMBERS,
    MAY_BE_IDLE,
    REQUIRED,
    SWITCHES,
)
from .language.words import wording_of, words_of
from .screening.suspects import leave_pack_sizes, refuse_lot_like


def read_plant(
    files: Sequence[Path], source: Path, options: TableOptions
) -> tuple[Instance, Reading]:
    """One instance from a file or from the files of the folder `source`, and how it was read."""
    notes = Notes()
    if foreign := [field for field in CYCLIC_ONLY if field in options.defaults]:
        raise InputError(f"--default: {foreign[0]!r} is a field of cyclic schedules only")
    found = gather(files, options, notes)
    instance = _Plant(found, source, options, notes).instance()
    given = {*found.fields, *found.settings, *options.defaults}
    notes.tell(f"read {source}: {describe(instance, given)}")
    return instance, notes.reading(_sources(found, options))


def _sources(found: Gathered, options: TableOptions) -> dict[str, str]:
    demand = found.fields["demand"]
    axes = {"item": found.items or demand.items, "period": demand.periods}
    places = {
        field: [_source(axis.sheet, axis.header if not axis.is_listed else "")]
        for field, axis in axes.items()
        if axis
    }
    for series in (*found.fields.values(), *found.settings.values(), *found.pack_sizes):
        if series.field not in MAY_BE_IDLE:
            places.setdefault(series.field, []).append(_source(series.sheet, series.name))
    for field, value in options.defaults.items():
        places.setdefault(field, []).append(f"the default {value} where the file has none")
    return {field: "; ".join(each) for field, each in places.items()}


def _source(sheet: Sheet, header: str) -> str:
    tab = [] if sheet.tab is None else [sheet.short_name]
    return ", ".join([sheet.path.name, *tab, *([quoted(header)] if header else [])])


def describe(instance: Instance, given: Set[str]) -> str:
    arrays, names = instance.arrays, instance.period_names
    items, periods = instance.shape
    work = arrays.unit_time / arrays.risk_or_certainty.yield_ @ arrays.demand.sum(axis=1)
    load = f"{work / arrays.capacity.sum():.0%} before setups" if arrays.capacity.any() else "-"
    used = set(instance.extension_fields)
    used |= {"overtime_limit"} if instance.overtime_limit is not None else set()
    used |= {"backlog_cost"} if arrays.risk_or_certainty.backlog_cost.any() else set()
    used |= given & {"demand_sd", "demand_cv", "yield", "service_level"}
    extras = f", with {', '.join(sorted(used))}" if used else ""
    return (
        f"{counted(items, 'item')}, {counted(periods, 'period')} ({names[0]} to {names[-1]}), "
        f"total demand {arrays.demand.sum():.10g}, load {load}{extras}"
    )


class _Plant:
    def __init__(self, found: Gathered, source: Path, options: TableOptions, notes: Notes) -> None:
        self.fields, self.settings = found.fields, found.settings
        self.source, self.options, self.notes = source, options, notes
        demand = self.fields.get("demand")
        if not demand or not demand.periods or not demand.items:
            raise self._lacks("demand by item and period", "")
        for field in REQUIRED:
            if field not in {*self.fields, *self.settings, *options.defaults}:
                raise self._lacks(field, f", or give {remedy(field)}")
        self.placed = Placement(found, source, options, notes)

    def _lacks(self, what: str, flag: str) -> InputError:
        unused = f"; not understood: {some(self.notes.unused)}" if self.notes.unused else ""
        if any(meaning_of(text) == ("production_rate", 0) for text in self.notes.unused):
            unused += " (steady rates are for `lotsmith schedule`)"
        kind = InputError if what == "capacity" else NoPlantError
        field = what.split()[0]
        hint = f'name its column with --column "HEADER={field}"'
        if field == "demand":
            hint = (
                'name the columns with --column "HEADER=item", "HEADER=period" and '
                '"HEADER=demand", or start from `lotsmith template`'
            )
        return kind(f"{self.source}: found no {what}{unused}; add it, {hint}{flag}")

    def instance(self) -> Instance:
        values = {
            field: grid for field in ITEM_FIELDS if (grid := self.placed.grid(field)) is not None
        }
        if (spread := values.pop("demand_cv", None)) is not None:
            stated = values.get("demand_sd", np.full((1, 1), np.nan))
            derived = np.nan_to_num(spread) * np.maximum(values["demand"], 0)
            values["demand_sd"] = np.where(np.isnan(stated), derived, stated)
        net(values, self.placed)
        refuse_binding(values, self.placed)
        if "unit_time" not in values:
            self._refuse_unknown_time()
            self.notes.remarks.append("no unit_time, so each unit takes 1 of capacity")
        if self.notes.unknown:
            demand = dict(zip(self.placed.items.names, values["demand"].tolist(), strict=True))
            refuse_lot_like(self.notes.unknown, demand)
        if idle := [
            self.placed.items.names[row] for row in np.flatnonzero(~values["demand"].any(axis=1))
        ]:
            self.notes.remarks.append(f"no demand for {some(map(quoted, idle), 3)}")
        columns = {field: _entries(field, grid) for field, grid in values.items()}
        items = [self._item(row, columns) for row in range(self.placed.shape[0])]
        line = {field: self.placed.per_period(field) for field in PERIOD_FIELDS}
        self._require_overtime_cost(line, items)
        if not self.placed.packs.uses_sizes:
            leave_pack_sizes(self.placed.packs.sizes, self.notes)
        fields = {
            "name": name_of(self.source),
            "periods": self.placed.timeline.names,
            **{field: values for field, values in line.items() if values is not None},
            **{field: True for field in SWITCHES if self._switch(field)},
            **{field: word for field in CHOICES if (word := self._choice(field))},
            **{field: n for field in LINE_NUMBERS if (n := self._number(field)) is not None},
        }
        return Instance.parse({**fields, "items": items}, self.source)

    def _refuse_unknown_time(self) -> None:
        """A capacity in hours needs a time per unit, which an unknown column may well give."""
        capacity = self.fields.get("capacity") or self.settings.get("capacity")
        if capacity and wording_of(capacity.header).has("clock") and self.notes.unknown:
            place, name, _ = self.notes.unknown[0]
            raise InputError(
                f"{place}: {quoted(capacity.name)} is a time, no column gives the time per unit, "
                f'and {quoted(name)} is not understood; give --column "{name}=unit_time", '
                f'--column "{name}=production_rate" or {ignore_flag(name)}'
            )

    def _require_overtime_cost(self, line: dict[str, Floats | None], items: list[Item]) -> None:
        needs = {
            "overtime_limit": line["overtime_limit"] is not None,
            "setup_time_cv": any(item.setup_time_cv and item.setup_time for item in items),
        }
        for field in (f for f, is_used in needs.items() if is_used):
            if line["overtime_cost"] is None:
                series = self.fields.get(field) or self.settings.get(field)
                raise InputError(
                    f"{series.place(0) if series else self.source}: the {field} needs an "
                    f"overtime_cost; add one, or give {remedy('overtime_cost')}"
                )

    def _switch(self, field: str) -> bool:
        if series := self._single_source(field):
            return read_switch(series)
        return bool(self.options.defaults.get(field))

    def _single_source(self, field: str) -> Series | None:
        """The cells of a field that has one value for the whole plant."""
        series = self.fields.get(field) or self.settings.get(field)
        if field in self.fields and field in self.settings:
            self.notes.unused.append(f"the {field} in {self.settings[field].sheet.short_name}")
        if series and field in self.options.defaults:
            self.notes.unused.append(f"the {field} given as a flag, as the file has its own")
        return series

    def _item(self, row: int, columns: dict[str, list[Any]]) -> Item:
        fields = {field: each[row] for field, each in columns.items() if each[row] is not None}
        try:
            return Item(name=self.placed.items.as_typed(row), **fields)
        except InputError as error:
            series = self.fields.get(error.field or "")
            if series and (own := self.placed.item_rows(series) == row).any():
                raise series.error(int(own.argmax()), error.cause) from None
            is_random = np.any(fields.get("demand_sd", 0)) or fields.get("yield", 1) < 1
            lacks_level = is_random and not error.field and "service_level" not in fields
            flag = f" ({remedy('service_level')})" if lacks_level else ""
            name = quoted(self.placed.items.names[row])
            raise self.placed.items.error(row, f"item {name}: {error}{flag}") from None

    def _choice(self, field: str) -> Any:
        series, choices = self._single_source(field), FIELDS[field].choices
        if not series:
            return self.options.defaults.get(field)
        stated = {
            "_".join(words_of(text_of(c))): at for at, c in enumerate(series.cells) if c != ""
        }
        for word, index in stated.items():
            if word not in choices or len(stated) > 1:
                cause = f"should name one {field} for all items; {suggest(word, choices)}"
                hint = ". For a level, call the column service_level" if field == "service" else ""
                raise series.error(index, cause + hint)
        return next(iter(stated), None)

    def _number(self, field: str) -> float | None:
        if (values := self.placed.per_period(field)) is None:
            return None
        if (values != values[0]).any():
            raise self.fields[field].error(0, f"varies by period, but {field} is a single number")
        return float(values[0])


def _entries(field: str, grid: Floats) -> list[Any]:
    """Each item's value as an instance holds it: None, one number, or one per period."""
    is_missing = np.isnan(np.fmax.reduce(grid, axis=1))
    grid = np.nan_to_num(grid)
    is_steady = (grid == grid[:, :1]).all(axis=1) & (field != "demand")
    return [
        None if missing else row[0] if steady else row
        for row, missing, steady in zip(grid.tolist(), is_missing, is_steady, strict=True)
    ]
