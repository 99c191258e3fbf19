"""A paused run trains on the same instances as before, whatever today's heuristics can plan."""

import numpy as np
import pytest
from long_runs import result_of, stop_after

from lotsmith.datasets import InputError, Split, load_suite
from lotsmith.datasets.suites import more_of_suite
from lotsmith.evolve import Settings, evolve, read_run, resume, status
from lotsmith.evolve.rules import data, generated
from lotsmith.evolve.rules.generated import LEFT_OUT, Generated, generated_for
from lotsmith.evolve.runs.run_folder import RunFolder
from lotsmith.fitness.scoring.scoring import Scorer

SETTINGS = Settings(suite="setup-times", generated=16, population=6, generations=3, seed=1)


@pytest.fixture(autouse=True)
def small_suite(monkeypatch):
    split = Split(*(part[:3] for part in load_suite("setup-times")))
    monkeypatch.setattr(data, "load_suite", lambda _: split)


def plan_fewer(monkeypatch):
    """As a release whose hand-written rule fails on more instances would."""
    has_plan = generated._has_known_plan
    monkeypatch.setattr(
        generated, "_has_known_plan", lambda i: has_plan(i) and int(i.name[-1]) % 3 > 0
    )


def pause(folder, settings=SETTINGS):
    with pytest.raises(KeyboardInterrupt):
        evolve(out=folder, settings=settings, jobs=1, watch=stop_after(1))


def pause_as_the_first_release(folder, settings=SETTINGS):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Generated, "describe", lambda self: {"generated": self.fingerprint})
        pause(folder, settings)
    assert not set(LEFT_OUT) & set(RunFolder(folder).read_config().data)


def test_the_fingerprint_and_the_choice_are_those_of_the_first_release():
    """Its config.toml has this value for these settings."""
    found = generated_for(SETTINGS)
    assert found.describe() == {
        "generated": "e793e6276c266118d0dabd3e04ee2848",
        "left_out_of_training": "10",
        "left_out_of_validation": "",
    }
    drawn = more_of_suite("setup-times", 0, 16)
    assert found.training == [*drawn[:9], *drawn[10:]]


@pytest.mark.parametrize("islands", [1, 2])
def test_other_heuristics_do_not_change_what_a_run_trains_on(tmp_path, monkeypatch, islands):
    settings = SETTINGS.replace(islands=islands)
    evolve(out=tmp_path / "whole", settings=settings, jobs=1)
    pause(tmp_path / "paused", settings)
    before = generated_for(settings).fingerprint
    plan_fewer(monkeypatch)
    assert generated_for(settings).fingerprint != before
    resume(tmp_path / "paused", jobs=1)
    assert result_of(tmp_path / "paused") == result_of(tmp_path / "whole")


def test_a_run_without_the_record_goes_on_quietly_where_the_choice_is_the_same(tmp_path, caplog):
    evolve(out=tmp_path / "whole", settings=SETTINGS, jobs=1)
    pause_as_the_first_release(tmp_path / "paused")
    resume(tmp_path / "paused", jobs=1)
    assert result_of(tmp_path / "paused") == result_of(tmp_path / "whole")
    assert "generated instances" not in caplog.text


@pytest.mark.parametrize("islands", [1, 2])
def test_otherwise_it_warns_and_reports_no_stale_gap(tmp_path, monkeypatch, caplog, islands):
    pause_as_the_first_release(tmp_path, SETTINGS.replace(islands=islands))
    plan_fewer(monkeypatch)
    so_far, run = read_run(tmp_path), resume(tmp_path, jobs=1)
    assert status(tmp_path).state == "finished"
    assert "does not say which generated instances" in caplog.text
    testbed, training, _ = data.Data.read(tmp_path / "instances.jsonl").testbed(run.settings)
    entries = [*so_far.front, *run.front]
    scores = Scorer(testbed, 1).scores([e.rule.genome for e in entries], np.arange(training))
    assert [entry.training_gap for entry in entries] == pytest.approx(scores.mean(axis=1))


@pytest.mark.parametrize("edited", ["9", "", "10 11", ["10"], 7.5])
def test_an_edited_record_is_refused(tmp_path, edited):
    pause(tmp_path)
    folder = RunFolder(tmp_path)
    folder.update_config(data=folder.read_config().data | {"left_out_of_training": edited})
    with pytest.raises(InputError, match="generated instances come out differently"):
        resume(tmp_path, jobs=1)
