"""The folder in which a run of any kind keeps its settings, history and checkpoint."""

import csv
import io
import platform
import tomllib
from collections.abc import Mapping
from importlib.metadata import version
from pathlib import Path
from typing import Any

import tomli_w

from ..datasets import InputError
from ..datasets.files import PathLike, read_text, stamp, unstamp, write_document, write_text

Row = dict[str, float]


class RunFolder:
    def __init__(self, path: PathLike) -> None:
        self.path = Path(path)
        self.config = self.path / "config.toml"
        self.history = self.path / "history.csv"
        self.checkpoint = self.path / "checkpoint.json"

    def require_unused(self) -> None:
        if self.path.exists() and (not self.path.is_dir() or any(self.path.iterdir())):
            raise InputError(
                f"{self.path}: already exists, and a run never overwrites; choose another folder"
            )

    def create(self, kind: str, settings: Mapping[str, Any], data: Mapping[str, Any]) -> None:
        self.require_unused()
        versions = {name: version(name) for name in ("lotsmith", "deap", "numba", "numpy")}
        versions["python"] = platform.python_version()
        fields = {"kind": kind, **settings, "data": data, "versions": versions}
        write_text(self.config, tomli_w.dumps(stamp("run", fields)))

    def read_config(self) -> dict[str, Any]:
        try:
            return unstamp("run", tomllib.loads(read_text(self.config)), self.config)
        except tomllib.TOMLDecodeError as error:
            raise InputError(f"{self.config}: invalid TOML: {error}") from None

    def save(self, rows: list[Row], state: Mapping[str, Any]) -> None:
        """Record a generation: the last of `rows`, and the state that it left."""
        table = io.StringIO()
        writer = csv.DictWriter(table, list(rows[0]), lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows)
        write_text(self.history, table.getvalue())
        write_document("checkpoint", self.checkpoint, {"row": rows[-1], "state": state})

    def read_history(self) -> list[Row]:
        rows = csv.DictReader(io.StringIO(read_text(self.history)))
        try:
            return [{name: float(cell) for name, cell in row.items()} for row in rows]
        except (TypeError, ValueError):
            raise InputError(f"{self.history}, line {rows.line_num}: is damaged") from None
