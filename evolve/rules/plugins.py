"""Trying out what the settings of a run name, before any work depends on it."""

from collections.abc import Iterable
from contextlib import suppress
from typing import Any

import numpy as np
from deap import gp

from ...datasets import InputError, Instance, Item, NoPlanError
from ...fitness.plugins.functions import FUNCTIONS, bare
from ...fitness.plugins.parcels import packed
from ...fitness.scoring.measures import Measure
from ...heuristics import Rule, solve
from ...heuristics.plugins import DEFAULT
from ...heuristics.rules.builtin import builtin_names
from ...heuristics.rules.expression import arity
from ...heuristics.rules.interpreter import FEATURES
from ..genetic.deap_operators import STOCK, DeapOperator
from ..genetic.own_random import seeded
from ..genetic.racing import Member
from ..genetic.trees import primitives_of, tokens_of
from ..runs.plugins import fingerprints
from ..settings import PLUGGABLE, Settings
from ..vocabulary import Vocabulary


def _functions(settings: Settings) -> dict[str, str]:
    """For each setting that names a function of the user's, that name."""
    names = {key: bare(getattr(settings, key) or "") for key in ("fitness", *STOCK)}
    return {key: name for key, name in names.items() if name in FUNCTIONS}


def storable(setting: str, value: Any) -> Any:
    """A value of a study as TOML can hold it: functions as names, and rule files as formulas."""
    if setting not in PLUGGABLE or (isinstance(value, str) and value in builtin_names()):
        return value
    return Settings(**{setting: value}).model_dump(mode="json")[setting] or DEFAULT


def plugins_of(runs: Iterable[Settings]) -> dict[str, str] | None:
    """The [plugins] section for runs with these settings."""
    keys = []
    for settings in runs:
        own = Vocabulary(settings).own
        keys += [f"{'feature' if name in FEATURES else 'operator'} {name}" for name in own]
        keys += [f"{key} {name}" for key, name in _functions(settings).items()]
    return fingerprints(keys) or None


def _try_out(operator: DeapOperator, primitives: Any) -> None:
    with seeded("trial"):
        trees = [tokens_of(gp.genFull(primitives, 1, 2)) for _ in range(4)]
        if operator.setting != "selection":
            operator.change(*trees[:2])
            return
        genomes = [Rule().genome._replace(rank=tree) for tree in trees]
        elite = [Member(g, np.full(3, 0.01 * place)) for place, g in enumerate(genomes, 1)]
        operator.parents(elite, [member.gap for member in elite], len(elite))


def check_plugins(settings: Settings) -> None:
    """Refuse a name that is unknown, and a function that cannot work."""
    vocabulary = Vocabulary(settings)
    vocabulary.own_seeds()
    Measure(settings.fitness).tried()
    primitives = primitives_of(vocabulary.features, vocabulary.operators)
    for setting in STOCK:
        if name := getattr(settings, setting):
            _try_out(DeapOperator(setting, name, primitives), primitives)
    for setting, name in _functions(settings).items() if settings.islands > 1 else ():
        try:
            packed(FUNCTIONS[name])
        except Exception as error:  # pickling can raise anything
            raise InputError(
                f"{setting}: {name} cannot be sent to the workers of islands: {error}"
            ) from None
    for name in vocabulary.own:  # a first use compiles it, and so finds its faults
        plant = Instance(capacity=9, items=[Item(demand=[1, 1], setup_cost=1, holding_cost=1)])
        call = f"{name}({', '.join('1' * arity(name))})" if arity(name) else name
        with suppress(NoPlanError):
            solve(plant, rule=Rule(extend=call))
