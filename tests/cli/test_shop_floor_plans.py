"""Plans with carry-overs, backlog and overtime through files, views and comparisons."""

import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl import load_workbook
from plants import TWO_ITEMS
from spreadsheets import files, plants

from lotsmith.datasets import Instance, Plan, read_plan, write
from lotsmith.fitness import compare
from lotsmith.heuristics import METHODS
from lotsmith.heuristics.methods import Method

A = {"name": "007", "demand": [10, 10, 10], "setup_cost": 100, "holding_cost": 1, "setup_time": 5}
B = {"name": "=B", "demand": [0, 5, 15], "setup_cost": 60, "holding_cost": 2, "setup_time": 4}
PLANT = Instance(
    name="line",
    periods=["W1", "W2", "W3"],
    capacity=[20, 20, 30],
    carry_over=True,
    overtime_cost=2,
    items=[A, B | {"backlog_cost": 3}],
)
PLAN = Plan(
    lots=[[10, 10, 10], [0, 0, 20]],
    setups=[[1, 0, 1], [0, 1, 0]],
    carry_over=[[0, 1, 0], [0, 0, 1]],
)
#: Three setups, five units late for a period, and five of overtime.
COST = 260 + 15 + 10


@pytest.fixture
def plant(tmp_path):
    write(PLANT, tmp_path / "line.json")
    return tmp_path / "line.json"


@pytest.fixture
def plan(tmp_path):
    write(PLAN, tmp_path / "given.json")
    return tmp_path / "given.json"


@pytest.mark.parametrize("suffix", [".xlsx", ".csv", ".json"])
@given(instance=plants(), seed=st.integers(0, 999))
@settings(max_examples=20)
def test_setups_and_carry_overs_read_back(tmp_path_factory, suffix, instance, seed):
    instance = instance.replace(carry_over=True)
    has_lot, carried, spare = np.random.default_rng(seed).random((3, *instance.shape)) < 0.3
    carried[:, 0] = False
    setups = has_lot & ~carried | np.roll(carried, -1, axis=1) | spare
    written = Plan(lots=7.0 * has_lot, setups=setups, carry_over=carried)
    path = tmp_path_factory.mktemp("p") / f"plan{suffix}"
    write(written, path, instance=instance)
    found = read_plan(path, instance=instance)
    assert (found.lots, found.setups, found.carry_over) == (
        written.lots,
        written.setups,
        written.carry_over,
    )


@pytest.mark.parametrize("suffix", [".xlsx", ".csv", ".json"])
def test_check_and_reference_keep_them(command, plant, plan, tmp_path, suffix):
    out = tmp_path / f"again{suffix}"
    assert command("check", plant, plan, "--out", out)[0] == 0
    stored = json.loads(command("reference", plant, "--plan", out, "--json")[1])
    assert (stored["cost"], stored["carry_over"]) == (COST, [[0, 1, 0], [0, 0, 1]])


@pytest.mark.parametrize(
    ("text", "cost"),
    [
        ("item,W3,W1,W2|Carried in,=B,,7|=B,20,,|7,10,10,10|Total,30,10,10", COST),
        ("week,007,=B,(carried in)|W1,10,,-|W2,10,,007|W3,10,20,=B", COST),
        ("item,W1,W2,W3|007,10,20,|=B,,,20|(carried in),,007,=B", 160 + 10 + 15 + 2 * 4),
        ("item,W1,W2,W3|007,10,10,10|=B,,,20|(carried in),,,", 360 + 15 + 2 * 9),
    ],
)
def test_setups_follow_a_planner_s_edit(command, plant, tmp_path, text, cost):
    status, out, _ = command("check", plant, files(tmp_path, plan=text), "--json")
    assert (status, json.loads(out)["cost"]) == (0, cost)


@pytest.mark.parametrize(
    ("row", "status", "message"),
    [(",008,", 2, "row 4, column C: '008' is no item"), ("007,,", 1, "carried into period W1")],
)
def test_a_wrong_carry_over_is_named(command, plant, tmp_path, row, status, message):
    path = files(tmp_path, plan=f"item,W1,W2,W3|007,10,10,10|=B,,,20|(carried in),{row}")
    found, out, err = command("check", plant, path)
    assert found == status and message in out + err


def test_the_terminal_and_the_workbook_show_the_floor(command, plant, plan, tmp_path):
    out = command("check", plant, plan, "--simulate", 9, "--out", tmp_path / "p.xlsx")[1]
    lines = [" ".join(line.split()) for line in out.splitlines()]
    assert lines[0] == "line: feasible, cost 285 (setups 260, holding 0, backlog 15, overtime 10)"
    wanted = {"007 10 [c]10 10", "=B . [s] [c]20", "backlog . 5 .", "overtime . . 5"}
    assert wanted | {"simulated overtime . . 5"} < set(lines)
    book = load_workbook(tmp_path / "p.xlsx")
    load = {name: values for name, *values in zip(*book["Load"].values, strict=True)}
    assert (load["setups"], load["cost of overtime"]) == ([5, 4, 5], [0, 0, 10])
    assert list(book["Setups"].values)[2] == ("=B", None, "empty setup", "carried in")
    assert [row[3:] for row in book["By item"].values][1:] == [(200, 0, 0), (60, 0, 15)]


@pytest.fixture
def plain_heuristics(monkeypatch):
    for name in ("dixon-silver", "abc", "evolved", "search", "mip"):
        fields = PLANT.extension_fields if name == "mip" else frozenset()
        monkeypatch.setitem(METHODS, name, Method(METHODS[name].solver, "", fields=fields))


@pytest.fixture
def known_plant(command, plant, plan):
    command("reference", plant, "--plan", plan)
    return plant


def test_a_method_that_refuses_some_instances_keeps_the_others(plain_heuristics, known_plant):
    summary = compare([Instance(**TWO_ITEMS), PLANT], methods=["abc"])["abc"]
    assert summary.feasible == 1 and [r.refused for r in summary.results] == [False, True]


def test_a_method_that_refuses_all_is_left_out_unless_asked_for(
    command, plain_heuristics, known_plant
):
    status, _, err = command("compare", known_plant, "--method", "abc", "--jobs", 1)
    assert status == 2 and "abc cannot honour" in err
    status, out, err = command("compare", known_plant, "--jobs", 1, "--json")
    summaries = json.loads(out)["summaries"]
    assert status == 0 and "dixon-silver, abc" in err
    assert [summary["name"] for summary in summaries] == ["mip"]


@pytest.mark.parametrize("suffix", [".xlsx", ".csv"])
def test_a_solved_plan_keeps_its_cost_in_a_table(command, tmp_path, suffix):
    items = [A | {"max_lot": [1e30, 12, 1e30]}, B | {"backlog_cost": 3}]
    write(PLANT.replace(items=items, overtime_limit=[1e30, 0, 4]), tmp_path / "line.xlsx")
    paths = tmp_path / "line.xlsx", tmp_path / f"plan{suffix}"
    solved = json.loads(
        command("solve", paths[0], "--method", "mip", "--json", "--out", paths[1])[1]
    )
    assert np.any(solved["carry_over"])
    assert json.loads(command("check", *paths, "--json")[1])["cost"] == pytest.approx(
        solved["cost"]
    )
