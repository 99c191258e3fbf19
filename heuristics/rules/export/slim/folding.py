"""Putting known values into the code, and removing the branches that they rule out."""

import ast
import copy
import operator
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Mapping
from typing import Any

from .code import Code, Field, Scope, arguments_of, pairs_of, parameters_of, statements_of

#: The values that a field can have.
Facts = Mapping[Field, list[Any]]
#: Stands for an array of zeros that holds the place of a field which the plant does not have.
ZEROS = object()
_TESTS: dict[type, Callable[[Any, Any], Any]] = {
    ast.Eq: operator.eq,
    ast.NotEq: operator.ne,
    ast.Lt: operator.lt,
    ast.LtE: operator.le,
    ast.Gt: operator.gt,
    ast.GtE: operator.ge,
    ast.Is: operator.is_,
    ast.IsNot: operator.is_not,
    ast.In: lambda value, values: value in values,
    ast.NotIn: lambda value, values: value not in values,
}


def is_constant(node: ast.AST | None) -> bool:
    return isinstance(node, ast.Constant) or _is_infinity(node)


def _is_infinity(node: ast.AST | None) -> bool:
    return isinstance(node, ast.Attribute) and ast.unparse(node) == "math.inf"


def _is_zero(node: ast.AST) -> bool:
    return isinstance(node, ast.Constant) and node.value == 0


def _same_constant(values: list[ast.expr | None]) -> ast.expr | None:
    are_constant = values and all(map(is_constant, values))
    return values[0] if are_constant and len({ast.dump(v) for v in values if v}) == 1 else None


def constant_variables(code: Code, scope: Scope) -> dict[str, ast.expr]:
    """The variables and parameters of a function that only ever hold one constant."""
    if not isinstance(function := scope.node, ast.FunctionDef):
        return {}
    stored = {target: value for node in scope.nodes for target, value in pairs_of(node)}
    values = defaultdict[str, list[ast.expr | None]](list)
    for store in scope.stores:
        values[store.id].append(stored.get(store))
    defaults = parameters_of(function) if code.is_only_called(function) else {}
    for name, count in Counter(each.arg for each in scope.arguments).items():
        if name not in defaults or count > 1:
            values[name].append(None)
    for _, call in code.calls[function.name] if defaults else ():
        for name, value in (defaults | arguments_of(call, defaults)).items():
            values[name].append(value)
    return {name: same for name, found in values.items() if (same := _same_constant(found))}


