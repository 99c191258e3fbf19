"""From --jobs, --scheduler and --cluster to the workers of a command."""

from collections.abc import Iterator
from contextlib import contextmanager
from importlib.util import find_spec
from pathlib import Path

from ...datasets import InputError
from ...evolve.runs.settings_file import read_cluster
from ...fitness.parallel.cluster import Cluster
from ...fitness.parallel.workers import Jobs


@contextmanager
def workforce(
    jobs: int | None,
    scheduler: str | None,
    cluster_file: Path | None,
    configured: Cluster | None = None,
) -> Iterator[Jobs]:
    """What to pass as `jobs`. Any of the three flags overrides the `configured` cluster."""
    if jobs is not None and (scheduler is not None or cluster_file):
        raise InputError("give either --jobs, for this machine, or a scheduler or cluster")
    cluster = read_cluster(cluster_file) if cluster_file else configured
    if scheduler is not None:
        cluster = (cluster or Cluster()).joining(scheduler)
    if jobs is not None or cluster is None:
        yield jobs
        return
    if not cluster.scheduler and not cluster.system:
        raise InputError("cluster: needs a scheduler to join, or a batch system such as slurm")
    if not find_spec("distributed") or not find_spec("dask_jobqueue"):
        raise InputError('a cluster needs Dask; install lotsmith with its extra: ".[cluster]"')
    from ...fitness.parallel.connection import connect

    with connect(cluster) as client:
        yield client
