"""The promises of CONTRIBUTING.md, held against every release in tests/fixtures."""

import json
import re
import shutil
import tomllib
import zipfile
from pathlib import Path
from typing import Annotated

import pytest
import typer
from interface import breaks, command_facts, facts_of, interface
from printed import printed

from lotsmith.datasets import read, read_cyclic, read_plan
from lotsmith.datasets.files import VERSIONS
from lotsmith.datasets.record import Record
from lotsmith.evolve import read_front, read_policy_run, read_run, read_study, resume, status
from lotsmith.evolve.runs.settings_file import read_settings
from lotsmith.fitness import check, check_schedule, import_references, references, simulate_policy
from lotsmith.heuristics import policy, read_rule, solve

ROOT = Path(__file__).parents[2]
RELEASES = {folder.name: folder for folder in sorted((ROOT / "tests" / "fixtures").glob("[0-9]*"))}


@pytest.fixture(params=RELEASES)
def release(request, tmp_path, monkeypatch):
    """Work in a copy of a release's files."""
    monkeypatch.chdir(shutil.copytree(RELEASES[request.param], tmp_path / "files"))


def needs(name):
    """Only the first release lacks policies and teams."""
    if not Path(name).exists() and stored("run/config.toml")["versions"]["lotsmith"] == "0.1.0":
        pytest.skip(f"this release had no {name}")


def stored(name):
    text = Path(name).read_text(encoding="utf-8")
    fields = tomllib.loads(text) if str(name).endswith(".toml") else json.loads(text)
    return {key: value for key, value in fields.items() if key not in ("format", "version")}


def assert_holds(value, expected, place=""):
    """All that was stored is in the value, which may have gained fields since."""
    if isinstance(expected, dict):
        for key, inner in expected.items():
            name = "yield_" if key == "yield" else key
            found = value[key] if isinstance(value, dict) else getattr(value, name)
            assert_holds(found, inner, f"{place}.{key}")
    elif isinstance(expected, list):
        for found, inner in zip(value, expected, strict=True):
            assert_holds(found, inner, place)
    else:
        assert value == expected, place


def without_stamps(entries):
    return json.loads(re.sub(r'"format": "[\w-]+", "version": \d+, ', "", json.dumps(entries)))


def test_the_version_in_the_making_or_an_earlier_one_is_recorded_with_every_format():
    newest = RELEASES[max(RELEASES, key=lambda name: list(map(int, name.split("."))))]
    files = [file for file in newest.rglob("*") if file.suffix in (".json", ".jsonl", ".toml")]
    text = "".join(file.read_text(encoding="utf-8") for file in files)
    unstored = set(VERSIONS) - set(re.findall(r'"lotsmith-([a-z-]+)"', text))
    # Two are only printed, and the note of a run's driver lasts no longer than its process.
    assert unstored == {"check", "status", "driver"}


def test_the_interface_has_only_grown(release):
    assert breaks(stored("interface.json"), interface()) == []


def test_commands_print_every_key_that_they_did(release, private_cache):
    now = printed(private_cache)
    for command, keys in stored("printed.json").items():
        assert set(keys) <= set(now[command]), command


@pytest.mark.parametrize(
    ("later", "is_break"),
    [
        (lambda plant, *, seed=0, more=None: 0, False),
        (lambda plant=None, *, seed=0: 0, False),
        (lambda *, plant=None, seed=0: 0, True),
        (lambda plant, *, seed=0, more: 0, True),
        (lambda plant, *, seed=1: 0, True),
        (lambda plant: 0, True),
        (lambda instance, *, seed=0: 0, True),
        (lambda more=None, plant=None, *, seed=0: 0, True),
    ],
)
def test_only_an_optional_addition_leaves_a_function_unbroken(later, is_break):
    pinned = dict(facts_of("solve", lambda plant, *, seed=0: 0))
    assert bool(breaks(pinned, dict(facts_of("solve", later)))) == is_break


