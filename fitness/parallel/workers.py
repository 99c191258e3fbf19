"""Running tasks in this process, in worker processes or on a Dask cluster."""

import logging
import multiprocessing
import reprlib
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from typing import TYPE_CHECKING, Any, Self, TypeAlias

from joblib import cpu_count

from ...datasets import InputError
from .pool import Pool, Result, Task
from .shared_data import SharedData

if TYPE_CHECKING:
    from distributed import Client

log = logging.getLogger("lotsmith")
#: A number of processes, None for one per processor, or the client of a Dask cluster.
Jobs: TypeAlias = "int | Client | None"
#: Told what is being done, how much of it is finished, and how much there is.
Progress = Callable[[str, int, int], None]


def is_client(jobs: Jobs) -> bool:
    """Whether `jobs` is the client of a Dask cluster. Asking does not import Dask."""
    return hasattr(jobs, "register_plugin")


def job_count(jobs: Jobs) -> int:
    """How many tasks can run at once.

    Args:
        jobs: A number of processes, or a Dask client. None and -1 stand for one process for each
            processor that this process may use.

    Returns:
        At least 1. A daemon process may start no workers, so without a client it gets 1.

    Raises:
        InputError: `jobs` is none of these.
        WorkerError: The client has lost its scheduler.
    """
    if is_client(jobs):
        from .dask_pool import thread_count

        return thread_count(jobs)
    if jobs is None or jobs == -1:
        jobs = int(cpu_count())
    if not isinstance(jobs, int) or jobs < 1:
        raise InputError(
            f"jobs: should be at least 1, or -1 for all processors, got {reprlib.repr(jobs)}"
        )
    if jobs > 1 and multiprocessing.current_process().daemon:
        _say_once_that_a_daemon_works_alone()
        return 1
    return jobs


@cache
def _say_once_that_a_daemon_works_alone() -> None:
    log.warning("a daemon process may start no workers, so it works alone; no result changes")


def at_most(jobs: Jobs, tasks: int) -> Jobs:
    """`jobs`, without the processes that would be started for nothing.

    Args:
        jobs: As for `job_count`, whose errors it shares. A client is returned as it is.
        tasks: How many tasks there will be.
    """
    return jobs if is_client(jobs) else min(job_count(jobs), max(tasks, 1))


class Workers:
    """Workers that each receive `shared` once, and keep what it caches between tasks.

    The tasks of a lost worker run again, so a task's result must depend on its arguments alone.
    Closing frees the data on a cluster. Each thread needs its own `Workers`.

    Args:
        jobs: As for `job_count`. With 1, the tasks run in this process.
        shared: The first argument of every task. It must survive pickling.

    Raises:
        InputError: `jobs` cannot be used.
    """

    def __init__(self, jobs: Jobs, shared: Any = None) -> None:
        self._jobs = jobs if is_client(jobs) else job_count(jobs)
        self.shared = shared
        self._pool: Pool | None = None
        if is_client(jobs):
            from .dask_pool import DaskPool

            self._pool = DaskPool(jobs, SharedData.of(shared))
        elif self.count > 1:
            from .local_pool import LocalPool

            self._pool = LocalPool(self.count, SharedData.of(shared))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    @property
    def count(self) -> int:
        """The workers there are now. On a cluster they come and go."""
        return job_count(self._jobs)

    @property
    def shares(self) -> int:
        """Into how many equal tasks a piece of work is best cut."""
        return self._pool.tasks_per_worker * self.count if self._pool else 1

    def run(
        self, function: Callable[..., Result], tasks: Sequence[Task]
    ) -> Iterator[tuple[int, Result]]:
        """Call `function(shared, *task)` for each task. What a task raises is passed on.

        Args:
            function: A function that the workers can import.
            tasks: The further arguments of each call.

        Yields:
            Each task's place in `tasks` and its result, as soon as it ends.

        Raises:
            WorkerError: A task keeps killing its workers, or the cluster cannot do the work.
        """
        if self._pool and tasks:
            return self._pool.run(function, tasks)
        return ((number, function(self.shared, *task)) for number, task in enumerate(tasks))

    def map(self, function: Callable[..., Result], tasks: Sequence[Task]) -> list[Result]:
        """As `run`, with the results in the order of the tasks."""
        results = dict(self.run(function, tasks))
        return [results[number] for number in range(len(tasks))]

    def close(self) -> None:
        """Free the shared data on a cluster. Local workers wait for the next use of that data."""
        if self._pool:
            self._pool.close()
