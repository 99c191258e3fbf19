from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from ..text import say


def export(
    rule: Annotated[str, Argument(help="A rule file, a run folder or a built-in rule's name.")],
    out: Annotated[Path | None, Option(help="The Python file.  [default: print it]")] = None,
) -> None:
    """Write a rule as a Python file that needs only NumPy."""
    from ... import heuristics
    from ...datasets.files import require_writable
    from ...heuristics.rules.builtin import find_rule

    if out:
        require_writable(out, inputs=[rule])
    source = heuristics.export(find_rule(rule), out=out)
    if out:
        say(f"wrote {out}; run it as: python {out} instance.json")
    else:
        print(source, end="")