def test_a_new_required_field_and_a_renamed_flag_are_breaks():
    class Before(Record):
        size: int = 1

    class After(Before):
        colour: str

    found = breaks(dict(facts_of("Lot", Before)), dict(facts_of("Lot", After)))
    assert found == ["Lot colour: is new and required"]

    def facts(flag):
        app = typer.Typer(add_completion=False)

        @app.command()
        def solve(seed: Annotated[int, typer.Option(flag)] = 0): ...

        return dict(command_facts("solve", typer.main.get_command(app)))

    assert breaks(facts("--seed"), facts("--random")) == [
        "solve --seed: was value, default 0, is gone"
    ]


def test_instances_and_settings_open_whole(release):
    for name in ("plant", "random", "shop-floor", "full-lots"):
        assert_holds(read(f"{name}.json"), stored(f"{name}.json"))
    workbook, plant = read("plant.xlsx"), read("plant.json")
    assert workbook.fingerprint == plant.fingerprint
    assert (workbook.item_names, workbook.periods) == (plant.item_names, plant.periods)
    assert_holds(read_cyclic("line.json"), stored("line.json"))
    file, fields = (
        read_settings(Path("settings.toml"), {}, has_instances=False),
        stored("settings.toml"),
    )
    assert file.instances == [Path(name) for name in fields.pop("instances")]
    assert_holds(
        file, {key: fields.pop(key) for key in ("study", "cluster")} | {"settings": fields}
    )


def test_plans_and_references_open_whole(release, tmp_path):
    plant, fields = read("plant.json"), stored("plan.json")
    assert_holds(read_plan("plan.json"), fields)
    for name in ("plan.json", "plan.xlsx", "plan.csv"):
        checked = check(plant, read_plan(name, instance=plant))
        assert checked.feasible and checked.cost == pytest.approx(fields["cost"])
    (file,) = Path("references").glob("*.json")
    found = references([plant], cache="references", progress=lambda *_: pytest.fail("not found"))
    assert_holds(found, [stored(file)])
    import_references("references.csv", [plant], cache=tmp_path / "imported")
    assert_holds(references([plant], cache=tmp_path / "imported"), [{"cost": 900}])


def test_finished_runs_open_whole(release, command):
    run = read_run("run")
    assert_holds(run.rule, stored("run/rule.json"))
    assert_holds(run.comparison, stored("run/comparison.json"))
    assert_holds(run.front, without_stamps(stored("run/front.json")["entries"]))
    settings = stored("run/config.toml")
    assert_holds(
        run.settings, {k: v for k, v in settings.items() if k in run.settings.model_fields_set}
    )
    assert [row["generation"] for row in run.history] == [0, 1, 2]
    assert_holds(read_study("study"), stored("study/summary.json"))
    assert_holds(front := read_front("schedule"), stored("schedule/front.json"))
    for schedule in front.front:
        checked = check_schedule(read_cyclic("line.json"), schedule)
        assert checked.feasible and checked.cost == pytest.approx(schedule.cost)
    plant = read("plant.json")
    assert check(plant, solve(plant, rule=read_rule("run/rule.json"))).feasible


def test_a_team_and_its_run_open_whole(release):
    needs("team")
    team, run, plant = read_rule("team.json"), read_run("team"), read("plant.json")
    assert_holds(team, without_stamps(stored("team.json")))
    assert len(team.members) == run.settings.team == 2
    assert_holds(run.rule, without_stamps(stored("team/rule.json")))
    assert_holds(run.front, without_stamps(stored("team/front.json")["entries"]))
    assert all(check(plant, solve(plant, rule=rule)).feasible for rule in (team, run.rule))


def test_a_policy_and_its_run_open_whole(release):
    needs("policy")
    assert_holds(read("reactive.json"), stored("reactive.json"))
    run = read_policy_run("policy")
    assert_holds(run.rule, stored("policy/rule.json"))
    assert_holds(run.test, stored("policy/test.json"))
    assert [row["generation"] for row in run.history] == [0, 1, 2]
    assert_decides_within_capacity("policy/rule.json")


