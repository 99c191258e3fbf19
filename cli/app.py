"""The commands under one name, and the exit status of each kind of failure."""

import atexit
import errno
import gc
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
from .commands.policies import decide, simulate
from .plugins import with_plugin_flag
from .streams import OutputError, guarded_streams
from .text import say

#: What shells report for a program whose reader has gone.
UNREAD = 141
_NO_ROOM = {errno.ENOSPC, errno.EFBIG, getattr(errno, "EDQUOT", errno.ENOSPC)}

app = typer.Typer(
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
_WITH_RULES = (
    solve.solve,
    evolve.evolve,
    resume.resume,
    report.report,
    compare.compare,
    export.export,
)
for _command in (
    solve.solve,
    check.check,
    decide.decide,
    simulate.simulate,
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
    app.command()(with_plugin_flag(_command) if _command in _WITH_RULES else _command)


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

    Exit status: 0 done, 1 no feasible plan, a failed check or failing workers, 2 bad input or
    too little disk or memory, 130 interrupted, 141 the reader of the output has gone.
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
    log = logging.getLogger("lotsmith")
    log.setLevel(logging.INFO)
    log.handlers = [_ToStderr()]
    with guarded_streams():
        try:
            try:
                app(args=arguments, prog_name="lotsmith")
            except SystemExit:
                sys.stdout.flush()
                raise
        except Exception as error:
            if (failure := _failure(error)) is None:
                raise
            status, message = failure
        # Out here the traceback is gone, and with it the memory that its frames held.
        if message:
            say(f"error: {message}")
        sys.exit(status)


def _failure(error: Exception) -> tuple[int, str] | None:
    """The exit status and the message for a failure, or None for a fault in lotsmith itself."""
    if isinstance(error, OutputError):
        return (UNREAD, "") if error.is_unread else (2, str(error))
    if _is_out_of_memory(error):
        return 2, (
            "this machine has too little memory for the work; use fewer items, periods or jobs, "
            "or a machine with more memory"
        )
    if isinstance(error, OSError) and error.errno in _NO_ROOM:
        return 2, f"{error.filename or 'a file'}: cannot be written: {error.strerror}"
    from ..datasets import InputError, LotsmithError

    if isinstance(error, LotsmithError):
        return 2 if isinstance(error, InputError) else 1, str(error)
    return None


def _is_out_of_memory(error: BaseException | None) -> bool:
    """Compiled code and libraries wrap a MemoryError in errors of their own."""
    if error is None:
        return False
    is_refused = isinstance(error, OSError) and error.errno == errno.ENOMEM
    inner = error.__cause__ or (None if error.__suppress_context__ else error.__context__)
    return isinstance(error, MemoryError) or is_refused or _is_out_of_memory(inner)
