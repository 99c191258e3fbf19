"""A file that stands in for a lock, on file systems that have none.

filelock's soft locks resolve their path once. After its folder was renamed, such a lock would
renew and delete the file of whichever folder took the name.
"""

import hashlib
import json
import os
import platform
import threading
import uuid
from contextlib import suppress
from pathlib import Path

import psutil

from .files import PathLike

LEASE_NAME = ".lease"
RENEWALS_PER_LAPSE = 10


class Lease:
    """The file names its holder, and a thread of the holder renews its time of change."""

    def __init__(self, folder: PathLike, lapse: float) -> None:
        self._folder, self._lapse = folder, lapse
        self._content: bytes | None = None
        self._given_up = threading.Event()

    @property
    def _path(self) -> Path:
        return Path(self._folder, LEASE_NAME)

    def take(self, now: float) -> bool:
        """Try once. `now` is the time by the file system's clock."""
        with suppress(FileNotFoundError):
            content = self._path.read_bytes()
            if not self._is_stale(content, now):
                return False
            self._remove(content, now)
        holder = {**_this_process(), "folder": _identity(self._folder), "token": uuid.uuid4().hex}
        content = json.dumps(holder).encode()
        try:
            with self._path.open("xb") as stream:
                stream.write(content)
        except FileExistsError:
            return False
        self._content, self._given_up = content, threading.Event()
        threading.Thread(target=self._renew, args=[self._given_up], daemon=True).start()
        return True

    def is_mine(self) -> bool:
        try:
            return self._content is not None and self._path.read_bytes() == self._content
        except OSError:
            return False

    def renewed_at(self) -> float | None:
        try:
            return self._path.stat().st_mtime
        except FileNotFoundError:
            return None

    def give_up(self) -> None:
        self._given_up.set()
        if self.is_mine():
            with suppress(OSError):
                self._path.unlink()
        self._content = None

    def _renew(self, given_up: threading.Event) -> None:
        while not given_up.wait(self._lapse / RENEWALS_PER_LAPSE):
            if self.is_mine():
                with suppress(OSError):
                    os.utime(self._path)

    def _is_stale(self, content: bytes, now: float) -> bool:
        with suppress(ValueError, KeyError, TypeError):
            holder = json.loads(content)
            if holder["machine"] == _machine():
                if _start_of(holder["process"]) != holder["started"]:
                    return True
                # A suspended process keeps its lease, but not that in a copy of its folder.
                if holder["folder"] == _identity(self._folder):
                    return False
        return now - self._path.stat().st_mtime > self._lapse

    def _remove(self, stale: bytes, now: float) -> None:
        """Only one process may remove a stale lease, or the second would remove the first's."""
        turn = Path(self._folder, f"{LEASE_NAME}.{hashlib.sha256(stale).hexdigest()[:16]}")
        try:
            turn.touch(exist_ok=False)
        except FileExistsError:
            if now - turn.stat().st_mtime > self._lapse:
                turn.unlink()
            return
        try:
            if self._path.read_bytes() == stale:
                self._path.unlink()
        finally:
            turn.unlink()


def _this_process() -> dict[str, object]:
    return {"machine": _machine(), "process": os.getpid(), "started": _start_of(os.getpid())}


def _machine() -> str:
    """Containers can share a host's name, and yet not see each other's processes."""
    try:
        return f"{platform.node()} {Path('/proc/self/ns/pid').readlink()}"
    except OSError:
        return platform.node()


def _start_of(process_id: int) -> int | None:
    """When a live process started, which tells it from a later one with the same number."""
    try:
        process = psutil.Process(process_id)
        if process.status() == psutil.STATUS_ZOMBIE:
            return None
        # Linux counts from the boot, whose date moves whenever the clock is set.
        seconds: float = process.create_time() - (psutil.boot_time() if psutil.LINUX else 0)
        return round(100 * seconds)
    except psutil.Error:
        return None


def _identity(folder: PathLike) -> list[int]:
    found = Path(folder).stat()
    return [found.st_dev, found.st_ino]
