"""Machine code for a user's own functions. Importing this module imports numba.

It is compiled apart from the kernels that call it, and is never stored. So nothing else has to
compile again, and no script can be given the code of another.
"""

# mypy: allow-untyped-decorators

import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from numba import njit
from numba.extending import overload, register_jitable

from . import machine_code
from .basics import Function, call
from .links import call_linked


@overload(call_linked, jit_options={"forceinline": True}, strict=False)
def _call_linked(place: Any, arguments: Any) -> Callable[..., Any]:
    return lambda place, arguments: call(place, arguments)


def unstored_entry(function: Function, callees: Iterable[Callable[..., Any]]) -> Function:
    """The function as Python can call it, where it may call kernels and the `callees`."""
    machine_code._register_kernels()
    for callee in callees:
        register_jitable(no_cfunc_wrapper=True, **machine_code._OPTIONS)(callee)
    return njit(no_cfunc_wrapper=True, error_model="numpy")(function)  # type: ignore[no-any-return]


@contextmanager
def unannounced() -> Iterator[None]:
    """The notice of a first compilation promises a minute, and code that later runs reuse."""
    machine_code._Announcer.has_spoken = True
    try:
        yield
    finally:
        machine_code._Announcer.has_spoken = False


def cause_of(error: Exception) -> str:
    """The innermost complaint in one of numba's long reports, with its line of the source."""
    text = re.sub(r"\x1b\[[\d;]*m", "", str(error))
    text = re.sub(r"View\((\w+)\(.*\)\)", r"\1", re.sub(r"Span\d\(\w+\)", "array", text))
    text = re.sub(r"\b(Offer)\(int64.*\)", r"\1", text)
    inner = re.split(r"Failed in nopython mode pipeline.*|raised a specific error:", text)[-1]
    lines = [line.strip() for line in inner.splitlines() if line.strip()]
    if not lines:
        return type(error).__name__
    cause = " ".join(lines[:2] if lines[0].endswith(":") else lines[:1])
    if "NRT" in cause or "returning of array" in cause:
        cause = "it makes a list or an array"
    for file, line in re.findall(r'File "(.*)", line (\d+)', inner):
        if not {"numba", "heuristics"} & set(Path(file).parts):
            return f"{cause} ({Path(file).name}, line {line})"
    return cause
