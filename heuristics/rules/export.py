"""A rule as a Python file that needs only NumPy, assembled from the kernels' own source."""

import ast
import inspect
import json
import re
import textwrap
from functools import cache
from pathlib import Path
from typing import NamedTuple

from ...datasets.arrays import Arrays
from ...datasets.files import PathLike, write_text
from ..kernels.interpreter import FEATURES, OPERATORS
from .assembly import SWEEPS
from .builtin import find_rule
from .expression import Expression, features_of, to_text
from .rule import PARTS, Rule

_HEURISTICS = Path(__file__).parent.parent
_KERNELS = """basics plant cycles random_plant floor_plant paths relaxation prices heap state
    requoting floor_steps falling_short shifting program extending repairing construction
    last_resort operators"""
#: The files that definitions are copied from, each after those that it needs when it loads.
SOURCES = [
    Path(inspect.getfile(Arrays)),
    *(
        _HEURISTICS / f"{name}.py"
        for name in ("requirements", "overtime", "costs", "feasibility", "extremes")
    ),
    *(_HEURISTICS / "kernels" / f"{name}.py" for name in _KERNELS.split()),
    *sorted((_HEURISTICS / "kernels").glob("*_features.py")),
    *(_HEURISTICS / "rules" / f"{name}.py" for name in ("standalone_reader", "standalone")),
]
_MEANINGS = {
    "rank": "Which item's lot grows first: the one with the highest value.",
    "extend": "Whether a lot grows: it takes its best offer, unless that one's value is negative.",
    "repair": "What is made ahead when later periods fall short: the highest value first.",
}
_HEAD = '''"""A lot-sizing rule, exported by lotsmith. It needs Python 3.10 and NumPy.

    python rule.py instance.json

or `plan(instance)` from Python. The rule is `rank`, `extend` and `repair`, which you may edit:
each parameter gets the feature of its name, and the end of this file lists all features.
The rule language's `/`, `min`, `max`, `abs` and `sqrt` are here `divide`, `minimum`, `maximum`,
`magnitude` and `root`, which never raise.
Costs count in mean setup costs, and loads in the mean load of one item's demand in one period.
"""

from __future__ import annotations

import inspect
import json
import math
import sys
from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal
from numbers import Real
from pathlib import Path
from statistics import NormalDist
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray
'''
_PLAN = '''def plan(instance: Any) -> dict[str, Any]:
    """Plan an instance, given as the dict that its JSON file holds.

    Returns `lots` (items by periods) and `cost`, and where setups carry over `setups` and
    `carry_over`. Raises ValueError for bad input, and NoPlanError.
    """
    return plan_with(RULE, instance)
'''
_MAIN = """if __name__ == "__main__":
    sys.exit(run_as_script(RULE, sys.argv[1:]))
"""


class Definition(NamedTuple):
    names: frozenset[str]
    uses: frozenset[str]
    text: str


def _global_names(code: ast.AST) -> frozenset[str]:
    """The names that a statement reads, without the locals of its functions."""
    read = {node.id for node in ast.walk(code) if isinstance(node, ast.Name)}
    for node in ast.walk(code):
        if isinstance(node, ast.arg):
            read.discard(node.arg)
        elif isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
            read.discard(node.id)
    return frozenset(read)


@cache
def definitions() -> list[Definition]:
    """Every top-level function, class and constant of `SOURCES`, without its decorators."""
    found = []
    for source in SOURCES:
        lines = source.read_text(encoding="utf-8").splitlines()
        for node in ast.parse("\n".join(lines)).body:
            if isinstance(node, ast.FunctionDef | ast.ClassDef):
                names, node.decorator_list = {node.name}, []
            elif isinstance(node, ast.Assign):
                names = {n.id for n in ast.walk(node.targets[0]) if isinstance(n, ast.Name)}
            else:
                continue
            start = node.lineno - 1
            while lines[start - 1].startswith("#"):
                start -= 1
            text = "\n".join(lines[start : node.end_lineno]) + "\n"
            found.append(Definition(frozenset(names), _global_names(node), text))
    return found


def _needed_by(names: set[str]) -> list[str]:
    needed: list[Definition] = []
    while len(needed) < len(reached := [d for d in definitions() if d.names & names]):
        needed = reached
        names = names.union(*(definition.uses for definition in needed))
    return [definition.text for definition in needed]


def _wrap(text: str, first: str, later: str) -> str:
    return textwrap.fill(
        text, 99, initial_indent=first, subsequent_indent=later, break_on_hyphens=False,
        break_long_words=False,
    )  # fmt: skip


def _function(part: str, expression: Expression) -> str:
    features = list(dict.fromkeys(features_of(expression)))
    parameters = ", ".join(f"{name}:\0float" for name in features)
    head = f"def {part}({parameters}) -> float:"
    if len(head) > 99:
        head = f"def {part}(\n{_wrap(parameters, ' ' * 4, ' ' * 4)},\n) -> float:"
    meanings = "".join(
        _wrap(f"{name}: {inspect.getdoc(FEATURES[name].function)}", " " * 4, " " * 8) + "\n"
        for name in features
    )
    formula = to_text(expression, as_python=True)
    if len(formula) > 88:
        terms = [_wrap(term, " " * 8, " " * 12) for term in _split_sum(formula)]
        formula = "(\n" + "\n".join(terms) + "\n    )"
    docstring = f'    """{_MEANINGS[part]}\n\n{meanings}    """'
    return f"{head}\n{docstring}\n    return {formula}\n".replace("\0", " ")


def _split_sum(formula: str) -> list[str]:
    """A line for each term of the outermost sum."""
    terms: list[str] = []
    for piece in re.split(r" (?=[-+] )", formula):
        if terms and terms[-1].count("(") > terms[-1].count(")"):
            terms[-1] += f" {piece}"
        else:
            terms.append(piece)
    return terms


def export(rule: Rule | PathLike, *, out: PathLike | None = None) -> str:
    """The rule as the source of a stand-alone Python file, which is also written to `out`.

    Like `solve`, it also takes a rule's file, its run folder or its built-in name.
    """
    rule = find_rule(rule)
    genome = rule.genome
    parts = list(zip(PARTS, genome.expressions, strict=True))
    functions = [_function(part, expression) for part, expression in parts]
    # All features and operators come along, so that the formulas can be edited.
    local, priced = (
        _wrap(
            ", ".join(n for n, f in FEATURES.items() if f.reads_outlook == is_priced),
            " " * 8,
            " " * 8,
        )
        for is_priced in (False, True)
    )
    program = (
        f"RULE = program_of(\n    [{', '.join(PARTS)}],\n"
        f"    local=[\n{local},\n    ],\n    priced=[\n{priced},\n    ],\n"
        f"    sweep={SWEEPS[genome.sweep]},\n    wide_offers={genome.offers == 'wide'},\n)\n"
    )
    operators = {operator.function.__name__ for operator in OPERATORS.values()}
    machinery = _needed_by({*_global_names(ast.parse(_PLAN + program + _MAIN)), *operators})
    # JSON escapes line breaks, so no text of the user's can leave its comment.
    origin = "".join(f"\n# {json.dumps({key: value})[1:-1]}" for key, value in rule.origin.items())
    head = _HEAD + (f"\n# Origin of the rule:{origin}\n" if origin else "")
    divider = "# The construction that the rule drives. Nothing below needs reading or changing.\n"
    source = "\n\n".join([head, *functions, _PLAN, divider, *machinery, program, _MAIN])
    if out is not None:
        write_text(out, source)
    return source
