from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from ..table_flags import with_table_flags
from ..text import say

if TYPE_CHECKING:
    from ...datasets import TableOptions


@with_table_flags()
def export(
    rule: Annotated[
        str,
        Argument(
            help="A rule file, a run folder or a built-in rule's name. With --policy, the plant."
        ),
    ],
    out: Annotated[Path | None, Option(help="The Python file.  [default: print it]")] = None,
    plants: Annotated[
        list[Path] | None,
        Option(
            "--for",
            metavar="PLANT",
            help="Write only the code that this plant's fields need. It may be repeated.",
        ),
    ] = None,
    policy: Annotated[
        bool, Option("--policy", help="Export a policy for the plant, with its tables.")
    ] = False,
    method: Annotated[
        str | None,
        Option(help="With --policy: evolved, priced or reorder-point.  [default: evolved]"),
    ] = None,
    policy_rule: Annotated[
        str | None,
        Option("--rule", help="With --policy: a rule file or a run folder.  [default: shipped]"),
    ] = None,
    *,
    tables: "TableOptions",
) -> None:
    """Write a rule, or a plant's policy, as a Python file that needs only NumPy."""
    from ... import heuristics
    from ...datasets import InputError, TableOptions
    from ...datasets.files import require_writable
    from ..inputs import load_instances

    if not policy and (method or policy_rule):
        raise InputError("--method and --rule need --policy")
    if not (policy or plants) and tables != TableOptions():
        raise InputError("the flags for spreadsheets need --policy or --for")
    if policy and plants:
        raise InputError("--for does not go with --policy, whose plant is the first argument")
    if out:
        require_writable(
            out, inputs=[rule, *([policy_rule] if policy_rule else []), *(plants or [])]
        )
    if policy:
        found = load_instances([Path(rule)], False, tables)
        if len(found) != 1:
            raise InputError(f"{rule}: a policy is for one plant, got {len(found)}; name one file")
        prepared = heuristics.policy(found[0], method or "evolved", rule=policy_rule)
        source, arguments = heuristics.export(prepared, out=out), "PERIOD STOCK STOCK ..."
    else:
        instances = load_instances(plants, False, tables) if plants else None
        source, arguments = heuristics.export(rule, out=out, plant=instances), "instance.json"
    if out:
        say(f"wrote {out}; run it as: python {out} {arguments}")
    else:
        print(source, end="")