class Folder(ast.NodeTransformer):
    """Simplifies one definition in place."""

    def __init__(
        self, code: Code, scope: Scope, facts: Facts, constants: Mapping[str, Any]
    ) -> None:
        self.code, self.scope, self.facts, self.constants = code, scope, facts, constants
        self.known = constant_variables(code, scope)

    def values(self, node: ast.expr) -> list[Any]:
        """All values that the expression can have, or none if they are not known."""
        if isinstance(node, ast.Constant):
            return [node.value]
        if isinstance(node, ast.Name) and node.id not in self.scope.variables:
            return [self.constants[node.id]] if node.id in self.constants else []
        if isinstance(node, ast.Attribute):
            return self.facts.get((self.scope.type_of(node.value), node.attr), [])
        if isinstance(node, ast.Subscript) and isinstance(node.slice, ast.Name):
            return [0.0] if self.values(node.value) == [ZEROS] else []
        if isinstance(node, ast.Tuple) and all(isinstance(e, ast.Constant) for e in node.elts):
            return [ast.literal_eval(node)]
        return []

    def truth(self, node: ast.expr) -> bool | None:
        truths = {None if value is ZEROS else bool(value) for value in self.values(node)}
        return truths.pop() if len(truths) == 1 else None

    def test(self, node: ast.expr) -> ast.expr:
        """Simplify an expression of which only the truth counts."""
        if not isinstance(node, ast.BoolOp):
            return node
        is_or = isinstance(node.op, ast.Or)
        node.values = [self.test(each) for each in node.values]
        if self.truth(node.values[-1]) is is_or and self.scope.is_pure(node):
            return ast.Constant(is_or)
        values = [each for each in node.values if self.truth(each) is not (not is_or)]
        if len(values) > 1:
            return ast.BoolOp(node.op, values)
        return values[0] if values else ast.Constant(not is_or)

    def visit_Name(self, node: ast.Name) -> ast.expr:
        is_known = isinstance(node.ctx, ast.Load) and node.id in self.known
        return copy.deepcopy(self.known[node.id]) if is_known else node

    def visit_Attribute(self, node: ast.Attribute) -> ast.expr:
        self.generic_visit(node)
        owner = self.code.classes.get(self.scope.type_of(node.value))
        for each in owner.body if owner else ():
            if isinstance(each, ast.FunctionDef) and each.name == node.attr:
                body = "\n".join(map(ast.unparse, statements_of(each)))
                alias = re.fullmatch(r"return self\.(\w+)", body)
                if alias and [*map(ast.unparse, each.decorator_list)] == ["property"]:
                    node.attr = alias[1]
        values = self.values(node)
        return ast.Constant(values[0]) if len(values) == 1 and values != [ZEROS] else node

    def visit_NamedExpr(self, node: ast.NamedExpr) -> ast.expr:
        self.generic_visit(node)
        return node.value if node.target.id in self.known else node

    def visit_UnaryOp(self, node: ast.UnaryOp) -> ast.expr:
        self.generic_visit(node)
        if isinstance(node.op, ast.Not):
            node.operand = self.test(node.operand)
            if (truth := self.truth(node.operand)) is not None:
                return ast.Constant(not truth)
        return node

    def visit_BoolOp(self, node: ast.BoolOp) -> ast.expr:
        self.generic_visit(node)
        is_or, values = isinstance(node.op, ast.Or), []
        for each in node.values:
            if self.truth(each) is not (not is_or) or each is node.values[-1]:
                values.append(each)
            if self.truth(each) is is_or:
                break
        return ast.BoolOp(node.op, values) if len(values) > 1 else values[0]

    def visit_Compare(self, node: ast.Compare) -> ast.expr:
        self.generic_visit(node)
        if len(node.ops) > 1:
            return node
        kind, (right,) = type(node.ops[0]), node.comparators
        limit = right.left if isinstance(getattr(right, "op", None), ast.Add) else right  # type: ignore[attr-defined]
        if kind is ast.Gt and _is_infinity(limit) and self.scope.is_pure(node):
            return ast.Constant(False)
        if (
            kind is ast.IsNot
            and isinstance(right, ast.Name)
            and right.id == getattr(node.left, "id", "")
        ):
            return ast.Constant(False)
        pairs = [(a, b) for a in self.values(node.left) for b in self.values(right)]
        try:
            results = {None if ZEROS in pair else _TESTS[kind](*pair) for pair in pairs}
        except TypeError:
            return node
        return ast.Constant(results.pop()) if results in ({True}, {False}) else node

    def visit_IfExp(self, node: ast.IfExp) -> ast.expr:
        self.generic_visit(node)
        node.test = self.test(node.test)
        truth = self.truth(node.test)
        return node if truth is None else node.body if truth else node.orelse

    def visit_Call(self, node: ast.Call) -> ast.expr:
        self.generic_visit(node)
        name = self.scope.callee(node)
        if name == "bool" and len(node.args) == 1:
            node.args = [self.test(node.args[0])]
            return node if (truth := self.truth(node.args[0])) is None else ast.Constant(truth)
        if isinstance(node.func, ast.Attribute) and node.func.attr == "any" and not node.keywords:
            return ast.Constant(False) if self.values(node.func.value) == [ZEROS] else node
        return self._inlined(node, self.code.functions[name]) if self._is_inlined(name) else node

    def _is_inlined(self, name: str) -> bool:
        return name in self.code.functions and self.code.is_only_called(self.code.functions[name])

    def _inlined(self, call: ast.Call, function: ast.FunctionDef) -> ast.expr:
        """What a function returns, if that is all it does and it is a constant or an argument."""
        statements = statements_of(function)
        if statements and not isinstance(statements[0], ast.Return | ast.Pass):
            return call
        result = getattr(statements[0], "value", None) if statements else None
        given = arguments_of(call, parameters_of(function))
        if not all(map(self.scope.is_pure, given.values())):
            return call
        if result is None or is_constant(result):
            return copy.deepcopy(result) or ast.Constant(None)
        return given.get(result.id, call) if isinstance(result, ast.Name) else call

    def visit_AugAssign(self, node: ast.AugAssign) -> ast.stmt | None:
        was_zero = _is_zero(node.value)  # which the source adds to change the sign of a zero
        self.generic_visit(node)
        if isinstance(node.value, ast.List) and not node.value.elts:
            return None
        adds = isinstance(node.op, ast.Add | ast.Sub)
        return None if adds and _is_zero(node.value) and not was_zero else node

    def visit_Expr(self, node: ast.Expr) -> ast.stmt | None:
        self.generic_visit(node)
        return None if isinstance(node.value, ast.Constant) and node.value.value is None else node

    def visit_If(self, node: ast.If) -> ast.stmt | list[ast.stmt]:
        self.generic_visit(node)
        node.test = self.test(node.test)
        if (truth := self.truth(node.test)) is not None:
            return node.body if truth else node.orelse
        last = node.test.values[-1] if isinstance(node.test, ast.BoolOp) else None
        if last and isinstance(getattr(node.test, "op", 0), ast.And) and self.truth(last) is False:
            node.body = []
        return node

    def visit_For(self, node: ast.For) -> ast.stmt | list[ast.stmt]:
        self.generic_visit(node)
        limits = getattr(node.iter, "args", []) if self.scope.callee(node.iter) == "range" else []
        # Kernels skip a loop by ending it at 0. They never count from below 0.
        return node.orelse if len(limits) in (1, 2) and _is_zero(limits[-1]) else node

    def generic_visit(self, node: ast.AST) -> ast.AST:
        super().generic_visit(node)
        for name in ("body", "orelse") if isinstance(node, ast.stmt) else ():
            block = getattr(node, name, [])
            for place, statement in enumerate(block):
                if isinstance(statement, ast.Return | ast.Raise | ast.Continue | ast.Break):
                    del block[place + 1 :]
        return node
