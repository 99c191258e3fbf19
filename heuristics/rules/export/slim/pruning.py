"""Removing the variables, parameters and fields that nothing reads."""

import ast
from collections.abc import Callable

from .code import Code, Field, Scope, arguments_of, pairs_of, parameters_of
from .folding import is_constant


class _Sweeper(ast.NodeTransformer):
    """Removes the stores to dead targets, and the blocks that this leaves empty."""

    def __init__(self, scope: Scope, is_dead: Callable[[ast.expr], bool]) -> None:
        self.scope, self.is_dead = scope, is_dead

    def _is_idle(self, target: ast.expr, value: ast.expr) -> bool:
        if isinstance(target, ast.Name) and getattr(value, "id", "") == target.id:
            return True
        return self.is_dead(target) and self.scope.is_pure(value) and self.scope.is_pure(target)

    def visit_Assign(self, node: ast.Assign | ast.AnnAssign) -> ast.stmt | None:
        kept = [pair for pair in pairs_of(node) if not self._is_idle(*pair)]
        if len(kept) == len(pairs_of(node)):
            return node
        if len(kept) > 1:
            targets, values = map(list, zip(*kept, strict=True))
            kept = [(ast.Tuple(targets, ast.Store()), ast.Tuple(values, ast.Load()))]
        return ast.Assign([kept[0][0]], kept[0][1], lineno=0) if kept else None

    visit_AnnAssign = visit_Assign  # noqa: N815

    def visit_AugAssign(self, node: ast.AugAssign) -> ast.stmt | None:
        is_idle = self.is_dead(node.target) and self._is_idle(node.target, node.value)
        return None if is_idle else node

    def visit_If(self, node: ast.If) -> ast.stmt | None:
        self.generic_visit(node)
        if node.body:
            return node
        if node.orelse:
            return ast.If(ast.UnaryOp(ast.Not(), node.test), node.orelse, [])
        return None if self.scope.is_pure(node.test) else node

    def visit_For(self, node: ast.For) -> ast.stmt | None:
        self.generic_visit(node)
        is_idle = not node.body and not node.orelse and self.scope.is_pure(node.iter)
        return None if is_idle and not self._outlives(node.target) else node

    def _outlives(self, target: ast.expr) -> bool:
        """Whether the loop's variable may be read outside any loop that sets it."""
        name = ast.unparse(target)
        loops = [n for n in self.scope.nodes if isinstance(n, ast.For | ast.comprehension)]
        inside = {e for n in loops if ast.unparse(n.target) == name for e in ast.walk(n)}
        return any(each.id == name and each not in inside for each in self.scope.loads)


def _place_of(node: ast.expr) -> tuple[ast.Attribute | None, str]:
    """The array of `record.array[...]`, and the index if that is a named constant."""
    if not (isinstance(node, ast.Subscript) and isinstance(node.value, ast.Attribute)):
        return None, ""
    name = getattr(node.slice, "id", "")
    return node.value, name if name.isupper() else ""


def _is_fresh(value: ast.expr | None) -> bool:
    """Whether nothing else can hold the array, through which a store could be seen."""
    return isinstance(value, ast.Call) and getattr(value.func, "attr", "") in (
        "zeros",
        "full",
        "copy",
    )


def fields_read(code: Code) -> set[tuple[str, str, str]]:
    """Each record and field that is read, with the constant index it is read at or else ""."""
    shared = {field for field, value in code.writes() if not _is_fresh(value)}
    read = {
        (record, node.attr, "")
        for node in ast.walk(code.fixed)
        if isinstance(node, ast.Attribute)
        for record in code.fields
    }
    for scope in code.scopes:
        uses = {}
        for node in scope.nodes:
            if isinstance(node, ast.Subscript) and (place := _place_of(node))[0]:
                is_known = bool(scope.type_of(place[0].value))
                uses[place[0]] = place[1], is_known and isinstance(node.ctx, ast.Store)
        for node in scope.nodes:
            if isinstance(node, ast.Attribute):
                index, is_store = uses.get(node, ("", False))
                for field in scope.fields_at(node.value, node.attr):
                    if not is_store or field in shared:
                        read.add((*field, "" if is_store else index))
    return read


