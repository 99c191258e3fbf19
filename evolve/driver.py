"""The loop that runs any algorithm generation by generation, with a checkpoint after each."""

import time
from collections.abc import Callable
from typing import Any, Protocol

from .run_folder import Row, RunFolder
from .settings import Limits

#: Told each generation's row of the history, and the share of the run that is done.
Watcher = Callable[[Row, float], None]


class Algorithm(Protocol):
    def step(self, generation: int) -> Row: ...

    def state(self) -> dict[str, Any]: ...

    def restore(self, state: dict[str, Any]) -> None: ...


def share_done(limits: Limits, row: Row) -> float:
    shares = [0.0]
    if limits.generations is not None:
        shares.append((row["generation"] + 1) / (limits.generations + 1))
    if limits.time_limit is not None:
        shares.append(row["seconds"] / limits.time_limit)
    return min(max(shares), 1.0)


def drive(algorithm: Algorithm, folder: RunFolder, limits: Limits, watch: Watcher | None) -> int:
    """Run from generation 0, the first population, to a limit. Returns the last generation."""
    started = time.perf_counter()
    rows: list[Row] = []
    while not rows or share_done(limits, rows[-1]) < 1.0:
        figures = algorithm.step(len(rows))
        seconds = round(time.perf_counter() - started, 3)
        rows.append({"generation": len(rows), "seconds": seconds, **figures})
        folder.save(rows, algorithm.state())
        if watch:
            watch(rows[-1], share_done(limits, rows[-1]))
    return len(rows) - 1
