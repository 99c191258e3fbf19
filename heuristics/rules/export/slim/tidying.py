"""Closing the gaps that pruning leaves: two short statements become one, if that fits a line."""

import ast
import copy
from collections.abc import Callable, Iterator, Sequence

from ..formulas import SLIM_WIDTH
from .code import Code, Replacer, Scope, names_of, pairs_of

#: What takes the place of two neighbouring statements, if anything.
Merger = Callable[[Scope, ast.stmt, ast.stmt], ast.stmt | None]
#: A longer value keeps its name, which says what it is.
SHORT_VALUE = 60
MOST_TARGETS = 4


def _indented_blocks(node: ast.stmt, depth: int = 1) -> Iterator[tuple[list[ast.stmt], int]]:
    for block in (getattr(node, "body", []), getattr(node, "orelse", [])):
        for statement in block:
            yield from _indented_blocks(statement, depth + 1)
        yield block, depth


def _first_line(statement: ast.stmt) -> str:
    return ast.unparse(ast.fix_missing_locations(statement)).partition("\n")[0]


def merge(code: Code, mergers: Sequence[Merger]) -> None:
    for scope in (each for each in code.scopes if isinstance(each.node, ast.FunctionDef)):
        for block, depth in _indented_blocks(scope.node):
            place = 0
            while place + 1 < len(block):
                found = (each(scope, block[place], block[place + 1]) for each in mergers)
                new = next(filter(None, found), None)
                if new and 4 * depth + len(_first_line(new)) <= SLIM_WIDTH:
                    block[place : place + 2] = [new]
                else:
                    place += 1


def _named_value(statement: ast.stmt) -> tuple[str, ast.expr] | None:
    match pairs_of(statement):
        case [(ast.Name(name), value)]:
            return name, value
    return None


def used_at_once(scope: Scope, first: ast.stmt, second: ast.stmt) -> ast.stmt | None:
    """`a = x[i]` and `return a + b`, where nothing else reads that value of `a`."""
    part = {ast.If: "test", ast.For: "iter"}.get(type(second), "value")
    if not (named := _named_value(first)) or not (reader := getattr(second, part, None)):
        return None
    name, value = named
    is_replaced = (_named_value(second) or ("",))[0] == name
    if _mentions(reader, name) != 1 or not (is_replaced or _mentions(scope.node, name) == 2):
        return None
    if len(ast.unparse(value)) > SHORT_VALUE and not isinstance(second, ast.Return):
        return None
    # A call may change things, but only after its arguments are known.
    earlier = ast.iter_child_nodes(reader) if isinstance(reader, ast.Call) else [reader]
    inner = (each for each in ast.walk(reader) if isinstance(each, ast.Lambda | ast.comprehension))
    is_deferred = any(not _mentions(getattr(each, "iter", ast.Pass()), name) for each in inner)
    is_first = isinstance(reader, ast.Name) and not isinstance(second, ast.AugAssign)
    if not is_first and (is_deferred or not all(map(scope.is_pure, [value, *earlier]))):
        return None
    new = copy.copy(second)
    setattr(new, part, Replacer({name: value}).visit(copy.deepcopy(reader)))
    return new


def _mentions(node: ast.AST, name: str) -> int:
    return sum(isinstance(each, ast.Name) and each.id == name for each in ast.walk(node))


def updated_at_once(scope: Scope, first: ast.stmt, second: ast.stmt) -> ast.stmt | None:
    """`a = b * c` and `a += d`."""
    match _named_value(first), second:
        case (name, ast.BinOp() as value), ast.AugAssign(ast.Name(same), sign, change):
            if name == same and name not in names_of(ast.walk(change)):
                return ast.Assign([second.target], ast.BinOp(value, sign, change))
    return None


def either_result(scope: Scope, first: ast.stmt, second: ast.stmt) -> ast.stmt | None:
    """`if a: return b` and `return c`."""
    match first, second:
        case ast.If(test, [ast.Return(ast.expr() as early)], []), ast.Return(ast.expr() as late):
            if not isinstance(early, ast.IfExp) and not isinstance(late, ast.IfExp):
                return ast.Return(ast.IfExp(test, early, late))
    return None


MERGERS: list[Merger] = [used_at_once, updated_at_once, either_result]


def side_by_side(scope: Scope, first: ast.stmt, second: ast.stmt) -> ast.stmt | None:
    """`a = 0` and `b = x[i]`, as the source writes short assignments that are independent."""
    earlier, later = pairs_of(first), pairs_of(second)
    if not earlier or not later or len(pairs := earlier + later) > MOST_TARGETS:
        return None
    for target, value in pairs:
        is_plain = not isinstance(value, ast.IfExp | ast.BoolOp | ast.Tuple)
        is_short = len(ast.unparse(value)) <= SHORT_VALUE and not isinstance(target, ast.Tuple)
        if not (is_plain and is_short and scope.is_pure(value)):
            return None
    read = [node for _, value in later for node in ast.walk(value)]
    stored = [target for target, _ in earlier]
    if not all(isinstance(target, ast.Name) for target in stored) and any(
        isinstance(node, ast.Subscript | ast.Call) for node in read
    ):
        return None  # two names may stand for one array
    if {getattr(target, "id", "") for target in stored} & names_of(ast.walk(second)):
        return None
    targets, values = map(list, zip(*pairs, strict=True))
    return ast.Assign([ast.Tuple(targets, ast.Store())], ast.Tuple(values, ast.Load()))


def _negated(test: ast.expr) -> ast.expr:
    match test:
        case ast.UnaryOp(ast.Not(), operand):
            return operand
        case ast.Compare(left, [ast.Eq()], right):
            return ast.Compare(left, [ast.NotEq()], right)
    return ast.UnaryOp(ast.Not(), test)  # `>=` would differ from `not <` for NaN


def _flattened(scope: Scope, block: list[ast.stmt]) -> list[ast.stmt]:
    """The end of a loop's body, without the jumps that skip nothing or one statement."""
    match block:
        case [*rest, ast.If(test, [ast.Continue()], [])]:
            call = test.operand if isinstance(test, ast.UnaryOp) else test
            return _flattened(
                scope, rest if rest and scope.is_pure(test) else [*rest, ast.Expr(call)]
            )
        case [*rest, ast.If(test, [ast.Continue()], []), last]:
            return [*rest, ast.If(_negated(test), [last], [])]
    return block


def drop_jumps(code: Code) -> None:
    for scope in code.scopes:
        for node in scope.nodes:
            if isinstance(node, ast.For | ast.While):
                node.body = _flattened(scope, node.body)
