"""Turning a kernel into cached machine code. Importing this module imports numba."""

import logging
from contextlib import suppress
from types import FunctionType
from typing import Any

from numba import njit
from numba.core import event
from numba.extending import register_jitable

from . import spans  # teaches numba about `views`
from .basics import KERNELS, Function
from .code_cache import CodeCache
from .source_hash import source_hash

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
        module = compilation.data["dispatcher"].py_func.__module__ or ""
        if module.startswith("lotsmith.heuristics.") and not self.has_spoken:
            self.has_spoken = True
            log.info(
                "compiling kernels for their first use, for up to a minute; later runs reuse them"
            )

    def on_end(self, compilation: Any) -> None:
        pass


event.register("numba:compile", _Announcer())


def entry(function: Function) -> Function:
    """The function as Python can call it. It compiles at its first call, apart from all others."""
    _register_kernels()
    # numba notices edits only in the function's own file, so all sources go into the cache's name.
    named = FunctionType(function.__code__, function.__globals__, function.__name__)
    sources = source_hash([function.__module__, spans.__name__], alone=[__name__])
    named.__qualname__ = f"{function.__name__}_{sources}"
    dispatcher = njit(nogil=True, no_cfunc_wrapper=True, error_model="numpy")(named)
    with suppress(RuntimeError):  # neither the package nor the home folder is writable
        dispatcher._cache = CodeCache(named)
    return dispatcher  # type: ignore[no-any-return]
