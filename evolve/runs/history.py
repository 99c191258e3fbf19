"""history.csv: a row per generation, appended so that its cost does not grow with the run."""

import csv
import io
import os
from collections.abc import Sequence
from pathlib import Path

from ...datasets import InputError
from ...datasets.errors import WriteError
from ...datasets.files import read_text, write_text
from ...datasets.folders import PathInFolder

Row = dict[str, float]


def read_history(path: PathInFolder) -> list[Row]:
    """The whole rows. A last line without its end is being written, or was cut by a crash."""
    if not path.exists() or not Path(path).stat().st_size:
        return []
    text = read_text(path)
    lines = csv.reader(io.StringIO(text[: text.rfind("\n") + 1]))
    try:
        names = [name.strip() for name in next(lines, ["generation", "seconds"])]
        if names[:2] != ["generation", "seconds"]:
            raise ValueError
        return [dict(zip(names, map(_number, cells), strict=True)) for cells in lines if any(cells)]
    except (ValueError, csv.Error):
        raise InputError(
            f"{path}, line {lines.line_num}: is not as lotsmith wrote it; mend the line, or move "
            "the file away to go on without the history"
        ) from None


def write_history(path: PathInFolder, rows: Sequence[Row]) -> None:
    write_text(path, _line(list(rows[0])) + "".join(_line(list(row.values())) for row in rows))


def append_history(path: PathInFolder, row: Row) -> None:
    if row["generation"] == 0 or not path.exists():
        return write_history(path, [row])
    try:
        with Path(path).open("a", encoding="utf-8", newline="\n") as stream:
            stream.write(_line(list(row.values())))
            stream.flush()
            os.fsync(stream.fileno())
    except OSError as error:
        raise WriteError(f"{path}: cannot be written: {error.strerror}") from None


def _line(cells: Sequence[object]) -> str:
    return ",".join(map(str, cells)) + "\n"


def _number(cell: str) -> float:
    return int(cell) if cell.isdigit() else float(cell)
