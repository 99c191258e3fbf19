"""A rule's expression and its origin as Python source that people can read."""

import json
import re
import textwrap
from collections.abc import Mapping
from typing import Any

from ..expression import Expression, to_text

SLIM_WIDTH = 120


def wrapped(text: str, first: str, later: str, width: int = 99) -> str:
    return textwrap.fill(
        text, width, initial_indent=first, subsequent_indent=later, break_on_hyphens=False,
        break_long_words=False,
    )  # fmt: skip


def function_of(
    part: str,
    expression: Expression,
    job: str,
    features: Mapping[str, str],
    operator_names: Mapping[str, str] | None = None,
    *,
    is_typed: bool = True,
) -> str:
    """A function of the `features`, whose docstring gives its `job` and any meanings."""
    parameters = ", ".join(name + ":\0float" * is_typed for name in features)
    end = ") -> float:" if is_typed else "):"
    head = f"def {part}({parameters}{end}"
    if len(head) > (99 if is_typed else SLIM_WIDTH):
        head = f"def {part}(\n{wrapped(parameters, ' ' * 4, ' ' * 4)},\n{end}"
    meanings = "".join(
        wrapped(f"{name}: {_as_docstring(meaning)}", " " * 4, " " * 8) + "\n"
        for name, meaning in features.items()
        if meaning
    )
    formula = to_text(expression, as_python=True, names=operator_names)
    if len(formula) > 88:
        terms = [wrapped(term, " " * 8, " " * 12) for term in _split_sum(formula)]
        formula = "(\n" + "\n".join(terms) + "\n    )"
    docstring = f'    """{job}\n\n{meanings}    """' if meanings else f'    """{job}"""'
    return f"{head}\n{docstring}\n    return {formula}\n".replace("\0", " ")


def _as_docstring(text: str) -> str:
    """A user's text, which cannot end the docstring that it stands in."""
    return json.dumps(" ".join(text.split()), ensure_ascii=False)[1:-1]


def _split_sum(formula: str) -> list[str]:
    """A line for each term of the outermost sum."""
    terms: list[str] = []
    for piece in re.split(r" (?=[-+] )", formula):
        if terms and terms[-1].count("(") > terms[-1].count(")"):
            terms[-1] += f" {piece}"
        else:
            terms.append(piece)
    return terms


def comment_on(title: str, facts: Mapping[str, Any], *, is_filled: bool = False) -> str:
    """JSON escapes line breaks, so no text of the user's can leave its comment."""
    if is_filled and facts:
        return f"\n{wrapped(f'{title}: {json.dumps(dict(facts))[1:-1]}', '# ', '# ', SLIM_WIDTH)}\n"
    lines = "".join(f"\n# {json.dumps({key: value})[1:-1]}" for key, value in facts.items())
    return f"\n# {title}:{lines}\n" if lines else ""
