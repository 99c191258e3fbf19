"""Expressions as weighted sums of terms, which is how they are simplified and tuned."""

import math
from collections.abc import Callable

from ...heuristics.rules.expression import Expression, Token, fold
from ...heuristics.rules.interpreter import OPERATORS, is_own

#: Each term with its weight. The empty term is the constant.
Terms = dict[Expression, float]
#: Constants keep this many digits: few to read, and the same on every processor.
DIGITS = 2


def rounded(value: float) -> float:
    is_usable = math.isfinite(value) and 1e-6 < abs(value) < 1e6
    return float(f"{value:.{DIGITS}g}") if is_usable else 0.0


def reweighted(expression: Expression, change: Callable[[float], float]) -> Expression:
    """The expression with each of its constants changed in turn."""
    return tuple(token if isinstance(token, str) else change(token) for token in expression)


def added(left: Terms, right: Terms, weight: float = 1.0) -> Terms:
    """left + weight × right."""
    total = dict(left)
    for term, factor in right.items():
        total[term] = total.get(term, 0.0) + weight * factor
    return {term: factor for term, factor in total.items() if factor}


def _constant(terms: Terms) -> float | None:
    return terms.get((), 0.0) if set(terms) <= {()} else None


def _factored(terms: Terms) -> tuple[float, Expression]:
    if len(terms) == 1 and () not in terms:
        ((term, weight),) = terms.items()
        return weight, term
    return 1.0, expression_of(terms)


def _combine(token: Token, parts: list[Terms]) -> Terms:
    if not isinstance(token, str):
        return {(): token} if token else {}
    if not parts:
        return {(token,): 1.0}
    if token in ("+", "-"):
        return added(parts[0], parts[1], 1.0 if token == "+" else -1.0)
    constants = [_constant(part) for part in parts]
    if None not in constants and not is_own(token):  # a user's may raise in plain Python
        return _combine(OPERATORS[token].function(*constants), [])
    if token == "*" and constants[0] is not None:
        return added({}, parts[1], constants[0])
    if token in ("*", "/") and constants[1] is not None:
        return added({}, parts[0], OPERATORS[token].function(1.0, constants[1]))
    if token == "/" and constants[0] == 0.0:
        return {}
    if token == "*":
        (left_weight, left), (right_weight, right) = map(_factored, parts)
        first, second = sorted((left, right), key=repr)
        return {("*", *first, *second): left_weight * right_weight}
    if token == "/":
        weight, numerator = _factored(parts[0])
        return {("/", *numerator, *expression_of(parts[1])): weight}
    if token in ("min", "max", "if_positive") and parts[-1] == parts[-2]:
        return parts[-1]
    if token == "if_positive" and constants[0] is not None:
        return parts[1 if OPERATORS[token].function(constants[0], 1.0, 0.0) else 2]
    return {(token, *(piece for part in parts for piece in expression_of(part))): 1.0}


def terms_of(expression: Expression) -> Terms:
    return fold(expression, _combine)


def expression_of(terms: Terms) -> Expression:
    """The sum in a fixed order, so that equal sums are equal expressions."""
    weights = [(term, rounded(weight)) for term, weight in terms.items() if rounded(weight)]
    weights.sort(key=lambda pair: (pair[1] != 1.0, not pair[0], -abs(pair[1]), repr(pair[0])))
    total: Expression = ()
    for term, weight in weights:
        size = abs(weight) if total else weight
        piece = (size,) if not term else term if size == 1.0 else ("*", size, *term)
        total = ("+" if weight > 0 else "-", *total, *piece) if total else piece
    return total or (0.0,)


def simplified(expression: Expression) -> Expression:
    """Constants folded and like terms merged. Rules are simplified before they are scored."""
    return expression_of(terms_of(expression))
