"""Running tasks in worker processes with joblib."""

import os
import signal
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from typing import Any, TypeVar

from joblib import Parallel, cpu_count, delayed, parallel_config

from ..datasets import InputError

Result = TypeVar("Result")
#: Told what is being done, how much of it is finished, and how much there is.
Progress = Callable[[str, int, int], None]


def job_count(jobs: int | None) -> int:
    """`jobs`, or every processor that this process may use."""
    if jobs is not None and jobs < 1 and jobs != -1:
        raise InputError(f"jobs: should be at least 1, or -1 for all processors, got {jobs}")
    return int(cpu_count()) if jobs in (None, -1) else jobs or 1


class _Parcel:
    """Equal only to itself, so that joblib starts fresh workers for other shared data."""

    def __init__(self, shared: Any) -> None:
        self.shared = shared


_delivered = _Parcel(None)


def _start_worker(driver: int, parcel: _Parcel) -> None:
    """Keep the shared data, leave Ctrl-C to the driver, and end when the driver does."""
    _delivered.shared = parcel.shared
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def watch() -> None:
        while os.getppid() == driver:
            time.sleep(0.5)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def _run(function: Callable[..., Result], number: int, task: tuple[Any, ...]) -> tuple[int, Result]:
    return number, function(_delivered.shared, *task)


class Workers:
    """Processes that each receive `shared` once, and keep what it caches between tasks."""

    def __init__(self, jobs: int | None, shared: Any = None) -> None:
        self.count = job_count(jobs)
        self._parcel = _Parcel(shared)

    def run(
        self, function: Callable[..., Result], tasks: Sequence[tuple[Any, ...]]
    ) -> Iterator[tuple[int, Result]]:
        """Call `function(shared, *task)`, and yield each task's number and result when it ends."""
        if self.count == 1:
            for number, task in enumerate(tasks):
                yield number, function(self._parcel.shared, *task)
            return
        start = {"initializer": _start_worker, "initargs": (os.getpid(), self._parcel)}
        with parallel_config("loky", inner_max_num_threads=1, **start):
            pool = Parallel(
                self.count, batch_size=1, max_nbytes=None, return_as="generator_unordered"
            )
        yield from pool(delayed(_run)(function, *numbered) for numbered in enumerate(tasks))
