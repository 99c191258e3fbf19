"""Workers on a Dask cluster, which may join late, die or be replaced."""

import logging
import pkgutil
import time
import warnings
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from typing import Any
from weakref import WeakKeyDictionary

import cloudpickle
from distributed import KilledWorker, as_completed

from ...datasets import LotsmithError
from ..versions import versions
from .dask_worker import SharedDataPlugin, run_task
from .pool import Result, Task, WorkerError
from .shared_data import SharedData

log = logging.getLogger("lotsmith")
#: Dask gives up on a task that four workers died with. When a batch job's workers end together
#: that can befall a harmless task, so it gets one more round once they are all gone.
ROUNDS, SECONDS_BETWEEN_ROUNDS = 2, 2.0
SECONDS_BETWEEN_COUNTS = 2.0

_counted: WeakKeyDictionary[Any, tuple[float, int]] = WeakKeyDictionary()


def _lacks_lotsmith(client: Any) -> bool:
    """Dask passes on a failed import as a mere text, so the scheduler and workers are asked."""
    name = f"{run_task.__module__}:__name__"
    try:
        client.run_on_scheduler(pkgutil.resolve_name, name)
        client.run(pkgutil.resolve_name, name)
    except Exception as error:
        return isinstance(error, ImportError)
    return False


@contextmanager
def _explaining_faults(client: Any) -> Iterator[None]:
    lost = WorkerError("the connection to the Dask scheduler was lost")
    if client.status != "running":
        raise lost
    try:
        yield
    except CancelledError:
        raise lost from None
    except Exception as error:
        if client.status != "running" or type(error).__name__ == "CommClosedError":
            raise lost from None
        if not isinstance(error, LotsmithError) and _lacks_lotsmith(client):
            raise WorkerError(
                "the scheduler or a worker cannot import lotsmith; "
                "install the driver's version of it on every machine"
            ) from None
        raise


def thread_count(client: Any) -> int:
    """The threads of the workers that `client` lately saw, and 1 while there are none.

    Raises:
        WorkerError: The scheduler is lost.
    """
    expiry, count = _counted.get(client, (0.0, 0))
    if count == 0 or time.monotonic() > expiry:
        with _explaining_faults(client):
            count = sum(client.nthreads().values())
        _counted[client] = time.monotonic() + SECONDS_BETWEEN_COUNTS, count
    return max(count, 1)


class DaskPool:
    """The workers of a Dask cluster. It follows the protocol `Pool`.

    Args:
        client: A connected client, which stays open when the pool closes.
        shared: The data that each present and future worker receives once.
    """

    tasks_per_worker = 1

    def __init__(self, client: Any, shared: SharedData) -> None:
        self.client, self.shared = client, shared
        self._is_delivered = False
        # Many islands together are large, but each goes to one worker only.
        warnings.filterwarnings("ignore", "Sending large graph", UserWarning)
        self._versions = " ".join(f"{name}={version}" for name, version in versions().items())

    def run(
        self, function: Callable[..., Result], tasks: Sequence[Task]
    ) -> Iterator[tuple[int, Result]]:
        pending = {n: cloudpickle.dumps((function, task), 5) for n, task in enumerate(tasks)}
        rounds = dict.fromkeys(pending, 0)
        while pending:
            has_deaths = False
            for number, (status, value) in self._attempt(dict(pending)):
                if status == "done":
                    del pending[number]
                    yield number, value
                elif status == "other version":
                    raise WorkerError(f"{value}; install the driver's versions there")
                elif status == "no data":  # another driver with the same data has finished
                    self._is_delivered = False
                else:
                    has_deaths, rounds[number] = True, rounds[number] + 1
                    if rounds[number] == ROUNDS:
                        raise WorkerError(
                            f"a task keeps killing its worker, last {value}; see that worker's "
                            "log, and if memory ran out give the workers more"
                        )
            if has_deaths:
                time.sleep(SECONDS_BETWEEN_ROUNDS)

    def _attempt(self, tasks: dict[int, bytes]) -> Iterator[tuple[int, tuple[str, Any]]]:
        with _explaining_faults(self.client):
            self._deliver()
            futures = self.client.map(
                run_task,
                list(tasks.values()),
                key="lotsmith",
                pure=False,
                data_name=self.shared.name,
                driver=self._versions,
            )
            numbers = dict(zip(futures, tasks, strict=True))
            try:
                for batch in as_completed(futures, loop=self.client.loop).batches():
                    yield from zip(map(numbers.__getitem__, batch), self._fetch(batch), strict=True)
            finally:
                for future in futures:
                    future.release()

    def _fetch(self, futures: list[Any]) -> list[tuple[str, Any]]:
        try:
            return list(self.client.gather(futures))
        except KilledWorker as error:
            if len(futures) == 1:
                return [("killed", error.last_worker.address)]
            return [reply for future in futures for reply in self._fetch([future])]

    def _deliver(self) -> None:
        if self._is_delivered:
            return
        try:
            self.client.register_plugin(SharedDataPlugin(self.shared))
        except OSError:
            log.debug("a worker was lost during the delivery; the scheduler holds the data")
        self._is_delivered = True

    def close(self) -> None:
        if self._is_delivered and self.client.status == "running":
            self._is_delivered = False
            # The scheduler or a worker may be gone, or another driver may have been first.
            with suppress(OSError, ValueError, KeyError):
                self.client.unregister_worker_plugin(self.shared.name)
