"""Fitting a rule's weights by least squares, to what other decisions would have cost.

A simulated path gives one noisy figure for a whole rule. Following single other decisions gives
one for each period, and those say how every weight should move. The fit only proposes: its rules
must still win the race by simulation.
"""

from collections.abc import Callable, Iterable, Sequence
from functools import cache
from typing import Any

import numpy as np

from ...datasets.model.arrays import Floats
from ...heuristics.jit.basics import NOISE
from ...heuristics.policies.rules.features import FEATURES, SETTINGS, SUMS
from ...heuristics.rules.expression import Expression, Token, fold
from ..genetic.terms import Terms
from .scoring import Alternatives

#: Only close calls decide anything, so pairs count less where their scores lie further apart.
CLOSE_CALL = 0.12
#: The share of its own square that damps each weight, which keeps like terms from cancelling.
RIDGE = 1e-3
#: The operators, on all pairs at once.
ON_ARRAYS: dict[Token, Callable[..., Any]] = {
    "+": np.add,
    "-": np.subtract,
    "*": np.multiply,
    "/": lambda left, right: left / np.where(np.abs(right) >= NOISE, right, 1.0),
    "min": np.minimum,
    "max": np.maximum,
    "abs": np.abs,
    "sqrt": lambda value: np.sqrt(np.where(value >= NOISE, value, 0.0)),
    "if_positive": lambda test, then, otherwise: np.where(test > NOISE, then, otherwise),
    "soften": lambda value, blur: 0.5 * (value + np.sqrt(value * value + blur)),
}


class Evidence:
    """Pairs of decisions, weighted by how close a call each is for the rule `guide`."""

    def __init__(self, pairs: Alternatives, guide: Expression) -> None:
        sums = np.ascontiguousarray(pairs.sums.transpose(2, 1, 0), dtype=np.float32)
        settings = np.ascontiguousarray(pairs.settings.T, dtype=np.float32)
        self._values = dict(zip([*SUMS, *SETTINGS], [*sums[1:], *settings], strict=True))
        for name, feature in FEATURES.items():
            first, *arguments = feature.formula
            if arguments:
                value, blur = self._values[str(arguments[0])], self._value(tuple(arguments[1:]))
                self._values[name] = ON_ARRAYS[first](value, blur)
        priced = pairs.sums[:, 1, 0] - pairs.sums[:, 0, 0]
        self._zeros = np.zeros((2, len(priced)), dtype=np.float32)
        distance = (priced + self._change(guide)) / CLOSE_CALL
        share = self._values["lot_share"]
        weights = share**0.25 / np.sqrt((1 + distance * distance) * (0.5 + np.abs(priced)))
        self._weights = weights.astype(np.float32)
        #: What the priced cost leaves unexplained.
        self.target = ((pairs.loss - priced) * weights).astype(np.float32)
        self._unit = float(np.linalg.norm(priced * weights)) or 1.0
        self.of = cache(self._size)

    def _value(self, expression: Expression) -> Any:
        def combine(token: Token, parts: list[Any]) -> Any:
            if parts:
                return ON_ARRAYS[token](*parts)
            return self._values[token] if isinstance(token, str) else np.float32(token)

        with np.errstate(all="ignore"):
            return fold(expression or (1.0,), combine)

    def _change(self, expression: Expression) -> Any:
        with np.errstate(all="ignore"):
            made, other = self._value(expression) + self._zeros
            change = other - made
        return np.where(np.abs(change) < 1e6, change, np.float32(0.0))

    def column(self, term: Expression) -> Any:
        """How much larger the term is for each other decision, weighted."""
        return self._change(term) * self._weights

    def _size(self, term: Expression) -> float:
        """How much the term differs between decisions, against their priced cost."""
        return max(float(f"{np.linalg.norm(self.column(term)) / self._unit:.2g}"), 0.02)


class Fit:
    """Least squares over any few of a pool of terms."""

    def __init__(self, evidence: Evidence, pool: Iterable[Expression]) -> None:
        terms = list(dict.fromkeys(pool))
        columns = np.array([evidence.column(term) for term in terms])
        # A term that is the same for all decisions decides nothing.
        varies = np.flatnonzero(columns.any(axis=1))
        self.terms = [terms[place] for place in varies]
        self.places = {term: place for place, term in enumerate(self.terms)}
        columns = columns[varies]
        self._gram = (columns @ columns.T).astype(np.float64)
        self._damped = self._gram + np.diag(RIDGE * np.diag(self._gram) + 1e-12)
        self._observed = (columns @ evidence.target).astype(np.float64)
        #: A term comes with a weight, a product and a sum.
        self._nodes = np.array([len(term) + 3 for term in self.terms])

    def aim(self, parent: Terms, loyalty: float) -> Floats:
        """What a fit aims at, if the parent's rule counts `loyalty` times as much as the pairs."""
        weights = np.array([parent.get(term, 0.0) for term in self.terms])
        return np.asarray((self._observed + loyalty * (self._damped @ weights)) / (1 + loyalty))

    def chosen(self, terms: Iterable[Expression]) -> list[int]:
        return [self.places[term] for term in terms if term in self.places]

    def weights(self, chosen: Sequence[int], aim: Floats) -> Terms:
        solved = np.linalg.solve(self._damped[np.ix_(chosen, chosen)], aim[list(chosen)])
        return {self.terms[place]: float(w) for place, w in zip(chosen, solved, strict=True)}

    def merit(self, terms: Terms) -> float:
        """By how much the rule lowers the squared error."""
        chosen = self.chosen(terms)
        weights = np.array([terms[self.terms[place]] for place in chosen])
        explained = 2 * self._observed[chosen] - self._damped[np.ix_(chosen, chosen)] @ weights
        return float(weights @ explained)

    def trimmed(self, chosen: Sequence[int], aim: Floats, size: int) -> list[int]:
        """Without the terms that add least for their nodes, until the rule has at most `size`."""
        kept = list(chosen)
        while self._nodes[kept].sum() - 1 > size:
            inverse = np.linalg.inv(self._damped[np.ix_(kept, kept)])
            losses = np.square(inverse @ aim[kept]) / np.diag(inverse)
            del kept[int(np.argmin(losses / self._nodes[kept]))]
        return kept

    def best_addition(self, chosen: Sequence[int], aim: Floats) -> list[int]:
        """With the term that adds most for its nodes, if one is left."""
        kept = list(chosen)
        if len(kept) == len(self.terms):
            return kept
        rows = self._damped[kept]
        projection = np.linalg.solve(rows[:, kept], rows)
        novelty = np.maximum(np.diag(self._damped) - (projection * rows).sum(axis=0), 1e-12)
        gains = np.square(aim - aim[kept] @ projection) / novelty / self._nodes
        gains[kept] = -1.0
        return [*kept, int(np.argmax(gains))]
