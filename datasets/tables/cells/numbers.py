"""Numbers as people write them: with either decimal mark, grouped, or with a currency."""

import math
import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from ...model.arrays import Floats
from ..language.vocabulary import LIMITS, SHARES
from .notes import Notes
from .series import Series
from .sheet import ERROR_VALUES, Cell, Sheet, explain_error_value, quoted, shows_percent

_CLOCK_TIME = re.compile(r"(\d+ days?, )?\d+:\d\d(:\d\d(\.\d+)?)?")
_CURRENCY = r"(?:[€$£¥₹]|R\$|EUR|USD|GBP|CHF|PLN|CZK|SEK|DKK|NOK|kr\.?|zł|Kč)"
_DECORATED = re.compile(rf"{_CURRENCY}? ?(.*?) ?(?:{_CURRENCY}|%)?", re.DOTALL)
#: Accountants write (80) for -80, and some systems write 80-.
_NEGATIVE = re.compile(r"\(([1-9][\d.,' ]*)\)|(\d[\d.,' ]*)-")
#: The fields in which a number below zero has a meaning.
_SIGNED = ("demand", "initial_inventory", "returns", "delivered")
#: What the accounting format shows for zero.
_DASHES = ("-", "–", "—")


def _grammar(mark: str, other: str) -> re.Pattern[str]:
    plain = rf"(?:\d+{mark}?\d*|{mark}\d+)(?:[eE][-+]?\d+)?"
    groups = rf"[1-9]\d{{0,2}}([{other} '])\d{{3}}(?:\1\d{{3}})*"
    lakhs = r"|[1-9]\d?(?:,\d\d)+,\d{3}" if other == "," else ""
    return re.compile(rf"[-+]?(?:{plain}|(?:{groups}{lakhs})(?:{mark}\d*)?)", re.ASCII)


_GRAMMARS = {"point": _grammar(r"\.", ","), "comma": _grammar(",", ".")}


@lru_cache(maxsize=65536)
def readings(cell: Cell) -> dict[str, float]:
    """A cell's value under each decimal mark that makes a number of it."""
    if not isinstance(cell, str) or (cell.isascii() and cell.isdigit()):
        return dict.fromkeys(_GRAMMARS, float(cell))
    text = unicodedata.normalize("NFKC", cell).replace("−", "-").replace("\u2019", "'")
    if negative := _NEGATIVE.fullmatch(text):
        text = f"-{negative[1] or negative[2]}"
    decorated = _DECORATED.fullmatch(text) if len(text) < 60 else None
    digits = decorated[1] if decorated else ""
    if digits in _DASHES:
        return dict.fromkeys(_GRAMMARS, 0.0)
    found = {}
    for mark, grammar in _GRAMMARS.items():
        if grammar.fullmatch(digits):
            plain = re.sub("[, ']" if mark == "point" else "[. ']", "", digits).replace(",", ".")
            found[mark] = shifted(float(plain)) if text.endswith("%") else float(plain)
    return found


def shifted(percentage: float) -> float:
    """A percentage as the very share that a person would have typed."""
    return float(f"{percentage / 100:.15g}")


def size_of(cell: Cell) -> float:
    """A cell's number whatever the decimal mark, for a rough look at it. 0 for text."""
    return max(readings(cell).values(), default=0.0)


def is_number(cell: Cell) -> bool:
    return bool(readings(cell))


class Numbers:
    """Reads series. Only the cells that are read as numbers have a say on the decimal mark."""

    def __init__(self, all_series: Sequence[Series], decimal: str | None, notes: Notes) -> None:
        self.decimal, self.notes = decimal, notes
        #: For each sheet and mark, a cell that no other mark can read.
        self.witnesses: dict[Sheet, dict[str, tuple[Series, Cell]]] = {}
        for series in all_series:
            marks = self.witnesses.setdefault(series.sheet, {})
            for cell in dict.fromkeys(series.cells):
                if len(found := readings(cell)) == 1:
                    marks.setdefault(next(iter(found)), (series, cell))

    def read(self, series: Series) -> Floats:
        """The values, with NaN for an empty cell."""
        self._require_one_mark(series.sheet)
        values = {cell: self._value(series, cell) for cell in dict.fromkeys(series.cells)}
        return np.fromiter(map(values.__getitem__, series.cells), np.float64, len(series.cells))

    def _require_one_mark(self, sheet: Sheet) -> None:
        if len(self.witnesses.setdefault(sheet, {})) > 1 and not self.decimal:
            (first, one), (series, other) = self.witnesses[sheet].values()
            raise series.error(
                series.cells.index(other),
                f"{quoted(other)} has another decimal mark than {quoted(one)} in "
                f"{first.place(first.cells.index(one))}; mend one, or if both are right give "
                "--decimal point or --decimal comma",
            )

    def _value(self, series: Series, cell: Cell) -> float:
        if cell == "":
            return math.nan
        found = readings(cell)
        if not found:
            cause = f"should be a number, got {quoted(cell)}"
            if cell in ERROR_VALUES:
                cause = explain_error_value(cell)
            elif _CLOCK_TIME.fullmatch(str(cell)):
                cause += (
                    "; write a time as a plain number in the header's unit, such as 90 minutes "
                    "or 1.5 hours for 1:30, in a cell formatted as a number"
                )
        elif cell in _DASHES and series.field in LIMITS:
            cause = f"{quoted(cell)} could be 0 or no limit; write 0, or empty the cell"
        elif shows_percent(cell) and series.field not in SHARES:
            shown = cell if isinstance(cell, str) else f"{100 * cell:g}%"
            cause = f"should be an amount, got the percentage {quoted(shown)}"
        elif (value := self._settled(series.sheet, str(cell), found)) is None:
            cause = (
                f"{quoted(cell)} could be {min(found.values()):g} or {max(found.values()):g}, and "
                "no other number settles it; give --decimal point or --decimal comma"
            )
        elif abs(value) <= 1e30 and (value >= 0 or series.field in _SIGNED):
            return value
        else:
            fault = "is too large" if abs(value) > 1e30 else "should not be negative"
            cause = f"{fault}, got {quoted(cell)}"
        raise series.error(series.cells.index(cell), cause)

    def _settled(self, sheet: Sheet, text: str, found: dict[str, float]) -> float | None:
        if len(set(found.values())) == 1:
            return next(iter(found.values()))
        return found[mark] if (mark := self._mark(sheet, text)) else None

    def _mark(self, sheet: Sheet, text: str) -> str | None:
        if self.decimal:
            return self.decimal
        if own := self.witnesses[sheet]:
            return next(iter(own))
        # The plant's other files are believed where they make 1.250 a whole number.
        marks = {
            mark
            for other, found in self.witnesses.items()
            if other.separator == sheet.separator
            for mark in found
        }
        whole = "comma" if "." in text else "point"
        if marks == {whole}:
            remark = f"a decimal {whole} taken from the other tables (else give --decimal)"
            self.notes.remarks.append(remark)
            return whole
        # Programs that separate by commas write decimal points, though hardly 1.200 for 1.2.
        if sheet.separator == "," and re.fullmatch(r"\d+\.\d\d[1-9]", text):
            self.notes.remarks.append("points taken as decimal marks (else give --decimal comma)")
            return "point"
        return None
