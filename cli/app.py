"""The commands under one name, and the exit status of each kind of failure."""

import atexit
import gc
import io
import logging
import os
import sys
from collections.abc import Sequence
from typing import Annotated

import typer

from .commands import (
    check,
    compare,
    evolve,
    export,
    generate,
    reference,
    report,
    resume,
    schedule,
    solve,
    status,
    template,
)
from .text import say

app = typer.Typer(
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
for _command in (
    solve.solve,
    check.check,
    template.template,
    evolve.evolve,
    resume.resume,
    status.status,
    report.report,
    compare.compare,
    export.export,
    reference.reference,
    schedule.schedule,
    generate.generate,
):
    app.command()(_command)


def _show_version(is_asked: bool) -> None:
    if is_asked:
        from importlib.metadata import version

        print(f"lotsmith {version('lotsmith')}")
        raise typer.Exit


@app.callback()
def _lotsmith(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Print the version."),
    ] = False,
) -> None:
    """Evolve fast, readable lot-sizing heuristics, and plan with them.

    Exit status: 0 done, 1 no feasible plan, a failed check or failing workers, 2 bad input,
    130 interrupted.
    """


class _ToStderr(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        say(record.getMessage())


def main(arguments: Sequence[str] | None = None) -> None:
    """Run the command line, and exit with its status."""
    # Starting a thread per core costs more than all the matrix products that lotsmith needs.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # What numba and SciPy load lives for good, so searching it for garbage, at exit too, is waste.
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a name may not fit the locale
    log = logging.getLogger("lotsmith")
    log.setLevel(logging.INFO)
    log.handlers = [_ToStderr()]
    try:
        app(args=arguments, prog_name="lotsmith")
    except Exception as error:
        from ..datasets import InputError, LotsmithError

        if not isinstance(error, LotsmithError):
            raise
        say(f"error: {error}")
        sys.exit(2 if isinstance(error, InputError) else 1)
