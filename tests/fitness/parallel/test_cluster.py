import os
import signal
from contextlib import contextmanager

import dask
import pytest
import tasks
import trustme
from distributed import Client
from long_runs import ENDLESS, IMPORTABLE, PLANTS, lab_in, result_of
from manual_reader import as_cell
from own_functions import nothing_stays_declared  # noqa: F401
from processes import Processes, generations_done, wait_until

from lotsmith.datasets import generate
from lotsmith.evolve import PolicySettings, evolve_policy, resume, status
from lotsmith.fitness import references
from lotsmith.fitness.best_known import computing as referencing
from lotsmith.fitness.parallel.pool import WorkerError
from lotsmith.fitness.parallel.workers import Workers

pytestmark = pytest.mark.skipif(os.name != "posix", reason="sends POSIX signals")


@pytest.fixture
def lab(tmp_path_factory):
    return lab_in(tmp_path_factory.getbasetemp())


@contextmanager
def cluster_in(folder, workers, *arguments, env=None):
    with Processes(folder) as processes:
        scheduler = processes.scheduler(env=env)
        scheduler.workers = [
            processes.worker(scheduler, *arguments, env=IMPORTABLE) for _ in range(workers)
        ]
        with Client(scheduler.address, set_as_default=False) as client:
            wait_until(lambda: len(client.nthreads()) == workers)
            yield processes, scheduler, client


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    with cluster_in(tmp_path_factory.mktemp("cluster"), 2, "--no-nanny") as parts:
        yield parts


def test_one_job_two_jobs_and_dask_give_the_same_rule(lab, cluster, tmp_path, command):
    _, scheduler, client = cluster
    flags = ["evolve", *lab.flags, "--generations", 6]
    for name, workers in {"jobs": 2, "scheduler": scheduler.file}.items():
        assert command(*flags, "--out", tmp_path / name, f"--{name}", workers)[0] == 0
        assert result_of(tmp_path / name) == lab.undisturbed()
    run = lab.evolve(tmp_path / "islands", jobs=client, islands=3, migration_interval=2)
    assert result_of(run.folder) == lab.undisturbed(islands=3, migration_interval=2)
    plugins = client.run(lambda dask_worker: list(dask_worker.plugins))
    assert not any(name.startswith("lotsmith") for names in plugins.values() for name in names)


CELL = """
from lotsmith.heuristics import feature

@feature
def room(plant, duals, state, offer):
    return SHARE - offer.load / plant.load_unit

def fitness(gaps):
    return gaps.mean() + SHARE * gaps.max()

SHARE = 0.5
"""


def test_a_notebooks_feature_and_fitness_reach_the_cluster(lab, cluster, tmp_path):
    exec(as_cell(CELL), cell := {"__name__": "__main__"})
    own = {"terminals": ["room"], "fitness": cell["fitness"], "islands": 2, "generations": 1}
    here = lab.evolve(tmp_path / "here", **own)
    there = lab.evolve(tmp_path / "there", jobs=cluster[2], **own)
    assert result_of(there.folder) == result_of(here.folder)
    assert there.rule.genome.features == ["room"]


def test_one_job_and_dask_give_the_same_policy_rule(cluster, tmp_path):
    plants = generate("reactive", items=2, periods=8, count=3, seed=5, load=0.95)
    settings = PolicySettings(generations=2, population=16, paths=4)
    alone, shared = (
        evolve_policy(plants, out=tmp_path / name, settings=settings, jobs=jobs)
        for name, jobs in {"alone": 1, "shared": cluster[2]}.items()
    )
    assert (shared.rule, shared.test) == (alone.rule, alone.test)
    gaps = [[row["training_gap"] for row in run.history] for run in (alone, shared)]
    assert gaps[0] == gaps[1]


def test_references_are_solved_on_the_cluster(lab, cluster, tmp_path, command, monkeypatch):
    expected = references(PLANTS, jobs=1, cache=lab.cache)
    monkeypatch.setattr(referencing, "solve", None)
    flags = ["--scheduler", cluster[1].address, "--cache", tmp_path]
    assert command("reference", lab.plants, *flags)[0] == 0
    assert references(PLANTS, jobs=1, cache=tmp_path) == expected


def test_data_reaches_each_worker_once_and_again_if_another_driver_removes_it(cluster):
    client = cluster[2]
    with Workers(client, []) as workers:
        visits = [visit for _ in range(3) for visit in workers.map(tasks.visit, [()] * 8)]
        assert len(set(visits)) == 24 and len({process for process, _ in visits}) == 2
        with Workers(client, []) as other:
            other.map(tasks.visit, [()])
        assert workers.map(tasks.visit, [()])[0][1] == 1
        with pytest.raises(TypeError, match="positional"):
            workers.map(tasks.visit, [(1,)])


