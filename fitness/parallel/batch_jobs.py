"""Keeping Dask workers running as the jobs of a batch system."""

import asyncio
import itertools
import logging
import threading
import time
from collections import deque
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, Self

from distributed import SchedulerPlugin

from ...datasets import InputError
from .cluster import Cluster
from .job_queue import live_jobs
from .job_scripts import new_job
from .pool import WorkerError

log = logging.getLogger("lotsmith")
#: A job has ended when its workers stay away for longer than Dask needs to restart one.
SECONDS_OF_ABSENCE = 10.0
#: After the batch system refuses a replacement, it is asked again this much later.
SECONDS_BETWEEN_TRIES = 60.0
#: The batch system is asked about jobs that have not joined: soon at first, and then seldom.
SECONDS_BETWEEN_QUESTIONS, MOST_SECONDS_BETWEEN_QUESTIONS = 2.0, 60.0
#: So many jobs in a row may end before a worker joins. Then their place stays empty.
MOST_FAILED_STARTS = 4
#: The keys of [cluster] that hold names which differ from site to site.
_SITE_KEYS = {"sge": "parallel_environment and memory_resource", "oar": "memory_resource"}


@dataclass
class _Job:
    submitted: Any
    #: How many of the jobs that it replaces ended, in a row, before a worker joined.
    failed_starts: int
    has_joined: bool = False
    #: A job is taken for dead when two listings in a row lack it, since one may lag behind.
    was_missed: bool = False
    #: When it counts as ended, unless a worker of it is seen again.
    deadline: float | None = None


class _Arrivals(SchedulerPlugin):  # type: ignore[misc]
    """The names of the workers that join, since a job may come and go between two looks."""

    def __init__(self) -> None:
        self._names: deque[str] = deque()

    def add_worker(self, scheduler: Any, worker: str) -> None:
        self._names.append(str(scheduler.workers[worker].name))

    def take(self) -> list[str]:
        return [self._names.popleft() for _ in range(len(self._names))]


class BatchJobs:
    """Keeps `cluster.workers` workers queued or running, and cancels them all at the end.

    Entering raises `InputError` if the batch system refuses a job or cannot be run.
    """

    def __init__(self, cluster: Cluster, scheduler: Any) -> None:
        self.cluster, self.address = cluster, scheduler.address
        self._arrivals = _Arrivals()
        scheduler.add_plugin(self._arrivals)
        self._numbers = itertools.count(1)
        self._jobs: dict[str, _Job] = {}
        self._pause, self._next_question = SECONDS_BETWEEN_QUESTIONS, 0.0
        self._has_warned = False
        #: Another thread replaces jobs, and must submit none once all have been cancelled.
        self._changing = threading.Lock()

    def __enter__(self) -> Self:
        total, size = self.cluster.workers, self.cluster.workers_per_job
        try:
            for first in range(0, total, size):
                self._submit(min(size, total - first), 0)
        except BaseException:
            self.__exit__()
            raise
        ids = ", ".join(job.submitted.job_id for job in self._jobs.values())
        log.info("submitted %d workers to %s as jobs %s", total, self.cluster.system, ids)
        return self

    def __exit__(self, *_: object) -> None:
        with self._changing:
            for name in list(self._jobs):
                self._cancel(name)

    def replace_ended(self, worker_names: Iterable[str]) -> None:
        """Submit a job for each one that has ended, given the workers that are connected now.

        Raises `WorkerError` once no job is left, because all keep ending before they join.
        """
        self._note_seen(worker_names)
        self._note_dead_before_joining()
        self._note_seen(())  # those that joined while the batch system was asked
        now = time.monotonic()
        for name in list(self._jobs):
            with self._changing:
                job = self._jobs.get(name)
                if job and job.deadline is not None and job.deadline <= now:
                    self._replace(name, job)

    def _note_seen(self, worker_names: Iterable[str]) -> None:
        for worker in [*worker_names, *self._arrivals.take()]:
            if job := self._jobs.get(worker.partition("-")[0]):
                job.has_joined, job.deadline = True, time.monotonic() + SECONDS_OF_ABSENCE

    def _note_dead_before_joining(self) -> None:
        """Only the batch system can tell such a job from one that is still queued."""
        waiting = {j.submitted.job_id: j for j in list(self._jobs.values()) if j.deadline is None}
        if not waiting or time.monotonic() < self._next_question:
            return
        self._pause = min(1.5 * self._pause, MOST_SECONDS_BETWEEN_QUESTIONS)
        self._next_question = time.monotonic() + self._pause
        try:
            live = live_jobs(self.cluster, waiting)
        except OSError as error:
            if not self._has_warned:
                self._has_warned = True
                log.warning("a job that ends before its workers join may go unnoticed (%s)", error)
            return
        for number, job in waiting.items():
            if number not in live and job.was_missed:
                job.deadline = time.monotonic()
            job.was_missed = number not in live

    def _replace(self, name: str, job: _Job) -> None:
        failed_starts = 0 if job.has_joined else job.failed_starts + 1
        if failed_starts == MOST_FAILED_STARTS:
            return self._give_up(name, job)
        try:
            successor = self._submit(job.submitted.worker_processes, failed_starts)
        except InputError as error:
            log.warning("%s", error)
            job.deadline = time.monotonic() + SECONDS_BETWEEN_TRIES
            return
        log.info(
            "job %s has ended%s; submitted job %s",
            job.submitted.job_id,
            "" if job.has_joined else " before any of its workers joined",
            successor.job_id,
        )
        self._cancel(name)

    def _give_up(self, name: str, job: _Job) -> None:
        self._cancel(name)
        where = f" in {self.cluster.log_directory}" if self.cluster.log_directory else ""
        message = (
            f"cluster: {MOST_FAILED_STARTS} jobs in a row ended before any of their workers "
            f"joined, last job {job.submitted.job_id}; read its log{where}, and check the keys "
            "python, prologue and interface"
        )
        if not self._jobs:
            raise WorkerError(message)
        log.warning("%s; going on with fewer workers", message)

    def _submit(self, workers: int, failed_starts: int) -> Any:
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
            reason = " ".join(str(error).rpartition("stderr:")[2].split()) or "it gave no reason"
            if keys := _SITE_KEYS.get(self.cluster.system or ""):
                reason += f"; if your site has other names for cores or memory, set {keys}"
            raise InputError(f"cluster: {job.submit_command} refused the job: {reason}") from None
        self._jobs[name] = _Job(job, failed_starts)
        self._pause = SECONDS_BETWEEN_QUESTIONS
        self._next_question = time.monotonic() + self._pause
        return job

    def _cancel(self, name: str) -> None:
        with suppress(OSError):
            asyncio.run(self._jobs.pop(name).submitted.close())
