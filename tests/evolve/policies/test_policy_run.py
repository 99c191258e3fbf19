import json
import os
import runpy
import signal
import subprocess
import sys
import tomllib

import pytest
from long_runs import IMPORTABLE, stop_after
from typer.testing import CliRunner

from lotsmith.cli.app import app
from lotsmith.datasets import InputError, Split, generate, write
from lotsmith.evolve import (
    PolicySettings,
    Settings,
    evolve,
    evolve_policy,
    read_policy_run,
    resume,
    status,
)
from lotsmith.evolve.policies import plants
from lotsmith.evolve.runs.run_folder import RunFolder
from lotsmith.heuristics import policy
from lotsmith.heuristics.policies.rules.rule import SHIPPED, shipped_rule

SETTINGS = PolicySettings(generations=3, population=40, paths=4, max_size=30)
PLANT = generate("reactive", items=2, periods=8, seed=5, load=0.95)[0]


class Stop(Exception):  # noqa: N818
    pass


@pytest.fixture(scope="module")
def small_suite():
    drawn = generate("reactive", items=3, periods=10, count=36, seed=12)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(plants, "load_suite", lambda _: Split(drawn[:20], drawn[20:28], drawn[28:]))
        yield


@pytest.fixture(scope="module")
def run(small_suite, tmp_path_factory):
    return evolve_policy(out=tmp_path_factory.mktemp("policy") / "run", settings=SETTINGS, jobs=1)


def results(folder):
    return [(folder / name).read_bytes() for name in ("rule.json", "test.json")]


def lotsmith(*arguments):
    return CliRunner().invoke(app, [*map(str, arguments)], catch_exceptions=False).output


def test_evolution_from_priced_beats_it_on_unseen_plants(run):
    saving = run.test.saving("priced")
    assert saving.mean > max(saving.margin, 0.01) and len(run.test.plants) == 8
    assert 1 < run.rule.size <= 30 and policy(PLANT, rule=run.folder).rule == run.rule
    assert read_policy_run(run.folder) == run
    assert (status(run.folder).kind, status(run.folder).state) == ("policy", "finished")


def test_a_run_that_stops_after_every_generation_ends_with_the_same_bytes(run, tmp_path):
    def stop(*_):
        raise Stop

    with pytest.raises(Stop):
        evolve_policy(out=tmp_path, settings=SETTINGS, jobs=1, watch=stop)
    assert not read_policy_run(tmp_path).finished
    for _ in range(3):
        with pytest.raises(Stop):
            resume(tmp_path, jobs=1, watch=stop)
    resumed = resume(tmp_path, jobs=1)
    assert results(tmp_path) == results(run.folder)
    assert [row | {"seconds": 0} for row in resumed.history] == [
        row | {"seconds": 0} for row in run.history
    ]


@pytest.mark.skipif(os.name != "posix", reason="sends POSIX signals")
def test_a_run_that_is_killed_ends_with_the_same_bytes(tmp_path):
    settings, folder = SETTINGS.replace(generations=7, population=16), tmp_path / "killed"
    whole = evolve_policy([PLANT], out=tmp_path / "whole", settings=settings, jobs=1)
    with pytest.raises(KeyboardInterrupt):
        evolve_policy([PLANT], out=folder, settings=settings, jobs=1, watch=stop_after(0))
    for death in ("after(argv[1], 0.02, from_the_start=False)", "in_checkpoint(argv[1], 2)"):
        code = f"import long_runs; from sys import argv; long_runs.resume_and_die_{death}"
        child = subprocess.run([sys.executable, "-c", code, folder], env=os.environ | IMPORTABLE)
        assert child.returncode == -signal.SIGKILL and status(folder).state == "dead"
    resumed = resume(folder, jobs=1)
    assert results(folder) == results(whole.folder)
    gaps = [[row["training_gap"] for row in each.history] for each in (resumed, whole)]
    assert gaps[0] == gaps[1] and len(set(gaps[0])) == 8


def test_workers_and_the_settings_file_repeat_the_run(run, tmp_path):
    printed = lotsmith(
        "evolve", "--config", run.folder / "config.toml", "--out", tmp_path, "--jobs", 2
    )
    assert results(tmp_path) == results(run.folder)
    assert "less than priced" in printed
    assert run.rule.genome.features[0] in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_a_plant_of_ones_own_is_tested_beside_the_shipped_rule_and_exported(tmp_path):
    items = [item.replace(backlog_cost=0, service_level=0.9) for item in PLANT.items]
    write(plant := PLANT.replace(items=items), file := tmp_path / "plant.json")
    folder, flags = tmp_path / "run", ["--generations", 0, "--population", 16, "--jobs", 1]
    printed = lotsmith("evolve", file, "--policy", "--out", folder, *flags)
    assert "the shipped rule" in printed and "fresh paths" in printed
    (result,) = resume(folder, generations=1, jobs=1).test.plants
    assert result.missed == {"priced": 0, "shipped": 0, "evolved": 0}
    lotsmith("export", file, "--policy", "--rule", folder, "--out", tmp_path / "policy.py")
    lots = runpy.run_path(tmp_path / "policy.py")["decide"](1, [20, 90])
    assert lots.tolist() == policy(plant, rule=folder).decide(1, [20, 90]).tolist()

    inputs = json.loads((folder / "inputs.jsonl").read_text())
    inputs["instance"]["capacity"] += 1
    (folder / "inputs.jsonl").write_text(json.dumps(inputs))
    with pytest.raises(InputError, match="not the data that this run began with"):
        resume(folder, generations=2, jobs=1)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--suite", "policies", "--islands", 2], "--islands: does not apply to a policy"),
        (["--paths", 4], "--paths: needs --policy"),
        (["--policy", "--suite", "standard"], "policies evolve on the suite policies"),
        (["--policy", "--seeds", 2], "a study cannot evolve policies"),
    ],
)
def test_a_flag_that_does_not_apply_is_refused_before_a_folder_is_made(flags, message, tmp_path):
    with pytest.raises(InputError, match=message):
        lotsmith("evolve", "--out", tmp_path / "run", *flags)
    assert not (tmp_path / "run").exists()


def test_the_suite_is_not_for_rules_of_plans(tmp_path):
    with pytest.raises(InputError, match="use evolve_policy"):
        evolve(out=tmp_path, settings=Settings(suite="policies"))


def test_the_shipped_rule_has_its_settings_and_todays_suite(tmp_path, monkeypatch):
    from lotsmith.datasets import load_suite

    monkeypatch.setattr(plants, "load_suite", load_suite)
    origin = dict(shipped_rule().origin)
    settings = PolicySettings(**tomllib.loads(SHIPPED.with_suffix(".toml").read_text("utf-8")))
    with RunFolder(tmp_path) as folder:
        folder.create("policy", {})
        assert origin.pop("data") == plants.plants_of(folder, settings).described["fingerprint"]
    assert PolicySettings(**origin) == settings
