"""The commands decide and simulate."""

import json

import numpy as np
import pytest

from lotsmith.cli.commands.policies.decide import METHOD_NAMES
from lotsmith.datasets import read, write
from lotsmith.fitness import simulate_policy
from lotsmith.heuristics import POLICY_METHODS, policy

PLANT = "item,setup cost,holding cost,backlog cost,demand sd,opening stock,Mon,Tue,Wed|"
PLANT += "Nut,50,1,9,4,5,20,30,10|Bolt,40,1,7,3,0,10,10,20|capacity,,,,,,70,70,70"


@pytest.fixture
def plant(tmp_path):
    (tmp_path / "plant.csv").write_text(PLANT.replace("|", "\n"), encoding="utf-8")
    return tmp_path / "plant.csv"


def table(tmp_path, text):
    (tmp_path / "past.csv").write_text(text.replace("|", "\n"), encoding="utf-8")
    return tmp_path / "past.csv"


def test_the_help_names_every_method():
    assert sorted(METHOD_NAMES.split(", ")) == sorted(POLICY_METHODS)


@pytest.mark.parametrize(
    ("flags", "period", "stock"),
    [
        ([], 0, [5, 0]),
        (["--stock", "Bolt=40"], 0, [5, 40]),
        (["--period", "Tue", "--stock", "-12.5,30"], 1, [-12.5, 30]),
        (["--period", "3", "--stock", "Bolt=-4", "--stock", "Nut=2"], 2, [2, -4]),
    ],
)
def test_decide_prints_the_policys_lots(command, plant, flags, period, stock):
    code, out, _ = command("decide", plant, "--json", *flags)
    decision = json.loads(out)
    assert code == 0 and decision["stock"] == stock and decision["items"] == ["Nut", "Bolt"]
    assert decision["lots"] == policy(read(plant)).decide(period, stock).tolist()
    assert decision["load"] == pytest.approx(sum(decision["lots"]))
    assert "of a capacity of 70" in command("decide", plant, *flags)[1]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["decide", "--stock", "1,2,3"], "one number for each of the 2 items of plant, got 3"),
        (["decide", "--stock", "Nutt=3"], "has no item 'Nutt'"),
        (["decide", "--stock", "Nut=nan"], "should be a number"),
        (["decide", "--stock", "Nut=1", "--stock", "Nut=2"], "given twice"),
        (["decide", "--stock", "Nut=1", "--stock", "2"], "name the item"),
        (["decide", "--period", "0"], "from 'Mon' to 'Wed', or a number from 1 to 3, got '0'"),
        (["decide", "--period", "2"], "give the stock of every item"),
        (["decide", "--method", "exakt"], "did you mean 'exact'"),
        (["decide", "--method", "static", "--rule", "x.json"], "takes no rule"),
        (["decide", "--default", "carry_over=yes"], "cannot honour carry_over"),
        (["simulate", "--paths", "0"], "paths: should be a whole number from 1"),
        (["simulate", "--paths", "1000000000"], "paths: should be a whole number from 1"),
        (["simulate", "--out", "result.xlsx"], "is written as .html or .json"),
        (["simulate", "--history", "past.csv", "--paths", "9"], "cannot go with --history"),
        (["simulate", "--history", "missing.csv"], "missing.csv"),
        (["simulate", "--rule", "missing.json"], "missing.json"),
    ],
)
def test_bad_input_is_explained(command, plant, arguments, message):
    code, out, error = command(arguments[0], plant, *arguments[1:])
    assert (code, out) == (2, "") and message in error


def test_simulate_reports_what_the_simulator_finds(command, plant, tmp_path):
    flags = ["--method", "static", "--method", "exact", "--paths", 300, "--seed", 4]
    code, out, _ = command("simulate", plant, *flags, "--json", "--out", tmp_path / "out.json")
    result, instance = json.loads(out), read(plant)
    exact = simulate_policy(instance, policy(instance, "exact"), paths=300, seed=4).cost
    assert code == 0 and (tmp_path / "out.json").read_text(encoding="utf-8") == out
    assert result["best"] == "exact" and result["methods"]["exact"]["cost"] == exact._asdict()
    assert 0.8 * exact.mean < result["bound"] < exact.mean + exact.margin
    assert result["methods"]["static"]["p_value"] < 0.01
    text = command("simulate", plant, *flags)[1]
    assert "(bound)" in text and "cycle_fill_rate is measured over the whole horizon" in text


