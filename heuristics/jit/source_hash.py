"""A hash of all the source that a kernel's machine code can depend on."""

import ast
import hashlib
import re
import sys
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cache
from importlib.util import resolve_name
from pathlib import Path
from types import FunctionType, ModuleType

_DEFINITION = re.compile(r"^(def |class |@)", re.MULTILINE)


def source_hash(followed: Iterable[str], alone: Iterable[str] = ()) -> str:
    """A hash of loaded modules: the `followed` with all that they import, and those `alone`.

    Imports count as far as they stay within the top-level package of the importing module.
    """
    pending, found = list(followed), set()
    while pending:
        if (name := pending.pop()) not in found:
            found.add(name)
            pending += _imports(name)
    texts = [(name, _text(name)) for name in sorted(found.union(alone))]
    return hashlib.sha256(repr(texts).encode()).hexdigest()[:16]


@cache
def _text(module: str) -> str:
    file = getattr(sys.modules[module], "__file__", None)
    return Path(file).read_text(encoding="utf-8") if file else ""


@cache
def _imports(module: str) -> list[str]:
    names = []
    for statement in _import_statements(_parsed_head(_text(module))):
        if isinstance(statement, ast.Import):
            names += [alias.name for alias in statement.names]
            continue
        relative = "." * statement.level + (statement.module or "")
        source = resolve_name(relative, sys.modules[module].__package__)
        names += [_home(source, alias.name) for alias in statement.names]
    top = module.partition(".")[0]
    return [name for name in names if name.partition(".")[0] == top and name in sys.modules]


def _home(source: str, name: str) -> str:
    """Where an imported name is defined. One class from a package should not bring all of it."""
    module = sys.modules.get(source)
    value = getattr(module, name, None)
    if isinstance(value, ModuleType):
        return value.__name__
    is_definition = isinstance(value, type | FunctionType) and value.__name__ == name
    is_passed_on = is_definition and hasattr(module, "__path__")
    return (value.__module__ if is_passed_on else None) or source


def _parsed_head(text: str) -> ast.Module:
    """The module up to its last import. Parsing all of each kernel would slow every start."""
    if end := _DEFINITION.search(text, max(text.rfind("import"), 0)):
        with suppress(SyntaxError):  # the cut fell into a string, or after a decorator
            return ast.parse(text[: end.start()])
    return ast.parse(text)


def _import_statements(node: ast.AST) -> Iterator[ast.Import | ast.ImportFrom]:
    """Those that run when the module loads. Compiled code sees only the module's global names."""
    for child in ast.iter_child_nodes(node):
        if isinstance(child, ast.Import | ast.ImportFrom):
            yield child
        elif isinstance(child, ast.If) and ast.unparse(child.test).endswith("TYPE_CHECKING"):
            yield from _import_statements(ast.Module(child.orelse, []))
        elif not isinstance(child, ast.FunctionDef | ast.expr):
            yield from _import_statements(child)
