"""Running tasks in worker processes with joblib."""

import os
import signal
import threading
import time
from collections.abc import Callable, Iterable, Iterator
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


def _follow_driver(driver: int) -> None:
    """Leave Ctrl-C to the driver, and end when it does."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def watch() -> None:
        while os.getppid() == driver:
            time.sleep(0.5)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def run_tasks(
    function: Callable[..., Result], tasks: Iterable[tuple[Any, ...]], *, jobs: int
) -> Iterator[Result]:
    """Call `function` on each tuple of arguments, and yield the results as they finish."""
    if jobs == 1:
        yield from (function(*arguments) for arguments in tasks)
        return
    with parallel_config(
        "loky", inner_max_num_threads=1, initializer=_follow_driver, initargs=(os.getpid(),)
    ):
        pool = Parallel(jobs, batch_size=1, max_nbytes=None, return_as="generator_unordered")
        yield from pool(delayed(function)(*arguments) for arguments in tasks)
