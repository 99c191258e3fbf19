"""The machinery of a slim export: what is known of the plants, and the steps that use it."""

import ast
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache, partial
from typing import Any

from .....datasets import Instance
from .....datasets.model.arrays import Arrays, Extensions, is_in_use
from .....datasets.model.fields import FIELDS
from ....plans.extremes import LARGE_COST, has_large_costs
from ....plant.plant import make_plant
from ...interpreter import FEATURES
from ..sources import Place, defined_by, field_table, source_of
from ..standalone_reader import REMEDY
from .code import Code, Field, names_of
from .folding import ZEROS, Folder
from .inlining import drop_aliases, inline
from .layout import laid_out
from .pruning import drop_fields, drop_members, drop_parameters, drop_stores
from .tidying import MERGERS, drop_jumps, merge, side_by_side

#: What folding cannot see, as code and its equal. Where the code has changed, it stays as it is.
_WITH_TAME_COSTS = {
    "with_ordinary_costs(arrays) is not arrays": "False",
    "with_ordinary_costs(arrays)": "without_large_costs(arrays)",
    "with_tamed_costs(without_idle_limits(": "without_large_costs(without_idle_limits(",
}
_WITHOUT_STOCK = {
    "least_made(arrays)[:, 1:]": "np.cumsum(arrays.demand, axis=1)",
    "net_demand(arrays.demand, arrays.initial_inventory)": "arrays.demand.copy()",
}


def without_large_costs(arrays: Arrays) -> Arrays:
    if has_large_costs(arrays):
        raise ValueError(f"this file has no code for costs that dwarf the others; {REMEDY}")
    return arrays


def fields_used(plants: Sequence[Instance]) -> list[str]:
    def values(plant: Instance, key: str) -> list[Any]:
        owners = plant.items if FIELDS[key].owner == "item" else [plant]
        return [getattr(owner, FIELDS[key].attribute) for owner in owners]

    return [key for key in FIELDS if any(is_in_use(FIELDS[key], values(p, key)) for p in plants)]


def _needs_taming(arrays: Arrays) -> bool:
    """Whether a cost is large, or comes near that in the plant's own units, as prices see it."""
    plant = make_plant(arrays)
    quantity = arrays.demand.mean(axis=1, keepdims=True)
    charges = arrays.setup_cost + (arrays.holding_cost + arrays.unit_cost) * quantity
    return has_large_costs(arrays) or charges.max() > 0.01 * LARGE_COST * plant.cost_unit


def slim_machinery(
    called: Iterable[Callable[..., Any] | Place],
    added: list[str],
    fixed: str,
    plants: Sequence[Instance],
) -> list[str]:
    """What the `fixed` text needs of the `called` and `added` definitions, for such plants."""
    used = fields_used(plants)
    attributes = {FIELDS[key].attribute for key in used}
    # These must hold for every instance with some of the fields, not only for the plants.
    lacks = {
        "risk": not any(plant.arrays.risk for plant in plants),
        "extensions": attributes.isdisjoint(Extensions._fields),
    }
    is_plain = all(lacks.values()) and attributes <= set(Arrays._fields)
    table = [key for key in FIELDS if not is_plain or key in Arrays._fields]
    left_out = {key: spec.default for key, spec in FIELDS.items() if key not in used}
    own = [f"IS_PLAIN = {is_plain}", f"LEFT_OUT = {left_out}", field_table(table), *added]
    given = ["IS_PLAIN", "LEFT_OUT", "FIELDS", "score", "is_priced"]
    is_tame = not any(_needs_taming(plant.arrays) for plant in plants)
    spec = (type(FIELDS["demand"]).__module__, "FieldSpec")
    texts = source_of([*called, without_large_costs, spec], given)
    source = "\n".join([*texts, *own])
    shortcuts = (_WITH_TAME_COSTS if is_tame else {}) | (
        _WITHOUT_STOCK if is_plain and "initial_inventory" not in used else {}
    )
    for old, new in shortcuts.items():
        source = source.replace(old, new)
    facts: list[tuple[Field, Any]] = [(("Arrays", name), None) for name in lacks if lacks[name]]
    facts += [] if "setup_time" in used else [(("Plant", "setup_time"), ZEROS)]
    return list(_specialised(source, fixed, tuple(facts)))


