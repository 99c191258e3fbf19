"""Which files are tables, which folders are plants, and their sheets."""

import re
import zipfile
import zlib
from collections.abc import Sequence
from pathlib import Path

from ...errors import InputError
from ...files import reading
from ..cells.limits import MOST_FILE_BYTES, require_within
from ..cells.notes import Notes
from ..cells.options import TableOptions
from ..cells.sheet import Sheet
from ..language.roles import is_own_plan, role_of
from .text_files import read_text_table

TEXT_SUFFIXES = (".csv", ".tsv", ".tab")
TABLE_SUFFIXES = (*TEXT_SUFFIXES, ".xlsx", ".xlsm")
FOREIGN_SUFFIXES = (".xls", ".xlsb", ".ods", ".numbers")
#: Where a saved plan says how its input was read: a workbook's sheet, or a header's last cell.
READING_SHEET, READING_MARK = "Input", "(how the input was read)"
_LONGEST_HEADER = 200_000
_MAIN_ROLES = {"items", "demand", "capacity"}
_ZIP, _OLD_OFFICE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def is_table(path: Path) -> bool:
    """By its name, or for .txt, which Trigeiro's files share, by words and separators."""
    suffix = path.suffix.lower()
    if suffix != ".txt" or not path.is_file():
        return suffix in (*TABLE_SUFFIXES, *FOREIGN_SUFFIXES)
    try:
        with path.open("rb") as stream:
            start = stream.read(4000).replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    except OSError:
        return False
    first_line = b"".join(start.splitlines()[:1])
    is_other_format = start.startswith((b"{", b"[")) or b"".join(first_line.split()).isdigit()
    return not is_other_format and any(separator in start for separator in b"\t;,")


def name_of(source: Path) -> str:
    return source.resolve().name if source.is_dir() else source.stem


def visible_files(folder: Path) -> list[Path]:
    """Without hidden files, and the locks that Excel keeps beside an open workbook."""
    with reading(folder):
        found = sorted(folder.iterdir(), key=lambda file: file.name)
    return [f for f in found if not f.name.lower().startswith((".", "~$", "readme", "licen"))]


def are_one_plant(files: Sequence[Path], *, is_strict: bool = False) -> bool:
    """Whether files are the tables of one plant, and not a plant each."""
    roles = [role_of(file.stem) for file in files if is_table(file)]
    present = {role for role, _ in roles} & _MAIN_ROLES
    is_named = ("demand", True) in roles or ("items", True) in roles
    # Without a table of items, "high demand" and "low capacity" are two scenarios.
    if len(present) > 1 and (is_named or "items" in present):
        return True
    return is_named and len(roles) == len(files) and not is_strict


def plant_tables(files: Sequence[Path]) -> list[Path]:
    """Every table but the plans that were saved among them."""
    tables = [file for file in files if is_table(file)]
    roles = {file: role_of(file.stem)[0] for file in tables}
    is_complete = {"items", "demand"} <= set(roles.values())
    return [
        file
        for file in tables
        if len(tables) == 1 or not _is_plan(file, is_complete and not roles[file])
    ]


def _is_plan(file: Path, is_spare: bool) -> bool:
    """By lotsmith's own mark, or for a file that no plant needs, by its layout or its stamp."""
    try:
        if file.suffix.lower() != ".xlsx":
            with file.open("rb") as stream:
                line = stream.readline(_LONGEST_HEADER).decode("utf-8-sig", "replace")
            header = [cell.strip('"\r\n') for cell in re.split("[,;\t]", line)]
            return READING_MARK in line or (is_spare and is_own_plan(file.stem, header))
        with zipfile.ZipFile(file) as book, book.open("docProps/custom.xml") as stamp:
            return is_spare and b"lotsmith-plan" in stamp.read(_LONGEST_HEADER)
    except (OSError, KeyError, zipfile.BadZipFile, zlib.error):
        return False


def read_sheets(path: Path, options: TableOptions, notes: Notes) -> list[Sheet]:
    with reading(path):
        size = path.stat().st_size
        require_within(path, size, MOST_FILE_BYTES, "bytes", "export fewer rows or columns")
        with path.open("rb") as stream:
            raw = stream.read(MOST_FILE_BYTES)
    if path.suffix.lower() in FOREIGN_SUFFIXES or raw.startswith(_OLD_OFFICE):
        raise InputError(
            f"{path}: is in a format that is not read, or has a password; save it as .xlsx or .csv"
        )
    if raw.startswith(_ZIP) or (raw and path.suffix.lower() in (".xlsx", ".xlsm")):
        from .workbooks import read_workbook

        return read_workbook(path, raw, options.sheets, notes)
    return [read_text_table(path, raw, options.encoding, notes)]
