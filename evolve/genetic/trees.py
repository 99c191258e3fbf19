"""Expressions as DEAP's trees, and their fitness as DEAP's."""

import copy
import math
from collections.abc import Iterable, Sequence
from numbers import Real
from typing import Any

from deap import base, gp

from ...heuristics.rules.expression import Expression, Token, arity, to_text
from ...heuristics.rules.interpreter import FEATURES, OPERATORS
from .own_random import draw
from .terms import rounded

_CONSTANT = "lotsmith_constant"


def random_weight(least: float, most: float) -> float:
    size = math.exp(draw.uniform(math.log(least), math.log(most)))
    return rounded(draw.choice((size, -size)))


def _constant() -> float:
    return random_weight(0.05, 4.0)


def primitives_of(features: Iterable[str], operators: Iterable[str]) -> Any:
    primitives = gp.PrimitiveSet("rule", 0)
    for name in operators:
        primitives.addPrimitive(OPERATORS[name].function, OPERATORS[name].arity, name)
    for name in features:
        primitives.addTerminal(name, name)
    primitives.addEphemeralConstant(_CONSTANT, _constant)
    return primitives


def nodes_of(expression: Expression, primitives: Any) -> list[Any]:
    return [primitives.mapping.get(token) or _node(token, primitives) for token in expression]


def _node(token: Token, primitives: Any) -> Any:
    """A constant, or something that a seed rule has and evolution never draws."""
    if isinstance(token, str):
        if count := arity(token):
            return gp.Primitive(token, [object] * count, object)
        return gp.Terminal(token, True, object)
    node = object.__new__(primitives.mapping[_CONSTANT])  # calling the class would draw a value
    node.value = token
    return node


def tokens_of(tree: Iterable[Any]) -> Expression:
    values = (node.name if node.arity else node.value for node in tree)
    return tuple(float(value) if isinstance(value, Real) else value for value in values)


def expression_in(tree: Any) -> Expression | None:
    """The tokens of a user's tree, or None unless they are one expression of the language."""
    try:
        expression, open_places = tokens_of(tree), 1
    except (TypeError, AttributeError):
        return None
    for token in expression:
        is_name = isinstance(token, str) and (token in FEATURES or token in OPERATORS)
        if not open_places or not (is_name or (isinstance(token, float) and math.isfinite(token))):
            return None
        open_places += arity(token) - 1
    return None if open_places else expression


class Gaps(base.Fitness):  # type: ignore[misc]
    """Any number of values, all minimised. They are kept, as lexicase reads them very often."""

    def __init__(self, values: Sequence[float] = ()) -> None:
        self.values = values

    @property
    def values(self) -> Sequence[float]:
        return self._values

    @values.setter
    def values(self, values: Sequence[float]) -> None:
        self._values = tuple(values)
        self.weights = (-1.0,) * max(len(self._values), 1)
        self.wvalues = tuple(-value for value in self._values)

    @values.deleter
    def values(self) -> None:
        self.values = ()

    def __deepcopy__(self, memo: Any) -> "Gaps":
        return copy.copy(self)


class Individual(gp.PrimitiveTree):  # type: ignore[misc]
    def __init__(self, content: Iterable[Any]) -> None:
        super().__init__(content)
        self.fitness = Gaps()

    def __repr__(self) -> str:
        expression = expression_in(self)
        return f"<Individual: {to_text(expression) if expression else self}>"
