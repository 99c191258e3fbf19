"""A selection, crossover or mutation with DEAP's interface, be it DEAP's own or the user's."""

import inspect
import math
from collections.abc import Sequence
from contextlib import nullcontext
from functools import partial
from itertools import cycle, islice
from typing import Any

from deap import gp, tools

from ...datasets import InputError
from ...fitness.plugins.functions import BUILT_IN, bare, blamed, function_named
from ...heuristics.rules.expression import Expression, Token
from ...heuristics.rules.rule import Genome
from .own_random import draw, repeatable
from .racing import Member
from .trees import Gaps, Individual, expression_in, nodes_of

STOCK = {
    setting: {name: getattr(module, name) for name in BUILT_IN[setting]}
    for setting, module in {"selection": tools, "crossover": gp, "mutation": gp}.items()
}
#: What a parameter of this name gets if it has no value yet.
DEFAULTS = {
    "tournsize": 2,
    "fitness_size": 2,
    "parsimony_size": 1.4,
    "fitness_first": True,
    "termpb": 0.1,
    "mode": "one",
    "expr": partial(gp.genGrow, min_=0, max_=2),
}


class Parent(list[Token]):
    """A rule of the elite as a selection sees it. Its length is its size."""

    def __init__(self, member: Member[Genome], values: Sequence[float]) -> None:
        super().__init__(token for part in member.genome.expressions for token in part)
        self.genome, self.gaps, self.fitness = member.genome, member.scores.copy(), Gaps(values)


class DeapOperator:
    def __init__(self, setting: str, name: str, primitives: Any) -> None:
        self.setting, self.name, self.primitives = setting, name, primitives
        function = function_named(setting, name, STOCK[setting])
        known, given = {**DEFAULTS, "pset": primitives}, 1 if setting == "mutation" else 2
        with blamed(setting, name):
            if isinstance(function, partial):  # only this error names a keyword that is unknown
                inspect.signature(function.func).bind_partial(*function.args, **function.keywords)
            signature = inspect.signature(function)
            keywords = {
                p.name: known[p.name]
                for p in list(signature.parameters.values())[given:]
                if p.name in known and (p.default is p.empty or p.default is None)
            }
            signature.bind(*[None] * given, **keywords)
        self._function = partial(function, **keywords)

    def _call(self, *arguments: Any) -> Any:
        is_stock = bare(self.name) in STOCK[self.setting]
        guard = nullcontext() if is_stock else repeatable(self._function.func)
        with guard, blamed(self.setting, self.name):
            return self._function(*arguments)

    def _wrong(self, wanted: str) -> InputError:
        return InputError(f"{self.setting}: {self.name} should return {wanted}", field=self.setting)

    def parents(
        self, elite: Sequence[Member[Genome]], fitness: Sequence[float], count: int
    ) -> list[Genome]:
        """Fitnesses compare by their first value, and lexicase finds the gaps behind it."""
        is_pareto = bare(self.name) in ("selNSGA2", "selSPEA2")
        pool = [
            Parent(m, (m.gap, m.genome.size) if is_pareto else (value, *m.scores.tolist()))
            for m, value in zip(elite, fitness, strict=True)
        ]
        # These only cut a population down, so they would return all of the elite.
        truncates = is_pareto or bare(self.name) == "selBest"
        chosen = self._call(pool, math.ceil(len(pool) / 2) if truncates else count)
        if not (isinstance(chosen, Sequence) and chosen and {*map(type, chosen)} == {Parent}):
            raise self._wrong("a list of the individuals that it was given")
        genomes = [parent.genome for parent in islice(cycle(chosen), count)]
        return draw.sample(genomes, count)  # neighbours mate, and a selection may have sorted them

    def change(self, expression: Expression, other: Expression) -> Expression:
        given = [expression, other] if self.setting == "crossover" else [expression]
        result = self._call(*(Individual(nodes_of(each, self.primitives)) for each in given))
        changed = expression_in(result[0]) if isinstance(result, Sequence) and result else None
        if changed is None:
            raise self._wrong("a tuple of whole trees, made of features, operators and numbers")
        return changed
