"""One field's cells, each with its item and period, whatever the shape of their table."""

import unicodedata
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...errors import InputError
from ...model.arrays import Flags
from .sheet import ERROR_VALUES, Cell, Sheet, explain_error_value, quoted, text_of

Indices = NDArray[np.intp]


@dataclass(frozen=True, eq=False)
class Axis:
    """The distinct items or periods of a table, in the order in which they first appear."""

    sheet: Sheet
    names: list[str]
    #: The row and column of each name's first cell.
    places: list[tuple[int, int]]
    #: Whether the table lists each once, as a header does, and so says which there are.
    is_listed: bool
    header: str = ""

    def as_typed(self, index: int) -> str:
        """A name with its own spacing, which another system may need to find it again."""
        cell = self.sheet.cell(*self.places[index])
        return unicodedata.normalize("NFC", cell) if isinstance(cell, str) else self.names[index]

    def error(self, index: int, cause: str) -> InputError:
        return self.sheet.error(*self.places[index], cause)


class Series(NamedTuple):
    field: str
    sheet: Sheet
    #: The header with its unit, or "" where the user has vouched for the column.
    header: str
    cells: list[Cell]
    rows: Indices
    columns: Indices
    items: Axis | None = None
    item_of: Indices | None = None
    periods: Axis | None = None
    period_of: Indices | None = None
    #: The header as the file has it.
    name: str = ""
    #: The titles and notes of its table.
    captions: tuple[str, ...] = ()
    #: The unit of each cell, where a column gives it.
    units: "Series | None" = None
    #: What has been delivered of each cell.
    less: "Series | None" = None
    #: Which cells are goods that come back, whatever their sign.
    is_return: Flags | None = None
    #: Whether the table says that its lines are still open.
    is_open: bool = False
    #: Whether the cells of one item add up, where they would otherwise have to agree.
    is_additive: bool = False
    #: Whether the cells are units per time, where the field is the time per unit.
    is_rate: bool = False

    @property
    def is_vouched(self) -> bool:
        """Whether the user has said what it holds, so that its numbers count as they are."""
        return bool(self.name) and not self.header

    def of_items(self, names: Collection[str]) -> "Series":
        """Only the cells of some items, in a series that has no periods."""
        assert self.items and self.item_of is not None
        kept = [at for at, name in enumerate(self.items.names) if name in names]
        at = np.flatnonzero(np.isin(self.item_of, kept))
        items = replace(
            self.items,
            names=[self.items.names[k] for k in kept],
            places=[self.items.places[k] for k in kept],
        )
        units = self.units and self.units._replace(cells=[self.units.cells[k] for k in at])
        cells = [self.cells[k] for k in at]
        return self._replace(
            cells=cells,
            rows=self.rows[at],
            columns=self.columns[at],
            items=items,
            item_of=np.searchsorted(kept, self.item_of[at]),
            units=units,
        )

    def error(self, index: int, cause: str) -> InputError:
        owners = [
            quoted(axis.names[of[index]])
            for axis, of in ((self.items, self.item_of), (self.periods, self.period_of))
            if axis and of is not None
        ]
        what = f"{self.field} of {' in '.join(owners)}" if owners else self.field
        return InputError(f"{self.place(index)} ({what}): {cause}")

    def place(self, index: int) -> str:
        return self.sheet.place(int(self.rows[index]), int(self.columns[index]))


def listed_axis(
    sheet: Sheet, kind: str, names: list[str], places: list[tuple[int, int]], header: str = ""
) -> Axis:
    axis, first = Axis(sheet, names, places, True, header), dict[str, int]()
    for index, name in enumerate(names):
        _require_name(axis, index, kind)
        if first.setdefault(name, index) != index:
            other = sheet.position(*places[first[name]])
            raise axis.error(
                index, f"the {kind} {quoted(name)} is a duplicate of {other}; keep one or rename it"
            )
    return axis


def repeating_axis(
    sheet: Sheet, kind: str, cells: Sequence[Cell], rows: list[int], column: int, header: str
) -> tuple[Axis, Indices]:
    """The names in a column of a long table, and which of them each row has."""
    first_rows = dict(zip(reversed(cells), reversed(rows), strict=True))
    axis, by_name, by_cell = Axis(sheet, [], [], False, header), dict[str, int](), {}
    for cell in dict.fromkeys(cells):
        name = text_of(cell)
        by_cell[cell] = by_name.setdefault(name, len(by_name))
        if len(by_name) > len(axis.names):
            axis.names.append(name)
            axis.places.append((first_rows[cell], column))
            _require_name(axis, -1, kind)
    return axis, np.fromiter(map(by_cell.__getitem__, cells), np.intp, len(cells))


def _require_name(axis: Axis, index: int, kind: str) -> None:
    if not axis.names[index]:
        raise axis.error(index, f"is empty, so its numbers belong to no {kind}; fill it in")
    if axis.names[index] in ERROR_VALUES:
        raise axis.error(index, explain_error_value(axis.names[index]))