def test_several_instances_are_summed_up(command, plant, tmp_path):
    write(read(plant).replace(name="roomy", capacity=200), tmp_path / "roomy.json")
    flags = ["--method", "exact", "--method", "static", "--paths", 200]
    code, out, _ = command("simulate", plant, tmp_path / "roomy.json", *flags)
    rows = [line.split()[:3] for line in out.split("All instances:\n")[1].splitlines()[1:3]]
    assert code == 0 and rows == [["exact", "2", "2"], ["static", "2", "0"]]


@pytest.mark.parametrize(
    ("history", "demands", "remark"),
    [
        ("item,1,2,3|bolt,4,5,6|Nut,1,2,3|Screw,9,9,9", [[[1, 2, 3], [4, 5, 6]]], "'Screw'"),
        ("item,week,quantity|Nut,1,7|Bolt,2,30|Nut,1,1", [[[8, 0], [0, 30]]], "2 periods"),
        (
            "item,1,2,3,4,5,6,7|Nut,1,2,3,4,5,6,7|Bolt,9,8,7,6,5,4,3",
            [[[2, 3, 4], [8, 7, 6]], [[5, 6, 7], [5, 4, 3]]],
            "outside a whole horizon ('1')",
        ),
        ("item,Mon,Tue,Wed,Thu|Nut,1,2,3,4|Bolt,5,6,7,8", [[[1, 2, 3], [5, 6, 7]]], "('Thu')"),
    ],
)
def test_a_history_is_replayed(command, plant, tmp_path, history, demands, remark):
    flags = ["--method", "priced", "--history", table(tmp_path, history), "--json"]
    code, out, error = command("simulate", plant, *flags)
    made, cost = policy(read(plant), "priced"), 0.0
    for path in np.array(demands):
        stock = np.array([5.0, 0.0])
        for period, demand in enumerate(path.T):
            lots = made.decide(period, stock)
            stock += lots - demand
            cost += (lots > 0) @ [50, 40] + np.maximum(stock, stock * [-9, -7]).sum()
    result = json.loads(out)
    assert code == 0 and remark in error and result["bound"] is None
    assert result["methods"]["priced"]["cost"]["mean"] == pytest.approx(cost / len(demands))


@pytest.mark.parametrize(
    ("history", "message"),
    [
        (
            "item,1,2,3|Nut,1,2,3|Boltt,4,5,6",
            "lacks the item 'Bolt' of plant; the nearest is 'Boltt'",
        ),
        ("item,1,2,3|Nut,1,-2,3|Bolt,4,5,6", "past.csv"),
        ("item,1,2,3|Nut,1,two,3|Bolt,4,5,6", "past.csv"),
        ("item,setup cost|Nut,1|Bolt,4", "found no demand by item and period"),
    ],
)
def test_a_faulty_history_is_refused(command, plant, tmp_path, history, message):
    code, out, error = command("simulate", plant, "--history", table(tmp_path, history))
    assert (code, out) == (2, "") and message in error


def test_a_history_finds_an_item_however_its_accent_is_stored(command, plant, tmp_path):
    instance, name = read(plant), "E\u0301crou"
    items = [instance.items[0].replace(name=name), instance.items[1]]
    write(instance.replace(items=items), file := tmp_path / "accents.json")
    history = table(tmp_path, "item,1,2,3|\xc9crou,1,2,3|Bolt,4,5,6")
    code, out, _ = command("simulate", file, "--method", "priced", "--history", history, "--json")
    assert code == 0 and json.loads(out)["items"][0] == name


def test_the_report_shows_costs_and_fans_and_keeps_names_as_text(command, tmp_path):
    name = "<script>alert($1$)</script>"
    source = table(tmp_path, PLANT.replace("Nut", name))
    flags = ["--method", "priced", "--method", "static", "--paths", 50]
    assert command("simulate", source, *flags, "--out", tmp_path / "report.html")[0] == 0
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert page.count("<img") == 3 and name not in page and "&lt;script&gt;alert" in page
