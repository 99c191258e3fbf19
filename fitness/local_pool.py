"""Worker processes on this machine, through joblib."""

import logging
import os
import signal
import sys
import threading
import time
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager, suppress

import psutil
from joblib import Parallel, delayed, parallel_config
from joblib.externals.loky import BrokenProcessPool, process_executor

from .parcel import Parcel
from .workers import Result, Task, WorkerError

log = logging.getLogger("lotsmith")
#: The workers may be lost this many times in a row without finishing a task.
MOST_LOSSES = 4

_delivered: list[Parcel] = []


class LocalPool:
    tasks_per_worker = 4

    def __init__(self, count: int, parcel: Parcel) -> None:
        self.count, self.parcel = count, parcel

    def run(
        self, function: Callable[..., Result], tasks: Sequence[Task]
    ) -> Iterator[tuple[int, Result]]:
        pending, losses = dict(enumerate(tasks)), 0
        while pending:
            try:
                for number, result in self._attempt(function, dict(pending)):
                    del pending[number]
                    losses = 0
                    yield number, result
            except BrokenProcessPool:
                if (losses := losses + 1) == MOST_LOSSES:
                    raise WorkerError(
                        f"a task killed its worker {losses} times in a row; "
                        "if memory ran out, use fewer jobs"
                    ) from None
                log.warning("a worker died; starting new ones")

    def _attempt(
        self, function: Callable[..., Result], tasks: dict[int, Task]
    ) -> Iterator[tuple[int, Result]]:
        start = {"initializer": _start_worker, "initargs": (os.getpid(), self.parcel)}
        with parallel_config("loky", inner_max_num_threads=1, **start):
            pool = Parallel(
                self.count, batch_size=1, max_nbytes=None, return_as="generator_unordered"
            )
        with _children_deaf_to_ctrl_c():
            results = pool(delayed(_run)(function, *numbered) for numbered in tasks.items())
        # joblib warns of the tasks that an interrupted caller leaves behind.
        warnings.filterwarnings("ignore", r"\d+ tasks ", UserWarning, "joblib")
        with closing(results):
            yield from results

    def close(self) -> None:
        """joblib keeps idle workers for the next pool with the same data, and ends them itself."""


@contextmanager
def _children_deaf_to_ctrl_c() -> Iterator[None]:
    """Workers inherit this mask, which covers the second before `_start_worker` runs."""
    if sys.platform == "win32":
        yield
        return
    from multiprocessing import resource_tracker

    resource_tracker.ensure_running()  # or its start would lift the mask
    before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _start_worker(driver: int, parcel: Parcel) -> None:
    """Keep the shared data, leave Ctrl-C to the driver, and end when the driver does."""
    _delivered[:] = [parcel]
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    # loky takes 300 MB of growth for a leak and restarts the worker, but ours is a bounded cache.
    process_executor._MAX_MEMORY_LEAK_SIZE = sys.maxsize
    threading.Thread(target=_end_with, args=(driver,), daemon=True).start()


def _end_with(driver: int) -> None:
    with suppress(psutil.NoSuchProcess):
        process = psutil.Process(driver)
        while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
            time.sleep(0.5)
    os._exit(1)


def _run(function: Callable[..., Result], number: int, task: Task) -> tuple[int, Result]:
    return number, function(_delivered[0].contents, *task)
