"""Paths that stay with one folder, whatever happens to its name."""

import os
import sys
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from .files import PathLike

_DESCRIPTORS = Path("/proc/self/fd")


class Folder:
    """A folder by its name, and once it is pinned by its identity.

    As a path it leads to that folder. As text it is the name that the folder has now.
    """

    def __init__(self, path: PathLike) -> None:
        self._given = path
        self._name = Path(str(path) if isinstance(path, PathInFolder) else path)
        self._absolute: Path | None = None
        self._descriptor: int | None = None

    def pin(self) -> None:
        """Stay with the folder that has the name now. Raises OSError if there is none."""
        if self._absolute is None:
            # Windows cannot open a folder, but neither does it rename one with an open file.
            if sys.platform != "win32":
                self._descriptor = os.open(self._given, os.O_RDONLY | os.O_DIRECTORY)
            self._absolute = Path(self._given).absolute()

    def unpin(self) -> None:
        self._given = self._name = self.name
        if self._descriptor is not None:
            os.close(self._descriptor)
        self._absolute = self._descriptor = None

    @property
    def name(self) -> Path:
        """The name that was given while it still fits, else the new one, or the last it had."""
        if self._descriptor is not None and not _leads_to(self._name, self._descriptor):
            found = _name_of(self._descriptor)
            if found and _leads_to(found, self._descriptor):
                self._name = found
        return self._name

    def __fspath__(self) -> str:
        if self._descriptor is None:
            return os.fspath(self._absolute or self._given)
        # On Linux this path needs no name, so not even a rename during a write can mislead it.
        if _leads_to(direct := _DESCRIPTORS / str(self._descriptor), self._descriptor):
            return os.fspath(direct)
        return os.fspath(_name_of(self._descriptor) or self._absolute or self._given)

    def __str__(self) -> str:
        return str(self.name)


@dataclass(frozen=True)
class PathInFolder:
    """A path within a `Folder`. `Path(...)` of it is for immediate use, and its text for people."""

    folder: Folder
    #: Called before each use. It raises if the folder may no longer be used.
    guard: Callable[[], None]
    relative: Path = Path()

    def __truediv__(self, name: str) -> "PathInFolder":
        return PathInFolder(self.folder, self.guard, self.relative / name)

    def __fspath__(self) -> str:
        self.guard()
        return os.fspath(Path(self.folder, self.relative))

    def __str__(self) -> str:
        return str(self.folder.name / self.relative)

    def exists(self) -> bool:
        return Path(self).exists()

    def remove(self) -> None:
        Path(self).unlink(missing_ok=True)


def _leads_to(path: Path, descriptor: int) -> bool:
    try:
        return os.path.samestat(path.stat(), os.fstat(descriptor))
    except OSError:
        return False


def _name_of(descriptor: int) -> Path | None:
    with suppress(OSError):
        if sys.platform == "darwin":
            import fcntl

            return Path(
                os.fsdecode(fcntl.fcntl(descriptor, fcntl.F_GETPATH, bytes(1024)).rstrip(b"\0"))
            )
        return (_DESCRIPTORS / str(descriptor)).readlink()
    return None
