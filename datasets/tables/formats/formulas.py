"""Formulas whose results a workbook does not hold, or holds only as a placeholder."""

import ast
import io
import operator
import re
import zipfile
from collections.abc import Callable
from typing import Any

from openpyxl import load_workbook
from openpyxl.utils.cell import range_boundaries

from ..cells.sheet import UNCALCULATED, Sheet

_WITHOUT_VALUE = re.compile(rb"(?:</f>|<f [^<>]*/>)\s*(?:<v\s*/>|<v></v>)?\s*</c>")
_STORED = re.compile(rb"(?:</f>|<f [^<>]*/>)\s*<v>([^<]+)</v>")
#: A program that writes formulas and cannot calculate them stores 0 and asks for this.
_ASKS_TO_CALCULATE = re.compile(
    rb'fullCalcOnLoad="(1|true)"|calcMode="manual"|calcCompleted="(0|f)'
)
_CELL = r"\$?[A-Z]{1,3}\$?\d+"
_OPERATORS: dict[type, Callable[[float, float], float]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
}
_LONGEST_FORMULA, _LARGEST_SUM = 200, 5000


def mark_uncalculated(raw: bytes, archive: zipfile.ZipFile, sheets: list[Sheet]) -> None:
    """Mark the formulas that were never calculated, which would otherwise count as zero."""
    has_gaps, stored = False, set[bytes]()
    for name in (name for name in archive.namelist() if "worksheets/" in name):
        if b"<f" in (part := archive.read(name)):
            has_gaps |= bool(_WITHOUT_VALUE.search(part))
            stored.update(_STORED.findall(part))
    zeros = {b"0", b"0.0"}
    books = (name for name in archive.namelist() if name.endswith("workbook.xml"))
    is_pending = any(_ASKS_TO_CALCULATE.search(archive.read(name)) for name in books)
    doubts_zeros = bool(stored & zeros) and (is_pending or stored <= zeros)
    if not has_gaps and not doubts_zeros:
        return
    formulas, values = (
        load_workbook(io.BytesIO(raw), read_only=True, data_only=only, keep_links=False)
        for only in (False, True)
    )
    for sheet in sheets:
        tabs = formulas[sheet.tab], values[sheet.tab]
        for tab in tabs:
            tab.reset_dimensions()
        placeholders: dict[tuple[int, int], str] = {}
        results = 0
        for row, (written, kept) in enumerate(zip(*tabs, strict=True)):
            for column, (formula, result) in enumerate(zip(written, kept, strict=True)):
                # A formula that gave empty text has the type of text.
                if formula.data_type != "f" or result.data_type != "n":
                    continue
                if result.value is None:
                    _mark(sheet, row, column)
                elif result.value == 0 and doubts_zeros:
                    placeholders[row, column] = str(formula.value)
                else:
                    results += 1
        for (row, column), text in placeholders.items():
            value = _calculated(text, sheet)
            if value or (value is None and is_pending and not results):
                _mark(sheet, row, column)


def _mark(sheet: Sheet, row: int, column: int) -> None:
    cells = sheet.rows[row]
    sheet.rows[row] = (*cells[:column], UNCALCULATED, *cells[column + 1 :])


def _calculated(formula: str, sheet: Sheet) -> float | None:
    """The value of plain arithmetic and sums, which tells a true zero. None for anything else."""

    def total(match: re.Match[str]) -> str:
        left, top, right, bottom = range_boundaries((match[1] or match[2]).replace("$", ""))
        if (right - left + 1) * (bottom - top + 1) > _LARGEST_SUM:
            raise ValueError(formula)
        cells = (cell for row in sheet.rows[top - 1 : bottom] for cell in row[left - 1 : right])
        return f"({sum(float(cell or 0) for cell in cells)!r})"

    def value(node: Any) -> float:
        if isinstance(node, ast.BinOp):
            return _OPERATORS[type(node.op)](value(node.left), value(node.right))
        return float(ast.literal_eval(node))

    if len(formula) > _LONGEST_FORMULA:
        return None
    try:
        text = re.sub(rf"SUM\(({_CELL}:{_CELL})\)|({_CELL})", total, formula.lstrip("=+"))
        return round(value(ast.parse(text, mode="eval").body), 9)
    except (ValueError, SyntaxError, KeyError, TypeError, ArithmeticError):
        return None
