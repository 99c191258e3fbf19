"""The definitions of an export as syntax trees, and what can be told about them."""

import ast
import copy
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from ..sources import defined_by, global_names

#: The records whose fields are read and written by name only, as compiled code demands of most.
RECORDS = ("Plant", "Duals", "Pricing", "State", "Offer", "Program", "FieldSpec")
#: A record, and one of its fields.
Field = tuple[str, str]
_PURE_BUILT_INS = {"abs", "bool", "float", "int", "len", "max", "min", "partial", "range"}
_PURE_BUILT_INS |= {"any", "isinstance", "views"}
_PURE_METHODS = {"_make", "_replace", "all", "any", "copy", "max", "mean", "min", "std", "sum"}
_PURE_NUMPY = {"arange", "asarray", "cumsum", "full", "maximum", "minimum", "where", "zeros"}
_PURE_NUMPY |= {"abs", "sqrt"}


def called_name(node: ast.AST) -> str:
    return node.func.id if isinstance(node, ast.Call) and isinstance(node.func, ast.Name) else ""


def has_stars(call: ast.Call) -> bool:
    return any(isinstance(each, ast.Starred) for each in call.args) or any(
        each.arg is None for each in call.keywords
    )


def statements_of(function: ast.FunctionDef) -> list[ast.stmt]:
    return function.body[1:] if ast.get_docstring(function) else function.body


def parameters_of(function: ast.FunctionDef) -> dict[str, ast.expr | None]:
    """Each parameter with its default."""
    given = function.args
    defaults = [None] * (len(given.args) - len(given.defaults)) + given.defaults + given.kw_defaults
    return dict(zip((each.arg for each in given.args + given.kwonlyargs), defaults, strict=True))


def arguments_of(call: ast.Call, names: Iterable[str]) -> dict[str, ast.expr]:
    by_name = {str(each.arg): each.value for each in call.keywords}
    return dict(zip(names, call.args, strict=False)) | by_name


def pairs_of(node: ast.AST) -> list[tuple[ast.expr, ast.expr]]:
    """What an assignment stores in each of its targets."""
    if isinstance(node, ast.NamedExpr | ast.AnnAssign) and node.value:
        return [(node.target, node.value)]
    if not isinstance(node, ast.Assign) or len(node.targets) > 1:
        return []
    target, value = node.targets[0], node.value
    if isinstance(target, ast.Tuple) and isinstance(value, ast.Tuple):
        has_star = any(isinstance(each, ast.Starred) for each in target.elts + value.elts)
        return [(target, value)] if has_star else list(zip(target.elts, value.elts, strict=True))
    return [(target, value)]


def names_of(nodes: Iterable[ast.AST]) -> set[str]:
    return {each.id for each in nodes if isinstance(each, ast.Name)}


class Replacer(ast.NodeTransformer):
    """Puts expressions in the place of the given nodes, or of the reads of the given names."""

    def __init__(self, new: Mapping[Any, ast.expr]) -> None:
        self.new = new

    def visit(self, node: ast.AST) -> ast.AST:
        is_read = isinstance(getattr(node, "ctx", None), ast.Load)
        found = self.new.get(getattr(node, "id", "") if is_read else node)
        return copy.deepcopy(found) if found else self.generic_visit(node)


class Scope:
    """One top-level definition: its nodes, its variables, and which of those hold a record."""

    def __init__(self, node: ast.stmt, code: "Code") -> None:
        self.node, self.nodes, self._code = node, list(ast.walk(node)), code
        names = [each for each in self.nodes if isinstance(each, ast.Name)]
        self.arguments = [each for each in self.nodes if isinstance(each, ast.arg)]
        self.stores = [each for each in names if not isinstance(each.ctx, ast.Load)]
        self.loads = [each for each in names if isinstance(each.ctx, ast.Load)]
        self.variables = {each.arg for each in self.arguments}
        if isinstance(node, ast.FunctionDef):
            self.variables |= {each.id for each in self.stores}
        # The source passes strict type checks, so a variable keeps the type that it first has.
        self._types: dict[str, str] = {}
        for each in self.arguments:
            kind = self._named(each.annotation)
            self._types[each.arg] = kind if self._types.get(each.arg, kind) == kind else ""
        if isinstance(node, ast.ClassDef):
            self._types["self"] = node.name
        for inner in self.nodes:
            for target, value in pairs_of(inner):
                kind = self._named(getattr(inner, "annotation", None)) or self.type_of(value)
                if isinstance(target, ast.Name):
                    self._types.setdefault(target.id, kind)

    def _named(self, annotation: ast.expr | None) -> str:
        is_class = isinstance(annotation, ast.Name) and annotation.id in self._code.classes
        return getattr(annotation, "id", "") if is_class else ""

    def callee(self, node: ast.AST) -> str:
        return "" if (name := called_name(node)) in self.variables else name

    def type_of(self, node: ast.expr) -> str:
        """The name of the expression's class, or "" if that is not known."""
        if isinstance(node, ast.Name):
            return self._types.get(node.id, "")
        if isinstance(node, ast.IfExp):
            return self.type_of(node.body) or self.type_of(node.orelse)
        if not isinstance(node, ast.Call):
            return ""
        if isinstance(node.func, ast.Attribute) and node.func.attr == "_replace":
            return self.type_of(node.func.value)
        if (name := self.callee(node)) == "views":
            return self.type_of(node.args[0])
        if name in self._code.functions:
            return self._named(self._code.functions[name].returns)
        return name if name in self._code.classes else ""

    def fields_at(self, record: ast.expr, name: str) -> list[Field]:
        """The fields that `record.name` may be."""
        kind = self.type_of(record)
        return [(each, name) for each in ([kind] if kind else self._code.fields)]

    def is_pure(self, node: ast.AST) -> bool:
        """Whether evaluating it surely changes nothing."""
        for each in ast.walk(node):
            if isinstance(each, ast.NamedExpr | ast.Raise | ast.Assert):
                return False
            if isinstance(each, ast.Call) and not self._is_pure_call(each):
                return False
        return True

    def _is_pure_call(self, call: ast.Call) -> bool:
        if any(each.arg == "out" for each in call.keywords):
            return False
        if isinstance(call.func, ast.Attribute):
            owner, name = getattr(call.func.value, "id", ""), call.func.attr
            return owner == "math" or name in (_PURE_NUMPY if owner == "np" else _PURE_METHODS)
        name = self.callee(call)
        return name in _PURE_BUILT_INS or name in self._code.classes or self._code.is_pure(name)


