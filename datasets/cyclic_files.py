"""Reading cyclic instances, from JSON or from a table with a row for each item."""

import csv
import io
import re
from pathlib import Path

from .cyclic import CyclicInstance, CyclicItem
from .errors import InputError, suggest
from .files import PathLike, parse_json, read_text, unstamp

_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)
_COLUMNS = ["item", *list(CyclicItem.model_fields)[1:]]
_REQUIRED = [name for name, field in CyclicItem.model_fields.items() if field.is_required()]


def read_cyclic(path: PathLike) -> CyclicInstance:
    """Read a cyclic instance from a JSON or CSV file."""
    path = Path(path)
    text = read_text(path)
    if path.suffix.lower() == ".json" or text.lstrip().startswith(("{", "[")):
        fields = unstamp("cyclic-instance", parse_json(text, path), path)
    else:
        fields = {"items": _parse_table(text, path)}
    return CyclicInstance.parse({"name": path.stem, **fields}, path)


def _parse_table(text: str, path: Path) -> list[CyclicItem]:
    delimiter = max(",;\t", key=text.lstrip().partition("\n")[0].count)
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=True)
    try:
        rows = [
            (f"{path}, line {reader.line_num}", [cell.strip() for cell in row])
            for row in reader
            if "".join(row).strip()
        ]
    except csv.Error as error:
        raise InputError(f"{path}, line {reader.line_num}: invalid CSV: {error}") from None
    if not rows:
        raise InputError(f"{path}: the table is empty")
    header = _parse_header(*rows[0])
    if len(rows) == 1:
        raise InputError(f"{path}: has no items; add a row for each below the header")
    return [_parse_row(header, *row) for row in rows[1:]]


def _parse_header(place: str, cells: list[str]) -> list[str]:
    names = [re.sub(r"[\s-]+", "_", cell.lower()) for cell in cells]
    header = ["item" if name == "name" else name for name in names]
    for cell, name in zip(cells, header, strict=True):
        if name and name not in _COLUMNS:
            raise InputError(f"{place}: unknown column {cell!r}; {suggest(name, _COLUMNS)}")
        if name and header.count(name) > 1:
            raise InputError(f"{place}: the column {name!r} appears twice; remove one")
    if missing := [name for name in _REQUIRED if name not in header]:
        raise InputError(f"{place}: missing column {', '.join(missing)}; add it to the header")
    return header


def _parse_row(header: list[str], place: str, cells: list[str]) -> CyclicItem:
    fields: dict[str, str | float] = {}
    for number, cell in enumerate(cells):
        column = header[number] if number < len(header) else ""
        if not cell:
            continue
        if not column:
            raise InputError(f"{place}: {cell!r} stands in column {number + 1}, which has no name")
        if column == "item":
            if re.fullmatch(r"(grand |sub)?totals?:?|sum:?", cell, re.IGNORECASE):
                raise InputError(f"{place}: {cell!r} looks like a row of sums; remove or rename it")
            fields["name"] = cell
        elif _NUMBER.fullmatch(cell):
            fields[column] = float(cell)
        else:
            raise InputError(
                f"{place}, {column}: should be a plain number such as 1234.5, got {cell!r}"
            )
    return CyclicItem.parse(fields, f"{place} ({fields['name']!r})" if "name" in fields else place)
