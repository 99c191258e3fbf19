"""The script of a batch job: dask-jobqueue's, with the requests that it leaves to its user."""

import math
import shlex
import signal
import sys
import threading
from functools import cache
from importlib import import_module
from typing import Any

import dask
from dask.utils import parse_bytes

from ...datasets import InputError
from .cluster import NO_MEMORY_REQUEST, TLS_FILES, Cluster


@cache
def _job_class(system: str) -> Any:
    if threading.current_thread() is not threading.main_thread():
        module = import_module(f"dask_jobqueue.{system}")
    else:
        # Importing dask-jobqueue makes Ctrl-C exit with status 0, as if the run had finished.
        on_ctrl_c = signal.getsignal(signal.SIGINT)
        try:
            module = import_module(f"dask_jobqueue.{system}")
        finally:
            signal.signal(signal.SIGINT, on_ctrl_c)
    return getattr(module, "MoabJob" if system == "moab" else f"{system.upper()}Job")


def new_job(cluster: Cluster, scheduler: str, name: str, workers: int) -> Any:
    """A job of single-threaded workers, not yet submitted.

    Args:
        cluster: The settings, with a batch system.
        scheduler: The address that the workers join.
        name: Dask names the workers `name`-0, `name`-1 and so on.
        workers: How many workers, and so cores, the job has.

    Raises:
        InputError: The folder for logs cannot be made.
    """
    assert cluster.system
    job_class = _job_class(cluster.system)  # first, for it loads dask-jobqueue's settings
    # The batch system enforces memory. Dask's own limit would pause a full worker for ever.
    arguments = ["--memory-limit", "0", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    arguments += [] if cluster.interface else ["--host", "127.0.0.1"]
    for key in TLS_FILES if cluster.has_tls else ():
        arguments += [f"--{key.replace('_', '-')}", shlex.quote(getattr(cluster, key))]
    options: dict[str, Any] = {
        "project" if cluster.system in ("sge", "lsf", "oar") else "account": cluster.account,
        "walltime": cluster.walltime,
        "job_extra_directives": _directives(cluster),
    }
    if cluster.system == "sge":
        options["job_extra_directives"] += _sge_requests(cluster, workers)
    elif cluster.system == "oar":
        options["job_extra_directives"] = _oar_directives(cluster)
        options["memory_per_core_property_name"] = "not_applicable"  # it is in the directives
    elif cluster.system == "lsf":
        options["walltime"] = _without_seconds(cluster.walltime)
    try:
        return job_class(
            scheduler,
            name=name,
            job_name="lotsmith-worker",
            cores=workers,
            processes=workers,
            memory=f"{workers * parse_bytes(cluster.memory_per_worker)}B",
            queue=cluster.queue,
            interface=cluster.interface,
            python=shlex.quote(cluster.python or sys.executable),
            job_script_prologue=list(cluster.prologue) or None,
            log_directory=cluster.log_directory,
            worker_extra_args=arguments,
            **options,
        )
    except OSError as error:
        raise InputError(f"cluster: {error.filename}: {error.strerror}") from None


def _configured(cluster: Cluster, key: str) -> Any:
    """What the user, or the site, has set in dask-jobqueue's own settings."""
    return dask.config.get(f"jobqueue.{cluster.system}.{key}", None)


def _directives(cluster: Cluster) -> list[str]:
    return list(cluster.directives or _configured(cluster, "job-extra-directives") or ())


def _mebibytes(cluster: Cluster) -> int:
    return math.ceil(int(parse_bytes(cluster.memory_per_worker)) / 2**20)


def _sge_requests(cluster: Cluster, workers: int) -> list[str]:
    """Grid Engine counts memory for each slot. What the user has requested is left alone."""
    own = [*_directives(cluster), _configured(cluster, "resource-spec") or ""]
    words = " ".join(own).replace(",", " ").split()
    resources = {word.partition("=")[0] for word in words}
    # h_vmem would cap the address space, of which NumPy and numba reserve far more than they use.
    memory = cluster.memory_resource or "mem_free"
    # Many queues ignore the script's first line, and would run it with csh.
    requests = [] if "-S" in words else ["-S /bin/bash"]
    if "-pe" not in words and (workers > 1 or cluster.parallel_environment):
        requests.append(f"-pe {cluster.parallel_environment or 'smp'} {workers}")
    if memory != NO_MEMORY_REQUEST and memory not in resources:
        requests.append(f"-l {memory}={_mebibytes(cluster)}M")
    return requests


def _oar_directives(cluster: Cluster) -> list[str]:
    """OAR heeds only the last condition on properties, so the user's and ours are joined."""
    configured = _configured(cluster, "memory-per-core-property-name")
    memory = cluster.memory_resource or configured or "memcore"
    directives = _directives(cluster)
    if memory not in (NO_MEMORY_REQUEST, "not_applicable"):
        conditions = [line for line in directives if line.split()[:1] in (["-p"], ["--property"])]
        directives = [line for line in directives if line not in conditions]
        parts = [f"({' '.join(_words(line)[1:])})" for line in conditions]
        parts.append(f"{memory}>={_mebibytes(cluster)}")
        directives.append(f"-p {shlex.quote(' AND '.join(parts))}")
    if cluster.log_directory:  # which dask-jobqueue creates, but does not pass on to OAR
        log = f"{cluster.log_directory}/lotsmith-worker-%jobid%"
        directives += [f"-O {log}.out", f"-E {log}.err"]
    return directives


def _words(directive: str) -> list[str]:
    try:
        return shlex.split(directive)
    except ValueError:
        raise InputError(f"cluster, directives: {directive!r} lacks a closing quote") from None


def _without_seconds(walltime: str | None) -> str | None:
    """LSF takes hours and minutes, where all other systems also take seconds."""
    parts = (walltime or "").split(":")
    if len(parts) != 3 or not all(part.isdigit() for part in parts):
        return walltime
    hours, minutes, seconds = map(int, parts)
    hours, minutes = divmod(60 * hours + minutes + math.ceil(seconds / 60), 60)
    return f"{hours:02}:{minutes:02}"
