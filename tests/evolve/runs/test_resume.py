import errno
import gc
import itertools
import json
import multiprocessing
import os
import random
import shutil
import signal
import sys
import threading

import long_runs
import psutil
import pytest
from long_runs import ENDLESS, IMPORTABLE, lab_in, result_of, stop_after
from processes import Processes, generations_done, is_alive, wait_until

from lotsmith.datasets import InputError
from lotsmith.evolve import read_run, resume, status
from lotsmith.evolve.rules import rule_run
from lotsmith.evolve.runs.run_folder import RunFolder

posix = pytest.mark.skipif(os.name != "posix", reason="sends POSIX signals")


@pytest.fixture
def lab(tmp_path_factory):
    return lab_in(tmp_path_factory.getbasetemp())


@pytest.fixture
def stopped(lab, tmp_path):
    with pytest.raises(KeyboardInterrupt):
        lab.evolve(tmp_path / "run", watch=stop_after(3))
    return tmp_path / "run"


@pytest.mark.parametrize("changes", [{}, {"islands": 3, "migration_interval": 2}])
def test_a_run_stopped_after_every_generation_ends_as_an_undisturbed_one(lab, tmp_path, changes):
    with pytest.raises(KeyboardInterrupt):
        lab.evolve(tmp_path, watch=stop_after(0), **changes)
    for generation in range(1, 7):
        with pytest.raises(KeyboardInterrupt):
            resume(tmp_path, jobs=1, watch=stop_after(generation))
        assert generations_done(tmp_path) == generation + 1
    assert status(tmp_path).state == "stopped"
    assert resume(tmp_path, jobs=1).finished
    assert result_of(tmp_path) == lab.undisturbed(**changes) != lab.undisturbed(seed=4)


def test_a_finished_run_is_moved_and_extended_without_its_cache(lab, tmp_path, command):
    lab.evolve(tmp_path / "old", generations=None, time_limit=1e-3)
    moved = (tmp_path / "old").rename(tmp_path / "new")
    for generations in (2, 5, 6):
        assert command("resume", moved, "--generations", generations, "--jobs", 1)[0] == 0
    assert result_of(moved) == lab.undisturbed()
    seconds = [row["seconds"] for row in read_run(moved).history]
    assert seconds == sorted(seconds)
    code, _, error = command("resume", moved, "--generations", 4)
    assert code == 2 and "already at generation 6" in error and "give 10" in error
    (moved / "rule.json").unlink()
    assert command("resume", moved, "--jobs", 1)[0] == 0 and result_of(moved) == lab.undisturbed()
    config = moved / "config.toml"
    config.write_text(config.read_text().replace("generations = 6", "generations = 7", 1))
    assert resume(moved, jobs=1).history[-1]["generation"] == 7


