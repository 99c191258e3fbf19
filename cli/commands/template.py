from pathlib import Path
from typing import Annotated

from typer import Option

from ..text import show


def template(
    out: Annotated[Path, Option(help="The workbook to create.")] = Path("plant.xlsx"),
    cyclic: Annotated[
        bool, Option("--cyclic", help="For `lotsmith schedule`: items with steady rates.")
    ] = False,
) -> None:
    """Write a workbook to fill in, with a small example."""
    from ...datasets import InputError
    from ...datasets.tables.formats.writing import write_workbook
    from ...datasets.tables.template import template_tabs

    if out.suffix.lower() != ".xlsx":
        raise InputError(f"{out}: a template is a workbook; give a name that ends in .xlsx")
    if out.exists():
        raise InputError(f"{out}: already exists, and may be filled in; name another with --out")
    write_workbook(
        out, "cyclic-instance" if cyclic else "instance", template_tabs(is_cyclic=cyclic)
    )
    show(f"Fill in {out}, then run: lotsmith {'schedule' if cyclic else 'solve'} {out}")
