"""An expression as a tree that stays readable with a hundred terms: a sum is one node."""

from typing import NamedTuple

from ...heuristics.rules.expression import Expression, Token, fold, to_text


class Node(NamedTuple):
    """A branch, with the sign and the weight that it has in its sum."""

    expression: Expression
    children: tuple["Node", ...] = ()
    sign: str = ""
    weight: str = ""

    @property
    def label(self) -> str:
        if not self.children:
            return self.text
        token = str(self.expression[0])
        return {"+": "sum", "-": "sum", "*": "product", "/": "ratio"}.get(token, token)

    @property
    def text(self) -> str:
        return to_text(self.expression)

    @property
    def is_sum(self) -> bool:
        return self.expression[0] in ("+", "-")

    @property
    def needs_brackets(self) -> bool:
        if self.weight:
            return self.expression[0] in ("+", "-", "*", "/")
        return bool(self.sign) and self.is_sum

    @property
    def terms(self) -> tuple["Node", ...]:
        return self.children if self.is_sum and not self.weight else (self,)


def _combine(token: Token, parts: list[Node]) -> Node:
    expression = (token, *(piece for part in parts for piece in part.expression))
    if token not in ("+", "-"):
        return Node(expression, tuple(parts))
    left, right = parts
    earlier = left.children if left.is_sum else (_term(left, ""),)
    return Node(expression, (*earlier, _term(right, str(token))))


def _term(node: Node, sign: str) -> Node:
    if node.expression[0] == "*" and isinstance(node.expression[1], float):
        weight, factor = node.children
        return factor._replace(sign=sign, weight=weight.text)
    return node._replace(sign=sign)


def tree_of(expression: Expression) -> Node:
    return fold(expression, _combine)
