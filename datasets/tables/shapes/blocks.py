"""A sheet that holds several tables, cut into one sheet for each."""

from dataclasses import replace
from itertools import pairwise

from ..cells.glossary import Glossary
from ..cells.numbers import is_number
from ..cells.sheet import Cell, Sheet, text_of
from ..language.labels import is_calendar_label
from ..language.roles import role_of
from ..language.vocabulary import ADDITIVE_FIELDS, ITEM_FIELDS, READ_FIELDS, UNMODELLED
from .headers import HEADER_SEARCH, KEYS


def blocks_of(sheet: Sheet, role: str | None, glossary: Glossary) -> list[tuple[Sheet, str | None]]:
    """Each table with what its title says that it holds. Every cell keeps its row and column."""
    if role == "settings" and (halves := _side_by_side(sheet, glossary)):
        return [(halves[0], role), (halves[1], None)]
    filled = sheet.filled_rows
    runs = [at for at, row in enumerate(filled) if at == 0 or row > filled[at - 1] + 1]
    if role == "settings":
        runs = list(range(len(filled)))
    headers, cuts = list[int](), {0: role}
    for start in runs:
        # A title may stand above the header.
        at = start + (len(_texts(sheet, filled[start])) == 1 and start + 1 < len(filled))
        row = filled[at]
        is_repeated = headers and sheet.rows[row] == sheet.rows[headers[-1]]
        if row in headers or not _is_header(sheet, row, glossary, role == "settings"):
            if role == "settings" and headers and _starts_settings(sheet, filled, start, glossary):
                cuts[filled[start]] = role
            continue
        title_at = start if at > start else start - 1
        titles = _texts(sheet, filled[title_at]) if title_at >= 0 else []
        titled = role_of(text_of(titles[0]))[0] if len(titles) == 1 else None
        if is_repeated and titled in (None, [*cuts.values()][-1]):
            continue
        if not headers and role != "settings" and titled and (not role or titled in UNMODELLED):
            cuts[0] = titled if titled in (*ADDITIVE_FIELDS, *UNMODELLED) else role
        if headers or role == "settings":
            cuts[filled[title_at if len(titles) == 1 else at]] = None if titled == role else titled
        headers.append(row)
    if len(cuts) == 1:
        return [(sheet, cuts[0])]
    bounds = pairwise([*sorted(cuts), len(sheet.rows)])
    parts = [(replace(sheet, rows=[*[()] * a, *sheet.rows[a:b]]), cuts[a]) for a, b in bounds]
    return [(part, role) for part, role in parts if part.filled_rows]


def _texts(sheet: Sheet, row: int) -> list[Cell]:
    return [cell for cell in sheet.rows[row] if cell != ""]


def _is_header(sheet: Sheet, row: int, glossary: Glossary, is_settings: bool) -> bool:
    cells = _texts(sheet, row)[:100]
    if len(cells) < 2 or row == sheet.filled_rows[-1] or is_number(cells[0]):
        return False
    fields = [glossary.field(cell) for cell in cells[:10] if not is_number(cell)]
    labels = sum(is_calendar_label(text_of(cell)) for cell in cells)
    has_values = labels > 1 or any(f in (*READ_FIELDS, *UNMODELLED) for f in fields)
    is_keyed = not set(fields).isdisjoint(KEYS)
    if is_settings and not is_keyed and len(cells) > 2 and row + 1 < len(sheet.rows):
        # The items may run across, above a row for each field.
        name, *values = _texts(sheet, row + 1) or [""]
        is_keyed = has_values = (
            glossary.field(name) in ITEM_FIELDS and sum(map(is_number, values)) > 1
        )
    return is_keyed and has_values and not any(map(is_number, cells))


def _starts_settings(sheet: Sheet, filled: list[int], at: int, glossary: Glossary) -> bool:
    cells = _texts(sheet, filled[at])
    is_apart = filled[at] > filled[at - 1] + 1
    return (
        is_apart and 1 < len(cells) < 4 and glossary.field(cells[0]) in (*READ_FIELDS, *UNMODELLED)
    )


def _side_by_side(sheet: Sheet, glossary: Glossary) -> tuple[Sheet, Sheet] | None:
    """Settings on the left, and beyond an empty column a table."""
    for row in sheet.filled_rows[:HEADER_SEARCH]:
        for at, cell in enumerate(sheet.rows[row][:20]):
            is_keyed = at > 2 and glossary.field(cell) in KEYS
            if is_keyed and not any(sheet.cells(sheet.filled_rows, at - 1)):
                left = [cells[:at] for cells in sheet.rows]
                right = [("",) * at + cells[at:] for cells in sheet.rows]
                return replace(sheet, rows=left), replace(sheet, rows=right)
    return None
