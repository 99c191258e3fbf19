"""Declaring features and operators from a user's own script or notebook."""

import dis
import inspect
import re
from collections.abc import Callable
from types import FunctionType
from typing import Any, overload

from ..datasets import InputError
from ..datasets.errors import suggest
from .jit.basics import Function
from .jit.snapshots import Snapshot, names_in, plain
from .policies.rules import features as of_policies
from .rules.features.feature import Feature
from .rules.interpreter import FEATURES, INSTRUCTIONS, OPERATORS
from .rules.operators import Operator

#: In a list of terminals or operators, this stands for those that a run has by default.
DEFAULT = "default"
#: The construction keeps these parts of the state only for a rule that reads prices.
_PRICED_STATE = {"booked", "booking", "to_go", "claim", "claim_value"}
_RESERVED = {DEFAULT, "rank", "extend", "repair"}


@overload
def feature(group: Function, *, reads_duals: bool = False) -> Function: ...
@overload
def feature(group: str = "own", *, reads_duals: bool = False) -> Callable[[Function], Function]: ...
def feature(group: Any = "own", *, reads_duals: bool = False) -> Any:
    """Declare a feature of your own, as `@feature` or `@feature("offer")` above a function.

    The function takes `plant`, `duals`, `state` and `offer`, and returns a number. Its name is the
    feature's, and its docstring is its meaning. It is compiled at its first use. A run draws it
    only if its `terminals` name it. Declaring a name again replaces the earlier function.

    Args:
        group: What the feature describes, such as `item` or `offer`. Or the function itself.
        reads_duals: Whether it needs capacity prices. That is taken for granted where the function
            mentions `duals`.

    Returns:
        The function unchanged, or a decorator if none was given.

    Raises:
        InputError: The function has other parameters, lotsmith itself uses its name, or the group
            is unknown.
    """

    def declare(given: Function) -> Function:
        function = _checked("feature", given, None, [4], "plant, duals, state and offer")
        groups = sorted({"own", *(each.group for each in FEATURES.values())})
        if isinstance(group, str) and group not in groups:
            raise InputError(
                f"feature {function.__name__}: unknown group {group!r}; {suggest(group, groups)} "
                "(a feature always has the name of its function)"
            )
        is_priced = reads_duals or group == "look-ahead" or _reads_prices(function)
        kind = group if isinstance(group, str) else "own"
        install(function.__name__, Feature(function, kind, is_priced))
        return given

    return declare if isinstance(group, str) else declare(group)


@overload
def operator(name: Function) -> Function: ...
@overload
def operator(name: str | None = None) -> Callable[[Function], Function]: ...
def operator(name: Any = None) -> Any:
    """Declare an operator of your own, as `@operator` or `@operator("name")` above a function.

    The function takes one to three numbers and returns one, and should never raise. It is compiled
    at its first use. A run draws it only if its `operators` name it. Declaring a name again
    replaces the earlier function.

    Args:
        name: What formulas call it, if not by the function's name. Or the function itself.

    Returns:
        The function unchanged, or a decorator if none was given.

    Raises:
        InputError: The function has other parameters, or lotsmith itself uses its name.
    """
    chosen = name if isinstance(name, str) else None

    def declare(given: Function) -> Function:
        function = _checked("operator", given, chosen, [1, 2, 3], "one to three numbers")
        called = chosen or function.__name__
        if called in (*of_policies.FEATURES, *of_policies.SUMS, "cost", "soften"):
            raise InputError(f"operator {called}: policy rules use that name; choose another")
        install(called, Operator(called, function))
        return given

    return declare if name is None or chosen is not None else declare(name)


def install(name: str, entry: Feature | Operator) -> None:
    """Put a user's feature or operator in the place of any of theirs with that name."""
    if isinstance(entry, Feature):
        FEATURES[name] = entry
        OPERATORS.pop(name, None)
    else:
        OPERATORS[name] = entry
        FEATURES.pop(name, None)


def _checked(
    kind: str, given: object, name: str | None, counts: list[int], wanted: str
) -> FunctionType:
    function = plain(given)
    if not isinstance(function, FunctionType) or function.__name__ == "<lambda>":
        raise InputError(f"{kind}: should be a function written with def, got {given!r}")
    name = function.__name__ if name is None else name
    if name in INSTRUCTIONS.opcodes or name in _RESERVED:
        raise InputError(f"{kind} {name}: lotsmith itself uses that name; choose another")
    if not re.fullmatch(r"[A-Za-z_]\w*", name, re.ASCII):
        raise InputError(f"{kind} {name!r}: a name has only the letters a to z, digits and _")
    signature = inspect.signature(function, follow_wrapped=False)
    if not function.__code__.co_argcount == len(signature.parameters) in counts:
        raise InputError(f"{kind} {name}: should take {wanted}, but takes {signature}")
    return function


def _reads_prices(function: FunctionType) -> bool:
    duals = function.__code__.co_varnames[1]
    for step in dis.get_instructions(function):
        # Newer Pythons load two variables in one step.
        names = step.argval if isinstance(step.argval, tuple) else (step.argval,)
        if duals in names and step.opcode in (*dis.haslocal, *dis.hasfree):
            return True
    helpers = Snapshot(function).functions
    return any(_PRICED_STATE.intersection(names_in(each.__code__)) for each in helpers)
