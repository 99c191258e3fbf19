"""From a plant's files to one series for each field."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from ..errors import InputError, NoPlantError
from .ambiguities import settled
from .headers import HEADER_SEARCH, Context, Glossary, UnreadFieldError
from .layouts import read_series
from .notes import Notes
from .options import TableOptions
from .series import Axis, Series
from .sheet import Sheet
from .sources import is_table, plant_tables, read_sheets
from .vocabulary import REQUIRED, role_of


class Gathered(NamedTuple):
    fields: dict[str, Series]
    #: Single values from outside the tables, for the cells that those leave empty.
    settings: dict[str, Series]
    #: The table that says which items there are.
    items: Axis | None


class NamedSheet(NamedTuple):
    sheet: Sheet
    role: str | None
    is_exact: bool


def gather(files: Sequence[Path], options: TableOptions, notes: Notes) -> Gathered:
    sheets, glossary = named_sheets(files, options, notes), Glossary(options)
    has_demand = any(named.role == "demand" for named in sheets)
    offers: list[tuple[int, Series]] = []
    items: Axis | None = None
    failures: dict[Sheet, InputError] = {}
    for sheet, role, is_exact in sorted(sheets, key=lambda n: (n.role != "items", not n.is_exact)):
        own = Notes()
        try:
            known = frozenset(items.names if items else ())
            found = read_series(sheet, Context(role, known, has_demand, glossary, own))
        except InputError as error:
            if role or not has_demand or isinstance(error, UnreadFieldError):
                raise
            found, own.unused, failures[sheet] = [], [sheet.short_name], error
        notes.unused += own.unused
        notes.remarks += own.remarks
        for series in map(settled, found):
            is_home = role == series.field or (role == "items" and not series.periods)
            if any(cell != "" for cell in series.cells) or series.field == "demand":
                offers.append((is_home * (1 + is_exact), series))
            if not items and (role == "items" or series.field in ("setup_cost", "holding_cost")):
                items = series.items
    # A faulty sheet may be passed over, unless it is where a missing field should come from.
    missing = set(REQUIRED) - {series.field for _, series in offers} - set(options.defaults)
    for sheet, failure in failures.items():
        if any(_names(sheet, field, glossary) for field in missing):
            raise failure
    notes.unused += [
        f'--column "{header}", as no header is so named' for header in glossary.unmet.values()
    ]
    in_tables = [offer for offer in offers if offer[1].items or offer[1].periods]
    outside = [offer for offer in offers if not (offer[1].items or offer[1].periods)]
    return Gathered(_best(in_tables, notes), _best(outside, notes), items)


def _names(sheet: Sheet, field: str, glossary: Glossary) -> bool:
    rows = (sheet.rows[row] for row in sheet.filled_rows[:HEADER_SEARCH])
    return any(glossary.field(cell) == field for row in rows for cell in row[:100])


def _refuse_plan(sheets: list[Sheet], glossary: Glossary) -> None:
    """The stamp alone is not enough, as a plan's workbook may have been reused for a plant."""
    if sheets[0].is_of_plan and not any(
        role_of(sheet.tab or "")[0] == "demand" or _names(sheet, "setup_cost", glossary)
        for sheet in sheets
    ):
        raise NoPlantError(
            f"{sheets[0].path}: is a plan, not an instance; give the plant's file, "
            "and to check a plan, `lotsmith check PLANT PLAN` in that order"
        )


def named_sheets(files: Sequence[Path], options: TableOptions, notes: Notes) -> list[NamedSheet]:
    named, tables = [], plant_tables(files)
    notes.unused += [file.name for file in files if is_table(file) and file not in tables]
    for file in tables:
        role = role_of(file.stem) if len(tables) > 1 else (None, False)
        sheets = [sheet for sheet in read_sheets(file, options, notes) if sheet.filled_rows]
        if not sheets:
            raise InputError(f"{file}: the file is empty")
        if len(tables) == 1:
            _refuse_plan(sheets, Glossary(options))
        for sheet in sheets:
            own = role_of(sheet.tab or "") if len(sheets) > 1 else (None, False)
            named.append(NamedSheet(sheet, *(own if own[0] else role)))
    return [each for each in named if each.role != "help"]


def _best(offers: list[tuple[int, Series]], notes: Notes) -> dict[str, Series]:
    """Of two sources for a field, the one whose sheet is named for it."""
    best: dict[str, tuple[int, Series]] = {}
    for rank, series in sorted(offers, key=lambda offer: -offer[0]):
        top, other = best.setdefault(series.field, (rank, series))
        if other is not series and top == rank:
            is_tab = series.sheet.tab and series.sheet is not other.sheet
            raise InputError(
                f"{series.place(0)}: gives the {series.field} again, after {other.place(0)}; "
                + ("name the sheets to read with --sheet" if is_tab else "keep one of them")
            )
        if other is not series:
            notes.unused.append(f"the {series.field} in {series.sheet.short_name}")
    return {field: series for field, (_, series) in best.items()}