def test_workers_may_die_be_replaced_and_be_of_the_wrong_version(lab, tmp_path):
    fake = tmp_path / "other" / "lotsmith-9.9.dist-info"
    fake.mkdir(parents=True)
    (fake / "METADATA").write_text("Name: lotsmith\nVersion: 9.9\n")
    with cluster_in(tmp_path, 2, "--no-nanny") as (processes, scheduler, client):
        workers = scheduler.workers

        def disturb(row, _):
            if row["generation"] in (1, 3):
                processes.kill(workers.pop())
            if row["generation"] == 3:
                workers.extend(processes.worker(scheduler, "--no-nanny") for _ in range(2))

        lab.evolve(tmp_path / "run", jobs=client, watch=disturb)
        assert result_of(tmp_path / "run") == lab.undisturbed()

        run = tmp_path / "endless"
        flags = [*lab.flags, *ENDLESS, "--out", run, "--scheduler", scheduler.address]
        driver = processes.lotsmith("evolve", *flags)
        for worker in workers:  # this time at any point of a task
            done = generations_done(run)
            wait_until(lambda done=done: generations_done(run) > done + 2)
            processes.kill(worker)
        wait_until(lambda: "waiting for workers" in driver.log.read_text())
        processes.worker(scheduler, "--no-nanny", env={"PYTHONPATH": str(fake.parent)})
        assert driver.wait(120) == 1
    log = driver.log.read_text()
    assert "lotsmith 9.9 instead of" in log and "lotsmith resume" in log and "Traceback" not in log
    done = generations_done(run)
    resume(run, generations=done, jobs=1)
    assert result_of(run) == lab.undisturbed(generations=done)


def test_a_deadly_task_and_a_lost_scheduler_each_end_a_run_that_then_resumes(lab, tmp_path):
    impatient = {"DASK_DISTRIBUTED__SCHEDULER__ALLOWED_FAILURES": "0"}
    with cluster_in(tmp_path, 1, env=impatient) as (processes, scheduler, client):

        def poison(row, _):
            if row["generation"] == 2:
                Workers(client).map(tasks.die_on_three, [(3,)])

        with pytest.raises(WorkerError, match="keeps killing its worker"):
            lab.evolve(tmp_path / "run", jobs=client, watch=poison)
        flags = [*ENDLESS, "--scheduler", scheduler.address]
        driver = processes.lotsmith("resume", tmp_path / "run", *flags)
        wait_until(lambda: generations_done(tmp_path / "run") > 4)
        os.killpg(scheduler.pid, signal.SIGKILL)
        assert driver.wait(120) == 1
    log = driver.log.read_text()
    assert "scheduler was lost" in log and "Traceback" not in log
    done = generations_done(tmp_path / "run")
    assert status(tmp_path / "run").state == "stopped"
    resume(tmp_path / "run", generations=done, jobs=1)
    assert result_of(tmp_path / "run") == lab.undisturbed(generations=done)


def test_a_worker_without_lotsmith_is_named_as_the_fault(tmp_path):
    (tmp_path / "bare").mkdir()
    (tmp_path / "bare" / "lotsmith.py").write_text("raise ModuleNotFoundError('lotsmith')")
    with cluster_in(tmp_path, 0) as (processes, scheduler, client):
        processes.worker(scheduler, "--no-nanny", env={"PYTHONPATH": str(tmp_path / "bare")})
        client.wait_for_workers(1)
        with pytest.raises(WorkerError, match="cannot import lotsmith"), Workers(client) as workers:
            workers.map(tasks.visit, [()])


def test_a_scheduler_without_lotsmith_is_named_as_the_fault(tmp_path):
    (tmp_path / "bare").mkdir()
    (tmp_path / "bare" / "lotsmith.py").write_text("raise ModuleNotFoundError('lotsmith')")
    bare = {"PYTHONPATH": str(tmp_path / "bare")}
    with (
        cluster_in(tmp_path, 1, "--no-nanny", env=bare) as (_, _, client),
        pytest.raises(WorkerError, match="cannot import lotsmith"),
        Workers(client) as workers,
    ):
        workers.map(tasks.visit, [()])


def write_certificates(folder):
    folder.mkdir()
    authority = trustme.CA()
    member = authority.issue_cert("lotsmith")
    authority.cert_pem.write_to_path(folder / "ca.pem")
    member.cert_chain_pems[0].write_to_path(folder / "cert.pem")
    member.private_key_pem.write_to_path(folder / "key.pem")
    (folder / "cluster.toml").write_text(
        '[cluster]\ntls_ca_file = "ca.pem"\ntls_cert = "cert.pem"\ntls_key = "key.pem"\n'
    )
    return folder


def test_a_run_over_mutual_tls_admits_no_stranger(lab, tmp_path, command):
    ours, theirs = write_certificates(tmp_path / "ours"), write_certificates(tmp_path / "theirs")
    # The stranger trusts the scheduler, so only the scheduler can refuse the connection.
    (theirs / "ca.pem").write_bytes((ours / "ca.pem").read_bytes())
    tls = ["--tls-ca-file", ours / "ca.pem", "--tls-cert", ours / "cert.pem"]
    tls += ["--tls-key", ours / "key.pem"]
    with Processes(tmp_path) as processes:
        scheduler = processes.scheduler(*tls)
        assert scheduler.address.startswith("tls://127.0.0.1")
        processes.worker(scheduler, "--no-nanny", *tls)
        flags = ["evolve", *lab.flags, "--generations", 6, "--out", tmp_path / "run"]
        flags += ["--scheduler", scheduler.address]
        with dask.config.set({"distributed.comm.timeouts.connect": "1s"}):
            for keys in ([], ["--cluster", theirs / "cluster.toml"]):
                code, _, error = command(*flags, *keys)
                assert code == 2 and "cannot connect" in error
        (theirs / "key.pem").write_text("no key")
        code, _, error = command(*flags, "--cluster", theirs / "cluster.toml")
        assert code == 2 and "TLS files cannot be used" in error
        assert command(*flags, "--cluster", ours / "cluster.toml")[0] == 0
    assert result_of(tmp_path / "run") == lab.undisturbed()
