"""Worker processes on this machine, through loky.

joblib's own interface has one set of workers for the whole process, which two threads with
different data would take from each other.
"""

import logging
import os
import queue
import signal
import sys
import threading
import time
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import as_completed
from contextlib import closing, contextmanager, suppress
from typing import Any

import psutil
from joblib.externals.loky import BrokenProcessPool, ProcessPoolExecutor, process_executor

from .pool import Result, Task, WorkerError
from .shared_data import SharedData

log = logging.getLogger("lotsmith")
#: The workers may be lost this many times in a row without finishing a task.
MOST_LOSSES = 4
#: A worker that has had no task for this long ends, and is started again when there is one.
IDLE_SECONDS = 300
_LIBRARIES_WITH_THREADS = ("OMP", "OPENBLAS", "MKL", "BLIS", "NUMBA", "NUMEXPR")
_ONE_THREAD = {f"{name}_NUM_THREADS": "1" for name in _LIBRARIES_WITH_THREADS} | {
    "VECLIB_MAXIMUM_THREADS": "1"
}

_delivered: list[SharedData] = []
#: The workers of the pool that closed last, under their driver, number and data. The next run of
#: a study takes them over, with all that they have cached.
_idle: dict[tuple[int, int, str], Any] = {}


class LocalPool:
    """`count` processes that start with the first task. It follows the protocol `Pool`."""

    tasks_per_worker = 4

    def __init__(self, count: int, shared: SharedData) -> None:
        self.count, self.shared = count, shared
        self._executor: Any = None

    def run(
        self, function: Callable[..., Result], tasks: Sequence[Task]
    ) -> Iterator[tuple[int, Result]]:
        pending, losses = dict(enumerate(tasks)), 0
        while pending:
            try:
                with closing(self._attempt(function, dict(pending))) as results:
                    for number, result in results:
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
    ) -> Generator[tuple[int, Result], None, None]:
        executor = self._executor or _idle.pop(self._key, None) or self._new_executor()
        self._executor = None  # until all tasks are done, so that `close` keeps no busy workers
        try:
            with _children_deaf_to_ctrl_c():
                futures = as_completed(
                    [executor.submit(_run, function, *numbered) for numbered in tasks.items()]
                )
            for future in futures:
                yield future.result()
        except BaseException:
            _abandon(executor)
            raise
        self._executor = executor

    @property
    def _key(self) -> tuple[int, int, str]:
        return os.getpid(), self.count, self.shared.name

    def _new_executor(self) -> Any:
        _end_idle_workers()
        return ProcessPoolExecutor(
            self.count,
            timeout=IDLE_SECONDS,
            initializer=_start_worker,
            initargs=(os.getpid(), self.shared),
            env=_ONE_THREAD,
        )

    def close(self) -> None:
        if self._executor is not None:
            _end_idle_workers()
            _idle[self._key], self._executor = self._executor, None


def _abandon(executor: Any) -> None:
    """End the workers at once. loky would forget its tasks, and then trip over their numbers."""
    with suppress(queue.Empty):
        while True:
            executor._work_ids.get(block=False)
    executor.shutdown(kill_workers=True)


def _end_idle_workers() -> None:
    for key in list(_idle):
        executor, (driver, *_) = _idle.pop(key, None), key
        if executor is not None and driver == os.getpid():  # or they are a forked parent's
            executor.shutdown(kill_workers=True)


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


def _start_worker(driver: int, shared: SharedData) -> None:
    """Keep the shared data, leave Ctrl-C to the driver, and end when the driver does."""
    _delivered[:] = [shared]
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
    return number, _delivered[0].run(function, task)
