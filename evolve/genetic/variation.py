"""How new rules come from old ones: DEAP's tree operators, and changes to weighted sums."""

import math
from collections.abc import Callable, Sequence
from typing import Any, Protocol

from deap import gp

from ...heuristics.rules.expression import Expression
from ...heuristics.rules.interpreter import OPERATORS, is_own
from .own_random import draw
from .terms import added, expression_of, terms_of
from .trees import nodes_of, primitives_of, random_weight, tokens_of

#: A change takes an expression, and the same part of a second parent.
Change = Callable[[Expression, Expression], Expression]

#: Weighted sums are written with these, so the changes to sums need all three.
SUMS = {"+", "-", "*"}


class Sizes(Protocol):
    @property
    def of(self) -> Callable[[Expression], float]:
        """How large a term typically is."""


class Variation:
    """The changes to one expression over the given features, for rules of any kind."""

    def __init__(
        self, features: Sequence[str], sizes: Sizes, operators: Sequence[str] = ()
    ) -> None:
        operators = operators or [name for name in OPERATORS if not is_own(name)]
        self.features, self.sizes = features, sizes
        self.primitives = primitives_of(features, operators)
        self.has_sums = SUMS.issubset(operators)
        self._scalings = [name for name in ("*", "*", "/", "min", "max") if name in operators]
        self.changes: dict[Change, float] = {
            self.add_feature: 0.18,
            self.add_product: 0.14,
            self.add_tree: 0.03,
            self.scale_term: 0.08,
            self.drop_term: 0.06,
            self.tune: 0.17,
            self.blend: 0.12,
            self.borrow_term: 0.08,
            self.cross: 0.04,
            self.replace_subtree: 0.04,
            self.replace_node: 0.04,
            self.shrink: 0.02,
        }
        if not self.has_sums:
            self.changes = {self.cross: 0.24, self.replace_subtree: 0.3, self.replace_node: 0.3}
            self.changes |= {self.shrink: 0.08, self.tune: 0.08}

    def grown(self) -> Expression:
        """An expression drawn at random."""
        return tokens_of(gp.genHalfAndHalf(self.primitives, 1, 3))

    def changed(self, expression: Expression, other: Expression) -> Expression:
        """The expression after one change, which may borrow from the other one."""
        (change,) = draw.choices(list(self.changes), list(self.changes.values()))
        return change(expression, other)

    def replace_changes(self, change: Change, *, has_two_parents: bool) -> None:
        """Let one change take the share of all crossovers, or else of all mutations."""
        crossovers = (self.blend, self.borrow_term, self.cross)
        own = [each for each in self.changes if getattr(each, "__self__", None) is self]
        replaced = [each for each in own if (each in crossovers) == has_two_parents]
        self.changes[change] = sum(map(self.changes.pop, replaced))

    def _tree(self, expression: Expression) -> Any:
        return gp.PrimitiveTree(nodes_of(expression, self.primitives))

    def feature(self) -> str:
        return draw.choice(self.features)

    def _with_term(self, expression: Expression, term: Expression) -> Expression:
        return ("+", *expression, "*", random_weight(0.01, 0.5) / self.sizes.of(term), *term)

    def add_feature(self, expression: Expression, _: Expression) -> Expression:
        return self._with_term(expression, (self.feature(),))

    def add_product(self, expression: Expression, _: Expression) -> Expression:
        """Add one of the terms, or a feature, times another feature."""
        terms = [term for term in terms_of(expression) if term] + [(self.feature(),)]
        return self._with_term(expression, ("*", self.feature(), *draw.choice(terms)))

    def add_tree(self, expression: Expression, _: Expression) -> Expression:
        tree = tokens_of(gp.genGrow(self.primitives, 1, 2))
        return self._with_term(expression, tree)

    def scale_term(self, expression: Expression, _: Expression) -> Expression:
        """Multiply or divide a term by a feature, or keep just one side of it."""
        terms = terms_of(expression) or {(): 1.0}
        term = draw.choice(list(terms))
        weight = terms.pop(term) * math.exp(draw.gauss(0.0, 0.5))
        name = draw.choice(self._scalings)
        operand = self.feature() if name in "*/" else 0.0
        return ("+", *expression_of(terms), "*", weight, name, *(term or (1.0,)), operand)

    def drop_term(self, expression: Expression, _: Expression) -> Expression:
        terms = terms_of(expression) or {(): 1.0}
        del terms[draw.choice(list(terms))]
        return expression_of(terms)

    def tune(self, expression: Expression, _: Expression) -> Expression:
        """Rescale one constant much, or all of them a little."""
        places = [place for place, token in enumerate(expression) if not isinstance(token, str)]
        if not places:
            return self.add_feature(expression, expression) if self.has_sums else expression
        spread, chosen = draw.choice(((0.6, [draw.choice(places)]), (0.25, places)))
        return tuple(
            float(token) * math.exp(draw.gauss(0.0, spread)) if place in chosen else token
            for place, token in enumerate(expression)
        )

    def blend(self, expression: Expression, other: Expression) -> Expression:
        """Average the weights of shared terms, which cancels the luck in each parent's."""
        own, others = terms_of(expression), terms_of(other)
        mixed = {term: (own[term] + others[term]) / 2 for term in own if term in others}
        for term, weight in {**own, **others}.items():
            if term not in mixed and draw.random() < 0.6:
                mixed[term] = weight * draw.choice((0.5, 1.0))
        return expression_of(mixed)

    def borrow_term(self, expression: Expression, other: Expression) -> Expression:
        own = terms_of(expression)
        new = [pair for pair in terms_of(other).items() if pair[0] not in own]
        if not new or draw.random() < 0.3:
            return other
        return expression_of(added(own, dict([draw.choice(new)])))

    def cross(self, expression: Expression, other: Expression) -> Expression:
        return tokens_of(gp.cxOnePoint(self._tree(expression), self._tree(other))[0])

    def replace_subtree(self, expression: Expression, _: Expression) -> Expression:
        def grow(pset: Any, type_: Any) -> Any:
            return gp.genGrow(pset, 0, 2, type_)

        return tokens_of(gp.mutUniform(self._tree(expression), grow, self.primitives)[0])

    def replace_node(self, expression: Expression, _: Expression) -> Expression:
        return tokens_of(gp.mutNodeReplacement(self._tree(expression), self.primitives)[0])

    def shrink(self, expression: Expression, _: Expression) -> Expression:
        return tokens_of(gp.mutShrink(self._tree(expression))[0])
