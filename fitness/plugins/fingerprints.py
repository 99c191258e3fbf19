"""A short hash of what a user's function does, by which a resumed run notices a change."""

import ast
import dis
import hashlib
import inspect
import textwrap
from collections.abc import Callable, Iterator
from functools import partial
from types import CodeType, FunctionType, MethodType, ModuleType
from typing import Any

import numpy as np

from ...heuristics.jit.snapshots import cell_value, codes_in, is_library, names_in, plain

_SIMPLE = (bool, int, float, str, type(None))


def fingerprint(function: Callable[..., Any], *, with_lists: bool = False) -> str:
    """Comments, docstrings and layout do not count, and helpers and constants do.

    A global list is a constant of a feature, but is mostly a log in other functions.
    """
    words = "\n".join(_Walk(with_lists).words(function, []))
    return hashlib.sha256(words.encode()).hexdigest()[:16]


class _Walk:
    def __init__(self, with_lists: bool) -> None:
        self.sequences = (tuple, list) if with_lists else (tuple,)
        self.met: set[int] = set()

    def words(self, value: Any, names: list[str]) -> Iterator[str]:
        value = plain(value)
        if isinstance(value, np.ndarray | np.generic):
            yield repr(value.tolist())
        elif isinstance(value, _SIMPLE):
            yield repr(value)
        elif isinstance(value, self.sequences):
            for each in value:
                yield from self.words(each, names)
        elif isinstance(value, partial):
            parts = value.func, value.args, *sorted(value.keywords.items())
            yield from self.words(parts, names)
        elif isinstance(value, MethodType):
            yield from self.words((value.__func__, value.__self__), names)
        elif id(value) not in self.met:
            self.met.add(id(value))
            yield from self._parts(value, names)

    def _parts(self, value: Any, names: list[str]) -> Iterator[str]:
        if isinstance(value, ModuleType):
            if not is_library(value.__name__):
                yield from self.words(tuple(vars(value).get(name) for name in names), names)
        elif is_library(getattr(value, "__module__", "builtins")):
            yield str(getattr(value, "__name__", ""))
            if isinstance(value, FunctionType) and hasattr(value, "__wrapped__"):
                # A decorator's arguments, such as the limit of DEAP's staticLimit.
                yield from self.words(tuple(map(cell_value, value.__closure__ or ())), names)
        elif isinstance(value, FunctionType):
            yield _body(value)
            yield from self.words(_inputs(value), names_in(value.__code__))
        elif callable(value) and not isinstance(value, type):
            fields = sorted(getattr(value, "__dict__", {}).items())
            yield from self.words((type(value).__call__, *fields), names)


def _inputs(function: FunctionType) -> tuple[Any, ...]:
    """Its defaults, and the outer variables that it reads and never assigns."""
    steps = [step for code in codes_in(function.__code__) for step in dis.get_instructions(code)]
    assigned = {step.argval for step in steps if step.opname in ("STORE_GLOBAL", "STORE_DEREF")}
    read = {step.argval for step in steps if step.opname == "LOAD_GLOBAL"}
    outer = {name: function.__globals__.get(name) for name in read}
    cells = map(cell_value, function.__closure__ or ())
    outer |= dict(zip(function.__code__.co_freevars, cells, strict=True))
    kept = [outer[name] for name in sorted(outer.keys() - assigned)]
    return function.__defaults__, *(function.__kwdefaults__ or {}).values(), *kept


def _body(function: FunctionType) -> str:
    """The source where it is known, since bytecode differs between versions of Python."""
    try:
        node = ast.parse(textwrap.dedent(inspect.getsource(function.__code__))).body[0]
    except (OSError, SyntaxError, IndexError):
        node = None
    if isinstance(node, ast.FunctionDef) and node.name == function.__code__.co_name:
        statements = node.body[1:] if ast.get_docstring(node) else node.body
        return "\n".join([*inspect.signature(function).parameters, *map(ast.unparse, statements)])
    return repr(
        [
            (code.co_code, code.co_names, [c for c in code.co_consts if _counts(c, function)])
            for code in codes_in(function.__code__)
        ]
    )


def _counts(constant: object, function: FunctionType) -> bool:
    return not isinstance(constant, CodeType | frozenset) and constant != function.__doc__
