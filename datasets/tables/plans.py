"""A plan as a table of items and periods, under the instance's own names.

Setups follow from the lots and the carry-overs, so that they keep up with a planner's edits.
"""

import re
from collections.abc import Sequence
from itertools import zip_longest
from pathlib import Path

import numpy as np

from ..errors import InputError
from ..model.arrays import Flags
from ..model.instance import Instance
from ..model.plan import Plan
from .cells.notes import Notes, some
from .cells.numbers import Numbers, is_number
from .cells.options import TableOptions
from .cells.series import Axis, Series
from .cells.sheet import Cell, Sheet, quoted, text_of
from .formats.sources import READING_MARK, READING_SHEET, read_sheets
from .formats.writing import Tab, Value, guarded
from .language.labels import Point, label_readings
from .language.meanings import is_summary
from .language.spelling import nearest_name
from .language.words import words_of
from .shapes.headers import HEADER_SEARCH

PLAN_SHEET = "Plan"
#: The rows that name items: one that enters the period set up, and one set up for nothing.
CARRIED, SPARE = "(carried in)", "(spare setup)"
#: A spreadsheet program keeps no more in a cell.
_LONGEST_ACCOUNT = 32_000
_LABELS = {"carriedin": CARRIED, "carryover": CARRIED, "sparesetup": SPARE}


def _needed_setups(has_lot: Flags, carried: Flags) -> Flags:
    setups = has_lot & ~carried
    setups[:, :-1] |= carried[:, 1:]
    return setups


def _naming_rows(label: str, marks: Flags, names: Sequence[str]) -> list[list[Value]]:
    named = ([names[row] for row in np.flatnonzero(period).tolist()] for period in marks.T)
    return [[label, *row] for row in zip_longest(*named)]


def plan_tab(instance: Instance, plan: Plan) -> Tab:
    if plan.array.shape != instance.shape:
        raise InputError("lots: the plan has other numbers of items and periods than the instance")
    named = zip(instance.item_names, plan.lots, strict=True)
    rows: list[list[Value]] = [[name, *lots] for name, lots in named]
    names, carried = instance.item_names, plan.carry_over_array
    spare = plan.setup_array & ~_needed_setups(plan.array > 0, carried)
    blank: list[list[Value]] = [[CARRIED, *[None] * instance.shape[1]]] * instance.carry_over
    marks = (_naming_rows(CARRIED, carried, names) or blank) + _naming_rows(SPARE, spare, names)
    if marks and (taken := {CARRIED, SPARE}.intersection(names)):
        raise InputError(f"item {min(taken)!r}: a table keeps that name for itself; write .json")
    rows += marks
    return Tab(PLAN_SHEET, [["item", *instance.period_names], *rows], marks_positive=True)


def reading_tabs(plan: Plan) -> list[Tab]:
    """The sheet that says how the plan's input was read, if the plan knows."""
    facts = plan.reading.facts() if plan.reading else []
    return [Tab(READING_SHEET, [("how the input was read", "detail"), *facts])] * bool(facts)


def text_rows(instance: Instance, plan: Plan) -> list[Sequence[Value]]:
    """A plan for CSV. The account of its input is one more header, so each row stays as it is."""
    header, *rows = plan_tab(instance, plan).rows
    if not plan.reading or set(plan.reading.sources) <= {"instance"}:
        return [header, *rows]
    facts = "; ".join(f"({kind}) {text}" for kind, text in plan.reading.facts())
    return [[*header, f"{READING_MARK} {' '.join(facts.split())}"[:_LONGEST_ACCOUNT]], *rows]


class _Names:
    """Finds names again after a spreadsheet program has had its way with them."""

    def __init__(self, names: Sequence[str], kind: str) -> None:
        self.names, self.kind = list(names), kind
        self.exact = {text_of(guarded(name)): at for at, name in enumerate(names)}
        self.exact |= {text_of(name): at for at, name in enumerate(names)}
        self.loose: dict[str | Point, set[int]] = {}
        for at, name in enumerate(names):
            for key in self._keys(text_of(name)):
                self.loose.setdefault(key, set()).add(at)

    def _keys(self, text: str) -> list[str | Point]:
        """007 is saved as 7, and a date in the local spelling."""
        points = label_readings(text).values() if self.kind == "period" else ()
        dates = [point for point in points if point.kind != "number"]
        return [re.sub(r"^0+(?=\d+$)", "", text.casefold()), *dates]

    def candidates(self, cell: Cell) -> set[int]:
        if (text := text_of(cell)) in self.exact:
            return {self.exact[text]}
        return set().union(*(self.loose.get(key, ()) for key in self._keys(text)))

    def count(self, cells: Sequence[Cell]) -> int:
        return len(set().union(*(self.candidates(cell) for cell in cells if cell != "")))

    def stranger(self, sheet: Sheet, row: int, column: int) -> InputError:
        cell = sheet.cell(row, column)
        nearest = quoted(nearest_name(text_of(cell), self.names))
        cause = f"{quoted(cell)} is no {self.kind} of the instance; the nearest is {nearest}"
        return sheet.error(row, column, cause)

    def locate(self, sheet: Sheet, places: dict[tuple[int, int], bool], notes: Notes) -> Axis:
        """Where each name stands. `places` says of each cell whether it has numbers."""
        found: dict[int, tuple[int, int]] = {}
        for place, has_numbers in places.items():
            cell = sheet.cell(*place)
            matches = self.candidates(cell)
            if len(matches) > 1:  # 01/02 and 02/01 may both be periods, and stand in their order
                matches = {min(matches - found.keys() or matches)}
            if matches and (at := matches.pop()) not in found:
                found[at] = place
            elif is_summary(text_of(cell)) or not has_numbers:
                notes.unused += [quoted(cell)] * (cell != "")
            elif self.candidates(cell):
                raise sheet.error(*place, f"the {self.kind} {quoted(cell)} appears twice")
            else:
                raise self.stranger(sheet, *place)
        if missing := [quoted(name) for at, name in enumerate(self.names) if at not in found]:
            raise InputError(f"{sheet}: lacks the {self.kind} {some(missing, 3)}; add it, with 0s")
        return Axis(sheet, self.names, [found[at] for at in sorted(found)], True)


