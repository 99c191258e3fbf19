import itertools
import shlex

import dask
import pytest

from lotsmith.datasets import InputError
from lotsmith.fitness.parallel.cluster import Cluster
from lotsmith.fitness.parallel.job_scripts import new_job

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def header(system, workers=4, **keys):
    cluster = Cluster(system=system, memory_per_worker="2GiB", **keys)
    script = new_job(cluster, "tcp://127.0.0.1:1", "job1", workers).job_script()
    return [line.partition(" ")[2] for line in script.splitlines()[1:] if line.startswith("#")]


@pytest.mark.parametrize(
    ("system", "requests"),
    [
        ("slurm", ["--cpus-per-task=4", "--mem=8G", "-t 01:30:10"]),
        ("pbs", ["-l select=1:ncpus=4:mem=8192MB", "-l walltime=01:30:10"]),
        ("moab", ["-l select=1:ncpus=4:mem=8192MB", "-l walltime=01:30:10"]),
        ("sge", ["-pe smp 4", "-l mem_free=2048M", "-l h_rt=01:30:10", "-S /bin/bash"]),
        ("lsf", ["-n 4", '-R "span[hosts=1]"', "-M 8589935", "-W 01:31"]),
        ("oar", ["-l /nodes=1/core=4,walltime=01:30:10", "-p 'memcore>=2048'"]),
    ],
)
def test_every_job_requests_cores_memory_time_and_logs(system, requests, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("LSF_ENVDIR", str(tmp_path))  # without a site's settings it counts in kB
    lines = header(system, walltime="01:30:10", log_directory="logs")
    assert set(requests) <= set(lines)
    assert any(" logs/" in line for line in lines)


def test_the_names_of_a_site_replace_the_usual_ones():
    lines = header("sge", parallel_environment="threads", memory_resource="m_mem_free")
    assert {"-pe threads 4", "-l m_mem_free=2048M"} <= set(lines)
    assert "-p 'mem_core>=2048'" in header("oar", memory_resource="mem_core")
    with dask.config.set({"jobqueue.oar.memory-per-core-property-name": "per_core"}):
        assert "-p 'per_core>=2048'" in header("oar")
    for system in ("sge", "oar"):
        assert "2048" not in " ".join(header(system, memory_resource="none"))
    assert not [line for line in header("sge", workers=1) if line.startswith("-pe")]


def test_the_requests_of_the_user_stand():
    own = ["-pe mpi 4", "-l arch=lx,mem_free=9G"]
    assert [line for line in header("sge", directives=own) if "-pe" in line or "mem" in line] == own
    lines = header("oar", directives=["-p \"host='a' OR host='b'\""])
    (condition,) = (shlex.split(line)[1] for line in lines if line.startswith("-p"))
    assert condition == "(host='a' OR host='b') AND memcore>=2048"


@pytest.mark.parametrize("key", ["parallel_environment", "memory_resource"])
def test_a_key_that_the_batch_system_would_ignore_is_refused(key):
    with pytest.raises(InputError, match=f"{key}: is for sge"):
        Cluster(system="slurm", **{key: "smp"})


@pytest.mark.parametrize("system", ["slurm", "pbs", "sge", "lsf", "oar", "moab"])
def test_job_scripts_hold_the_settings_and_keep_paths_as_text(system):
    odd = "/my keys/$(reboot); 'x'"
    cluster = Cluster(
        system=system,
        queue="long",
        account="lab7",
        walltime="04:00:00",
        interface="ib0",
        python=odd,
        **dict.fromkeys(("tls_ca_file", "tls_cert", "tls_key"), odd),
    )
    script = new_job(cluster, "tls://10.0.0.1:1", "job1", 4).job_script()
    *header, command = script.splitlines()
    assert all(word in "".join(header) for word in ("long", "lab7", "04:00"))
    words = shlex.split(command)
    options = dict(itertools.pairwise(words))
    assert words[0] == options["--tls-key"] == options["--tls-ca-file"] == odd
    assert (options["--nworkers"], options["--nthreads"]) == ("4", "1")
