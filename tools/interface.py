"""What a program may rely on, as facts that can be stored and compared.

A fact's name starts with that of its owner, as in "heuristics.solve seed".
"""

import dataclasses
import inspect
import re
from collections.abc import Iterator
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any, Literal, get_args, get_origin, get_type_hints

import yaml
from pydantic import BaseModel
from typer.main import get_command

from lotsmith.cli.app import app
from lotsmith.datasets.designs.generator import DESIGNS
from lotsmith.datasets.suites import SUITES
from lotsmith.heuristics import METHODS
from lotsmith.heuristics.rules.builtin import builtin_names
from lotsmith.heuristics.rules.interpreter import FEATURES, OPERATORS

Facts = Iterator[tuple[str, str]]
PACKAGES = ("datasets", "heuristics", "fitness", "evolve")
REQUIRED = "required"


def interface() -> dict[str, str]:
    facts = dict(_choices())
    for name, value in _public().items():
        facts |= dict(facts_of(name, value))
    return facts | dict(command_facts("lotsmith", get_command(app)))


def breaks(pinned: dict[str, str], current: dict[str, str]) -> list[str]:
    """Each way in which a program written against `pinned` could fail now."""
    changed = [
        f"{name}: was {fact}, is {current.get(name, 'gone')}"
        for name, fact in pinned.items()
        if current.get(name) != fact and not _became_optional(fact, current.get(name, ""))
    ]
    demanded = [
        f"{name}: is new and required"
        for name, fact in current.items()
        if name not in pinned and fact.endswith(REQUIRED) and name.rpartition(" ")[0] in pinned
    ]
    return changed + demanded


def _became_optional(old: str, new: str) -> bool:
    """Every earlier call gave a required argument, so a new default changes none of them."""
    return old.endswith(f", {REQUIRED}") and new.startswith(old.removesuffix(REQUIRED) + "default")


def facts_of(name: str, value: Any) -> Facts:
    if inspect.isclass(value):
        yield from _class_facts(name, value)
    elif callable(value):
        yield name, "function"
        for place, parameter in enumerate(inspect.signature(value).parameters.values()):
            kind = parameter.kind.description
            kind += f" {place}" if parameter.kind < parameter.VAR_POSITIONAL else ""
            is_required = parameter.default is parameter.empty and "variadic" not in kind
            default = None if parameter.default is parameter.empty else parameter.default
            yield f"{name} {parameter.name}", f"{kind}, {_default(is_required, default)}"
    else:
        yield name, "value"


def command_facts(name: str, command: Any) -> Facts:
    yield name, "command"
    arguments = [each for each in command.params if each.param_type_name == "argument"]
    for each in command.params:
        is_repeated = each.multiple or each.nargs != 1
        kind = "switch" if getattr(each, "is_flag", False) else "values" if is_repeated else "value"
        fact = f"{kind}, {_default(each.required, each.default)}"
        if each in arguments:
            yield f"{name} #{arguments.index(each) + 1}", fact
        else:
            yield from ((f"{name} {flag}", fact) for flag in (*each.opts, *each.secondary_opts))
    for word, inner in getattr(command, "commands", {}).items():
        yield from command_facts(f"{name} {word}", inner)


def parts() -> list[type]:
    """The classes that are not public by name, but whose values are fields of public ones."""
    found = [value for value in _public().values() if inspect.isclass(value)]
    named = len(found)
    for owner in found:
        for annotation, _ in _fields(owner).values():
            found += [part for part in _inside(annotation) if _is_part(part) and part not in found]
    return found[named:]


@cache
def _public() -> dict[str, Any]:
    modules = {package: import_module(f"lotsmith.{package}") for package in (*PACKAGES, "cli")}
    return {
        f"{package}.{name}": getattr(module, name)
        for package, module in modules.items()
        for name in module.__all__
    }


@cache
def _hidden() -> re.Pattern[str]:
    """The members that the API reference leaves out."""
    settings = (Path(__file__).parents[1] / "mkdocs.yml").read_text(encoding="utf-8")
    python = yaml.safe_load(settings)["plugins"][-1]["mkdocstrings"]["handlers"]["python"]
    return re.compile("|".join(each.removeprefix("!") for each in python["options"]["filters"]))


def _class_facts(name: str, cls: type) -> Facts:
    yield name, "class"
    if issubclass(cls, Exception):
        yield from ((f"{name} < {base.__name__}", "base") for base in cls.__mro__[1:-3])
    fields = _fields(cls)
    for field, (annotation, fact) in fields.items():
        yield f"{name} {field}", fact
        for inner in _inside(annotation):
            if get_origin(inner) is Literal:
                yield from ((f"{name} {field} {choice}", "choice") for choice in get_args(inner))
            elif _is_part(inner):
                yield from _class_facts(f"{name}.{field}", inner)
    own = [base for base in cls.__mro__ if base.__module__.startswith("lotsmith")]
    for member in sorted({member for base in own for member in vars(base)} - set(fields)):
        if member == "__getitem__" or not _hidden().match(member):
            yield from facts_of(f"{name}.{member}", getattr(cls, member))


def _fields(cls: type) -> dict[str, tuple[Any, str]]:
    if issubclass(cls, BaseModel):
        return {
            name: (field.annotation, _default(field.is_required(), default))
            for name, field in cls.model_fields.items()
            for default in [field.get_default(call_default_factory=True, validated_data={})]
        }
    hints = get_type_hints(cls)
    if dataclasses.is_dataclass(cls):  # results, which only lotsmith builds
        names = [field.name for field in dataclasses.fields(cls) if field.name[0] != "_"]
        return {name: (hints[name], "field") for name in names}
    # A tuple is unpacked, so it cannot even grow.
    names = getattr(cls, "_fields", ())
    return {name: (hints[name], f"field {n} of {len(names)}") for n, name in enumerate(names, 1)}


def _inside(annotation: Any) -> Iterator[Any]:
    yield annotation
    for argument in get_args(annotation):
        yield from _inside(argument)


def _is_part(value: Any) -> bool:
    is_ours = inspect.isclass(value) and value.__module__.startswith("lotsmith")
    return is_ours and value not in _public().values()


def _default(is_required: bool, value: Any) -> str:
    if is_required:
        return REQUIRED
    return f"default {value.as_posix() if isinstance(value, Path) else value!r}"


def _choices() -> Facts:
    """The names that calls, flags and rule files hold as text."""
    names = {
        "method": METHODS,
        "rule": builtin_names(),
        "design": DESIGNS,
        "suite": SUITES,
        "feature": FEATURES,
    }
    yield from ((f"{kind} {name}", "choice") for kind in names for name in names[kind])
    yield from ((f"operator {name}", f"takes {each.arity}") for name, each in OPERATORS.items())
