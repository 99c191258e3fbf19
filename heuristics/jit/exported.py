"""The part of an export that runs its kernels with numba, where that is installed and pays.

It works on the globals of the exported file, so it is of no use where it stands.
"""

import os
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from .basics import views

HOME = Path(globals().get("__file__", "."))
#: In the names of machine code, so that no other file or version of this one is taken for it.
STAMP = f"{__name__}_{HOME.stat().st_mtime_ns if HOME.exists() else 0}"
ENGINE: dict[Any, Any] = {"numba": os.environ.get("LOTSMITH_NUMBA") or "auto", "seconds": 0.0}


def expect_work(seconds: float) -> None:
    """Turn to numba once plain Python would have taken as long as loading or compiling does."""
    if ENGINE["numba"] not in ("auto", "on", "off"):
        raise ValueError(f"LOTSMITH_NUMBA: should be auto, on or off, got {ENGINE['numba']!r}")
    ENGINE["seconds"] += seconds
    if ENGINE["numba"] == "auto" and ENGINE["seconds"] > 0.7:
        is_stored = any(HOME.parent.glob(f"__pycache__/*{STAMP}*.nbc"))
        ENGINE["numba"] = "on" if is_stored or ENGINE["seconds"] > 20.0 else "auto"


def compiled(kernel: Callable[..., Any]) -> Any:
    from numba import extending, njit

    for value in list(globals().values()):
        if getattr(value, "__globals__", None) is globals() and value is not views:
            value.__qualname__ = f"{value.__name__}_{STAMP}"
            extending.register_jitable(error_model="numpy", _nrt=False)(value)
        elif hasattr(value, "_fields") and value.__module__ == __name__ and callable(value):
            value.__module__ = STAMP  # numba never finds stored code for the records of __main__
    extending.overload(views, strict=False)(lambda record: lambda record: record)
    function = njit(error_model="numpy")(kernel)
    with suppress(KeyError, RuntimeError):  # this is no module, or no folder can be written
        if vars(sys.modules.setdefault(STAMP, sys.modules[__name__])) is globals():
            function.enable_caching()
    return function


def run(kernel: Callable[..., Any], *arguments: Any) -> Any:
    """Run a kernel as machine code or in plain Python. Both give the same bits."""
    if ENGINE["numba"] == "on":
        try:
            return (ENGINE.get(kernel) or ENGINE.setdefault(kernel, compiled(kernel)))(*arguments)
        except Exception as error:
            ENGINE["numba"] = "off"
            if os.environ.get("LOTSMITH_NUMBA") == "on":
                print(f"warning: numba failed, so plain Python runs: {error}", file=sys.stderr)
    return kernel(*arguments)