def drop_stores(code: Code) -> None:
    read = fields_read(code)
    fields = {(record, name) for record, name, _ in read}
    for scope in code.scopes:
        if not isinstance(scope.node, ast.FunctionDef):
            continue
        live = {each.id for each in scope.loads}
        # Adding to an array changes it for all who hold it, so only numbers can be dead sums.
        numbers = {t for node in scope.nodes for t, value in pairs_of(node) if is_constant(value)}
        sums = {node.target for node in scope.nodes if isinstance(node, ast.AugAssign)}
        others = {each.id for each in scope.stores if each not in numbers | sums}
        others |= {each.arg for each in scope.arguments}
        live |= others & {getattr(each, "id", "") for each in sums}

        def is_dead(target: ast.expr, scope: Scope = scope, live: set[str] = live) -> bool:
            if isinstance(target, ast.Name):
                return target.id not in live
            array, index = _place_of(target)
            if not array or (record := scope.type_of(array.value)) not in code.fields:
                return False
            if index:
                return not read & {(record, array.attr, index), (record, array.attr, "")}
            return (record, array.attr) not in fields

        _Sweeper(scope, is_dead).visit(scope.node)


def _drop_argument(call: ast.Call, names: list[str], name: str) -> None:
    del call.args[names.index(name) : names.index(name) + 1]
    call.keywords = [each for each in call.keywords if each.arg != name]


def _are_pure(code: Code, callee: str, names: list[str], name: str) -> bool:
    given = ((scope, arguments_of(call, names).get(name)) for scope, call in code.calls[callee])
    return all(value is None or scope.is_pure(value) for scope, value in given)


def drop_parameters(code: Code) -> None:
    for scope in code.scopes:
        if not isinstance(function := scope.node, ast.FunctionDef):
            continue
        used = {each.id for each in scope.loads + scope.stores}
        for name in parameters_of(function) if code.is_only_called(function) else ():
            names, given = list(parameters_of(function)), function.args
            if name in used or not _are_pure(code, function.name, names, name):
                continue
            for _, call in code.calls[function.name]:
                _drop_argument(call, names, name)
            place = names.index(name) - len(given.args)
            if place >= 0:
                del given.kwonlyargs[place], given.kw_defaults[place]
            else:
                del given.args[place]
                if -place <= len(given.defaults):
                    del given.defaults[place]


def drop_fields(code: Code) -> None:
    """Remove the fields of records that nothing mentions."""
    used: set[Field] = {field for field, value in code.writes() if value is None}
    named = {node.attr for node in ast.walk(code.fixed) if isinstance(node, ast.Attribute)}
    used |= {(record, name) for record in code.fields for name in named}
    replacements = []
    for scope in code.scopes:
        for node in scope.nodes:
            if isinstance(node, ast.Attribute):
                used.update(scope.fields_at(node.value, node.attr))
            elif isinstance(node, ast.Call) and getattr(node.func, "attr", "") == "_replace":
                record = getattr(node.func, "value")  # noqa: B009
                replacements.append((scope.type_of(record), node))
                for each in node.keywords:
                    if not (scope.type_of(record) and scope.is_pure(each.value)):
                        used.update(scope.fields_at(record, str(each.arg)))
    for record, fields in code.fields.items():
        names, definition = list(fields), code.classes[record]
        for name in reversed(list(fields)):
            if (
                (record, name) in used
                or len(names) == 1
                or not _are_pure(code, record, names, name)
            ):
                continue
            for _, call in code.calls[record]:
                _drop_argument(call, names, name)
            for call in (call for kind, call in replacements if kind == record):
                call.keywords = [each for each in call.keywords if each.arg != name]
            names.remove(name)
        definition.body = [
            each
            for each in definition.body
            if not isinstance(each, ast.AnnAssign) or ast.unparse(each.target) in names
        ]


def drop_members(code: Code) -> None:
    """Remove the methods of any class, and the last fields of `Arrays`, that nothing names."""
    nodes = [*ast.walk(code.fixed), *(node for scope in code.scopes for node in scope.nodes)]
    named = {getattr(node, "attr", getattr(node, "arg", "")) for node in nodes}
    for definition in code.classes.values():
        definition.body = body = [
            each
            for each in definition.body
            if not isinstance(each, ast.FunctionDef) or each.name in named or each.name[0] == "_"
        ]
        while definition.name == "Arrays" and named.isdisjoint({"_fields", "_asdict"}):
            if not pairs_of(body[-1]) or ast.unparse(pairs_of(body[-1])[0][0]) in named:
                break
            body.pop()
