import os
import re
import shutil
import subprocess

import batch_systems
import psutil
import pytest
from long_runs import lab_in, result_of
from processes import Processes, generations_done, is_alive, listening_hosts, wait_until

from lotsmith.evolve import resume
from lotsmith.fitness.parallel import batch_jobs, connection
from lotsmith.fitness.parallel.cluster import Cluster
from lotsmith.fitness.parallel.connection import connect

pytestmark = pytest.mark.skipif(os.name != "posix", reason="runs job scripts")
HAS_SLURM = shutil.which("slurmctld") and shutil.which("munged") and os.geteuid() == 0
SLURM = batch_systems.slurm if HAS_SLURM else batch_systems.stand_in


@pytest.fixture
def lab(tmp_path_factory):
    return lab_in(tmp_path_factory.getbasetemp())


@pytest.fixture
def batch_system(request, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with Processes(tmp_path) as processes, request.param(processes) as env:
        for name, value in env.items():
            monkeypatch.setenv(name, value)
        yield processes


def workers_of(client, count):
    def look():
        found = [psutil.Process(pid) for pid in client.run(os.getpid, on_error="ignore").values()]
        return found if len(found) == count else None

    return wait_until(look)


@pytest.mark.parametrize("batch_system", [batch_systems.stand_in], indirect=True)
def test_an_ended_job_is_replaced_and_all_are_cancelled(
    lab, batch_system, tmp_path, monkeypatch, caplog
):
    monkeypatch.setattr(batch_jobs, "SECONDS_OF_ABSENCE", 1.0)
    caplog.set_level("INFO", "lotsmith")
    with connect(Cluster(system="slurm")) as client:

        def end_the_job(row, _):
            if row["generation"] == 2:
                job = re.search(r"as jobs (\d+)", caplog.text)[1]
                subprocess.run(["scancel", job], check=True)

        lab.evolve(tmp_path / "run", jobs=client, watch=end_the_job)
        (worker,) = workers_of(client, 1)
    assert "has ended; submitted job" in caplog.text
    assert result_of(tmp_path / "run") == lab.undisturbed()
    wait_until(lambda: not is_alive(worker))


@pytest.mark.parametrize("batch_system", [batch_systems.stand_in], indirect=True)
def test_a_job_that_comes_and_goes_between_two_looks_is_replaced(batch_system, monkeypatch, caplog):
    monkeypatch.setattr(batch_jobs, "SECONDS_OF_ABSENCE", 1.0)
    monkeypatch.setattr(connection, "_worker_names", lambda dask_scheduler: [])
    caplog.set_level("INFO", "lotsmith")
    with connect(Cluster(system="slurm")):
        job = re.search(r"as jobs (\d+)", caplog.text)[1]
        assert wait_until(lambda: f"job {job} has ended; submitted job" in caplog.text)


@pytest.mark.parametrize("batch_system", [SLURM], indirect=True)
def test_a_cluster_section_runs_on_slurm_on_loopback_only(lab, batch_system, tmp_path, command):
    run, file = tmp_path / "run", tmp_path / "run.toml"
    section = '[cluster]\nsystem = "slurm"\nworkers = 2\nworkers_per_job = 2\n'
    file.write_text(section + 'queue = "missing"')
    code, _, error = command("evolve", "--config", file, "--out", run)
    assert code == 2 and "sbatch refused the job" in error and "invalid partition" in error
    file.write_text(f'generations = 1000000\n{section}prologue = ["echo $$ > job.pid"]')
    driver = batch_system.lotsmith("evolve", *lab.flags, "--config", file, "--out", run)
    wait_until(lambda: generations_done(run) > 2)
    job = psutil.Process(int((tmp_path / "job.pid").read_text()))
    family = [job, *job.children(recursive=True)]
    assert listening_hosts(driver) == listening_hosts(job) == {"127.0.0.1"}
    driver.terminate()
    assert driver.wait(60) == 130
    wait_until(lambda: not any(map(is_alive, family)))
    assert "cluster" not in (run / "config.toml").read_text()
    done = generations_done(run)
    resume(run, generations=done, jobs=1)
    assert result_of(run) == lab.undisturbed(generations=done)


def test_a_machine_without_the_batch_system_says_so(tmp_path, command, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    (tmp_path / "run.toml").write_text('[cluster]\nsystem = "pbs"')
    code, _, error = command("evolve", "--cluster", tmp_path / "run.toml", "--out", tmp_path / "a")
    assert code == 2 and "qsub cannot be run" in error


@pytest.fixture
def impatient(monkeypatch, caplog):
    monkeypatch.setattr(batch_jobs, "MOST_SECONDS_BETWEEN_QUESTIONS", 0.0)
    monkeypatch.setattr(batch_jobs, "SECONDS_BETWEEN_QUESTIONS", 0.0)
    monkeypatch.setattr(connection, "SECONDS_BETWEEN_LOOKS", 0.1)
    caplog.set_level("INFO", "lotsmith")


@pytest.mark.parametrize("batch_system", [SLURM], indirect=True)
def test_a_job_that_dies_before_it_joins_is_replaced_but_a_slow_one_is_not(
    batch_system, impatient, caplog
):
    prologue = ["[ -e died ] || { touch died; kill -KILL $$; }", "sleep 2"]
    with connect(Cluster(system="slurm", prologue=prologue)) as client:
        workers_of(client, 1)
    assert caplog.text.count("has ended before any of its workers joined; submitted job") == 1


@pytest.mark.parametrize("batch_system", [SLURM], indirect=True)
def test_jobs_that_never_start_end_the_run_with_a_clear_error(
    lab, batch_system, impatient, tmp_path, command
):
    expected, run, file = lab.undisturbed(), tmp_path / "run", tmp_path / "run.toml"
    file.write_text(
        'generations = 6\n[cluster]\nsystem = "slurm"\npython = "/missing/python"\n'
        'prologue = ["echo >> starts"]'
    )
    code, _, error = command("evolve", *lab.flags, "--config", file, "--out", run)
    assert code == 1 and "4 jobs in a row ended before any of their workers joined" in error
    assert f"lotsmith resume {run}" in error
    assert (tmp_path / "starts").read_text() == 4 * "\n"
    assert result_of(resume(run, jobs=1).folder) == expected


@pytest.mark.parametrize("batch_system", [batch_systems.stand_in], indirect=True)
def test_no_job_is_replaced_while_the_batch_system_does_not_answer(
    batch_system, impatient, tmp_path, caplog
):
    (tmp_path / "commands" / "squeue").write_text("#!/bin/sh\necho 'timed out' >&2; exit 1")
    with connect(Cluster(system="slurm", prologue=["sleep 1"])) as client:
        workers_of(client, 1)
    assert caplog.text.count("squeue: timed out") == 1 and "has ended" not in caplog.text
