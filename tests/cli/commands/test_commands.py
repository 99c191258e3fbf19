import json
import os
import re
import subprocess
import sys
from importlib.metadata import version

import pytest
from plants import TWO_ITEMS
from typer.main import get_command

from lotsmith.cli.app import app
from lotsmith.datasets import Plan, read, read_all
from lotsmith.heuristics import METHODS, export


@pytest.fixture
def plant(tmp_path):
    (tmp_path / "plant.json").write_text(json.dumps(TWO_ITEMS))
    return tmp_path / "plant.json"


@pytest.mark.parametrize("method", [name for name in METHODS if name != "shortest-path"])
def test_solve_prints_a_plan_that_check_accepts(command, plant, tmp_path, method):
    status, out, _ = command("solve", plant, "--method", method, "--json", "--out", tmp_path / "p")
    plan = json.loads(out)
    assert (status, plan["name"], plan["method"], plan["feasible"]) == (
        0,
        "two-items",
        method,
        True,
    )
    status, out, _ = command("check", plant, tmp_path / "p", "--json")
    assert (status, json.loads(out)["cost"]) == (0, plan["cost"])


def test_solve_shows_names_and_the_distance_to_the_bound(command, plant):
    status, out, _ = command("solve", plant, "--iterations", 2000)
    assert status == 0
    assert "cost 330, at most" in out and "W3" in out


def test_check_fails_on_a_cut_lot(command, plant, tmp_path):
    (tmp_path / "p.json").write_text('{"lots": [[60, 0, 30], [20, 30, 0]]}')
    status, out, _ = command("check", plant, tmp_path / "p.json")
    assert status == 1 and "item 'A' runs short by 10 in period W3" in out


def test_a_plan_that_fails_the_check_is_never_shown(command, plant, monkeypatch):
    monkeypatch.setattr("lotsmith.heuristics.solve", lambda *_, **__: Plan(lots=[[1] * 3] * 2))
    status, out, err = command("solve", plant)
    assert (status, out) == (1, "") and "withheld" in err


def test_one_infeasible_instance_exits_1_and_spares_the_others(command, plant, tmp_path):
    (tmp_path / "a.json").write_text(json.dumps({**TWO_ITEMS, "name": "a", "capacity": 50}))
    status, out, err = command("solve", tmp_path, "--json")
    assert [json.loads(line)["feasible"] for line in out.splitlines()] == [False, True]
    assert status == 1 and "period W1" in err and "shortfall of 10" in err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["solve", "nowhere.json"], "nowhere.json: no such file"),
        (["solve", "plant.json", "--method", "abd"], "did you mean 'abc'"),
        (["solve", "plant.json", "--rule", "plant.json"], "unknown key"),
        (["solve", "plant.json", "--out", "plant.json"], "also an input"),
        (["evolve", "--out", "."], "never overwrites"),
        (["evolve", "--out", "run", "--population", "0"], "population"),
        (["evolve", "--out", "run", "--suite", "standart"], "did you mean 'standard'"),
        (["generate", "lumpy", "--out", "plant.json"], "holds another instance"),
        (["generate", "lumpy", "--load", "85"], "such as 0.85"),
    ],
)
def test_bad_input_exits_2_and_changes_nothing(command, plant, monkeypatch, arguments, message):
    monkeypatch.chdir(plant.parent)
    status, out, err = command(*arguments)
    assert (status, out) == (2, "") and message in err
    assert list(plant.parent.iterdir()) == [plant]
    assert json.loads(plant.read_text()) == TWO_ITEMS


def test_a_name_cannot_steer_the_terminal(command, plant):
    plant.write_text(json.dumps({**TWO_ITEMS, "name": "\x1b[2J[bold]"}))
    assert command("solve", plant)[1].startswith(r"\x1b[2J[bold]")


def test_a_name_that_the_locale_lacks_is_escaped(plant):
    plant.write_text(json.dumps({**TWO_ITEMS, "name": "Köln"}))
    arguments = [sys.executable, "-m", "lotsmith.cli", "solve", plant, "--method", "mip"]
    printed = subprocess.check_output(arguments, env={**os.environ, "PYTHONIOENCODING": "ascii"})
    assert printed.startswith(rb"K\xf6ln")


def test_from_generating_to_an_exported_rule(command, tmp_path):
    data, run = tmp_path / "data", tmp_path / "<b>run"
    size = ["--items", 3, "--periods", 6, "--ignore-setup-times"]
    assert command("generate", "trigeiro", "--count", 5, "--out", data, *size)[0] == 0
    assert command("reference", data, "--list")[1].endswith("5 missing\n")
    status, out, err = command(
        "evolve", data, "--out", run, "--population", 8, "--generations", 1, "--jobs", 1
    )
    assert status == 0 and "computing references: 5 of 5" in err and "dixon-silver" in out
    assert "5 optimal, which proves: no plan is cheaper" in command("reference", data)[1]
    files = {"config.toml", "history.csv", "rule.json", "rule.py", "front.json", "report.html"}
    assert files < {file.name for file in run.iterdir()}
    assert "&lt;b&gt;run" in (run / "report.html").read_text()
    assert command("export", run / "rule.json")[1] == (run / "rule.py").read_text()
    status, out, _ = command(
        "compare", data, "--method", "abc", "--rule", run, "--json", "--jobs", 1
    )
    assert [summary["feasible"] for summary in json.loads(out)["summaries"]] == [5, 5]


