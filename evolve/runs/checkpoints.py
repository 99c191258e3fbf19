"""The two newest checkpoints of a run: plain JSON, each with a checksum."""

import hashlib
import json
import logging
from typing import Any, NamedTuple

from ...datasets import InputError
from ...datasets.files import parse_json, read_text, stamp, unstamp, write_text
from ...datasets.folders import PathInFolder
from .history import Row

log = logging.getLogger("lotsmith")


class Checkpoint(NamedTuple):
    #: A hash of the settings and data of the run that it belongs to.
    run: str
    #: The history's row for the generation after which it was taken.
    row: Row
    #: The best value so far of what the run minimises, and the generation that found it.
    best: float
    improved_at: int
    state: dict[str, Any]

    @property
    def generation(self) -> int:
        return int(self.row["generation"])


class Checkpoints:
    def __init__(self, folder: PathInFolder) -> None:
        self.newest = folder / "checkpoint.json"
        self.previous = folder / "checkpoint.previous.json"
        self._is_newest_damaged = False

    def write(self, checkpoint: Checkpoint) -> None:
        body = json.dumps(checkpoint._asdict(), allow_nan=False)
        head = json.dumps(stamp("checkpoint", {"checksum": _checksum(body)}))
        # Joined as text, because encoding a large state twice would hold up all the workers.
        text = f"{head[:-1]}, {body[1:]}\n"
        write_text(self.newest, text, keep_as=None if self._is_newest_damaged else self.previous)
        self._is_newest_damaged = False

    def read(self) -> Checkpoint | None:
        """The newest sound checkpoint, or None before the first."""
        damage: list[str] = []
        for path in (self.newest, self.previous):
            if not path.exists():
                continue
            found = _read(path)
            if isinstance(found, Checkpoint):
                if damage:
                    self._is_newest_damaged = True
                    log.warning("%s; using %s", damage[0], path.relative)
                return found
            damage.append(found)
        if damage:
            raise InputError(
                f"{'; '.join(damage)}; restore a checkpoint from a backup, or delete the damaged "
                "ones to repeat the run from generation 0"
            )
        return None


def _checksum(body: str) -> str:
    return hashlib.sha256(body.encode()).hexdigest()


def _read(path: PathInFolder) -> Checkpoint | str:
    """The checkpoint, or what is wrong with it. One from a newer lotsmith is an error."""
    try:
        document = parse_json(read_text(path), path)
    except InputError as error:
        return str(error)
    if isinstance(document, dict):
        body = {key: document.get(key) for key in Checkpoint._fields}
        is_sound = document.get("checksum") == _checksum(json.dumps(body))
        if document.get("format") == "lotsmith-checkpoint" and document.get("version") != 1:
            unstamp("checkpoint", document, path)
        if is_sound:
            return Checkpoint(**body)  # type: ignore[arg-type]
    return f"{path}: is damaged, as its checksum shows"