class Code:
    """A view of the definitions that the `fixed` text needs. It is made anew after each change."""

    def __init__(self, definitions: list[ast.stmt], fixed: ast.Module) -> None:
        self.fixed = fixed
        self.functions = {d.name: d for d in definitions if isinstance(d, ast.FunctionDef)}
        self.classes = {d.name: d for d in definitions if isinstance(d, ast.ClassDef)}
        #: Each record's fields, with their defaults.
        self.fields = {
            name: {
                ast.unparse(each.target): each.value
                for each in self.classes[name].body
                if isinstance(each, ast.AnnAssign)
            }
            for name in RECORDS
            if name in self.classes
        }
        self._purity: dict[str, bool] = {}
        homes = {name: each for each in definitions for name in defined_by(each)}
        roots = {name for each in fixed.body for name in global_names(each)}
        found: dict[ast.stmt, Scope] = {}
        #: The calls of each function, and the functions that are used in any other way.
        self.calls: dict[str, list[tuple[Scope, ast.Call]]] = defaultdict(list)
        self.passed = set(roots)
        pending = sorted(roots)
        while pending:
            if (node := homes.get(pending.pop())) and node not in found:
                found[node] = Scope(node, self)
                pending += self._note_uses(found[node])
        self.scopes = [found[each] for each in definitions if each in found]
        self.definitions = [scope.node for scope in self.scopes]
        self._scope_of = {getattr(scope.node, "name", ""): scope for scope in self.scopes}

    def _note_uses(self, scope: Scope) -> list[str]:
        skipped: set[ast.AST] = set()
        for node in scope.nodes:
            for annotation in (getattr(node, "annotation", None), getattr(node, "returns", None)):
                skipped.update(ast.walk(annotation) if annotation else ())
        uses = [n for n in scope.loads if n.id not in scope.variables and n not in skipped]
        for node in scope.nodes:
            if isinstance(node, ast.Call) and (name := scope.callee(node)) and not has_stars(node):
                self.calls[name].append((scope, node))
                skipped.add(node.func)
        self.passed.update(each.id for each in uses if each not in skipped)
        return [each.id for each in uses]

    def is_only_called(self, function: ast.stmt) -> bool:
        """Whether all of a function's arguments are in sight, so that its parameters may change."""
        return (
            isinstance(function, ast.FunctionDef)
            and function.name not in self.passed
            and not (function.args.vararg or function.args.kwarg or function.args.posonlyargs)
        )

    def is_pure(self, name: str) -> bool:
        if name not in self._purity and name in self.functions and name in self._scope_of:
            self._purity[name], scope = False, self._scope_of[name]
            self._purity[name] = scope.is_pure(scope.node) and not any(
                isinstance(node, ast.AugAssign)  # which changes an array in place
                or (isinstance(node, ast.Subscript | ast.Attribute) and type(node.ctx) is ast.Store)
                for node in scope.nodes
            )
        return self._purity.get(name, False)

    def writes(self) -> Iterator[tuple[Field, ast.expr | None]]:
        """Each value that a record's field is given. None is a value that cannot be seen."""
        for record, fields in self.fields.items():
            if record in self.passed:
                yield from (((record, name), None) for name in fields)
            for _, call in self.calls[record]:
                for name, value in (fields | arguments_of(call, fields)).items():
                    yield (record, name), value
        for scope in self.scopes:
            for node in scope.nodes:
                if isinstance(node, ast.Call) and getattr(node.func, "attr", "") == "_replace":
                    yield from self._replaced(scope, node)

    def _replaced(self, scope: Scope, call: ast.Call) -> Iterator[tuple[Field, ast.expr | None]]:
        assert isinstance(call.func, ast.Attribute)
        record = call.func.value
        for each in call.keywords:
            if each.arg:
                yield from ((field, each.value) for field in scope.fields_at(record, each.arg))
            else:
                kind = scope.type_of(record)
                yield from (((kind, name), None) for name in self.fields.get(kind, ()))
