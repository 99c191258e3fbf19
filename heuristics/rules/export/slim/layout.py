"""The order of a slim export: constants and records, one-line helpers, and then the rest."""

import ast
from collections.abc import Container, Iterator

from ..formulas import SLIM_WIDTH
from ..sources import defined_by, needed_to_load
from .code import Code, names_of, pairs_of
from .printing import printed

CONSTANTS_IN_A_LINE = 4


def _numbers(node: ast.stmt) -> list[tuple[str, str]]:
    """The names and values of a statement that only names numbers."""
    pairs = pairs_of(node)
    if all(isinstance(getattr(value, "value", None), int | float) for _, value in pairs):
        return [(ast.unparse(target), ast.unparse(value)) for target, value in pairs]
    return []


def _lines_of(numbers: list[tuple[str, str]]) -> Iterator[str]:
    for start in range(0, len(numbers), CONSTANTS_IN_A_LINE):
        names, values = zip(*numbers[start : start + CONSTANTS_IN_A_LINE], strict=True)
        yield f"{', '.join(names)} = {', '.join(values)}\n"


def laid_out(code: Code, summarised: Container[str]) -> list[str]:
    """Blocks of source. The `summarised` functions keep the first sentence of their docstring."""
    definitions, kept = code.definitions, names_of(ast.walk(code.fixed))
    own = {name for each in definitions for name in defined_by(each)}
    numbers = [pair for each in definitions for pair in _numbers(each)]
    others = [each for each in definitions if not _numbers(each)]
    used = names_of(node for each in others for node in ast.walk(each))
    top = list(_lines_of([pair for pair in numbers if pair[0] in used | kept]))
    loaded, helpers, rest = {name for name, _ in numbers}, [], []
    for each in others:
        names, can_move = defined_by(each), needed_to_load(each) & own <= loaded
        text = printed(each, has_summary=getattr(each, "name", "") in summarised)
        head, *body = (line.strip() for line in text.splitlines())
        if can_move and not head.startswith(("def ", "class ")):
            top.append(text)
            loaded.update(names)
        elif can_move and head.startswith("def ") and len(body) == 1 and len(text) <= SLIM_WIDTH:
            helpers.append(f"{head} {body[0]}\n")
        else:
            rest.append(text)
    return list(filter(None, ["".join(top), "".join(helpers), *rest]))
