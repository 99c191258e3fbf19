"""Users' own features and operators as source, with all that they read.

They live in a script, a module or a notebook, so names are followed by their present values.
"""

import ast
import builtins
import dis
import inspect
import keyword
import math
import sys
import textwrap
from collections.abc import Callable, Iterable
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

from ....datasets import InputError
from ...jit.snapshots import codes_in, plain
from .sources import Place, global_names, names_in, source_of

_PACKAGE = __name__.partition(".")[0]
_LIBRARIES = {"numpy", *sys.stdlib_module_names}
#: Put before a name that the exported file has already. The file knows to look behind it.
PREFIX = "own_"
_MISSING = object()


def _package_of(value: Any) -> str:
    module = value.__name__ if isinstance(value, ModuleType) else getattr(value, "__module__", "")
    return "numpy" if isinstance(value, np.ufunc) else str(module).partition(".")[0]


def _literal(value: Any) -> str | None:
    """Source that gives exactly this value, or None if it is no plain data."""
    if isinstance(value, np.ndarray | np.generic) and value.dtype.kind in "biuf":
        content = _literal(value.tolist())
        array = f"np.array({content}, dtype={value.dtype.name!r})"
        return array if isinstance(value, np.ndarray) else f"{array}[()]"
    if type(value) in (tuple, list):
        entries = [_literal(entry) for entry in value]
        if None in entries:
            return None
        inside = ", ".join(map(str, entries))
        return f"({inside}{',' * (len(value) == 1)})"  # numba reads no global list
    if type(value) is float and not math.isfinite(value):
        return f'float("{value}")'
    return repr(value) if type(value) in (bool, int, float, str, type(None)) else None


class OwnCode:
    """Collects definitions under names that clash neither with each other nor with `taken`."""

    def __init__(self, taken: Iterable[str]) -> None:
        self.texts: list[str] = []
        #: What they use of lotsmith.
        self.places: list[Place] = []
        self._taken = {*taken, *vars(builtins), *keyword.kwlist}
        self._names: dict[tuple[str, object], str] = {}

    def add(self, kind: str, name: str, function: Callable[..., float]) -> str:
        """Copy a feature or an operator, and return the name of its function in the file."""
        try:
            return self._name_of(name, function)
        except InputError as error:
            raise InputError(f"the {kind} {name!r} cannot be exported: {error}") from None

    def _name_of(self, name: str, value: Any) -> str:
        value = plain(value)
        literal, package = _literal(value), _package_of(value)
        if literal is None and package == _PACKAGE and isinstance(value, type | FunctionType):
            return self._borrowed(value)
        if value is math or value is np:
            return "math" if value is math else "np"
        if known := self._names.get(key := (name, literal or id(value))):
            return known
        new = name if name not in self._taken and not name.startswith(PREFIX) else PREFIX + name
        while new in self._taken:
            new += "_"
        self._taken.add(new)
        self._names[key] = new
        if literal is not None:
            self.texts.append(f"{new} = {literal}\n")
        elif _is_library(value) and (statement := _import_of(value, new)):
            self.texts.append(statement)
        elif isinstance(value, FunctionType):
            self.texts.append(self._copied(value, new))
        else:
            raise InputError(
                f"it reads {name}, which is a {type(value).__name__}; an export can hold "
                "functions, numbers, tuples, arrays, NumPy and the standard library"
            )
        return new

    def _borrowed(self, value: Any) -> str:
        self.places.append((value.__module__, value.__name__))
        names = names_in(source_of(self.places[-1:]))
        for name in sorted(names.intersection(self._names.values())):
            raise InputError(f"lotsmith's {value.__name__} needs the name {name}; rename yours")
        self._taken |= names
        return str(value.__name__)

    def _copied(self, function: FunctionType, name: str) -> str:
        text, node = _source(function)
        scope = dict(function.__globals__)
        cells = zip(function.__code__.co_freevars, function.__closure__ or (), strict=True)
        scope |= {free: cell.cell_contents for free, cell in cells}
        edits: list[tuple[ast.expr, str]] = []
        used = frozenset({*_globals_read(function.__code__), *function.__code__.co_freevars})
        for both in sorted(used - global_names(node.args, *node.body)):
            raise InputError(f"{function.__name__} reads {both} and sets it too; rename one")
        for each in _outermost_names(node.body, used, scope):
            path = ast.unparse(each).split(".")
            value = scope.get(path[0], _MISSING)
            for attribute in path[1:]:
                value = getattr(value, attribute, _MISSING)
            if value is not _MISSING:
                new = self._name_of(path[-1], value)
                if new != path[0] and new in function.__code__.co_varnames:
                    raise InputError(f"{function.__name__} has a variable {new}; rename it")
                edits.append((each, new))
            elif path[0] not in vars(builtins):
                raise InputError(
                    f"{function.__name__} reads {'.'.join(path)}, which is not defined"
                )
        # A default was computed when the function was defined.
        defaults = [*node.args.defaults, *filter(None, node.args.kw_defaults)]
        values = [*(function.__defaults__ or ()), *(function.__kwdefaults__ or {}).values()]
        for default, value in zip(defaults, values, strict=True):
            if (literal := _literal(value)) is None:
                raise InputError(f"the default {ast.unparse(default)} should be a plain number")
            edits.append((default, literal))
        body = _edited(text, edits)
        return f"def {name}{body[body.index('(') :]}"