def read_plan_table(path: Path, instance: Instance, options: TableOptions) -> Plan:
    notes = Notes()
    sheets = read_sheets(path, options.replace(sheets=()), Notes())
    sheets = [sheet for sheet in sheets if sheet.filled_rows]
    named = [sheet for sheet in sheets if (sheet.tab or "").casefold() == PLAN_SHEET.casefold()]
    if len(named or sheets) != 1:
        raise InputError(f"{path}: should have a sheet named {PLAN_SHEET!r} that holds the lots")
    items, periods = _Names(instance.item_names, "item"), _Names(instance.period_names, "period")
    sheet, header, key = _oriented((named or sheets)[0], items, periods)
    labels = {row: _label(sheet.cell(row, key), items) for row in sheet.filled_rows if row > header}
    rows = [row for row, label in labels.items() if not label]
    columns = [column for column in range(max(map(len, sheet.rows))) if column != key]
    columns = [c for c in columns if not text_of(sheet.cell(header, c)).startswith(READING_MARK)]
    across = {(header, c): _has_lots(sheet.cells(rows, c)) for c in columns}
    period_axis = periods.locate(sheet, across, notes)
    places = [column for _, column in period_axis.places]
    down = {(row, key): _has_lots([sheet.cell(row, c) for c in places]) for row in rows}
    item_axis = items.locate(sheet, down, notes)
    rows = [row for row, _ in item_axis.places]
    item_of, period_of = np.indices(instance.shape).reshape(2, -1)
    cells = [sheet.cell(row, column) for row in rows for column in places]
    positions = np.array(rows)[item_of], np.array(places)[period_of]
    series = Series("lot", sheet, "", cells, *positions, item_axis, item_of, period_axis, period_of)
    lots = Numbers([series], options.decimal, notes).read(series)
    notes.warn(f"{path}:")
    plan = Plan(name=instance.name, lots=np.nan_to_num(lots).reshape(instance.shape))
    carried, spare = (
        _marks(sheet, [row for row in labels if labels[row] == label], places, items)
        for label in (CARRIED, SPARE)
    )
    if not (instance.carry_over or carried.any() or spare.any()):
        return plan
    return plan.replace(setups=_needed_setups(plan.array > 0, carried) | spare, carry_over=carried)


def _label(cell: Cell, items: _Names) -> str | None:
    return None if text_of(cell) in items.exact else _LABELS.get("".join(words_of(text_of(cell))))


def _marks(sheet: Sheet, rows: list[int], columns: list[int], items: _Names) -> Flags:
    """Items × periods, from rows that name an item under each period."""
    marks = np.zeros((len(items.names), len(columns)), dtype=bool)
    for row in rows:
        for period, column in enumerate(columns):
            cell = sheet.cell(row, column)
            if len(matches := items.candidates(cell)) == 1:
                marks[matches.pop(), period] = True
            elif cell not in ("", "-"):
                raise items.stranger(sheet, row, column)
    return marks


def _has_lots(cells: list[Cell]) -> bool:
    return any(is_number(cell) and cell != "-" for cell in cells)


def _oriented(sheet: Sheet, items: _Names, periods: _Names) -> tuple[Sheet, int, int]:
    """The sheet with items as rows, its header's row, and the column of the items."""

    def fit(view: Sheet) -> tuple[int, Sheet, int, int]:
        rows = view.filled_rows
        header = max(rows[:HEADER_SEARCH], key=lambda row: periods.count(view.rows[row]))
        below = [row for row in rows if row > header]
        titles = view.rows[header]
        others = [at for at, title in enumerate(titles) if not periods.candidates(title)]
        key = max([0, *others[:10]], key=lambda column: items.count(view.cells(below, column)))
        found = periods.count(titles[:key] + titles[key + 1 :]) * items.count(
            view.cells(below, key)
        )
        return found, view, header, key

    best = fit(sheet)
    if best[0] < len(items.names) * len(periods.names):
        best = max(best, fit(sheet.flipped(0)), key=lambda each: each[0])
    if not best[0]:
        raise InputError(
            f"{sheet}: is no plan of this instance; it should have a row for each item, such as "
            f"{quoted(items.names[0])}, and a column for each period, such as "
            f"{quoted(periods.names[0])}"
        )
    return best[1:]
