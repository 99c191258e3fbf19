"""The sheets of a plant's files, each with what its name says that it holds."""

from collections.abc import Collection, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from ...errors import InputError, NoPlantError
from ..cells.glossary import Glossary
from ..cells.notes import Doubt, Notes
from ..cells.options import TableOptions
from ..cells.refusals import UnreadFieldError, skip_flag
from ..cells.series import Series
from ..cells.sheet import Cell, Sheet, quoted, text_of
from ..formats.sources import READING_SHEET, is_table, plant_tables, read_sheets
from ..language.roles import is_aside, is_own_plan, is_production_plan, role_of
from ..language.vocabulary import READ_FIELDS, UNMODELLED
from ..language.words import wording_of
from ..screening.leftovers import has_amounts, refuse_scale_notes
from ..shapes.headers import HEADER_SEARCH


class NamedSheet(NamedTuple):
    sheet: Sheet
    role: str | None
    is_exact: bool


def named_sheets(files: Sequence[Path], options: TableOptions, notes: Notes) -> list[NamedSheet]:
    named, tables = [], plant_tables(files)
    skipped = {name.strip().casefold(): name for name in options.skip}
    met = set[str]()

    def is_skipped(label: str, *names: str) -> bool:
        matches = skipped.keys() & {name.strip().casefold() for name in names}
        met.update(matches)
        notes.unused += [f"{label} (--skip)"] * bool(matches)
        return bool(matches)

    notes.unused += [f"{f.name} (a plan)" for f in files if is_table(f) and f not in tables]
    for file in (file for file in tables if not is_skipped(file.name, file.name, file.stem)):
        role = role_of(file.stem) if len(tables) > 1 else (None, False)
        own_notes = Notes()
        try:
            sheets = [sheet for sheet in read_sheets(file, options, own_notes) if sheet.filled_rows]
            if not sheets:
                raise InputError(f"{file}: the file is empty")
        except InputError as error:
            if role[0] or len(tables) == 1:
                raise
            if file.stat().st_size and not is_aside(file.stem):
                raise InputError(f'{error}, or give --skip "{file.name}"') from None
            notes.unused.append(file.name)
            continue
        notes.add(own_notes)
        notes.doubts += [
            _hidden(file, tab)
            for tab in own_notes.hidden
            if _matters(tab) and not is_skipped(tab, tab)
        ]
        if len(tables) == 1:
            _refuse_plan(sheets, Glossary(options))
        for sheet in sheets:
            own = role_of(sheet.tab or "") if len(sheets) > 1 else (None, False)
            is_account = sheet.is_of_plan and sheet.tab == READING_SHEET
            if not is_account and not (sheet.tab and is_skipped(sheet.short_name, sheet.tab)):
                named.append(NamedSheet(sheet, *(own if own[0] else role)))
    notes.unused += [
        f'--skip "{skipped[key]}", as nothing is so named' for key in skipped if key not in met
    ]
    for each in (each for each in named if each.role == "help"):
        refuse_scale_notes(each.sheet, Glossary(options))
    return [each for each in named if each.role != "help"]


def _matters(tab: str) -> bool:
    return role_of(tab)[0] in (*READ_FIELDS, *UNMODELLED) and not is_aside(tab)


def _hidden(file: Path, tab: str) -> Doubt:
    error = InputError(
        f"{file}: the hidden sheet {tab!r} could change the plan; to use it, name every sheet to "
        f'read with --sheet, and otherwise give --skip "{tab}"'
    )
    return Doubt(error, unless=role_of(tab)[0])


def top_cells(sheet: Sheet) -> Iterator[Cell]:
    """The cells among which a header must be."""
    rows = (sheet.rows[row] for row in sheet.filled_rows[:HEADER_SEARCH])
    return (cell for row in rows for cell in row[:100] if cell != "")


def names_field(sheet: Sheet, field: str, glossary: Glossary) -> bool:
    return any(glossary.field(cell) == field for cell in top_cells(sheet))


def refuse_unread_plans(sheets: list[NamedSheet], read: Collection[Series]) -> None:
    """Lots that somebody else has planned may be on their way, and then they are supply."""
    sources = {series.sheet.short_name for series in read}
    items = {name for series in read if series.items for name in series.items.names}
    for sheet in (each.sheet for each in sheets if each.sheet.short_name not in sources):
        is_alone = sum(each.sheet.path == sheet.path for each in sheets) == 1
        name = sheet.path.stem if is_alone and not is_production_plan(sheet.name) else sheet.name
        if not is_production_plan(name) or wording_of(name).has("past report"):
            continue
        header = [text_of(cell) for cell in sheet.rows[sheet.filled_rows[0]]]
        is_own = is_own_plan(name, header) or (sheet.is_of_plan and sheet.tab == "Plan")
        cells = list(top_cells(sheet))
        if not is_own and has_amounts(cells) and not items.isdisjoint(map(text_of, cells)):
            raise UnreadFieldError(
                f"{sheet}: {quoted(name)} is no plan that lotsmith saved, and may give supply "
                f"that arrives, which lotsmith cannot plan with yet; to plan without it, give "
                f"{skip_flag(sheet)}"
            )


def _refuse_plan(sheets: list[Sheet], glossary: Glossary) -> None:
    """The stamp alone is not enough, as a plan's workbook may have been reused for a plant."""
    own = [sheet for sheet in sheets if sheet.tab not in ("By item", "Summary", READING_SHEET)]
    if sheets[0].is_of_plan and not any(
        role_of(sheet.tab or "")[0] == "demand" or names_field(sheet, "setup_cost", glossary)
        for sheet in own
    ):
        raise NoPlantError(
            f"{sheets[0].path}: is a plan, not an instance; give the plant's file, "
            "and to check a plan, `lotsmith check PLANT PLAN` in that order"
        )
