import os

import pytest

from lotsmith.fitness.parallel.cluster import Cluster
from lotsmith.fitness.parallel.job_queue import live_jobs

pytestmark = pytest.mark.skipif(os.name != "posix", reason="runs shell scripts")
#: In each listing job 11 runs, 12 waits, 13 has failed, 14 is gone and 140 is another run's.
LISTINGS = {
    "slurm": ("squeue", "11 RUNNING\n12 PENDING\n13 FAILED\n140 RUNNING"),
    "pbs": (
        "qstat",
        "Job ID Username Queue Jobname SessID NDS TSK Memory Time S Time\n------ ---\n"
        "11.head me C lotsmith 14 1 1 1gb 00:30 R 00:01\n"
        "12.head me F lotsmith -- 1 1 1gb 00:30 Q --\n"
        "13.head me C lotsmith 15 1 1 1gb 00:30 C --",
    ),
    "sge": (
        "qstat",
        "job-ID prior name user state submit/start at queue slots\n---\n"
        "  11 0.5 lotsmith-w me r 01/14/2025 10:00:00 all.q@n 14\n"
        "  12 0.0 lotsmith-w me qw 01/14/2025 10:00:00 1\n"
        "  13 0.0 lotsmith-w me Eqw 01/14/2025 10:00:00 1",
    ),
    "lsf": ("bjobs", "JOBID USER STAT QUEUE\n11 me RUN a\n12 me PEND a\n13 me EXIT a"),
    "oar": ("oarstat", "11: Running\n12: Waiting\n13: Error\n14: Terminated"),
    "moab": ("showq", "active jobs---\nMoab.11 me Running 1\n\n1 active job\n12 me Idle 1"),
}


def install(folder, name, script, monkeypatch):
    (folder / name).write_text(f"#!/bin/sh\n{script}\n")
    (folder / name).chmod(0o755)
    monkeypatch.setenv("PATH", str(folder))


@pytest.mark.parametrize("system", LISTINGS)
def test_queued_and_running_jobs_are_live(system, tmp_path, monkeypatch):
    name, listing = LISTINGS[system]
    install(tmp_path, name, f"echo '{listing}'", monkeypatch)
    assert live_jobs(Cluster(system=system), ["11", "12", "13", "14"]) == {"11", "12"}


def test_a_batch_system_that_fails_has_not_said_that_jobs_are_gone(tmp_path, monkeypatch):
    install(tmp_path, "squeue", "echo 'no controller' >&2; exit 1", monkeypatch)
    with pytest.raises(OSError, match="squeue: no controller"):
        live_jobs(Cluster(system="slurm"), ["11"])
    with pytest.raises(OSError, match="qstat: No such file"):
        live_jobs(Cluster(system="pbs"), ["11"])
