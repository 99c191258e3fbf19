"""Putting the small functions that are left with a single caller in the place of their call."""

import ast
import copy
from collections.abc import Container, Iterator
from itertools import pairwise

from .code import (
    Code,
    Replacer,
    Scope,
    arguments_of,
    names_of,
    pairs_of,
    parameters_of,
    statements_of,
)

#: No function grows beyond this many statements by taking in another.
LONGEST = 40
#: An expression of up to this many nodes is no longer than a call, so any number may use it.
TINY = 14
#: A longer expression would break its caller's line.
WIDEST = 90


def _in_order(node: ast.AST) -> Iterator[ast.AST]:
    yield node
    for child in ast.iter_child_nodes(node):
        yield from _in_order(child)


def _blocks(scope: Scope) -> Iterator[list[ast.stmt]]:
    for node in (each for each in scope.nodes if isinstance(each, ast.stmt)):
        yield from filter(None, (getattr(node, name, []) for name in ("body", "orelse")))


def _is_simple(value: ast.expr) -> bool:
    return isinstance(value, ast.Constant | ast.Name) or (
        isinstance(value, ast.Attribute) and isinstance(value.value, ast.Name)
    )


def _bound(callee: Scope, caller: Scope, call: ast.Call) -> dict[str, ast.expr] | None:
    """What each parameter stands for, or None if the callee's names would mean other things."""
    assert isinstance(callee.node, ast.FunctionDef)
    defaults = parameters_of(callee.node)
    given = {n: v for n, v in (defaults | arguments_of(call, defaults)).items() if v}
    if callee is caller or len(callee.arguments) != len(given):  # the latter has inner functions
        return None
    own = {each.id for each in callee.stores}
    is_hidden = (names_of(callee.nodes) - callee.variables) & caller.variables
    hides = own & (names_of(caller.nodes) - caller.variables)
    passed = {name for value in given.values() for name in names_of(ast.walk(value))}
    return None if is_hidden or hides or own & {*given, *passed} else given


def _is_free(name: str, caller: Scope, statement: ast.stmt) -> bool:
    """Whether the caller needs no value of the variable across the statement."""
    nodes = list(_in_order(caller.node))
    for loop in (each for each in nodes if isinstance(each, ast.For)):
        if name in names_of(ast.walk(loop.target)) and statement not in ast.walk(loop):
            inside = set(ast.walk(loop))
            nodes = [each for each in nodes if each not in inside]
    place = nodes.index(statement)
    before = {getattr(each, "id", getattr(each, "arg", "")) for each in nodes[:place]}
    after = names_of(nodes[place:])
    loops = (each for each in nodes[:place] if isinstance(each, ast.For | ast.While))
    if any(statement in ast.walk(loop) for loop in loops):
        return name not in before | after
    return name not in before & after


def _length(scope: Scope) -> int:
    return sum(isinstance(each, ast.stmt) for each in scope.nodes)


def _inline_statements(callee: Scope, caller: Scope, call: ast.Call) -> bool:
    assert isinstance(callee.node, ast.FunctionDef)
    body, given = statements_of(callee.node), _bound(callee, caller, call)
    returns = [each for each in callee.nodes if isinstance(each, ast.Return)]
    if given is None or not all(map(_is_simple, given.values())) or returns not in ([], body[-1:]):
        return False
    for block in _blocks(caller) if _length(callee) + _length(caller) <= LONGEST else ():
        for place, statement in enumerate(block):
            if getattr(statement, "value", None) is not call:
                continue
            result = returns[0].value if returns else None
            is_whole = isinstance(statement, ast.Assign | ast.AnnAssign | ast.Return)
            if not (is_whole if result else isinstance(statement, ast.Expr)):
                return False
            own = {each.id for each in callee.stores}
            for target, _ in pairs_of(statement):
                own -= {getattr(each, "id", "") for each in getattr(target, "elts", [target])}
            if not all(_is_free(name, caller, statement) for name in own):
                return False
            new = [Replacer(given).visit(each) for each in body]
            if result:
                setattr(statement, "value", getattr(new[-1], "value"))  # noqa: B009, B010
                new[-1] = statement
            block[place : place + 1] = new  # type: ignore[assignment]
            return True
    return False


def _inline_expression(callee: Scope, caller: Scope, call: ast.Call, result: ast.expr) -> bool:
    if (given := _bound(callee, caller, call)) is None:
        return False
    if not (caller.is_pure(call) or all(map(_is_simple, given.values()))):
        return False
    reads = [each.id for each in callee.loads]
    if any(reads.count(name) > 1 and not _is_simple(value) for name, value in given.items()):
        return False
    new: ast.expr = Replacer(given).visit(copy.deepcopy(result))  # type: ignore[assignment]
    if len(ast.unparse(new)) > WIDEST or isinstance(new, ast.Dict):
        return False
    Replacer({call: new}).visit(caller.node)
    return True


def inline(code: Code, kept: Container[str]) -> None:
    """One round, in which no function changes twice. Those that are `kept` stay functions."""
    changed: set[Scope] = set()
    for callee in sorted(code.scopes, key=_length):
        function = callee.node
        if not (isinstance(function, ast.FunctionDef) and code.is_only_called(function)):
            continue
        calls, body = code.calls[function.name], statements_of(function)
        result = body[0].value if body and isinstance(body[0], ast.Return) else None
        is_tiny = result and len(list(ast.walk(result))) <= TINY
        for caller, call in (
            calls if function.name not in kept and (is_tiny or len(calls) == 1) else ()
        ):
            if {callee, caller} & changed or not isinstance(caller.node, ast.FunctionDef):
                continue
            if (result and _inline_expression(callee, caller, call, result)) or (
                len(calls) == 1 and _inline_statements(callee, caller, call)
            ):
                changed |= {caller} if is_tiny and len(calls) > 1 else {caller, callee}


def drop_aliases(code: Code) -> None:
    """Remove the variables that only pass a value on."""
    for scope in (each for each in code.scopes if isinstance(each.node, ast.FunctionDef)):
        for block in _blocks(scope):
            for first, second in pairwise(block[-2:]):
                if isinstance(second, ast.Return) and isinstance(second.value, ast.Name):
                    for target, value in pairs_of(first) if len(pairs_of(first)) == 1 else ():
                        if getattr(target, "id", "") == second.value.id:
                            block[-2:] = [ast.Return(value)]
        stores = [each.id for each in scope.stores] + [each.arg for each in scope.arguments]
        assert isinstance(scope.node, ast.FunctionDef)
        for place, statement in enumerate(scope.node.body):
            later = {each for rest in scope.node.body[place:] for each in ast.walk(rest)}
            changing = {each.id for each in scope.stores if each in later}
            for target, value in pairs_of(statement):
                name = getattr(target, "id", None)
                # A record's fields never change, but a field that is read often keeps its name.
                is_rare = [each.id for each in scope.loads].count(str(name)) <= 2
                is_field = isinstance(value, ast.Attribute) and scope.type_of(value.value)
                source = getattr(value, "value", None) if is_field and is_rare else value
                is_steady = isinstance(source, ast.Name) and source.id not in changing
                if name and is_steady and stores.count(name) == 1:
                    Replacer({name: value}).visit(scope.node)