@lru_cache(maxsize=16)
def _specialised(source: str, fixed: str, known: tuple[tuple[Field, Any], ...]) -> tuple[str, ...]:
    """Assume that each field keeps its default, and start again if live code then sets one."""
    facts = {field: [value] for field, value in known}
    code = Code(ast.parse(source).body, ast.parse(fixed))
    assumed = {
        (record, name): value
        for record, fields in code.fields.items()
        for name, default in fields.items()
        if (value := _placeholder(default))
    }
    while True:
        code = _settled(code, [_folding(facts | assumed)])
        defaults = {
            (record, name): d for record in code.fields for name, d in code.fields[record].items()
        }
        changed = {field for field, value in code.writes() if value is not defaults.get(field)}
        if changed.isdisjoint(assumed):
            break
        assumed = {field: value for field, value in assumed.items() if field not in changed}
        code = Code(ast.parse(source).body, code.fixed)
    pruning = [drop_stores, drop_parameters, drop_fields, drop_members, drop_aliases]
    code = _settled(code, [_folding(facts | assumed), *pruning])
    features = {
        scope.callee(node)
        for scope in code.scopes
        if getattr(scope.node, "name", "") == "score"
        for node in scope.nodes
    }
    tidy = partial(merge, mergers=MERGERS)
    code = _settled(
        code, [drop_jumps, tidy, partial(inline, kept=features), drop_aliases, drop_stores]
    )
    merge(code, [side_by_side])
    return tuple(laid_out(code, summarised=FEATURES))


def _placeholder(default: ast.expr | None) -> list[Any]:
    if isinstance(default, ast.Constant):
        return [default.value]
    return [ZEROS] if default and ast.unparse(default) == "np.zeros(1)" else []


def _folding(given: dict[Field, list[Any]]) -> Callable[[Code], None]:
    def fold(code: Code) -> None:
        written = defaultdict[Field, list[ast.expr | None]](list)
        for field, value in code.writes():
            written[field].append(value)
        facts = {
            field: list({repr(each): each for each in map(ast.literal_eval, values)}.values())  # type: ignore[arg-type]
            for field, values in written.items()
            if all(isinstance(value, ast.Constant) for value in values)
        }
        constants = _constants(code)
        for scope in code.scopes:
            Folder(code, scope, facts | given, constants).visit(scope.node)

    return fold


def _constants(code: Code) -> dict[str, Any]:
    """The global numbers and switches, also those that are numbered by a `range`."""
    found: dict[str, Any] = {}
    for node in code.definitions:
        if isinstance(node, ast.Assign):
            names = defined_by(node)
            if ast.unparse(node.value) == f"range({len(names)})" and len(names) > 1:
                found |= {name: number for number, name in enumerate(names)}
            elif isinstance(node.value, ast.Constant):
                found |= dict.fromkeys(names, node.value.value)
    return found


def _settled(code: Code, steps: list[Callable[[Code], None]]) -> Code:
    """Repeat the steps until they change nothing."""
    size = None
    while size != (size := sum(len(scope.nodes) for scope in code.scopes)):
        for step in steps:
            step(code)
            code = Code(code.definitions, code.fixed)
    return code


def used_imports(imports: str, body: str) -> str:
    """The lines of `imports`, with only the names that the `body` reads."""
    nodes = list(ast.walk(ast.parse(body)))
    types = (getattr(node, part, None) for node in nodes for part in ("annotation", "returns"))
    used = names_of(nodes)
    if any(each and ast.unparse(each) not in ("dict", "float") for each in types):
        used.add("annotations")
    lines = []
    for line in imports.splitlines():
        for node in ast.parse(line).body:
            assert isinstance(node, ast.Import | ast.ImportFrom)
            node.names = [n for n in node.names if (n.asname or n.name) in used]
            lines += [ast.unparse(node)] if node.names else []
        lines += [] if line else [""]
    return "\n".join(lines).lstrip() + "\n"
