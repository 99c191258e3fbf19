"""All that the user has declared, packed for workers that cannot import the user's script."""

import logging
import os
import pickle
import sys
import threading
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Self

import cloudpickle

from ...heuristics.jit.snapshots import Snapshot, is_library
from ...heuristics.plugins import install
from ...heuristics.rules.interpreter import FEATURES, OPERATORS, is_own, own_entries
from .functions import FUNCTIONS

log = logging.getLogger("lotsmith")
_SESSION = uuid.uuid4().hex


@dataclass(frozen=True)
class Parcel:
    """Each function is packed apart, so one that cannot travel harms only the work that uses it."""

    sender: tuple[str, int] | None = None
    parts: tuple[tuple[str, bytes], ...] = ()

    @classmethod
    def of_declared(cls) -> Self:
        entries: list[tuple[str, Any]] = list(FUNCTIONS.items())
        for name, entry in own_entries().items():
            frozen: Any = {"function": Snapshot(entry.function).function}
            entries.append((name, replace(entry, **frozen)))
        parts = []
        for name, value in entries:
            try:
                parts.append((name, packed(value)))
            except Exception as error:  # pickling can raise anything
                log.debug("%s cannot be sent to workers: %r", name, error)
        return cls((_SESSION, os.getpid()), tuple(parts)) if entries else cls()

    @contextmanager
    def opened(self) -> Iterator[None]:
        """Declare the functions here. Threads with another driver's parcel wait for their turn."""
        if self.sender in (None, (_SESSION, os.getpid())):
            yield
            return
        with _turn:
            _turn.wait_for(lambda: not _users or _open == [self])
            if _open != [self]:
                self._unpack()
                _open[:] = [self]
            _users.append(self)
        try:
            yield
        finally:
            with _turn:
                _users.pop()
                _turn.notify_all()

    def _unpack(self) -> None:
        # An earlier driver's function must not stand in for one of that name that cannot arrive.
        for name, _ in (part for earlier in _open for part in earlier.parts):
            for table in (FUNCTIONS, FEATURES, OPERATORS) if is_own(name) else (FUNCTIONS,):
                table.pop(name, None)
        for name, part in self.parts:
            try:
                value = pickle.loads(part)
            except Exception as error:  # such as a library that this machine lacks
                log.warning("%s cannot be used on this worker: %r", name, error)
                continue
            if callable(value):
                FUNCTIONS[name] = value
            else:
                install(name, value)


_turn = threading.Condition()
_open: list[Parcel] = []
_users: list[Parcel] = []


def packed(value: Any) -> bytes:
    """With the code of the function's own module, which a cluster may lack."""
    name = getattr(value.func if isinstance(value, partial) else value, "__module__", None) or ""
    module = None if is_library(name) else sys.modules.get(name)
    if module is None or name in cloudpickle.list_registry_pickle_by_value():
        return bytes(cloudpickle.dumps(value, 5))
    cloudpickle.register_pickle_by_value(module)
    try:
        return bytes(cloudpickle.dumps(value, 5))
    finally:
        cloudpickle.unregister_pickle_by_value(module)
