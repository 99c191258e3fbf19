"""A rule as a Python file that needs only NumPy, assembled from the kernels' own source."""

import inspect
import re
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

from ....datasets import InputError, Instance
from ...construction.state import Offer, offer_at
from ...jit.basics import snap
from ..assembly import SWEEPS
from ..expression import features_of
from ..interpreter import FEATURES, OPERATORS, is_own
from ..rule import PARTS, Genome, Rule
from .formulas import comment_on, function_of, wrapped
from .own_code import PREFIX, OwnCode, undefined_names
from .slim.slim import fields_used, slim_machinery, used_imports
from .sources import names_in, source_of
from .standalone import plan_with, run_as_script, source_of_score, team_of

_JOBS = {
    "rank": "Which item's lot grows first: the one with the highest value.",
    "extend": "Whether a lot grows: it takes its best offer, unless that one's value is negative.",
    "repair": "What is made ahead when later periods fall short: the highest value first.",
}
_HEAD = '''"""A lot-sizing rule, exported by lotsmith. It needs Python 3.10 and NumPy.

Run `python rule.py instance.json`, or call `plan(instance)`. Long work uses numba if that is
installed. LOTSMITH_NUMBA=on or off in the environment makes it do so always or never.

{scope}
Costs count in mean setup costs, and loads in the mean load of one item's demand in one period.
"""
'''
_FULL = """\
The rule is `rank`, `extend` and `repair`, which you may edit: each parameter gets the feature of
its name, and the end of this file lists all features. The rule language's `/`, `min`, `max`, `abs`
and `sqrt` are here `divide`, `minimum`, `maximum`, `magnitude` and `root`, which never raise."""
_SLIM = "Leave the parameters of the formulas as they are. Instances may have only these fields:"
_TEAM = "The rule is a team. Each numbered member builds a plan, and the cheapest plan wins."
_IMPORTS = """from __future__ import annotations

import inspect
import json
import math
import os
import sys
from collections import namedtuple
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from decimal import Decimal
from functools import partial
from numbers import Real
from pathlib import Path
from statistics import NormalDist
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray
"""
_PLAN = '''def plan(instance) -> dict:
    """From an instance's JSON to a dict with `lots` and `cost`, or ValueError or NoPlanError."""
    return plan_with(TEAM, instance)
'''
_DIVIDER = "# The construction that the rule drives. Nothing below needs reading or changing.\n"
_MAIN = """if __name__ == "__main__":
    sys.exit(run_as_script(TEAM, sys.argv[1:]))
"""
_ENTRIES: tuple[Callable[..., Any], ...] = (plan_with, run_as_script, offer_at, snap)


def _built_in() -> tuple[Callable[..., Any], ...]:
    features = [each.function for name, each in FEATURES.items() if not is_own(name)]
    return (*features, *(each.function for name, each in OPERATORS.items() if not is_own(name)))


@cache
def _names_in_use(built_in: tuple[Callable[..., Any], ...]) -> frozenset[str]:
    machinery = source_of([*_ENTRIES, team_of, *built_in])
    return names_in([_IMPORTS, _PLAN, *machinery]) | {"TEAM", "without_large_costs"}