@posix
def test_sigkill_at_any_moment_changes_nothing(lab, tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", IMPORTABLE["PYTHONPATH"])
    with pytest.raises(KeyboardInterrupt):
        lab.evolve(tmp_path, watch=stop_after(0), generations=80)
    context, moments = multiprocessing.get_context("forkserver"), random.Random(1)
    context.set_forkserver_preload(["loaded_kernels", "lotsmith.evolve.rules.rule_run"])
    deaths = [
        (long_runs.resume_and_die_after, moments.uniform(0, most), {"from_the_start": most > 0.1})
        for most in [0.04, 0.04, 0.04, 0.5] * 5
    ]
    deaths += [(long_runs.resume_and_die_in_checkpoint, step, {}) for step in range(5)]
    moments.shuffle(deaths)
    for target, moment, options in deaths:
        child = context.Process(target=target, args=(tmp_path, moment), kwargs=options)
        child.start()
        child.join()
        assert child.exitcode == -signal.SIGKILL
    assert status(tmp_path).state == "dead"
    resume(tmp_path, jobs=1)
    assert result_of(tmp_path) == lab.undisturbed(generations=80)
    assert not list(tmp_path.glob(".*.tmp"))


def test_a_stop_while_references_are_computed_is_resumed(lab, tmp_path, monkeypatch):
    def interrupt(*_, **__):
        raise KeyboardInterrupt

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(rule_run, "gather", interrupt)
        lab.evolve(tmp_path)
    resume(tmp_path, jobs=1, cache=lab.cache)
    assert result_of(tmp_path) == lab.undisturbed()


def test_a_start_killed_before_its_settings_were_written_is_started_again(lab, tmp_path):
    (tmp_path / "inputs.jsonl").write_text("the user's own")
    with pytest.raises(InputError, match="never overwrites"):
        lab.evolve(tmp_path)
    (tmp_path / ".driver.json").write_text("{}")
    assert result_of(lab.evolve(tmp_path).folder) == lab.undisturbed()


@pytest.mark.parametrize("syncs", [4, 5, 7, 14, 20])
def test_a_full_disk_is_a_clear_error_and_the_run_resumes(
    lab, stopped, command, monkeypatch, syncs
):
    calls = itertools.count()

    def sync(_):
        if next(calls) >= syncs:
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", sync)
        code, _, error = command("resume", stopped, "--jobs", 1)
    assert code == 2 and "No space left" in error and f"lotsmith resume {stopped}" in error
    with (stopped / "history.csv").open("a") as history:
        history.write("7,0.3")
    resume(stopped, jobs=1)
    assert result_of(stopped) == lab.undisturbed()


@pytest.mark.parametrize(
    "damage",
    [
        lambda text: "",
        lambda text: text[: len(text) // 2],
        lambda text: text.replace('"improved_at": ', '"improved_at": 1'),
        lambda text: "[]",
    ],
)
def test_a_damaged_checkpoint_gives_way_to_the_previous_one(lab, stopped, command, damage):
    newest, previous = stopped / "checkpoint.json", stopped / "checkpoint.previous.json"
    newest.write_text(damage(newest.read_text()))
    sound = previous.read_text()
    with pytest.raises(KeyboardInterrupt):
        resume(stopped, jobs=1, watch=stop_after(3))
    assert previous.read_text() == sound
    newest.write_text(damage(newest.read_text()))
    code, _, error = command("resume", stopped, "--jobs", 1)
    assert code == 0 and "using checkpoint.previous.json" in error
    assert result_of(stopped) == lab.undisturbed()


@pytest.mark.parametrize(
    ("files", "old", "new", "message"),
    [
        ("checkpoint*", '"best": ', '"best": 1', "delete the damaged"),
        ("checkpoint.json", '"version": 1', '"version": 2', "upgrade lotsmith"),
        ("config.toml", "seed = 3", "seed = 4", "only the limits"),
        ("config.toml", "generations = 6", "", "sets no limit"),
        ("config.toml", "generations = 6", 'generations = "x"', "generations: should be"),
        ("config.toml", '"rule"', '"novel"', "knows no kind"),
        ("instances.jsonl", '"capacity": ', '"capacity": 1', "not the data"),
        ("history.csv", "\n1,", "\nx,", "history.csv, line 3"),
    ],
)
def test_a_folder_that_was_tampered_with_is_refused(stopped, command, files, old, new, message):
    for file in stopped.glob(files):
        file.write_text(file.read_text().replace(old, new))
    before = {file: file.read_bytes() for file in stopped.glob("[!.]*")}
    code, _, error = command("resume", stopped, "--jobs", 1)
    assert code == 2 and message in error
    assert before == {file: file.read_bytes() for file in stopped.glob("[!.]*")}


def test_a_lost_history_and_other_software_only_warn(lab, stopped, command):
    (stopped / "history.csv").unlink()
    RunFolder(stopped).update_config(versions={"numba": "0.1"})
    code, _, error = command("resume", stopped, "--jobs", 1)
    assert code == 0 and "lacks 3 generations" in error and "instead of 0.1)" in error
    assert result_of(stopped)[0] == lab.undisturbed()[0]


def test_an_unfinished_run_is_reported_as_if_it_had_ended_there(lab, stopped, command):
    code, output, _ = command("report", stopped)
    assert code == 0 and "not finished" in output
    assert "not finished" in (stopped / "report.html").read_text()
    assert read_run(stopped).rule.to_dict().items() < (
        json.loads(lab.undisturbed(generations=3)[0]).items()
    )
    assert status(stopped).state == "stopped" and not (stopped / "rule.json").exists()


def test_stagnation_ends_a_run_and_is_counted_across_stops(lab, tmp_path):
    run = lab.evolve(tmp_path / "whole", generations=None, stagnation=3)
    lows = list(itertools.accumulate((row["training_gap"] for row in run.history), min))
    stagnant = [end for end in range(3, len(lows)) if lows[end] == lows[end - 3]]
    assert stagnant == [len(lows) - 1] and status(run.folder).stopped_by == "stagnation"
    with pytest.raises(KeyboardInterrupt):
        watch = stop_after(len(lows) - 2)
        lab.evolve(tmp_path / "cut", generations=None, stagnation=3, watch=watch)
    assert result_of(resume(tmp_path / "cut", jobs=1).folder) == result_of(run.folder)


def test_the_checkpoint_and_what_the_driver_keeps_level_off(lab, tmp_path):
    sizes = {}

    def watch(row, _):
        if row["generation"] in (50, 110):
            for cached in gc.get_objects():  # caches with a bound may still be filling
                if type(cached) is type(lab_in) and cached.cache_info().maxsize:
                    cached.cache_clear()
            gc.collect()
            checkpoint = (tmp_path / "checkpoint.json").stat().st_size
            sizes[row["generation"]] = checkpoint, sys.getallocatedblocks()

    lab.evolve(tmp_path, generations=110, max_size=20, watch=watch)
    assert sizes[110][0] < 1.25 * sizes[50][0]
    # Keeping even one object for each rule that was bred would exceed this.
    assert sizes[110][1] - sizes[50][1] < 60 * 12


def test_threads_that_draw_random_numbers_change_no_result(lab, tmp_path):
    ended = threading.Event()

    def draw():
        while not ended.wait(1e-4):
            random.random()

    expected = [lab.undisturbed(), lab.undisturbed(islands=2)]
    threading.Thread(target=draw).start()
    try:
        runs = [lab.evolve(tmp_path / "one"), lab.evolve(tmp_path / "two", islands=2)]
    finally:
        ended.set()
    assert [result_of(run.folder) for run in runs] == expected


@posix
@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM", "SIGHUP"])
def test_a_signal_to_the_group_saves_the_run_and_exits_130(lab, tmp_path, name):
    if name == "SIGHUP" and signal.getsignal(signal.SIGHUP) == signal.SIG_IGN:
        pytest.skip("under nohup a hangup is ignored")
    run, jobs = tmp_path / "run", 1 if name == "SIGHUP" else 2
    with Processes(tmp_path) as processes:
        arguments = ["evolve", *lab.flags, *ENDLESS, "--out", run, "--jobs", jobs]
        driver = processes.lotsmith(*arguments, env={"PYTHONHASHSEED": str(len(name))})
        wait_until(lambda: generations_done(run) > 2)
        os.killpg(driver.pid, getattr(signal, name))
        assert driver.wait(60) == 130
    log = driver.log.read_text()
    assert f"lotsmith resume {run}" in log and "Traceback" not in log and "Warning" not in log
    assert "plans/s" in log and " left" in log and "\x1b" not in log
    done = generations_done(run)
    assert RunFolder(run).checkpoints.read().generation == done - 1
    assert status(run).state == "stopped"
    resume(run, generations=done + 1, jobs=1)
    assert result_of(run) == lab.undisturbed(generations=done + 1)


@posix
def test_the_live_display_shows_progress_and_the_run_outlives_its_terminal(lab, tmp_path):
    terminal, screen = os.openpty()
    arguments = map(str, ["evolve", *lab.flags, *ENDLESS, "--out", tmp_path, "--jobs", 1])
    command = [sys.executable, "-m", "lotsmith.cli", *arguments]
    with psutil.Popen(command, stderr=screen, env=os.environ | {"TERM": "xterm"}) as driver:
        try:
            os.close(screen)
            shown = b""
            while shown.count(b"validation") < 2:
                shown += os.read(terminal, 4096)
            os.close(terminal)
            done = generations_done(tmp_path)
            wait_until(lambda: driver.poll() is not None or generations_done(tmp_path) > done + 9)
            assert driver.poll() is None and b"\x1b[2K" in shown
        finally:
            driver.kill()


@posix
def test_a_live_run_is_locked_and_a_killed_one_leaves_neither_lock_nor_child(
    lab, tmp_path, command
):
    run = tmp_path / "run"
    with Processes(tmp_path) as processes:
        driver = processes.lotsmith("evolve", *lab.flags, *ENDLESS, "--out", run, "--jobs", 2)
        wait_until(lambda: generations_done(run) > 2)
        assert command("status", run)[1].startswith(f"running: process {driver.pid} ")
        code, _, error = command("resume", run)
        assert code == 2 and f"in use by process {driver.pid}" in error
        assert command("report", run)[0] == 0
        shutil.copytree(run, tmp_path / "copy", ignore=shutil.ignore_patterns("*.tmp", "check*"))
        assert status(tmp_path / "copy").state == "dead"
        children = driver.children(recursive=True)
        assert len(children) >= 2
        driver.kill()
        psutil.wait_procs([driver])
        wait_until(lambda: not any(map(is_alive, children)), seconds=5)
    assert json.loads(command("status", run, "--json")[1])["state"] == "dead"
    resume(run, generations=generations_done(run), jobs=1)
    assert command("status", run)[1].startswith("finished")
