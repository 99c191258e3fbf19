"""Progress on stderr: a live display on a terminal, and plain lines in a log."""

import sys
import time
from contextlib import suppress
from typing import Any, Self

from ..text import say, span

SECONDS_BETWEEN_LINES = 5.0


class Display:
    """A context in which `count` and `update` report on one task after another."""

    def __init__(self) -> None:
        self._live: Any = None
        self._task: Any = None
        self._title, self._started, self._last_line = "", 0.0, 0.0

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._stop()

    def count(self, title: str, done: int, total: int) -> None:
        if title != self._title:
            self._started = time.monotonic()
        left = (time.monotonic() - self._started) * (total - done) / done if done else 0.0
        ending = f", {span(left)} left" if left >= 1 else ""
        self.update(title, done / total, f"{done} of {total}{ending}")

    def update(self, title: str, share: float, detail: str) -> None:
        is_new, self._title = title != self._title, title
        if sys.stderr.isatty():
            if is_new or self._live is None:
                self._start(title)
            self._live.update(self._task, completed=share, detail=detail)
            if share >= 1:
                self._stop()
        elif is_new or share >= 1 or time.monotonic() > self._last_line + SECONDS_BETWEEN_LINES:
            self._last_line = time.monotonic()
            say(f"{title}: {detail}")

    def _start(self, title: str) -> None:
        from rich.console import Console
        from rich.progress import BarColumn, Progress, TextColumn
        from rich.table import Column

        self._stop()
        self._live = Progress(
            TextColumn("{task.description}", markup=False),
            BarColumn(bar_width=10),
            TextColumn("{task.fields[detail]}", markup=False, table_column=Column(no_wrap=False)),
            console=Console(stderr=True),
            refresh_per_second=4,
            redirect_stdout=False,
        )
        self._task = self._live.add_task(title, total=1.0, detail="")
        self._live.start()

    def _stop(self) -> None:
        if self._live is not None:
            with suppress(OSError):  # the terminal may be gone
                self._live.stop()
            self._live = None
