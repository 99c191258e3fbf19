"""Who drives a run. The lock ends with its process."""

import logging
import os
import platform
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from ...datasets import InputError
from ...datasets.errors import WriteError
from ...datasets.files import read_document, write_document
from ...datasets.folders import Folder, PathInFolder
from ...datasets.locks import FolderLock

log = logging.getLogger("lotsmith")
#: Names the driver. One that ends in order removes it, so a dead one leaves it behind.
NOTE_NAME = ".driver.json"
#: `is_held` takes the lock for an instant, which must not turn a starting driver away.
SECONDS_TO_WAIT = 1.0
#: Where the file system has no locks, a driver on another machine is dead after this silence.
SECONDS_OF_SILENCE = 60.0


class LostFolderError(InputError):
    """The folder that a run locked is gone, so there is nothing that it could resume from."""


class RunLock:
    def __init__(self, folder: Folder) -> None:
        self._folder = folder
        self._lock: FolderLock | None = None
        self._note = PathInFolder(folder, self.require_kept) / NOTE_NAME

    @contextmanager
    def held(self) -> Iterator[None]:
        lock = FolderLock(self._folder, lapse=SECONDS_OF_SILENCE)
        try:
            self._acquire(lock)
            self._lock = lock
            write_document("driver", self._note, {"process": os.getpid(), "host": platform.node()})
            yield
        finally:
            if self._lock:
                with suppress(OSError, LostFolderError):
                    self._note.remove()
            self._lock = None
            lock.release()

    def _acquire(self, lock: FolderLock) -> None:
        try:
            is_taken = lock.acquire(SECONDS_TO_WAIT)
            if not is_taken and lock.is_lease:
                log.info(
                    "%s: its file system has no locks; waiting up to %g s for a sign of its driver",
                    self._folder,
                    SECONDS_OF_SILENCE,
                )
                is_taken = lock.acquire_unless_renewed()
        except OSError as error:
            raise WriteError(f"{self._folder}: cannot be written: {error.strerror}") from None
        if not is_taken:
            raise InputError(
                f"{self._folder}: is in use by {self.driver() or 'another process'}; "
                "stop that first, or watch it with `lotsmith status`"
            )

    def require_kept(self) -> None:
        """Raise if the lock that this process took is gone, for the folder may be another's now."""
        if self._lock and self._lock.is_lost():
            raise LostFolderError(
                f"{self._folder}: was deleted, replaced or taken over while the run went on; "
                "the run has stopped, and has written nothing more"
            )

    def driver(self) -> str | None:
        """The process that took the lock last, unless it ended in order."""
        try:
            note = read_document("driver", Path(self._folder, NOTE_NAME))
        except InputError:
            return None
        return f"process {note.get('process')} on {note.get('host')}"

    def is_held(self) -> bool | None:
        """None where this user cannot tell."""
        lock = FolderLock(self._folder, lapse=SECONDS_OF_SILENCE)
        try:
            return not lock.acquire(SECONDS_TO_WAIT / 5)
        except OSError:
            return None
        finally:
            lock.release()
