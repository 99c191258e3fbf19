"""A lock on a folder, which a process that has died does not keep."""

import errno
import logging
import os
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from weakref import WeakSet

from filelock import lock_descriptor, unlock_descriptor

from .files import PathLike
from .leases import Lease

log = logging.getLogger("lotsmith")

LOCK_NAME = ".lock"
#: How file systems say that they have no locks. 524 is what Linux passes on from some drivers.
NO_LOCKS = {errno.ENOSYS, errno.ENOLCK, errno.EOPNOTSUPP, errno.ENOTSUP, errno.EINVAL, 524}
SECONDS_BETWEEN_TRIES = 0.02
#: An update takes a moment, so a process that needs longer than this is stuck.
SECONDS_FOR_AN_UPDATE = 15.0

_folders_with_stuck_holder: set[Path] = set()
_locks: WeakSet["FolderLock"] = WeakSet()


class FolderLock:
    """The operating system's lock, or a lease where the file system has no locks.

    A lease that is held on another machine lapses `lapse` seconds after its last renewal.
    """

    def __init__(self, folder: PathLike, *, lapse: float) -> None:
        self._folder, self._lapse = folder, lapse
        self._lease = Lease(folder, lapse)
        self._descriptor: int | None = None
        #: Whether the last try found that the file system has no locks.
        self.is_lease = False
        _locks.add(self)

    def acquire(self, seconds: float) -> bool:
        """Wait at most `seconds` for the lock, and return whether it was taken.

        Raises OSError if the folder cannot be written.
        """
        deadline = time.monotonic() + seconds
        while not self._try():
            if time.monotonic() >= deadline:
                return False
            time.sleep(SECONDS_BETWEEN_TRIES)
        return True

    def acquire_unless_renewed(self) -> bool:
        """Wait until another's lease lapses or is renewed, and return whether it was taken."""
        renewed_at, step = self._lease.renewed_at(), self._lapse / 100
        for _ in range(110):
            if self.acquire(step):
                return True
            if self._lease.renewed_at() not in (renewed_at, None):
                break
        return False

    def release(self) -> None:
        self._lease.give_up()
        if (descriptor := self._descriptor) is not None:
            self._descriptor = None
            with suppress(OSError):
                unlock_descriptor(descriptor)
            os.close(descriptor)

    def is_lost(self) -> bool:
        """Whether the lock's file was deleted, or another process has taken over the lease."""
        if self._descriptor is None:
            return not self._lease.is_mine()
        try:
            named = Path(self._folder, LOCK_NAME).stat()
            return not os.path.samestat(named, os.fstat(self._descriptor))
        except OSError:
            return True

    def _leave_to_parent(self) -> None:
        """A forked child shares the lock, and would keep it after its parent was killed."""
        if self._descriptor is not None:
            os.close(self._descriptor)
        self._descriptor, self._lease = None, Lease(self._folder, self._lapse)

    def _try(self) -> bool:
        descriptor = os.open(Path(self._folder, LOCK_NAME), os.O_RDWR | os.O_CREAT, 0o666)
        try:
            if lock_descriptor(descriptor, blocking=False):
                self._descriptor = descriptor
            return self._descriptor is not None
        except OSError as error:
            if error.errno not in NO_LOCKS:
                raise
            self.is_lease = True
            return self._lease.take(now=_time_of_file_system(Path(self._folder, LOCK_NAME)))
        finally:
            if self._descriptor is None:
                os.close(descriptor)


def _leave_locks_to_parent() -> None:
    for lock in _locks:
        lock._leave_to_parent()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_leave_locks_to_parent)


def _time_of_file_system(file: Path) -> float:
    """The clocks of two machines may differ, but their file server has only one."""
    file.touch()
    return file.stat().st_mtime


@contextmanager
def updating(folder: Path) -> Iterator[None]:
    """Take turns with other processes at a short update of files that are replaced in one step.

    If the lock's holder is stuck, the update goes ahead with a warning, because giving up would
    lose its result. Raises OSError if the folder cannot be written.
    """
    lock = FolderLock(folder, lapse=SECONDS_FOR_AN_UPDATE / 2)
    was_stuck = folder in _folders_with_stuck_holder
    if lock.acquire(0 if was_stuck else SECONDS_FOR_AN_UPDATE):
        _folders_with_stuck_holder.discard(folder)
    elif not was_stuck:
        _folders_with_stuck_holder.add(folder)
        log.warning(
            "%s: another process has kept its lock for %g s; writing without the lock",
            folder,
            SECONDS_FOR_AN_UPDATE,
        )
    try:
        yield
    finally:
        lock.release()
