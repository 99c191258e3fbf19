"""The operators of the rule language. Each is total: no input makes it raise."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from ..jit.basics import NOISE, Function, kernel


@dataclass(frozen=True)
class Operator:
    name: str
    function: Callable[..., float]

    @property
    def arity(self) -> int:
        return self.function.__code__.co_argcount


OPERATORS: dict[str, Operator] = {}


def operator(name: str) -> Callable[[Function], Function]:
    """Declare an operator. The parser, interpreter, evolution, export and docs all find it here."""

    def declare(function: Function) -> Function:
        OPERATORS[name] = Operator(name, function)
        return kernel(function)

    return declare


@operator("+")
def add(left: float, right: float) -> float:
    """The sum."""
    return left + right


@operator("-")
def subtract(left: float, right: float) -> float:
    """The difference."""
    return left - right


@operator("*")
def multiply(left: float, right: float) -> float:
    """The product."""
    return left * right


@operator("/")
def divide(left: float, right: float) -> float:
    """The quotient. A divisor nearer to 0 than 1e-9 counts as 1."""
    return left / (right if abs(right) >= NOISE else 1.0)


@operator("min")
def minimum(left: float, right: float) -> float:
    """The smaller value."""
    return left if left < right else right


@operator("max")
def maximum(left: float, right: float) -> float:
    """The larger value."""
    return left if left > right else right


@operator("abs")
def magnitude(value: float) -> float:
    """The value without its sign."""
    return abs(value)


@operator("sqrt")
def root(value: float) -> float:
    """The square root, and 0 for values below 1e-9."""
    return math.sqrt(value if value >= NOISE else 0.0)


@operator("if_positive")
def if_positive(test: float, then: float, otherwise: float) -> float:
    """The second value where the first is above 1e-9, else the third."""
    return then if test > NOISE else otherwise