class _Writer:
    def __init__(self, rule: Rule) -> None:
        self.genomes: list[Genome] = [member.genome for member in rule.members]
        ends = [f"_{n}" for n in range(1, len(self.genomes) + 1)] if self.genomes[1:] else [""]
        self.members = [[part + end for part in PARTS] for end in ends]
        self.formulas = {
            name: expression
            for names, genome in zip(self.members, self.genomes, strict=True)
            for name, expression in zip(names, genome.expressions, strict=True)
        }
        # The variables of `score`, and its names for the formulas, would hide a feature as well.
        hiding = re.findall(r"\w+", re.sub('".*"', "", source_of_score({"rank": []})))
        aliases = (f"formula_{n}" for n in range(len(self.formulas)))
        self.own = OwnCode([*_names_in_use(_built_in()), *self.formulas, *hiding, *aliases])
        #: What the file calls the function of each feature that the rule reads.
        self.features = {
            name: self._feature(name) for genome in self.genomes for name in genome.features
        }
        tokens = {token for expression in self.formulas.values() for token in expression}
        self.operators = {
            name: self.own.add("operator", name, operator.function)
            for name, operator in OPERATORS.items()
            if name in tokens and is_own(name)
        }

    def _feature(self, name: str) -> str:
        if not is_own(name):
            return name
        new = self.own.add("feature", name, FEATURES[name].function)
        operators = (each.function.__name__ for n, each in OPERATORS.items() if not is_own(n))
        if name in operators or new.removeprefix(PREFIX) != name:
            raise InputError(f"the feature {name!r} clashes with a name in the export; rename it")
        return new

    def rule(self, *, is_slim: bool) -> list[str]:
        """The formulas and the user's own code. In a slim file, features explain themselves."""
        functions = []
        for name, expression in self.formulas.items():
            meanings = {
                feature: (inspect.getdoc(FEATURES[feature].function) or "") * (not is_slim)
                for feature in features_of(expression)
            }
            job = _JOBS[name.partition("_")[0]]
            functions.append(
                function_of(name, expression, job, meanings, self.operators, is_typed=not is_slim)
            )
        return [*functions, *self.own.texts, _PLAN]

    def full(self) -> list[str]:
        """All of lotsmith's features and operators come along, so that formulas can be edited."""
        names = {n: n for n in FEATURES if not is_own(n)} | self.features
        local, priced = (
            wrapped(
                ", ".join(names[n] for n in names if FEATURES[n].reads_duals == is_priced),
                " " * 8,
                " " * 8,
            )
            for is_priced in (False, True)
        )
        members = "".join(
            f"        ({', '.join(parts)}, {SWEEPS[genome.sweep]}, {genome.offers == 'wide'}),\n"
            for parts, genome in zip(self.members, self.genomes, strict=True)
        )
        team = (
            "TEAM = team_of(\n"
            "    # Each member's formulas, its sweep, and whether offers are wide.\n"
            f"    [\n{members}    ],\n"
            f"    local=[\n{local},\n    ],\n    priced=[\n{priced},\n    ],\n)\n"
        )
        called: list[Any] = [*_ENTRIES, team_of, *_built_in(), *self.own.places]
        return [*source_of(called, given=["score"]), team]

    def slim(self, plants: Sequence[Instance], fixed: str) -> list[str]:
        reads = {
            name: [self.features[each] for each in dict.fromkeys(features_of(expression))]
            for name, expression in self.formulas.items()
        }
        members = ", ".join(
            f"Program({number}, {SWEEPS[each.sweep]}, {each.offers == 'wide'}, {each.reads_duals})"
            for number, each in enumerate(self.genomes)
        )
        called: list[Any] = [*_ENTRIES, *_built_in(), *self.own.places]
        is_priced = f"def is_priced(team): return {any(each.reads_duals for each in self.genomes)}"
        added = [source_of_score(reads), is_priced, f"TEAM = [{members}]"]
        if self.own.texts:  # which may unpack an offer, or take its fields by their place
            fixed += "".join(f"Offer.{field}\n" for field in Offer._fields)
        return slim_machinery(called, added, fixed, plants)


def export_rule(rule: Rule, plants: Sequence[Instance] = ()) -> str:
    """The source of a Python file that plans with the rule, and needs no lotsmith.

    With `plants`, the file is slim: it holds only what instances with their fields need.
    """
    writer = _Writer(rule)
    scope = wrapped(f"{_SLIM} {', '.join(fields_used(plants))}.", "", "") if plants else _FULL
    head = _HEAD.format(scope=f"{_TEAM}\n{scope}" if writer.members[1:] else scope)
    top = writer.rule(is_slim=bool(plants))
    origin = comment_on("Origin of the rule", rule.origin, is_filled=bool(plants))
    if plants:
        body = "\n".join([*top, _DIVIDER, *writer.slim(plants, "".join([*top, _MAIN])), _MAIN])
        source = f"{head}\n{used_imports(_IMPORTS, body)}{origin}\n{body}"
    else:
        source = "\n\n".join([f"{head}\n{_IMPORTS}{origin}", *top, _DIVIDER, *writer.full(), _MAIN])
    # A user's function may call any part of lotsmith, also one that needs further libraries.
    if writer.own.places and (lacking := sorted(undefined_names(source) - {"score"})):
        raise InputError(
            f"an own feature or operator calls a part of lotsmith that needs {lacking[0]}, "
            "which an export lacks; keep to NumPy and the standard library"
        )
    return source