def assert_decides_within_capacity(rule):
    """The simulator raises an error at a decision that does not fit."""
    plant = read("reactive.json")
    assert simulate_policy(plant, policy(plant, rule=rule), paths=20).cost.mean > 0


@pytest.mark.parametrize(
    ("file", "arguments", "keys"),
    [
        ("decision.json", "decide", "name method period items stock capacity"),
        ("simulation.json", "simulate --method priced --paths 20", "name paths"),
    ],
)
def test_what_was_written_for_other_programs_means_the_same(
    release, command, file, arguments, keys
):
    needs(file)
    now = json.loads(command(*arguments.split(), "reactive.json", "--json")[1])
    before = json.loads(Path(file).read_text(encoding="utf-8"))
    assert set(before) <= set(now)
    assert_holds(now, {key: before[key] for key in ["format", *keys.split()]})


@pytest.mark.parametrize("name", ["run", "islands", "team", "study", "schedule", "policy"])
def test_a_paused_run_goes_on_from_where_it_stood(release, name):
    """Which rule or front comes out depends on the processor and the release, so it is not held."""
    folder, generations = Path(f"paused-{name}"), []
    needs(folder)
    (history,) = folder.rglob("history.csv")
    before = history.read_text(encoding="utf-8")
    assert status(folder).state == "stopped"
    resume(folder, jobs=1, watch=lambda row, _: generations.append(row["generation"]))
    assert generations == [2] and status(folder).state == "finished"
    assert history.read_text(encoding="utf-8").startswith(before)
    if name == "schedule":
        line = read_cyclic("line.json")
        assert {check_schedule(line, each).feasible for each in read_front(folder).front} == {True}
    elif name == "policy":
        assert_decides_within_capacity(folder)
    else:
        plant = read("plant.json")
        assert check(plant, solve(plant, rule=read_run(history.parent).rule)).feasible


def make_newer(file):
    if file.suffix != ".xlsx":
        text = file.read_text(encoding="utf-8")
        newer = re.sub(r'(version"?(?::| =) )\d+', r"\g<1>99", text, count=1)
        return file.write_text(newer, encoding="utf-8")
    with zipfile.ZipFile(file) as book:
        parts = {name: book.read(name) for name in book.namelist()}
    stamp = parts["docProps/custom.xml"]
    parts["docProps/custom.xml"] = re.sub(rb"<vt:i4>\d+", b"<vt:i4>99", stamp)
    with zipfile.ZipFile(file, "w") as book:
        for name, content in parts.items():
            book.writestr(name, content)


@pytest.mark.parametrize(
    ("pattern", "arguments"),
    [
        ("plant.json", "solve plant.json"),
        ("plant.xlsx", "solve plant.xlsx --method abc"),
        ("plan.json", "check plant.json plan.json"),
        ("plan.xlsx", "check plant.json plan.xlsx"),
        ("line.json", "schedule line.json"),
        ("references/*.json", "reference plant.json --cache references"),
        ("run/rule.json", "solve plant.json --rule run"),
        ("run/config.toml", "evolve --config run/config.toml --out again"),
        ("run/front.json", "report run"),
        ("run/comparison.json", "report run"),
        ("study/summary.json", "report study"),
        ("schedule/front.json", "report schedule"),
        ("paused-run/config.toml", "status paused-run"),
        ("paused-run/checkpoint.json", "resume paused-run"),
        ("paused-run/instances.jsonl", "resume paused-run"),
        ("paused-schedule/inputs.jsonl", "resume paused-schedule"),
        ("team.json", "solve plant.json --rule team.json"),
        ("policy/rule.json", "decide reactive.json --rule policy"),
        ("policy/test.json", "report policy"),
        ("paused-policy/instances.jsonl", "resume paused-policy"),
    ],
)
def test_a_file_from_a_newer_version_is_refused_and_kept(release, command, pattern, arguments):
    needs(Path(pattern).parts[0])
    (file,) = Path().glob(pattern)
    make_newer(file)
    before = file.read_bytes()
    code, _, error = command(*arguments.split())
    assert code == 2 and file.name in error and "upgrade lotsmith" in error
    assert file.read_bytes() == before
