"""Who drives a run. The operating system holds the lock, so it ends with its process."""

import os
import platform
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import FileLock, Timeout

from ..datasets import InputError
from ..datasets.files import read_document, write_document

#: `is_held` takes the lock for an instant, which must not turn a starting driver away.
SECONDS_TO_WAIT = 1.0


class RunLock:
    def __init__(self, folder: Path) -> None:
        self.folder, self.path = folder, folder / ".lock"
        #: Names the driver. One that ends in order removes it, so a dead one leaves it behind.
        self.note = folder / ".driver.json"

    @contextmanager
    def held(self) -> Iterator[None]:
        lock = FileLock(self.path)
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
            lock.acquire(timeout=SECONDS_TO_WAIT)
        except Timeout:
            raise InputError(
                f"{self.folder}: is in use by {self.driver() or 'another process'}; "
                "stop that first, or watch it with `lotsmith status`"
            ) from None
        except (OSError, NotImplementedError) as error:
            cause = getattr(error, "strerror", None) or "its file system has no locks"
            raise InputError(f"{self.folder}: cannot be written: {cause}") from None
        try:
            write_document("driver", self.note, {"process": os.getpid(), "host": platform.node()})
            yield
        finally:
            with suppress(OSError):
                self.note.unlink()
            lock.release()

    def driver(self) -> str | None:
        """The process that took the lock last, unless it ended in order."""
        try:
            note = read_document("driver", self.note)
        except InputError:
            return None
        return f"process {note.get('process')} on {note.get('host')}"

    def is_held(self) -> bool | None:
        """None where this user cannot tell."""
        try:
            with FileLock(self.path, timeout=SECONDS_TO_WAIT / 5):
                return False
        except Timeout:
            return True
        except (OSError, NotImplementedError):
            return None
