"""XLSX workbooks, as the values that they store."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from openpyxl import load_workbook
from openpyxl.utils.escape import unescape

from ...errors import InputError
from ...files import require_known_version
from ..cells.limits import MOST_CELLS, MOST_UNPACKED_BYTES, require_within
from ..cells.notes import Notes, some
from ..cells.sheet import Cell, Percentage, Sheet
from .formulas import mark_uncalculated

#: In a number format, a percent sign that is quoted or escaped does not scale the value.
_LITERAL = re.compile(r'"[^"]*"|[\\_*].')


def read_workbook(path: Path, raw: bytes, wanted: tuple[str, ...], notes: Notes) -> list[Sheet]:
    """The sheets that are wanted, or else all that are visible."""
    try:
        with zipfile.ZipFile(io.BytesIO(raw)) as archive, warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which are not read
            size = sum(part.file_size for part in archive.infolist())
            remedy = "copy the plant's tables into a new workbook"
            require_within(path, size, MOST_UNPACKED_BYTES, "bytes when unpacked", remedy)
            sheets = list(_sheets(path, raw, wanted, notes))
            mark_uncalculated(raw, archive, sheets)
            return sheets
    except InputError:
        raise
    except Exception as error:  # a damaged package fails in zip, zlib, XML or openpyxl's own ways
        raise InputError(
            f"{path}: is damaged, or not an XLSX workbook ({error}); save it again as .xlsx"
        ) from None


def _sheets(path: Path, raw: bytes, wanted: tuple[str, ...], notes: Notes) -> Iterator[Sheet]:
    book = load_workbook(io.BytesIO(raw), read_only=True, data_only=True, keep_links=False)
    properties = {each.name: each.value for each in book.custom_doc_props}
    _refuse_newer(path, properties)
    tabs = {tab.title.strip().casefold(): tab for tab in book.worksheets}
    chosen = {name.strip().casefold(): name for name in wanted}
    for key, name in chosen.items():
        if key not in tabs:
            present = some(map(repr, book.sheetnames), 20)
            raise InputError(f"{path}: has no sheet {name!r}; its sheets are {present}")
    cells = 0
    for key, tab in tabs.items():
        if key not in chosen and (chosen or tab.sheet_state != "visible"):
            notes.unused += [] if chosen else [f"hidden sheet {tab.title!r}"]
            notes.hidden += [] if chosen else [tab.title]
            continue
        tab.reset_dimensions()  # many programs state them wrongly
        rows = []
        for row in tab.iter_rows():
            cells += len(row) or 1
            require_within(path, cells, MOST_CELLS, "cells or more", "delete what is not needed")
            rows.append(tuple(map(_value, row)))
        yield Sheet(path, tab.title, rows, is_of_plan=properties.get("format") == "lotsmith-plan")


def _refuse_newer(path: Path, properties: dict[str, Any]) -> None:
    """Any of lotsmith's workbooks may be reused for another purpose, so only the version counts."""
    kind, version = str(properties.get("format")), properties.get("version")
    if kind.startswith("lotsmith-") and isinstance(version, int | float):
        require_known_version(kind.removeprefix("lotsmith-"), int(version), path)


def _value(cell: Any) -> Cell:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, str):
        return str(unescape(value) if "_x" in value else value).strip()
    shown = cell.number_format
    if "%" in shown and type(value) in (int, float) and "%" in _LITERAL.sub("", shown):
        return Percentage(value)
    if type(value) is int:
        if shown.startswith("00") and not shown.strip("0"):  # a code such as 007
            return str(value).zfill(len(shown))
        return float(value) if abs(value) < 1e15 else str(value)
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ", "seconds").removesuffix(" 00:00:00")
    return value if isinstance(value, float) else str(value)
