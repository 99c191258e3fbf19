"""Expressions as text and as prefix tuples, with a strict parser and an exact printer."""

import math
import re
from collections.abc import Callable, Collection, Iterator, Mapping
from typing import NamedTuple, TypeVar

from ...datasets.errors import InputError, suggest
from .interpreter import FEATURES, OPERATORS, is_own

#: An operator's name, a feature's name or a constant.
Token = str | float
#: Tokens in prefix order: ("+", "load", 1.0) is `load + 1`.
Expression = tuple[Token, ...]
Result = TypeVar("Result")

MAX_TOKENS, MAX_DEPTH = 2000, 90
HOW_TO_DECLARE = " (declare your own first, or name its file with --plugin)"
_PRECEDENCE = {"+": 1, "-": 1, "*": 2, "/": 2}
_ATOM = 3
_WORD = re.compile(r"(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?|[A-Za-z_]\w*|\S", re.ASCII)


def arity(token: Token) -> int:
    return OPERATORS[token].arity if isinstance(token, str) and token in OPERATORS else 0


def fold(expression: Expression, combine: Callable[[Token, list[Result]], Result]) -> Result:
    """Reduce an expression from its leaves up."""
    stack: list[Result] = []
    for token in reversed(expression):
        arguments = [stack.pop() for _ in range(arity(token))]
        stack.append(combine(token, arguments))
    return stack[0]


def depth(expression: Expression) -> int:
    return fold(expression, lambda _, below: 1 + max(below, default=0))


def features_of(expression: Expression) -> Iterator[str]:
    return (token for token in expression if isinstance(token, str) and token not in OPERATORS)


def to_text(
    expression: Expression, *, as_python: bool = False, names: Mapping[str, str] | None = None
) -> str:
    """Print with the fewest brackets that keep the order of operations.

    `names` says what to call an operator, if not by its usual name.
    """

    def combine(token: Token, parts: list[tuple[str, int]]) -> tuple[str, int]:
        if not isinstance(token, str):
            return repr(token) if as_python else repr(token).removesuffix(".0"), _ATOM
        if token not in OPERATORS:
            return token, _ATOM
        if token not in _PRECEDENCE or (as_python and token == "/"):
            name = OPERATORS[token].function.__name__ if as_python else token
            name = (names or {}).get(token, name)
            return f"{name}({', '.join(text for text, _ in parts)})", _ATOM
        level = _PRECEDENCE[token]
        (left, left_level), (right, right_level) = parts
        left = f"({left})" if left_level < level else left
        right = f"({right})" if right_level <= level else right
        return f"{left} {token} {right}", level

    return fold(expression, combine)[0]


class _Word(NamedTuple):
    text: str
    column: int


class _Parser:
    def __init__(self, text: str, features: Collection[str]) -> None:
        words = [_Word(match[0], match.start() + 1) for match in _WORD.finditer(text)]
        self.words = [_Word("", len(text) + 1), *reversed(words)]
        self.features, self.nesting = features, 0

    def fail(self, cause: str, word: _Word) -> InputError:
        return InputError(f"column {word.column}: {cause}")

    def unexpected(self, wanted: str, word: _Word) -> InputError:
        found = repr(word.text) if word.text else "the end"
        return self.fail(f"expected {wanted}, found {found}", word)

    def take(self, *texts: str) -> str | None:
        return self.words.pop().text if self.words[-1].text in texts else None

    def expect(self, text: str) -> None:
        if not self.take(text):
            raise self.unexpected(repr(text), self.words[-1])

    def sum(self) -> Expression:
        left = self.product()
        while sign := self.take("+", "-"):
            left = (sign, *left, *self.product())
        return left

    def product(self) -> Expression:
        left = self.factor()
        while sign := self.take("*", "/"):
            left = (sign, *left, *self.factor())
        return left

    def factor(self) -> Expression:
        self.nesting += 1
        if self.nesting > MAX_DEPTH + 1:
            raise self.fail(f"nested more than {MAX_DEPTH} deep", self.words[-1])
        if self.take("-"):
            inner = self.factor()
            result = (-inner[0],) if isinstance(inner[0], float) else ("*", -1.0, *inner)
        elif self.take("("):
            result = self.sum()
            self.expect(")")
        else:
            result = self.atom(self.words.pop())
        self.nesting -= 1
        return result

    def atom(self, word: _Word) -> Expression:
        if re.match(r"\.?[0-9]", word.text):
            if math.isinf(value := float(word.text)):
                raise self.fail(f"the number {word.text} is too large", word)
            return (value,)
        if not word.text.isidentifier():
            raise self.unexpected("a feature, a number or '('", word)
        if word.text in self.features:
            return (word.text,)
        if word.text in OPERATORS:
            if is_own(word.text) and self.features is not FEATURES:
                raise self.fail(f"{word.text} is an own operator, which policy rules lack", word)
            return self.call(word)
        is_call = self.words[-1].text == "("
        known = [name for name in OPERATORS if name.isidentifier()] if is_call else self.features
        kind = "function" if is_call else "feature"
        remedy = suggest(word.text, known) + (HOW_TO_DECLARE if self.features is FEATURES else "")
        raise self.fail(f"unknown {kind} {word.text!r}; {remedy}", word)

    def call(self, word: _Word) -> Expression:
        self.expect("(")
        arguments = [self.sum()]
        while self.take(","):
            arguments.append(self.sum())
        self.expect(")")
        if len(arguments) != arity(word.text):
            raise self.fail(
                f"{word.text} takes {arity(word.text)} arguments, got {len(arguments)}", word
            )
        return (word.text, *(token for argument in arguments for token in argument))


def parse(text: str, features: Collection[str] = FEATURES) -> Expression:
    """Read an expression over these features. Nothing in the text is ever executed."""
    parser = _Parser(text, features)
    if len(parser.words) > 4 * MAX_TOKENS:
        raise InputError(f"is longer than {MAX_TOKENS} terms")
    expression = parser.sum()
    if parser.words[-1].text:
        raise parser.unexpected("an operator or the end", parser.words[-1])
    if len(expression) > MAX_TOKENS or depth(expression) > MAX_DEPTH:
        raise InputError(f"is longer than {MAX_TOKENS} terms or nested more than {MAX_DEPTH} deep")
    return expression
