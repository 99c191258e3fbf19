"""A rule's expression and its origin as Python source that people can read."""

import json
import re
import textwrap
from collections.abc import Mapping
from typing import Any

from ..expression import Expression, to_text


def wrapped(text: str, first: str, later: str) -> str:
    return textwrap.fill(
        text, 99, initial_indent=first, subsequent_indent=later, break_on_hyphens=False,
        break_long_words=False,
    )  # fmt: skip


def function_of(part: str, expression: Expression, job: str, features: Mapping[str, str]) -> str:
    """A function of the `features`, whose docstring gives its `job` and their meanings."""
    parameters = ", ".join(f"{name}:\0float" for name in features)
    head = f"def {part}({parameters}) -> float:"
    if len(head) > 99:
        head = f"def {part}(\n{wrapped(parameters, ' ' * 4, ' ' * 4)},\n) -> float:"
    meanings = "".join(
        wrapped(f"{name}: {features[name]}", " " * 4, " " * 8) + "\n" for name in features
    )
    formula = to_text(expression, as_python=True)
    if len(formula) > 88:
        terms = [wrapped(term, " " * 8, " " * 12) for term in _split_sum(formula)]
        formula = "(\n" + "\n".join(terms) + "\n    )"
    docstring = f'    """{job}\n\n{meanings}    """'
    return f"{head}\n{docstring}\n    return {formula}\n".replace("\0", " ")


def _split_sum(formula: str) -> list[str]:
    """A line for each term of the outermost sum."""
    terms: list[str] = []
    for piece in re.split(r" (?=[-+] )", formula):
        if terms and terms[-1].count("(") > terms[-1].count(")"):
            terms[-1] += f" {piece}"
        else:
            terms.append(piece)
    return terms


def comment_on(title: str, facts: Mapping[str, Any]) -> str:
    """JSON escapes line breaks, so no text of the user's can leave its comment."""
    lines = "".join(f"\n# {json.dumps({key: value})[1:-1]}" for key, value in facts.items())
    return f"\n# {title}:{lines}\n" if lines else ""
