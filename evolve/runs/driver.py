"""The loop that runs any algorithm generation by generation, with a checkpoint after each."""

import logging
import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple, Protocol

from ...datasets import InputError
from ...datasets.files import PathLike
from ...fitness.parallel.workers import Jobs, Progress
from ..settings import Limits
from .checkpoints import Checkpoint
from .history import Row, append_history, write_history
from .run_folder import Limit, Outcome, RunFolder
from .watching import Generation

log = logging.getLogger("lotsmith")
#: Told each generation's row of the history, and the share of the run that is done.
Watcher = Callable[[Generation, float], None]


class Resources(NamedTuple):
    """What a run works with. None of it changes the result, so a resumed run may have others."""

    jobs: Jobs = None
    cache: PathLike | None = None
    progress: Progress | None = None
    watch: Watcher | None = None


class Algorithm(Protocol):
    def step(self, generation: int) -> Row:
        """Run a generation, and return its figures for the history."""

    def state(self) -> dict[str, Any]:
        """All that later generations depend on, as JSON data without NaN or infinity."""

    def restore(self, state: dict[str, Any]) -> None: ...


def share_done(limits: Limits, row: Row) -> float:
    """Stagnation cannot be foreseen, so it does not count."""
    shares = [0.0]
    if limits.generations is not None:
        shares.append((row["generation"] + 1) / (limits.generations + 1))
    if limits.time_limit is not None:
        shares.append(row["seconds"] / limits.time_limit)
    return min(max(shares), 1.0)


def limit_reached(limits: Limits, checkpoint: Checkpoint) -> Limit | None:
    generation = checkpoint.generation
    if limits.generations is not None and generation >= limits.generations:
        return "generations"
    if limits.stagnation is not None and generation - checkpoint.improved_at >= limits.stagnation:
        return "stagnation"
    if limits.time_limit is not None and checkpoint.row["seconds"] >= limits.time_limit:
        return "time_limit"
    return None


def restore(algorithm: Algorithm, folder: RunFolder) -> Checkpoint | None:
    """Put the algorithm where the folder's checkpoint left it. Nothing is written."""
    checkpoint = folder.checkpoints.read()
    if checkpoint is not None:
        if checkpoint.run != folder.read_config().identity:
            raise InputError(
                f"{folder.config}: differs from the settings that wrote the checkpoint, and only "
                "the limits of a run may change; undo the edit, or start a new run with --config"
            )
        algorithm.restore(checkpoint.state)
    return checkpoint


def drive(
    algorithm: Algorithm,
    folder: RunFolder,
    watch: Watcher | None,
    *,
    minimised: Callable[[Row], float],
    shown: Callable[[Row], Generation] = Generation,
) -> Outcome:
    """Run from the checkpoint, or else from generation 0, to one of the folder's limits.

    The run stagnates while `minimised`, a figure of each row, reaches no new low. The caller
    stores the results, and then the outcome. `shown` adds the population to a row for `watch`.
    """
    identity, limits = folder.read_config().identity, folder.read_limits()
    if not limits.limits:
        raise InputError(f"{folder.config}: sets no limit; add generations or time_limit")
    if last := restore(algorithm, folder):
        _rewind_history(folder, last)
        log.info("resuming after generation %d", last.generation)
    started = time.perf_counter() - (last.row["seconds"] if last else 0.0)
    while not (last and (limit := limit_reached(limits, last))):
        generation = last.generation + 1 if last else 0
        figures = algorithm.step(generation)
        seconds = round(time.perf_counter() - started, 3)
        row = {"generation": generation, "seconds": seconds, **figures}
        best, improved_at = minimised(row), generation
        if last and last.best <= best:
            best, improved_at = last.best, last.improved_at
        with _uninterrupted():
            last = Checkpoint(identity, row, best, improved_at, algorithm.state())
            # In this order a crash can leave a row too many, which is dropped, but none too few.
            append_history(folder.history, row)
            folder.checkpoints.write(last)
        if watch:
            watch(shown(row), 1.0 if limit_reached(limits, last) else share_done(limits, row))
    return Outcome(generations=last.generation, stopped_by=limit)


def _rewind_history(folder: RunFolder, checkpoint: Checkpoint) -> None:
    rows = [row for row in folder.read_history() if row["generation"] < checkpoint.generation]
    if missing := checkpoint.generation - len(rows):
        log.warning("%s: lacks %d generations, which changes no result", folder.history, missing)
    write_history(folder.history, [*rows, checkpoint.row])


@contextmanager
def _uninterrupted() -> Iterator[None]:
    """Put off Ctrl-C, so that a generation that has been paid for is also saved."""
    handler = signal.getsignal(signal.SIGINT)
    if threading.current_thread() is not threading.main_thread() or not callable(handler):
        yield
        return
    pressed = threading.Event()
    signal.signal(signal.SIGINT, lambda *_: pressed.set())
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler)
    if pressed.is_set():
        signal.raise_signal(signal.SIGINT)
