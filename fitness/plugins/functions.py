"""A user's fitness, selection, crossover and mutation, under the names that settings store."""

import ast
import sys
import traceback
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from types import FunctionType
from typing import Any

from ...datasets import InputError
from ...datasets.errors import suggest
from ...datasets.model.plain_values import plain
from ...heuristics.jit.basics import Function
from ...heuristics.jit.snapshots import is_library
from ...heuristics.plugins import DEFAULT
from .fingerprints import fingerprint

FUNCTIONS: dict[str, Callable[..., Any]] = {}
_SELECTIONS = "Tournament DoubleTournament Best Random NSGA2 SPEA2"
_SELECTIONS += " Lexicase EpsilonLexicase AutomaticEpsilonLexicase"
#: For each setting that takes a function, the names that need no declaring.
BUILT_IN = {
    "fitness": ["mean", "worst", "cvar"],
    "selection": [f"sel{name}" for name in _SELECTIONS.split()],
    "crossover": ["cxOnePoint", "cxOnePointLeafBiased"],
    "mutation": ["mutUniform", "mutNodeReplacement", "mutEphemeral", "mutInsert", "mutShrink"],
}
_RESERVED = {DEFAULT}.union(*BUILT_IN.values())
_MAXIMISING = ("selRoulette", "selStochasticUniversalSampling")
_FOR_GENES = ("deap.tools.crossover", "deap.tools.mutation")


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
        InputError: It cannot be called, or lotsmith itself uses its name.
    """
    declared(function)
    return function


def declared(function: Callable[..., Any]) -> str:
    """Declare the function, and return its name."""
    if not callable(function):
        raise InputError(f"should be a function or its name, got {function!r}")
    inner = function.func if isinstance(function, partial) else function
    name = str(getattr(inner, "__name__", type(inner).__name__)).strip("<>")
    module = getattr(inner, "__module__", None) or ""
    if module.startswith("deap.") and name in _MAXIMISING:
        raise InputError(f"{name} cannot minimise; use selTournament")
    if module in _FOR_GENES:
        raise InputError(f"{name} of deap.tools changes lists of genes; use one of deap.gp")
    # A decorator, such as DEAP's staticLimit, takes the name and module of what it wraps.
    is_stock = is_library(module) and getattr(sys.modules.get(module), name, None) is function
    if isinstance(function, partial):
        keywords = sorted(plain(function.keywords).items())
        if not function.args and all(type(v) in (bool, int, float, str) for _, v in keywords):
            listed = ", ".join(f"{key}={value!r}" for key, value in keywords)
            if "(" not in (name := declared(inner)):
                return f"{name}({listed})" if listed else name
        name = f"{bare(name)}-{fingerprint(function)[:6]}"
    elif is_stock and module.startswith(("deap.", "lotsmith.")) and name in _RESERVED:
        return name
    elif is_stock:
        name = f"{module}.{name}"
    elif not isinstance(function, FunctionType) or name == "lambda" or function.__closure__:
        # These share a name without being each other's successors.
        name = f"{name}-{fingerprint(function)[:6]}"
    elif name in _RESERVED:
        raise InputError(f"lotsmith itself uses the name {name}; give your function another")
    FUNCTIONS[name] = function
    return name


def bare(name: str) -> str:
    """A name without its arguments."""
    return name.partition("(")[0].strip()


def function_named(
    setting: str, name: str, built_in: Mapping[str, Callable[..., Any]]
) -> Callable[..., Any]:
    """The function for a name such as `cvar` or `cvar(share=0.2)`. No text is ever executed."""
    function = built_in.get(bare(name)) or FUNCTIONS.get(bare(name))
    if function is None:
        raise InputError(
            f"{setting}: unknown function {bare(name)!r}; "
            f"{suggest(bare(name), [*built_in, *FUNCTIONS])} (declare your own first with "
            "lotsmith.evolve.plugin, or name its file with --plugin)",
            field=setting,
        )
    if "(" not in name:
        return function
    with suppress(SyntaxError, ValueError, TypeError, RecursionError, MemoryError):
        match ast.parse(f"f({name.partition('(')[2]}", mode="eval").body:
            case ast.Call(ast.Name(), [], keywords) if all(each.arg for each in keywords):
                values = {str(each.arg): ast.literal_eval(each.value) for each in keywords}
                return partial(function, **values)
    raise InputError(
        f"{setting}: arguments should be named numbers, as in cvar(share=0.2), got {name!r}",
        field=setting,
    )


@contextmanager
def blamed(setting: str, name: str) -> Iterator[None]:
    """An error in a user's function names the function, and the line that it came from."""
    try:
        yield
    except Exception as error:
        lines = [
            f" ({Path(frame.f_code.co_filename).name}, line {line})"
            for frame, line in traceback.walk_tb(error.__traceback__)
            if not is_library(frame.f_globals.get("__name__"))
        ]
        raise InputError(
            f"{setting}: {name} failed with {type(error).__name__}: {error}{''.join(lines[:1])}",
            field=setting,
        ) from error
