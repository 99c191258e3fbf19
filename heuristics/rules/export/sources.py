"""The source of functions and of all that they use, to be copied into one exported file.

Definitions are found by following imports, so moving one needs no change here.
"""

import ast
import inspect
from collections.abc import Callable, Container, Iterable
from functools import cache
from importlib import import_module
from importlib.util import resolve_name
from typing import Any, NamedTuple

from ....datasets.model import fields
from ....datasets.model.field_spec import FieldSpec


class Definition(NamedTuple):
    """A top-level function, class or constant, without its decorators."""

    names: tuple[str, ...]
    text: str
    #: The global names that it reads, and those of them that it reads as soon as it is loaded.
    uses: frozenset[str]
    needs_to_load: frozenset[str]


#: A module, and a name in it.
Place = tuple[str, str]


def global_names(*code: ast.AST) -> frozenset[str]:
    """The names that the code reads, without the locals of its functions."""
    nodes = [node for tree in code for node in ast.walk(tree)]
    names = [node for node in nodes if isinstance(node, ast.Name)]
    local = {node.arg for node in nodes if isinstance(node, ast.arg)}
    local |= {node.id for node in names if isinstance(node.ctx, ast.Store)}
    return frozenset({node.id for node in names} - local)


def defined_by(node: ast.stmt) -> list[str]:
    """The names that a top-level statement binds."""
    if isinstance(node, ast.FunctionDef | ast.ClassDef):
        return [node.name]
    if isinstance(node, ast.Import | ast.ImportFrom):
        return [alias.asname or alias.name.partition(".")[0] for alias in node.names]
    names = (each for each in ast.walk(node) if isinstance(each, ast.Name))
    return [name.id for name in names if isinstance(name.ctx, ast.Store)]


def names_in(texts: Iterable[str]) -> frozenset[str]:
    """The top-level names of these sources."""
    return frozenset(name for text in texts for n in ast.parse(text).body for name in defined_by(n))


def field_table(keys: Iterable[str] = fields.FIELDS) -> str:
    """The table of fields as data, since an export has no pydantic to declare it with."""
    rows = []
    for key in keys:
        kept = fields.FIELDS[key]._replace(unit="", meaning="", headers="")._asdict().items()
        defaults = FieldSpec._field_defaults
        given = [repr(value) for name, value in kept if name not in defaults]
        given += [f"{name}={value!r}" for name, value in kept if value != defaults.get(name, value)]
        rows.append(f"    {key!r}: FieldSpec({', '.join(given)}),\n")
    return f"FIELDS = {{\n{''.join(rows)}}}\n"


@cache
def _contents(module: str) -> dict[str, Definition | Place]:
    """Each top-level name: its definition, or the place in lotsmith that it is imported from."""
    if module == fields.__name__:
        spec = frozenset({"FieldSpec"})
        table = Definition(("FIELDS",), field_table(), spec, spec)
        return {"FIELDS": table, "FieldSpec": (FieldSpec.__module__, "FieldSpec")}
    loaded, found = import_module(module), dict[str, Definition | Place]()
    lines = inspect.getsource(loaded).splitlines()
    for node in ast.parse("\n".join(lines)).body:
        if isinstance(node, ast.ImportFrom) and node.level:
            home = resolve_name("." * node.level + (node.module or ""), loaded.__package__)
            found |= {alias.name: (home, alias.name) for alias in node.names}
            continue
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            names, node.decorator_list = [node.name], []
        elif isinstance(node, ast.Assign | ast.AnnAssign):
            names = defined_by(node)
        else:
            continue
        start = node.lineno - 1
        while lines[start - 1].startswith("#"):
            start -= 1
        text, uses = "\n".join(lines[start : node.end_lineno]) + "\n", global_names(node)
        found |= dict.fromkeys(
            names, Definition(tuple(names), text, uses, uses & needed_to_load(node))
        )
    return found


def needed_to_load(node: ast.stmt) -> frozenset[str]:
    """An export never evaluates annotations, so a function needs only its defaults to load."""
    if isinstance(node, ast.FunctionDef):
        return global_names(*node.args.defaults, *filter(None, node.args.kw_defaults))
    if isinstance(node, ast.ClassDef):
        return global_names(*node.bases).union(*map(needed_to_load, node.body))
    value = getattr(node, "value", None)
    return global_names(value) if value else frozenset()


def _resolved(module: str, name: str) -> tuple[str, Definition] | None:
    """None for what is built in, or comes from NumPy or the standard library."""
    found = _contents(module).get(name)
    if found is None:
        return None
    return (module, found) if isinstance(found, Definition) else _resolved(*found)


def source_of(
    functions: Iterable[Callable[..., Any] | Place], given: Container[str] = ()
) -> list[str]:
    """The definitions that the functions need, in an order in which they load.

    The names in `given` are left out, because the exported file defines them in its own way.
    """
    homes: dict[str, str] = {}
    texts = list[str]()
    pending = [(f.__module__, f.__name__) if callable(f) else f for f in functions]

    def add(place: Place) -> None:
        if place[1] in given or (found := _resolved(*place)) is None:
            return
        module, definition = found
        is_new = definition.names[0] not in homes or homes[definition.names[0]] != module
        for name in definition.names:
            if homes.setdefault(name, module) != module:
                raise RuntimeError(f"{module} and {homes[name]} both define {name}; rename one")
        if is_new:
            for name in sorted(definition.needs_to_load):
                add((module, name))
            texts.append(definition.text)
            pending.extend((module, name) for name in sorted(definition.uses))

    while pending:
        add(pending.pop(0))
    return texts
