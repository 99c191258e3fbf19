"""The folder in which a run of any kind keeps its settings, history and checkpoints."""

import hashlib
import json
from collections.abc import Mapping, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import Any, Literal, Self

import tomli_w
from pydantic import Field

from ...datasets import InputError
from ...datasets.errors import WriteError
from ...datasets.files import (
    DRAFTS,
    PathLike,
    parse_json,
    read_text,
    read_toml,
    reading,
    stamp,
    unstamp,
    write_text,
)
from ...datasets.folders import Folder, PathInFolder
from ...datasets.leases import LEASE_NAME
from ...datasets.locks import LOCK_NAME
from ...datasets.record import Record
from ...fitness.versions import versions
from ..settings import Limits
from .checkpoints import Checkpoints
from .history import Row, read_history
from .run_lock import NOTE_NAME, RunLock

#: JSON objects, each under the place that it was read from.
Documents = dict[str, dict[str, Any]]
Limit = Literal["generations", "time_limit", "stagnation"]
_KIND_NAMES = {
    "rule": "a run of rules",
    "schedule": "a run of schedules",
    "study": "a study",
    "policy": "a run of policy rules",
}


class Outcome(Record):
    """How a run ended. It is recorded after all the results, and so marks a finished run."""

    generations: int = Field(ge=0, strict=True)
    stopped_by: Limit


class Config(Record):
    """config.toml, where the settings stand at the top level."""

    kind: str = "rule"
    settings: dict[str, Any]
    data: dict[str, Any] | None = None
    #: A hash of each function of the user's that the run depends on.
    plugins: dict[str, str] | None = None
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
    """As a context, it keeps until its end the folder and the lock that it takes.

    From then on its paths lead into that very folder, even under another name.
    """

    def __init__(self, path: PathLike) -> None:
        self._folder, self._kept = Folder(path), ExitStack()
        self.lock = RunLock(self._folder)
        #: Every file of the run is reached through this.
        self.root = PathInFolder(self._folder, self.lock.require_kept)
        self.config = self.root / "config.toml"
        self.inputs = self.root / "inputs.jsonl"
        self.cases = self.root / "instances.jsonl"
        self.history = self.root / "history.csv"
        self.checkpoints = Checkpoints(self.root)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._kept.close()

    @property
    def path(self) -> Path:
        """The folder's name, for people and results. Another folder may take it at any time."""
        return self._folder.name

    def require_unused(self) -> None:
        if not (root := Path(self.root)).exists():
            return
        with reading(self.path):
            is_used = not root.is_dir() or set(root.iterdir()) - _leftovers(root)
        if is_used:
            remedy = " or continue it with `lotsmith resume`" if self.config.exists() else ""
            raise InputError(
                f"{self.path}: already exists, and a run never overwrites; "
                f"choose another folder{remedy}"
            )

    def create(
        self,
        kind: str,
        settings: Mapping[str, Any],
        *,
        data: Mapping[str, Any] | None = None,
        inputs: Sequence[Mapping[str, Any]] = (),
        plugins: dict[str, str] | None = None,
    ) -> None:
        """Start a new run and take its lock. From here on it can be resumed."""
        self.require_unused()
        try:
            Path(self.root).mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise WriteError(f"{self.path}: cannot be written: {error.strerror}") from None
        self._pin()
        self.require_unused()
        self._kept.enter_context(self.lock.held())
        self.require_unused()  # another driver may have been first
        try:
            self.inputs.remove()
            if inputs:
                write_lines("input", self.inputs, inputs)
            Config(
                kind=kind, settings=settings, data=data, plugins=plugins, versions=versions()
            ).write(self.config)
        except BaseException:
            self.discard()
            raise

    def open(self) -> None:
        """Stay with an existing run, live or not, without its lock."""
        self.read_config()
        self._pin()
        self.read_config()

    def reopen(self) -> None:
        """Take the lock of an existing run."""
        self.open()
        self._kept.enter_context(self.lock.held())
        for draft in Path(self.root).glob(DRAFTS):
            draft.unlink(missing_ok=True)

    def _pin(self) -> None:
        with reading(self.path):
            self._folder.pin()
        self._kept.callback(self._folder.unpin)

    def discard(self) -> None:
        """Take back a start that produced nothing, so that the folder can be named again."""
        self.config.remove()
        self.inputs.remove()

    def read_config(self) -> Config:
        if not self.config.exists():
            cause = "holds no config.toml" if Path(self.root).is_dir() else "no such folder"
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


def _leftovers(root: Path) -> set[Path]:
    """What a start that was killed before it wrote config.toml can leave behind."""
    own = {root / LOCK_NAME, root / NOTE_NAME, *root.glob(f"{LEASE_NAME}*"), *root.glob(DRAFTS)}
    return own | {root / "inputs.jsonl"} if (root / NOTE_NAME).exists() else own


def other_data(file: PathLike) -> InputError:
    return InputError(f"{file}: is not the data that this run began with; restore the file")


def no_generation_yet(folder: RunFolder) -> InputError:
    return InputError(f"{folder.path}: has not finished a generation yet; see `lotsmith status`")


def write_lines(kind: str, path: PathLike, rows: Sequence[Mapping[str, Any]]) -> None:
    write_text(path, "".join(json.dumps(stamp(kind, row)) + "\n" for row in rows))


def read_lines(kind: str, path: PathLike) -> Documents:
    lines = enumerate(read_text(path).split("\n"), 1)
    places = {f"{path}, entry {number}": line for number, line in lines if line.strip()}
    return {place: unstamp(kind, parse_json(line, place), place) for place, line in places.items()}
