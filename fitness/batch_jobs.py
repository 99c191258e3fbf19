"""Dask workers as jobs of a batch system, through dask-jobqueue's job scripts."""

import asyncio
import itertools
import logging
import shlex
import signal
import sys
import time
from collections import deque
from collections.abc import Iterable
from contextlib import suppress
from functools import cache
from importlib import import_module
from typing import Any, Self

from dask.utils import parse_bytes
from distributed import SchedulerPlugin

from ..datasets import InputError
from .cluster import TLS_FILES, Cluster

log = logging.getLogger("lotsmith")
#: A job has ended when its workers stay away for longer than Dask needs to restart one.
SECONDS_OF_ABSENCE = 10.0
#: After the batch system refuses a replacement, it is asked again this much later.
SECONDS_BETWEEN_TRIES = 60.0


@cache
def _job_class(system: str) -> Any:
    # Importing dask-jobqueue makes Ctrl-C exit with status 0, as if the run had finished.
    on_ctrl_c = signal.getsignal(signal.SIGINT)
    try:
        module = import_module(f"dask_jobqueue.{system}")
    finally:
        signal.signal(signal.SIGINT, on_ctrl_c)
    return getattr(module, "MoabJob" if system == "moab" else f"{system.upper()}Job")


def new_job(cluster: Cluster, scheduler: str, name: str, workers: int) -> Any:
    """A job of single-threaded workers, not yet submitted."""
    assert cluster.system
    # The batch system enforces memory. Dask's own limit would pause a full worker for ever.
    arguments = ["--memory-limit", "0", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    arguments += [] if cluster.interface else ["--host", "127.0.0.1"]
    for key in TLS_FILES if cluster.has_tls else ():
        arguments += [f"--{key.replace('_', '-')}", shlex.quote(getattr(cluster, key))]
    account = "project" if cluster.system in ("sge", "lsf", "oar") else "account"
    try:
        return _job_class(cluster.system)(
            scheduler,
            name=name,
            job_name="lotsmith-worker",
            cores=workers,
            processes=workers,
            memory=f"{workers * parse_bytes(cluster.memory_per_worker)}B",
            walltime=cluster.walltime,
            queue=cluster.queue,
            interface=cluster.interface,
            python=shlex.quote(cluster.python or sys.executable),
            job_script_prologue=list(cluster.prologue) or None,
            job_extra_directives=list(cluster.directives) or None,
            log_directory=cluster.log_directory,
            worker_extra_args=arguments,
            **{account: cluster.account},
        )
    except OSError as error:
        raise InputError(f"cluster: {error.filename}: {error.strerror}") from None


class _Arrivals(SchedulerPlugin):  # type: ignore[misc]
    """The names of the workers that join, since a job may come and go between two looks."""

    def __init__(self) -> None:
        self._names: deque[str] = deque()

    def add_worker(self, scheduler: Any, worker: str) -> None:
        self._names.append(str(scheduler.workers[worker].name))

    def take(self) -> list[str]:
        return [self._names.popleft() for _ in range(len(self._names))]


class BatchJobs:
    """Keeps `cluster.workers` workers queued or running, and cancels them all at the end."""

    def __init__(self, cluster: Cluster, scheduler: Any) -> None:
        self.cluster, self.address = cluster, scheduler.address
        self._arrivals = _Arrivals()
        scheduler.add_plugin(self._arrivals)
        self._numbers = itertools.count(1)
        self._jobs: dict[str, Any] = {}
        #: When each job that has started counts as ended, unless a worker of it is seen again.
        self._deadlines: dict[str, float] = {}

    def __enter__(self) -> Self:
        total, size = self.cluster.workers, self.cluster.workers_per_job
        try:
            for first in range(0, total, size):
                self._submit(min(size, total - first))
        except BaseException:
            self.__exit__()
            raise
        ids = ", ".join(job.job_id for job in self._jobs.values())
        log.info("submitted %d workers to %s as jobs %s", total, self.cluster.system, ids)
        return self

    def __exit__(self, *_: object) -> None:
        for name in list(self._jobs):
            self._cancel(name)

    def replace_ended(self, worker_names: Iterable[str]) -> None:
        now, seen = time.monotonic(), [*worker_names, *self._arrivals.take()]
        for name in {worker.partition("-")[0] for worker in seen} & set(self._jobs):
            self._deadlines[name] = now + SECONDS_OF_ABSENCE
        for name in [name for name, deadline in self._deadlines.items() if deadline < now]:
            job = self._jobs[name]
            try:
                successor = self._submit(job.worker_processes)
            except InputError as error:
                log.warning("%s", error)
                self._deadlines[name] = now + SECONDS_BETWEEN_TRIES
            else:
                log.info("job %s has ended; submitted job %s", job.job_id, successor.job_id)
                self._cancel(name)

    def _submit(self, workers: int) -> Any:
        # Dask names a job's workers NAME-0, NAME-1 and so on.
        name = f"job{next(self._numbers)}"
        job = new_job(self.cluster, self.address, name, workers)
        try:
            asyncio.run(job.start())
        except OSError as error:
            raise InputError(
                f"cluster: {job.submit_command} cannot be run ({error.strerror}); "
                f"start lotsmith on a machine that submits to {self.cluster.system}"
            ) from None
        except (RuntimeError, ValueError) as error:
            reason = " ".join(str(error).rpartition("stderr:")[2].split())
            raise InputError(f"cluster: {job.submit_command} refused the job: {reason}") from None
        self._jobs[name] = job
        return job

    def _cancel(self, name: str) -> None:
        self._deadlines.pop(name, None)
        with suppress(OSError):
            asyncio.run(self._jobs.pop(name).close())