def _globals_read(code: CodeType) -> set[str]:
    """Unlike the source, the code does not mention the names in annotations."""
    steps = (step for each in codes_in(code) for step in dis.get_instructions(each))
    return {step.argval for step in steps if step.opname == "LOAD_GLOBAL"}


def undefined_names(source: str) -> set[str]:
    """The names for which a function of this file would raise NameError."""
    defined = {*names_in([source]), *vars(builtins)}
    return _globals_read(compile(source, "<export>", "exec")) - defined


def _outermost_names(
    nodes: Iterable[ast.AST], used: frozenset[str], scope: dict[str, Any]
) -> Iterable[ast.expr]:
    """Each use of a global name. `helpers.scale` is one name if `helpers` is not to be imported."""

    def module_at(node: ast.AST) -> Any:
        found = scope.get(node.id) if isinstance(node, ast.Name) and node.id in used else None
        if isinstance(node, ast.Attribute):
            found = getattr(module_at(node.value), node.attr, None)
        return found if isinstance(found, ModuleType) and not _is_library(found) else None

    for node in nodes:
        if (isinstance(node, ast.Name) and node.id in used) or (
            isinstance(node, ast.Attribute) and module_at(node.value)
        ):
            yield node
        else:
            yield from _outermost_names(ast.iter_child_nodes(node), used, scope)


def _is_library(value: Any) -> bool:
    return _package_of(value) in _LIBRARIES


def _import_of(value: Any, name: str) -> str | None:
    if isinstance(value, ModuleType):
        statement, own = f"import {value.__name__}", value.__name__
    else:
        package, own = _package_of(value), getattr(value, "__name__", "")
        if getattr(sys.modules.get(package), own, None) is not value:
            return None
        statement = f"from {package} import {own}"
    return f"{statement}\n" if own == name else f"{statement} as {name}\n"


def _source(function: FunctionType) -> tuple[str, ast.FunctionDef]:
    """The function from its `def` on, without indentation."""
    remedy = "define it with def in a file or a notebook's cell"
    try:
        text = inspect.getsource(function.__code__)
        node = ast.parse(f"if True:\n{text}" if text[0].isspace() else text).body[0]
    except (OSError, SyntaxError, IndexError):
        raise InputError(f"Python has no source of {function.__name__}; {remedy}") from None
    node = node.body[0] if isinstance(node, ast.If) else node
    if not isinstance(node, ast.FunctionDef) or node.name != function.__code__.co_name:
        raise InputError(f"{function.__name__} has no def of its own in its file; {remedy}")
    start = node.lineno - 1 - text[0].isspace()
    text = textwrap.dedent("".join(text.splitlines(keepends=True)[start:])).rstrip() + "\n"
    if text[0].isspace():  # a string or comment stands further left than the def
        node.decorator_list = []
        text = ast.unparse(node) + "\n"
    (parsed,) = ast.parse(text).body
    assert isinstance(parsed, ast.FunctionDef)
    return text, parsed


def _edited(text: str, edits: list[tuple[ast.expr, str]]) -> str:
    """Replacing pieces of the text keeps the user's comments and layout. Columns count bytes."""
    source = text.encode()
    starts = [0]
    for line in source.splitlines(keepends=True):
        starts.append(starts[-1] + len(line))
    for node, new in sorted(edits, key=lambda edit: (-edit[0].lineno, -edit[0].col_offset)):
        start = starts[node.lineno - 1] + node.col_offset
        end = starts[(node.end_lineno or 0) - 1] + (node.end_col_offset or 0)
        source = source[:start] + new.encode() + source[end:]
    return source.decode()
