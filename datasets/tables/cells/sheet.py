"""A grid of cells that can say where each of them stands."""

import unicodedata
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import zip_longest
from pathlib import Path

from ...errors import InputError

#: Trimmed text, or a number that a workbook stored as one. An empty cell is "".
Cell = str | float
#: What stands in for a formula whose result the workbook does not hold.
UNCALCULATED = "#UNCALCULATED!"
ERROR_VALUES = frozenset(
    (UNCALCULATED, "#N/A", "#REF!", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!", "#SPILL!")
)


class Percentage(float):
    """A number that its workbook shows as a percentage, such as 0.2 as 20%."""


def shows_percent(cell: Cell) -> bool:
    return cell.endswith("%") if isinstance(cell, str) else isinstance(cell, Percentage)


def text_of(cell: Cell) -> str:
    """A cell as a name: equal for all spellings that look the same."""
    if not isinstance(cell, str):
        return f"{cell:.15g}"
    if not cell.isascii():
        cell = unicodedata.normalize("NFC", cell).replace("\u200b", "").replace("\ufeff", "")
    return " ".join(cell.split())


def quoted(cell: Cell) -> str:
    text = text_of(cell)
    return repr(text if len(text) <= 60 else f"{text[:57]}...")


def explain_error_value(cell: Cell) -> str:
    if cell == UNCALCULATED:
        return (
            "is a formula that was never calculated, so it has no stored value; "
            "open the file in a spreadsheet program and save it"
        )
    return f"holds the error {cell}; mend its formula"


def column_letters(index: int) -> str:
    before, last = divmod(index, 26)
    return (column_letters(before - 1) if before else "") + chr(ord("A") + last)


@dataclass(frozen=True, eq=False)
class Sheet:
    path: Path
    #: None for a text file.
    tab: str | None
    #: Tuples, which the garbage collector need not walk again and again as a large file loads.
    rows: list[tuple[Cell, ...]]
    #: None for a workbook.
    separator: str | None = None
    #: Whether rows and columns have changed places since the file was read.
    is_flipped: bool = False
    #: Whether its workbook bears the stamp of a plan.
    is_of_plan: bool = False

    def __str__(self) -> str:
        return str(self.path) if self.tab is None else f"{self.path}, sheet {self.tab!r}"

    @property
    def name(self) -> str:
        return self.tab or self.path.stem

    @property
    def short_name(self) -> str:
        return self.path.name if self.tab is None else f"sheet {self.tab!r}"

    @cached_property
    def filled_rows(self) -> list[int]:
        return [row for row, cells in enumerate(self.rows) if cells.count("") < len(cells)]

    def cell(self, row: int, column: int) -> Cell:
        cells = self.rows[row]
        return cells[column] if column < len(cells) else ""

    def cells(self, rows: list[int], column: int) -> list[Cell]:
        return [c[column] if column < len(c) else "" for c in map(self.rows.__getitem__, rows)]

    def position(self, row: int, column: int) -> str:
        row, column = (column, row) if self.is_flipped else (row, column)
        return f"row {row + 1}, column {column_letters(column)}"

    def place(self, row: int, column: int) -> str:
        return f"{self}, {self.position(row, column)}"

    def error(self, row: int, column: int, cause: str) -> InputError:
        return InputError(f"{self.place(row, column)}: {cause}")

    def flipped(self, header: int) -> "Sheet":
        """Columns as rows, without what stands above the header."""
        rows = list(zip_longest(*[()] * header, *self.rows[header:], fillvalue=""))
        return replace(self, rows=rows, is_flipped=not self.is_flipped)
