"""Boxes, pallets, tonnes and the like, brought into each item's own unit."""

import math
import re
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...errors import InputError
from ...model.arrays import Floats
from ..cells.notes import Notes, some
from ..cells.refusals import ignore_flag
from ..cells.series import Indices, Series
from ..cells.sheet import quoted, text_of
from ..language.scale_words import scales_in
from ..language.vocabulary import PER_UNIT, QUANTITIES
from ..language.words import squashed, wording_of
from .gathering import Gathered

#: Measures that convert without a pack size: each one's kind, and its size in that kind.
_MEASURES = {
    word: (kind, size)
    for words, kind, size in (
        ("g gram", "mass", 1e-3),
        ("kg kilo kilogram", "mass", 1),
        ("t to ton tonne tonnen tonelada", "mass", 1e3),
        ("ml", "volume", 1e-3),
        ("l lt ltr litre liter litro litri", "volume", 1),
        ("hl", "volume", 100),
        ("m3", "volume", 1e3),
        ("pair paar", "piece", 2),
        ("dozen doz dz dutzend docena douzaine", "piece", 12),
    )
    for word in words.split()
}
_PACKS = ("box", "pack", "pallet")


class Unit(NamedTuple):
    #: A piece, a kind of pack or of measure, "unit" for whatever the item is counted in, or a word.
    kind: str
    size: float = 1.0
    word: str = ""


def unit_in(text: str, *, is_cell: bool = False) -> Unit | None:
    """The unit that a text names. Any word in a cell of units is one."""
    found: list[Unit] = []
    for word, sense in wording_of(text).words:
        singular = word if word in _MEASURES else word.removesuffix("s")
        if singular in _MEASURES and (sense == "measure" or is_cell):
            found.append(Unit(*_MEASURES[singular], word))
        elif is_cell and word == "ca":  # in a header it is a turnover
            found.append(Unit("box", 1.0, word))
        elif sense in (*_PACKS, "piece", "unit", "container", "measure"):
            kind = {"container": "piece", "measure": singular}.get(sense, sense)
            found.append(Unit(kind, 1.0, word))
    # In "Unit time per case" the last one counts.
    unit = next((u for u in reversed(found) if u.kind != "unit"), found[0] if found else None)
    if not is_cell or not text:
        return unit
    scale = math.prod(each.factor for each in scales_in(text))
    unit = unit or Unit("piece" if scale != 1 else squashed(text), 1.0, squashed(text))
    if count := re.search(r"\d+", text) if scale == 1 and unit.kind in _PACKS else None:
        return Unit("piece", float(count[0]), text)  # "box of 12"
    return unit._replace(size=unit.size * scale)


def _sides(header: str) -> tuple[str, str]:
    """What stands before "per" in a header, and what after it."""
    above, *below = re.split(
        r"/|\b(?:per|pro|je|por|par|in a)\b", header.replace("_", " "), maxsplit=1, flags=re.I
    )
    return above, "".join(below)


def _stated_unit(series: Series) -> Unit | None:
    if series.is_vouched:
        return None
    above, below = _sides(series.header)
    if series.field in PER_UNIT:
        return unit_in(above if series.is_rate else below)
    titles = (
        match[1] or match[2]
        for text in series.captions
        for match in re.finditer(r"[(\[](.*?)[)\]]|\b(?:in|en) (\w+ ?\w*)", text)
        if not wording_of(text).has("cost per")
    )
    return next(filter(None, map(unit_in, [above, *titles])), None)


