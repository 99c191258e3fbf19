"""A user's fitness, selection, crossover and mutation, under the names that settings store."""

from collections.abc import Callable
from functools import partial
from types import FunctionType
from typing import Any

from ...datasets import InputError
from ...heuristics.jit.basics import Function
from ...heuristics.jit.snapshots import is_library
from .fingerprints import fingerprint

FUNCTIONS: dict[str, Callable[..., Any]] = {}


def plugin(function: Function) -> Function:
    """Declare a fitness, a selection, a crossover or a mutation, so that settings can name it.

    A function that is passed to `Settings` is declared by that. This decorator is for a file that
    `--plugin` loads, and for a script that resumes a run. Declaring a name again replaces the
    earlier function.

    Args:
        function: The function, or a `functools.partial` of one.

    Returns:
        The function unchanged.

    Raises:
        InputError: It cannot be called.
    """
    declared(function)
    return function


def declared(function: Callable[..., Any]) -> str:
    """Declare the function, and return its name."""
    if not callable(function):
        raise InputError(f"plugin: should be a function, got {function!r}")
    FUNCTIONS[name := _name_of(function)] = function
    return name


def _name_of(function: Callable[..., Any]) -> str:
    """Functions that share a name without being each other's successors get a suffix."""
    inner = function.func if isinstance(function, partial) else function
    name = str(getattr(inner, "__name__", type(inner).__name__)).strip("<>")
    if isinstance(function, partial):
        keywords = sorted(function.keywords.items())
        if not function.args and all(type(v) in (bool, int, float, str) for _, v in keywords):
            return f"{name}({', '.join(f'{key}={value!r}' for key, value in keywords)})"
    elif is_library(module := getattr(function, "__module__", None)):
        return name if module in ("deap.gp", "deap.tools.selection") else f"{module}.{name}"
    elif isinstance(function, FunctionType) and name != "lambda" and not function.__closure__:
        return name
    return f"{name}-{fingerprint(function)[:6]}"


def undeclared(setting: str, name: str, remedy: str) -> InputError:
    return InputError(
        f"{setting}: unknown function {name!r}; {remedy} (declare your own first with "
        "lotsmith.evolve.plugin, or name its file with --plugin)",
        field=setting,
    )
