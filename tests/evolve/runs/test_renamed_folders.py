"""A run writes only to the folder that it locked."""

import errno
import json
import os
import shutil
import threading
import time

import pytest
from long_runs import ENDLESS, lab_in, result_of, stop_after
from processes import Processes, generations_done, wait_until

from lotsmith.datasets import InputError, generate_cyclic, write
from lotsmith.evolve import resume, status
from lotsmith.evolve.runs import driver, run_lock

fcntl = pytest.importorskip("fcntl", reason="Windows cannot rename a folder that is in use")


@pytest.fixture
def lab(tmp_path_factory):
    return lab_in(tmp_path_factory.getbasetemp())


@pytest.fixture(params=["rule", "study", "schedule"])
def start(request, lab, tmp_path, command):
    write(generate_cyclic(items=3)[0], tmp_path / "press.json")
    arguments = {
        "rule": ["evolve", *lab.flags],
        "study": ["evolve", *lab.flags, "--seeds", 2],
        "schedule": ["schedule", tmp_path / "press.json", "--population", 4],
    }[request.param]
    return lambda out: command(*arguments, "--generations", 2, "--jobs", 1, "--out", out)


def contents(folder):
    return {f.relative_to(folder): f.read_bytes() for f in folder.rglob("*") if f.is_file()}


def after_the_first_generation(monkeypatch, action):
    """The driver asks for the share that is done after each checkpoint."""
    share_done, pending = driver.share_done, [action]

    def disturbed(*arguments):
        if pending:
            pending.pop()()
        return share_done(*arguments)

    monkeypatch.setattr(driver, "share_done", disturbed)


def refuse_locks(monkeypatch):
    def refuse(*_):
        raise OSError(errno.ENOSYS, os.strerror(errno.ENOSYS))

    monkeypatch.setattr(fcntl, "flock", refuse)


@pytest.mark.parametrize("has_locks", [True, False])
def test_a_renamed_run_finishes_under_its_new_name(start, lab, tmp_path, monkeypatch, has_locks):
    run, moved, second = tmp_path / "run", tmp_path / "moved", {}
    if not has_locks:
        refuse_locks(monkeypatch)

    def swap():
        run.rename(moved)
        second.update(contents(lab.evolve(run, seed=9, generations=0).folder))

    after_the_first_generation(monkeypatch, swap)
    code, output, _ = start(run)
    assert code == 0 and f"The report: {moved / 'report.html'}" in output
    assert contents(run) == second
    assert status(moved).state == "finished" and (moved / "report.html").exists()
    assert not [*moved.rglob(".driver.json"), *moved.rglob(".lease")]


@pytest.mark.parametrize("fate", ["deleted", "replaced", "emptied and used again"])
def test_a_run_whose_folder_is_gone_stops(start, lab, tmp_path, monkeypatch, fate):
    run, second = tmp_path / "run", {}

    def delete():
        for path in list(run.iterdir()) if fate.startswith("emptied") else [run]:
            shutil.rmtree(path) if path.is_dir() else path.unlink()
        if fate != "deleted":
            second.update(contents(lab.evolve(run, seed=9, generations=0).folder))

    after_the_first_generation(monkeypatch, delete)
    code, _, error = start(run)
    assert code == 2 and "was deleted" in error and "lotsmith resume" not in error
    assert contents(run) == second and run.exists() == (fate != "deleted")


def test_renames_in_the_middle_of_writes_change_nothing(lab, tmp_path):
    run, ended, decoys = tmp_path / "a" / "run", threading.Event(), []

    def shuffle():
        home = run.parent
        while not ended.wait(0.002):
            decoys.append(home / "run")
            moved = home.rename(tmp_path / f"home-{len(decoys)}")
            decoys[-1].mkdir(parents=True)
            home = moved

    thread = threading.Thread(target=shuffle)
    try:
        lab.evolve(run, watch=lambda row, _: row["generation"] or thread.start())
    finally:
        ended.set()
        thread.join()
    assert len(decoys) > 1 and not any(contents(decoy) for decoy in decoys)
    assert result_of(tmp_path / f"home-{len(decoys)}" / "run") == lab.undisturbed()


def test_a_run_stays_in_its_folder_when_the_program_changes_directory(lab, tmp_path, monkeypatch):
    (tmp_path / "other").mkdir()
    monkeypatch.chdir(tmp_path)
    run = lab.evolve("run", watch=lambda *_: os.chdir(tmp_path / "other"))
    assert run.folder == tmp_path / "run" and result_of(run.folder) == lab.undisturbed()
    assert not any((tmp_path / "other").iterdir())


def test_without_locks_a_live_driver_blocks_and_a_killed_one_does_not(lab, tmp_path, monkeypatch):
    (tmp_path / "sitecustomize.py").write_text(
        "import errno, fcntl\n"
        "def refuse(*_): raise OSError(errno.ENOLCK, 'No locks available')\n"
        "fcntl.flock = refuse\n"
    )
    refuse_locks(monkeypatch)
    monkeypatch.setattr(run_lock, "SECONDS_OF_SILENCE", 0.5)
    run = tmp_path / "run"
    with Processes(tmp_path) as processes:
        arguments = ["evolve", *lab.flags, *ENDLESS, "--out", run, "--jobs", 1]
        process = processes.lotsmith(*arguments, env={"PYTHONPATH": str(tmp_path)})
        wait_until(lambda: generations_done(run) > 1 or process.poll() is not None)
        assert status(run).state == "running"
        with pytest.raises(InputError, match=f"in use by process {process.pid}"):
            resume(run, jobs=1)
    assert (run / ".lease").exists()
    assert resume(run, generations=generations_done(run), jobs=1).finished


def test_resume_outwaits_the_lease_of_a_dead_driver_on_another_machine(lab, tmp_path, monkeypatch):
    with pytest.raises(KeyboardInterrupt):
        lab.evolve(tmp_path, watch=stop_after(1))
    refuse_locks(monkeypatch)
    monkeypatch.setattr(run_lock, "SECONDS_OF_SILENCE", 2.0)
    (tmp_path / ".lease").write_text(json.dumps({"machine": "node7", "process": 1}))
    renewed = time.time()
    resume(tmp_path, jobs=1)
    assert (tmp_path / "rule.json").stat().st_mtime > renewed + 1.9
    assert result_of(tmp_path) == lab.undisturbed()
