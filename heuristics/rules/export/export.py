"""A rule as a Python file that needs only NumPy, assembled from the kernels' own source."""

import inspect

from ..assembly import SWEEPS
from ..expression import Expression, features_of
from ..interpreter import FEATURES, OPERATORS
from ..rule import PARTS, Rule
from .formulas import comment_on, function_of, wrapped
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


def _function(part: str, expression: Expression) -> str:
    meanings = {
        name: str(inspect.getdoc(FEATURES[name].function)) for name in features_of(expression)
    }
    return function_of(part, expression, _MEANINGS[part], meanings)


def export_rule(rule: Rule) -> str:
    """The source of a Python file that plans with the rule, and needs no lotsmith."""
    genome = rule.genome
    parts = list(zip(PARTS, genome.expressions, strict=True))
    functions = [_function(part, expression) for part, expression in parts]
    # All features and operators come along, so that the formulas can be edited.
    local, priced = (
        wrapped(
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
    head = _HEAD + comment_on("Origin of the rule", rule.origin)
    divider = "# The construction that the rule drives. Nothing below needs reading or changing.\n"
    return "\n\n".join([head, *functions, _PLAN, divider, *machinery, program, _MAIN])
