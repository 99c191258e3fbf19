"""The folder in which a run of any kind keeps its settings, history and checkpoints."""

import hashlib
import json
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Literal, Self

import tomli_w
from pydantic import Field

from ..datasets import InputError
from ..datasets.files import (
    DRAFTS,
    PathLike,
    parse_json,
    read_text,
    read_toml,
    stamp,
    unstamp,
    write_text,
)
from ..datasets.record import Record
from ..fitness.versions import versions
from .checkpoints import Checkpoints
from .history import Row, read_history
from .run_lock import RunLock
from .settings import Limits

#: JSON objects, each under the place that it was read from.
Documents = dict[str, dict[str, Any]]
Limit = Literal["generations", "time_limit", "stagnation"]
_KIND_NAMES = {"rule": "a run of rules", "schedule": "a run of schedules", "study": "a study"}


class Outcome(Record):
    """How a run ended. It is recorded after all the results, and so marks a finished run."""

    generations: int = Field(ge=0, strict=True)
    stopped_by: Limit


class Config(Record):
    """config.toml, where the settings stand at the top level."""

    kind: str = "rule"
    settings: dict[str, Any]
    data: dict[str, Any] | None = None
    versions: dict[str, str] | None = None
    outcome: Outcome | None = None

    @classmethod
    def read(cls, path: PathLike) -> Self:
        settings = unstamp("run", read_toml(path), path)
        sections = [key for key in cls.model_fields if key != "settings" and key in settings]
        return cls.parse(
            {**{key: settings.pop(key) for key in sections}, "settings": settings}, path
        )

    def write(self, path: PathLike) -> None:
        sections = self.model_dump(exclude={"kind", "settings"}, exclude_none=True)
        fields = {"kind": self.kind, **self.settings, **sections}
        write_text(path, tomli_w.dumps(stamp("run", fields)))

    @property
    def without_limits(self) -> dict[str, Any]:
        return {
            key: value for key, value in self.settings.items() if key not in Limits.model_fields
        }

    def limits(self, source: object) -> Limits:
        limits = {key: self.settings.get(key) for key in Limits.model_fields}
        return Limits.parse(limits, source)

    @property
    def identity(self) -> str:
        """A hash of all that may not change while the run goes on."""
        fixed = json.dumps([self.kind, self.without_limits, self.data], sort_keys=True, default=str)
        return hashlib.sha256(fixed.encode()).hexdigest()[:32]


class RunFolder:
    def __init__(self, path: PathLike) -> None:
        self.path = Path(path)
        self.config = self.path / "config.toml"
        self.inputs = self.path / "inputs.jsonl"
        self.cases = self.path / "instances.jsonl"
        self.history = self.path / "history.csv"
        self.checkpoints = Checkpoints(self.path)
        self.lock = RunLock(self.path)

    def require_unused(self) -> None:
        if not self.path.exists():
            return
        if not self.path.is_dir() or set(self.path.iterdir()) - self._leftovers():
            remedy = " or continue it with `lotsmith resume`" if self.config.is_file() else ""
            raise InputError(
                f"{self.path}: already exists, and a run never overwrites; "
                f"choose another folder{remedy}"
            )

    def _leftovers(self) -> set[Path]:
        """What a start that was killed before it wrote config.toml can leave behind."""
        own = {self.lock.path, self.lock.note, *self.path.glob(DRAFTS)}
        return own | {self.inputs} if self.lock.note.exists() else own

    @contextmanager
    def created(
        self,
        kind: str,
        settings: Mapping[str, Any],
        *,
        data: Mapping[str, Any] | None = None,
        inputs: Sequence[Mapping[str, Any]] = (),
    ) -> Iterator[None]:
        """Start a new run and hold its lock. From here on it can be resumed."""
        self.require_unused()
        with self.lock.held():
            self.require_unused()  # another driver may have been first
            try:
                self.inputs.unlink(missing_ok=True)
                if inputs:
                    write_lines("input", self.inputs, inputs)
                config = Config(kind=kind, settings=settings, data=data, versions=versions())
                config.write(self.config)
            except BaseException:
                self.discard()
                raise
            yield

    @contextmanager
    def reopened(self) -> Iterator[None]:
        """Hold the lock of an existing run."""
        self.read_config()
        with self.lock.held():
            for draft in self.path.glob(DRAFTS):
                draft.unlink()
            yield

    def discard(self) -> None:
        """Take back a start that produced nothing, so that the folder can be named again."""
        self.config.unlink(missing_ok=True)
        self.inputs.unlink(missing_ok=True)

    def read_config(self) -> Config:
        if not self.config.exists():
            cause = "holds no config.toml" if self.path.is_dir() else "no such folder"
            raise InputError(f"{self.path}: {cause}; name a folder that a run made with --out")
        return Config.read(self.config)

    def read_config_of(self, kind: str) -> Config:
        if (config := self.read_config()).kind != kind:
            found, needed = (
                _KIND_NAMES.get(k, f"a run of kind {k!r}") for k in (config.kind, kind)
            )
            raise InputError(f"{self.path}: holds {found}, and {needed} is needed here")
        return config

    def update_config(self, **changes: Any) -> None:
        self.read_config().replace(**changes).write(self.config)

    def read_limits(self) -> Limits:
        return self.read_config().limits(self.config)

    def read_inputs(self) -> Documents:
        return read_lines("input", self.inputs) if self.inputs.exists() else {}

    def read_history(self) -> list[Row]:
        return read_history(self.history)


def other_data(file: Path) -> InputError:
    return InputError(f"{file}: is not the data that this run began with; restore the file")


def no_generation_yet(folder: RunFolder) -> InputError:
    return InputError(f"{folder.path}: has not finished a generation yet; see `lotsmith status`")


def write_lines(kind: str, path: Path, rows: Sequence[Mapping[str, Any]]) -> None:
    write_text(path, "".join(json.dumps(stamp(kind, row)) + "\n" for row in rows))


def read_lines(kind: str, path: Path) -> Documents:
    lines = enumerate(read_text(path).split("\n"), 1)
    places = {f"{path}, entry {number}": line for number, line in lines if line.strip()}
    return {place: unstamp(kind, parse_json(line, place), place) for place, line in places.items()}
