"""Turning a kernel into cached machine code. Importing this module imports numba."""

import hashlib
import logging
import re
from contextlib import suppress
from pathlib import Path
from types import FunctionType
from typing import Any

from numba import njit
from numba.core import event
from numba.core.caching import FunctionCache
from numba.core.runtime import rtsys
from numba.extending import register_jitable

from . import spans  # noqa: F401  (teaches numba about `views`)
from .basics import KERNELS, Function

log = logging.getLogger("lotsmith")
_OPTIONS = {"error_model": "numpy", "_nrt": False}
#: Kernels of at most this many bytes of bytecode are always inlined.
_SMALL = 700
_registered: set[object] = set()


def _register_kernels() -> None:
    """Let compiled code call every kernel that has been imported so far."""
    for function in KERNELS:
        if function not in _registered:
            _registered.add(function)
            is_small = len(function.__code__.co_code) <= _SMALL
            register_jitable(forceinline=is_small, no_cfunc_wrapper=True, **_OPTIONS)(function)


class _Announcer(event.Listener):  # type: ignore[misc]
    """Says why the first run is slow. A run that loads cached code raises no such event."""

    has_spoken = False

    def on_start(self, compilation: Any) -> None:
        is_ours = compilation.data["dispatcher"].py_func.__module__.startswith(__package__)
        if is_ours and not self.has_spoken:
            self.has_spoken = True
            log.info(
                "compiling kernels for their first use, for up to a minute; later runs reuse them"
            )

    def on_end(self, compilation: Any) -> None:
        pass


event.register("numba:compile", _Announcer())


class _QuickCache(FunctionCache):  # type: ignore[misc]
    """Loads machine code without first importing all that numba would need to compile it."""

    def load_overload(self, signature: Any, context: Any) -> Any:
        rtsys.initialize(context)
        with self._guard_against_spurious_io_errors():
            return self._load_overload(signature, context)


def _source_hash(function: Function) -> str:
    """A hash of the function's file, of every kernel file that it imports, and of this one."""
    folder, texts = Path(__file__).parent, {}
    pending = [function.__module__.rpartition(".")[2], "spans"]
    while pending:
        if (name := pending.pop()) not in texts:
            texts[name] = (folder / f"{name}.py").read_text(encoding="utf-8")
            pending += [] if name == "spans" else re.findall(r"^from \.(\w+)", texts[name], re.M)
    texts["machine_code"] = Path(__file__).read_text(encoding="utf-8")
    return hashlib.sha256(repr(sorted(texts.items())).encode()).hexdigest()[:16]


def entry(function: Function) -> Function:
    """The function as Python can call it. It compiles at its first call, apart from all others."""
    _register_kernels()
    # numba notices edits only in the function's own file, so all sources go into the cache's name.
    named = FunctionType(function.__code__, function.__globals__, function.__name__)
    named.__qualname__ = f"{function.__name__}_{_source_hash(function)}"
    dispatcher = njit(nogil=True, no_cfunc_wrapper=True, error_model="numpy")(named)
    with suppress(RuntimeError):  # neither the package nor the home folder is writable
        dispatcher._cache = _QuickCache(named)
    return dispatcher  # type: ignore[no-any-return]
