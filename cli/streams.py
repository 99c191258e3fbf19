"""Standard output and error that may be full or closed."""

import io
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any, TextIO


class OutputError(Exception):
    """A result could not be printed. It is no OSError, which the parser would make status 1."""

    def __init__(self, cause: OSError) -> None:
        super().__init__(f"standard output cannot be written: {cause.strerror or cause}")
        #: The reader has gone, as `head` does when it has enough.
        self.is_unread = isinstance(cause, BrokenPipeError)


class _Guarded:
    """A stream whose failure is an `OutputError` if it carries results, and otherwise nothing."""

    def __init__(self, stream: TextIO, *, carries_results: bool) -> None:
        self._stream, self._carries_results = stream, carries_results

    def __getattr__(self, name: str) -> Any:
        if name == "buffer":  # the parser would write its help there, past the guard
            raise AttributeError(name)
        return getattr(self._stream, name)

    def write(self, text: str) -> int:
        with self._guard():
            self._stream.write(text)
        return len(text)

    def flush(self) -> None:
        with self._guard():
            self._stream.flush()

    @contextmanager
    def _guard(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            if self._carries_results:
                raise OutputError(error) from None


@contextmanager
def guarded_streams() -> Iterator[None]:
    """A lost result raises `OutputError`. A lost message stops no run, and changes no status."""
    originals = sys.stdout, sys.stderr
    with open(os.devnull, "w", encoding="utf-8") as nowhere:  # noqa: PTH123
        output, messages = (stream or nowhere for stream in originals)  # None if it was closed
        if isinstance(output, io.TextIOWrapper):
            output.reconfigure(errors="backslashreplace")  # a name may not fit the locale
        sys.stdout = _Guarded(output, carries_results=True)
        sys.stderr = _Guarded(messages, carries_results=False)
        try:
            yield
        finally:
            sys.stdout, sys.stderr = originals
            for stream in (output, messages):
                _flush_or_drop(stream, nowhere)


def _flush_or_drop(stream: TextIO, nowhere: TextIO) -> None:
    """Python would try the unwritten text again as it exits, and change the status to 120."""
    try:
        stream.flush()
    except OSError:
        with suppress(OSError, AttributeError):
            os.dup2(nowhere.fileno(), stream.fileno())
