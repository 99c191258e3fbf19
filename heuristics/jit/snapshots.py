"""A user's function with all that it reads, as they stand at one moment.

numba compiles the value that a global has, and never looks again. So it is given a copy of the
function, and a new copy is taken when a helper or a constant has changed.
"""

import copy
import sys
from collections.abc import Callable, Iterator
from types import CellType, CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

_LIBRARIES = {"lotsmith", "numba", "numpy", "scipy", "deap", *sys.stdlib_module_names}
_MISSING = object()


def is_library(module: str | None) -> bool:
    """Whether the module is one that every worker has, and that no user edits."""
    return (module or "").partition(".")[0] in _LIBRARIES


def plain(value: Any) -> Any:
    """The Python function of one that the user has wrapped in `numba.njit`."""
    return value.py_func if type(value).__module__.startswith("numba.core.registry") else value


def codes_in(code: CodeType) -> Iterator[CodeType]:
    """The code, and that of the functions and comprehensions in it."""
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from codes_in(constant)


def names_in(code: CodeType) -> list[str]:
    """The globals and attributes that the code names."""
    return sorted({name for each in codes_in(code) for name in each.co_names})


def cell_value(cell: CellType) -> Any:
    try:
        return cell.cell_contents
    except ValueError:  # the variable is assigned further down
        return _MISSING


class Snapshot:
    """`function` is the copy, and `functions` holds it and the copies of the user's helpers."""

    def __init__(self, original: Callable[..., Any]) -> None:
        self.original = original
        self.functions: dict[FunctionType, FunctionType] = {}
        self._modules: dict[tuple[Any, ...], ModuleType] = {}
        #: How each value was looked up, and what was found.
        self._read: list[tuple[Callable[[], Any], Any]] = []
        self.function: FunctionType = self._frozen(original, [])

    @property
    def is_current(self) -> bool:
        return all(_is_same(look(), value) for look, value in self._read)

    def _take(self, look: Callable[[], Any], names: list[str]) -> Any:
        value = look()
        if isinstance(value, np.ndarray | list):
            value = copy.copy(value)
        self._read.append((look, value))
        return self._frozen(value, names)

    def _frozen(self, value: Any, names: list[str]) -> Any:
        value = plain(value)
        if isinstance(value, FunctionType) and not is_library(value.__module__):
            return self.functions.get(value) or self._function(value)
        if isinstance(value, ModuleType) and not is_library(value.__name__):
            if (key := (value, *names)) not in self._modules:
                # Under a name that cannot be imported, so that it travels to workers by value.
                self._modules[key] = ModuleType(f"<{value.__name__}>")
                self._fill(vars(self._modules[key]), vars(value), names)
            return self._modules[key]
        return tuple(value) if isinstance(value, list) else value

    def _fill(self, space: dict[str, Any], source: dict[str, Any], names: list[str]) -> None:
        for name in names:
            value = self._take(lambda name=name: source.get(name, _MISSING), names)  # type: ignore[misc]
            if value is not _MISSING:
                space[name] = value

    def _function(self, original: FunctionType) -> FunctionType:
        names, cells = names_in(original.__code__), original.__closure__ or ()
        space, closure = {"__name__": "__main__"}, tuple(CellType() for _ in cells)
        frozen = FunctionType(
            original.__code__, space, original.__name__, original.__defaults__, closure
        )
        frozen.__doc__, self.functions[original] = original.__doc__, frozen
        self._fill(space, original.__globals__, names)
        for cell, source in zip(closure, cells, strict=True):
            value = self._take(lambda source=source: cell_value(source), names)  # type: ignore[misc]
            if value is not _MISSING:
                cell.cell_contents = value
        return frozen


def _is_same(now: Any, then: Any) -> bool:
    if isinstance(now, np.ndarray) and isinstance(then, np.ndarray):
        return (now.shape, now.dtype, now.tobytes()) == (then.shape, then.dtype, then.tobytes())
    if isinstance(now, list) and isinstance(then, list):
        return len(now) == len(then) and all(map(_is_same, now, then))
    return now is then
