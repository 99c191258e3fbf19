"""Ending a long command in order, whichever signal asks for it."""

import shlex
import signal
import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import typer

from ..text import say

if TYPE_CHECKING:
    from ...evolve.runs.run_folder import RunFolder

INTERRUPTED = 130


def _interrupt(*_: object) -> None:
    signal.raise_signal(signal.SIGINT)


def _is_interruption(error: BaseException | None) -> bool:
    """Compiled code and libraries wrap a KeyboardInterrupt in errors of their own."""
    return error is not None and (
        isinstance(error, KeyboardInterrupt) or _is_interruption(error.__context__)
    )


@contextmanager
def _signals_interrupt() -> Iterator[None]:
    handlers: dict[int, Any] = {signal.SIGINT: signal.default_int_handler}
    handlers[signal.SIGTERM] = _interrupt
    # Under nohup, a lost terminal is no reason to stop.
    if (hangup := getattr(signal, "SIGHUP", None)) and signal.getsignal(hangup) != signal.SIG_IGN:
        handlers[hangup] = _interrupt
    report_unraisable = sys.unraisablehook

    def raise_again(unraisable: Any) -> None:
        """Python drops an exception that falls into a finaliser or a callback from C."""
        if isinstance(unraisable.exc_value, KeyboardInterrupt):
            threading.Timer(0.05, _interrupt).start()
        else:
            report_unraisable(unraisable)

    with ExitStack() as undo:
        if threading.current_thread() is threading.main_thread():
            for number, handler in handlers.items():
                undo.callback(signal.signal, number, signal.signal(number, handler))
            sys.unraisablehook = raise_again
            undo.callback(setattr, sys, "unraisablehook", report_unraisable)
        yield


@dataclass
class Work:
    """What an interrupted command leaves behind."""

    #: The run that it drives, as soon as that is known.
    folder: "RunFolder | None" = None


@contextmanager
def stoppable() -> Iterator[Work]:
    """Treat SIGTERM and SIGHUP as Ctrl-C, and say how to go on with the work's run."""
    work = Work()
    try:
        with _signals_interrupt():
            yield work
    except BaseException as error:
        if not _is_interruption(error):
            raise
        say(f"interrupted{how_to_resume(work.folder.path if work.folder else None)}")
        raise typer.Exit(INTERRUPTED) from None


def how_to_resume(folder: Path | None) -> str:
    if folder is None or not (folder / "config.toml").exists():
        return ""
    quote = subprocess.list2cmdline if sys.platform == "win32" else shlex.join
    return f"; the run is saved, and goes on with: lotsmith resume {quote([str(folder)])}"
