"""From a [cluster] section to a connected Dask client."""

import logging
import ssl
import threading
import time
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

import dask
import psutil
from distributed import Client, LocalCluster, Security
from distributed.versions import VersionMismatchWarning

from ...datasets import InputError
from ...datasets.errors import suggest
from ...datasets.files import parse_json, read_text
from .batch_jobs import BatchJobs
from .cluster import TLS_FILES, Cluster, is_scheduler_file
from .pool import WorkerError

log = logging.getLogger("lotsmith")
SECONDS_BETWEEN_LOOKS, SECONDS_BETWEEN_REMINDERS = 1.0, 60.0


@contextmanager
def connect(cluster: Cluster) -> Iterator[Any]:
    """A Dask client for the cluster. Whatever is started for it ends with the context.

    Raises:
        InputError: The scheduler cannot be reached, or the batch system refuses a job.
        WorkerError: All batch jobs keep ending before their workers join.
    """
    security = _security(cluster)
    # Dask logs tracebacks for every lost worker, and `versions` has the check that matters.
    for name in ("distributed", "distributed.client"):
        logging.getLogger(name).setLevel(logging.CRITICAL + 1)
    warnings.simplefilter("ignore", VersionMismatchWarning)
    with ExitStack() as stack:
        jobs = None
        if cluster.system:
            scheduler = stack.enter_context(_own_scheduler(cluster, security)).scheduler
            jobs = stack.enter_context(BatchJobs(cluster, scheduler))
            address = jobs.address
        else:
            address = _address(cluster.scheduler or "")
        client = _client(address, security)
        stack.callback(client.close, timeout=2)
        stack.enter_context(_supervised(client, address, jobs))
        yield client


def _patience() -> float:
    """Seconds to wait for a scheduler, which Dask's own settings decide."""
    return float(dask.utils.parse_timedelta(dask.config.get("distributed.comm.timeouts.connect")))


def _security(cluster: Cluster) -> Any:
    if not cluster.has_tls:
        return None
    for key in TLS_FILES:
        if not Path(path := getattr(cluster, key)).is_file():
            raise InputError(f"cluster, {key}: {path}: no such file; check the path")
    files = {
        f"tls_{role}_{part}": getattr(cluster, f"tls_{part}")
        for role in ("client", "scheduler", "worker")
        for part in ("cert", "key")
    }
    security = Security(require_encryption=True, tls_ca_file=cluster.tls_ca_file, **files)
    try:
        security.get_connection_args("client")
    except OSError as error:
        cause = error.reason if isinstance(error, ssl.SSLError) else error.strerror
        raise InputError(
            f"cluster: the TLS files cannot be used ({cause or 'not PEM'}); "
            "they should be a PEM authority, a certificate and its key"
        ) from None
    return security


def _address(scheduler: str) -> str:
    if not is_scheduler_file(scheduler):
        return scheduler
    # A job script starts the scheduler in the background, so its file may come a little later.
    path, deadline = Path(scheduler), time.monotonic() + _patience()
    if not path.exists():
        log.info("waiting for the scheduler file %s", path)
    while not (path.exists() and path.stat().st_size) and time.monotonic() < deadline:
        time.sleep(0.1)
    fields = parse_json(read_text(path), path)
    if not isinstance(fields, dict) or not isinstance(fields.get("address"), str):
        raise InputError(f"{path}: holds no address; name the file that `dask scheduler` wrote")
    return str(fields["address"])


def _client(address: str, security: Any) -> Any:
    if security and "://" not in address:
        address = f"tls://{address}"
    try:
        return Client(address, security=security, set_as_default=False, timeout=_patience())
    except (OSError, ValueError, TypeError, RuntimeError) as error:
        if address.startswith("tls://") and not security:
            remedy = f"set {', '.join(TLS_FILES)} in a [cluster] section"
        else:
            remedy = "check that it runs at this address, with the same TLS authority if any"
        cause = error.__cause__ or error
        raise InputError(f"scheduler {address}: cannot connect ({cause}); {remedy}") from None


def _own_scheduler(cluster: Cluster, security: Any) -> Any:
    if cluster.interface and cluster.interface not in (known := psutil.net_if_addrs()):
        raise InputError(
            f"cluster, interface: this machine has no {cluster.interface!r}; "
            f"{suggest(cluster.interface, known)}"
        )
    return LocalCluster(
        n_workers=0,
        host=None if cluster.interface else "127.0.0.1",
        interface=cluster.interface,
        protocol="tls://" if security else "tcp://",
        security=security,
        silence_logs=False,
        # Even without a dashboard the scheduler serves HTTP, by default to the whole network.
        dashboard_address="127.0.0.1:0",
        scheduler_kwargs={"dashboard": False},
    )


@contextmanager
def _supervised(client: Any, address: str, jobs: BatchJobs | None) -> Iterator[None]:
    """Say why nothing happens while there are no workers, and replace the jobs that end."""
    ended, failures = threading.Event(), []

    def supervise() -> None:
        next_reminder = 0.0
        while not ended.wait(SECONDS_BETWEEN_LOOKS) and client.status == "running":
            try:
                workers = client.run_on_scheduler(_worker_names) if jobs else client.nthreads()
            except Exception:  # the run itself reports a lost scheduler
                continue
            if workers:
                next_reminder = 0.0
            elif time.monotonic() > next_reminder:
                next_reminder = time.monotonic() + SECONDS_BETWEEN_REMINDERS
                log.info("waiting for workers to join %s", address)
            try:
                if jobs:
                    jobs.replace_ended(workers)
            except WorkerError as error:
                failures.append(error)
                client.close(timeout=2)  # which wakes whoever waits for a task

    thread = threading.Thread(target=supervise, daemon=True)
    thread.start()
    try:
        yield
    except Exception as error:
        if failures and not isinstance(error, InputError):
            raise failures[0] from None
        raise
    finally:
        ended.set()
        thread.join(timeout=5)


def _worker_names(dask_scheduler: Any) -> list[str]:
    return [str(worker.name) for worker in dask_scheduler.workers.values()]