def test_export_for_a_plant_honours_or_refuses_each_flag(command, plant, tmp_path):
    status, out, _ = command("export", "dixon-silver", "--for", plant)
    assert status == 0 and out == export("dixon-silver", plant=read(plant))
    before = plant.read_text()
    for words, cause in (
        (["--for", plant, "--policy"], "--for does not go with --policy"),
        (["--for", tmp_path / "none.json"], "none.json: no such file"),
        (["--where", "Site=A"], "need --policy or --for"),
        (["--for", plant, "--out", plant], plant.name),
    ):
        status, out, err = command("export", "dixon-silver", *words)
        assert (status, out) == (2, "") and cause in " ".join(err.split())
    assert plant.read_text() == before


def test_a_table_beside_a_folder_supplies_its_references(command, tmp_path):
    command("generate", "lumpy", "--count", 2, "--out", tmp_path / "set")
    rows = [f"{instance.name},1e9\n" for instance in read_all(tmp_path / "set")]
    (tmp_path / "set-references.csv").write_text("instance,cost\n" + "".join(rows))
    _, out, err = command("reference", tmp_path / "set", "--json")
    assert "imported 2" in err
    assert [json.loads(line)["cost"] for line in out.splitlines()] == [1e9, 1e9]


def test_reference_keeps_a_plan_but_not_its_claims(command, plant, tmp_path):
    plan = {"lots": [[40, 20, 40], [20, 20, 10]], "optimal": True}
    (tmp_path / "p").write_text(json.dumps(plan))
    stored = json.loads(command("reference", plant, "--plan", tmp_path / "p", "--json")[1])
    assert (stored["cost"], stored["status"]) == (450, "time-limit")


def test_help_imports_nothing_heavy():
    program = "import sys, lotsmith.cli; print(*{m.split('.')[0] for m in sys.modules})"
    loaded = subprocess.check_output([sys.executable, "-c", program], text=True).split()
    assert "typer" in loaded and not {"numpy", "numba", "pydantic", "scipy"} & set(loaded)


def test_every_command_and_flag_has_help_and_the_version_prints(command):
    group = get_command(app)
    for each in (group, *group.commands.values()):
        assert each.help and all(parameter.help for parameter in each.params), each.name
    assert command("--version")[:2] == (0, f"lotsmith {version('lotsmith')}\n")


def test_a_table_of_references_may_come_from_a_spreadsheet(command, plant, tmp_path):
    plant.write_text(json.dumps({**TWO_ITEMS, "name": "Ka\u0308se"}))
    text = "Best known\n\nInstance;Cost;Lower bound\nKäse;1.330,5;1.200\nother;?;\n"
    (tmp_path / "t.csv").write_text(text, encoding="cp1252")
    stored = json.loads(command("reference", plant, "--import", tmp_path / "t.csv", "--json")[1])
    assert (stored["cost"], stored["lower_bound"]) == (1330.5, 1200)


@pytest.mark.parametrize(("stated", "status"), [(1.0, 0), (2, 2), (1.5, 2), (float("inf"), 2)])
def test_a_file_s_version_must_be_known(command, plant, stated, status):
    plant.write_text(json.dumps({**TWO_ITEMS, "version": stated}))
    assert command("reference", plant, "--list")[0] == status


def test_the_help_of_solve_names_every_method(command):
    words = re.findall(r"[\w-]+", re.sub(r"-\n +", "-", command("solve", "--help")[1]))
    assert set(METHODS) <= set(words)


def test_a_run_on_few_instances_says_how_little_it_shows(command, tmp_path):
    plants, run = tmp_path / "plants", tmp_path / "run"
    command("generate", "trigeiro", "--count", 5, "--items", 3, "--periods", 5, "--out", plants)
    flags = "--population", 4, "--generations", 0, "--jobs", 1
    _, printed, said = command("evolve", plants, "--out", run, *flags)
    assert "3 instances train" in said and "fewer than 50" in said
    assert re.search(r"^offers +(wide|next)$", printed, re.M)
    assert (
        "4 of these instances trained" in command("compare", plants, "--rule", run, "--jobs", 1)[2]
    )
    (run / "rule.json").unlink()
    assert "lotsmith resume" in command("solve", plants, "--rule", run)[2]