class Packs:
    """Converts between the units of one plant's tables."""

    def __init__(
        self,
        found: Gathered,
        item_rows: Callable[[Series], Indices],
        read: Callable[[Series], Floats],
        notes: Notes,
    ) -> None:
        self.sizes, self.item_rows, self.read, self.notes = found.pack_sizes, item_rows, read, notes
        self.tables: dict[tuple[int, bool], dict[int, list[tuple[float, int]]]] = {}
        every = {**found.settings, **found.fields}
        per_unit = [u for f in PER_UNIT if f in every and (u := _stated_unit(every[f]))]
        #: The unit that the costs and times are for, where their headers say so.
        self.priced = next(
            (u for u in per_unit if u.kind != "unit"), per_unit[0] if per_unit else None
        )
        self.uses_sizes = False
        self.own: dict[int, Unit | None] = {}
        if (base := found.base_units) and base.items:
            units = (unit_in(text_of(cell), is_cell=True) for cell in base.cells)
            self.own = dict(zip(item_rows(base).tolist(), units, strict=True))
        #: For an item with no stated unit, the first that any of its quantities has.
        self.first: dict[int, Unit] = {}

    def factors(self, series: Series) -> Floats | float:
        """What brings each cell of a series into the unit of its item."""
        stated = _stated_unit(series) if series.field in (*QUANTITIES, *PER_UNIT) else None
        cells = series.units.cells if series.units and series.field in QUANTITIES else None
        if not series.items or not (stated or cells):
            return 1.0
        rows = self.item_rows(series).tolist()
        own_sizes = [
            s for s in self.sizes if s.sheet is series.sheet and np.array_equal(s.rows, series.rows)
        ]
        keys = list(
            zip(rows, cells or [""] * len(rows), *(s.cells for s in own_sizes), strict=True)
        )
        factors: dict[tuple[object, ...], float] = {}
        for at, key in enumerate(keys):
            if key not in factors and series.cells[at] != "":
                unit = unit_in(text_of(key[1]), is_cell=True) or stated
                factors[key] = self._factor(series, at, key[0], unit) if unit else 1.0
        if any(factor != 1 for factor in factors.values()):
            by = quoted(series.units.name) if cells and series.units else "its stated unit"
            sizes = some((quoted(size.name) for size in self.sizes), 3)
            self.notes.conversions.append(
                f"{series.field} converted to each item's own unit, by {by}"
                + (f" and {sizes}" if sizes else "")
            )
        result = np.array([factors.get(key, 1.0) for key in keys])
        return 1 / result if series.field in PER_UNIT else result

    def _factor(self, series: Series, at: int, row: int, unit: Unit) -> float:
        base = self.own.get(row) or self.priced
        if unit.kind == "unit" and (base or not series.units):
            return unit.size
        # Where the lines say so, a "unit" is a piece, and so differs from a pack beside it.
        unit = unit._replace(kind="piece") if unit.kind == "unit" else unit
        source = self._reduced(unit, row, series, at)
        if not base or base.kind == "unit":
            if source.kind != unit.kind:
                if not base and not series.units and not any(s.is_vouched for s in self.sizes):
                    raise self._unsettled(series, at, unit)
                return source.size
            base = self.first.setdefault(
                row, unit._replace(size=1.0) if unit.kind == "piece" else unit
            )
        target = self._reduced(base, row, series, at)
        if source.kind == target.kind:
            return source.size / target.size
        name = quoted(series.units.name) if series.units else quoted(series.name)
        raise series.error(
            at,
            f"is in {unit.word.upper()!r} by {name}, but the item is counted in "
            f"{base.word.upper()!r}, and no pack size converts them; add a column such as "
            f'"Pieces per box" to the items, or take the numbers as they are with '
            + (
                ignore_flag(series.units.name)
                if series.units
                else f'--column "{series.name}={series.field}"'
            ),
        )

    def _unsettled(self, series: Series, at: int, unit: Unit) -> InputError:
        name = self.sizes[0].name
        return series.error(
            at,
            f"is in {unit.word!r}, and nothing says whether costs and times are for one of those "
            f'or for one piece; for a piece give --column "{name}=pack_size", and otherwise '
            f"{ignore_flag(name)}",
        )

    def _reduced(self, unit: Unit, row: int, series: Series, at: int) -> Unit:
        """A pack as what it holds, as far as the pack sizes go: a pallet as boxes, then pieces."""
        for _ in _PACKS:
            if unit.kind in ("piece", "mass", "volume", "unit"):
                break
            offers = [
                (fit, inner, size)
                for place, sizes in enumerate(self.sizes)
                for size, index in self._entries(place, row, series, at)
                for fit, inner in [_fit(unit, sizes, index)]
                if fit
            ]
            best = [offer for offer in offers if offer[0] == max(o[0] for o in offers)]
            if len({(inner.kind, size) for _, inner, size in best}) != 1:
                break
            _, inner, size = best[0]
            self.uses_sizes = True
            kind = "piece" if inner.kind == "unit" else inner.kind
            unit = Unit(kind, unit.size * size * inner.size, inner.word)
        return unit

    def _entries(self, place: int, row: int, series: Series, at: int) -> list[tuple[float, int]]:
        """An item's sizes in one column of pack sizes, each with the index of its cell."""
        sizes = self.sizes[place]
        is_on_line = sizes.sheet is series.sheet and len(sizes.rows) == len(series.rows)
        if (place, is_on_line) not in self.tables:
            table = self.tables[place, is_on_line] = {}
            rows = self.item_rows(sizes).tolist()
            for index, size in enumerate(self.read(sizes).tolist()):
                if size > 0:
                    table.setdefault(index if is_on_line else rows[index], []).append((size, index))
        return self.tables[place, is_on_line].get(at if is_on_line else row, [])


def _fit(unit: Unit, sizes: Series, index: int) -> tuple[int, Unit]:
    """How well a column of pack sizes fits a unit, from 0 for not at all, and what it counts."""
    above, below = _sides(sizes.name)
    inner = (unit_in(above) if below else None) or Unit("piece")
    outer = unit_in(below or above, is_cell=bool(below))
    beside = unit_in(text_of(sizes.units.cells[index]), is_cell=True) if sizes.units else None
    is_general = not outer or outer.kind in ("unit", "uom") or outer.word == "pack"
    if is_general and beside and beside.kind not in ("piece", "unit", "mass", "volume"):
        outer, is_general = beside, False
    if outer and outer.word.removesuffix("s") == unit.word.removesuffix("s"):
        return 3, inner
    if outer and (
        outer.kind == unit.kind or (len(unit.word) > 2 and outer.word.startswith(unit.word))
    ):
        return 2, inner
    return int(is_general and unit.kind in ("box", "pack")), inner
