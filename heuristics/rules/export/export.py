"""A rule as a Python file that needs only NumPy, assembled from the kernels' own source."""

import inspect
import json
import re
import textwrap

from ....datasets.files import PathLike, write_text
from ..assembly import SWEEPS
from ..builtin import find_rule
from ..expression import Expression, features_of, to_text
from ..interpreter import FEATURES, OPERATORS
from ..rule import PARTS, Rule
from .sources import source_of
from .standalone import plan_with, program_of, run_as_script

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
    """Turn a rule into a Python file that plans without lotsmith.

    Args:
        rule: A rule, its file, its run folder or its built-in name.
        out: The file to write. By default nothing is written.

    Returns:
        The file's source.

    Raises:
        InputError: The rule cannot be found or read, or `out` cannot be written.
    """
    rule = find_rule(rule)
    genome = rule.genome
    parts = list(zip(PARTS, genome.expressions, strict=True))
    functions = [_function(part, expression) for part, expression in parts]
    # All features and operators come along, so that the formulas can be edited.
    local, priced = (
        _wrap(
            ", ".join(n for n, f in FEATURES.items() if f.reads_duals == is_priced),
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
    called = [each.function for each in FEATURES.values()]
    called += [each.function for each in OPERATORS.values()]
    machinery = source_of([plan_with, program_of, run_as_script, *called])
    # JSON escapes line breaks, so no text of the user's can leave its comment.
    origin = "".join(f"\n# {json.dumps({key: value})[1:-1]}" for key, value in rule.origin.items())
    head = _HEAD + (f"\n# Origin of the rule:{origin}\n" if origin else "")
    divider = "# The construction that the rule drives. Nothing below needs reading or changing.\n"
    source = "\n\n".join([head, *functions, _PLAN, divider, *machinery, program, _MAIN])
    if out is not None:
        write_text(out, source)
    return source
