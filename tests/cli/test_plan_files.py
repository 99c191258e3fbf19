"""Plans as files that a planner edits, and the template."""

import csv
import json
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl import load_workbook
from spreadsheets import AWKWARD_NAMES, files, plants

from lotsmith.datasets import Plan, read, read_plan, write

PLANT = (
    "item,setup_cost,holding_cost,2027-02-01,2027-02-08,2027-02-15"
    "|007,100,1,40,20,40|=1+1,50,1,20,20,10|capacity,,,100,100,100"
)


@pytest.fixture
def plant(tmp_path):
    return files(tmp_path, plant=PLANT)


@pytest.mark.parametrize("suffix", [".xlsx", ".csv", ".tsv", ".json"])
@given(plant=plants(), data=st.data())
@settings(max_examples=25)
def test_a_written_plan_reads_back(tmp_path_factory, suffix, plant, data):
    names = st.sampled_from([*AWKWARD_NAMES, "Total", "<r>x</r>", "a\x1bb", "a\nb", "'=x", "茶"])
    chosen = data.draw(st.lists(names, min_size=5, max_size=5, unique=True))
    plant = plant.replace(
        items=[i.replace(name=n) for i, n in zip(plant.items, chosen, strict=False)]
    )
    lot = st.sampled_from([0, 0, 1.125, 333.333, 1200, 1 / 3, 1e-7])
    lots = [[data.draw(lot) for _ in plant.period_names] for _ in plant.items]
    path = tmp_path_factory.mktemp("p") / f"plan{suffix}"
    write(Plan(lots=lots), path, instance=plant)
    assert read_plan(path, instance=plant).array == pytest.approx(Plan(lots=lots).array, rel=1e-15)


def test_a_workbook_checks_until_a_lot_is_cut(command, plant, tmp_path):
    path = tmp_path / "plan.xlsx"
    cost = json.loads(command("solve", plant, "--method", "mip", "--json", "--out", path)[1])[
        "cost"
    ]
    status, out, _ = command("check", plant, path, "--json")
    assert (status, json.loads(out)["cost"]) == (0, cost)
    book = load_workbook(path)
    assert [(cell.value, cell.data_type) for cell in book["Plan"]["A"][1:]] == [
        ("007", "s"),
        ("=1+1", "s"),
    ]
    assert dict(book["Summary"].values)["cost"] == cost
    assert sum(row[3] + row[4] for row in list(book["By item"].values)[1:]) == cost
    assert [row[3] for row in book["Load"].values][1:] == [
        sum(column[1:]) for column in list(zip(*book["Plan"].values, strict=True))[1:]
    ]
    book["Plan"]["B2"] = 30
    book.save(path)
    status, out, _ = command("check", plant, path, "--out", tmp_path / "checked.xlsx")
    assert status == 1 and "item '007' runs short by 10 in period 2027-02-01" in out
    assert load_workbook(tmp_path / "checked.xlsx")["Stock"]["B2"].value == -10


def test_a_csv_checks_until_a_lot_is_cut(command, plant, tmp_path):
    path = tmp_path / "plan.csv"
    command("solve", plant, "--method", "mip", "--out", path)
    assert command("check", plant, path)[0] == 0
    rows = list(csv.reader(path.read_text().splitlines()))
    assert [row[0] for row in rows] == ["item", "007", "'=1+1"]
    rows[2][1] = "5"
    path.write_text("\n".join(map(",".join, rows)))
    status, out, _ = command("check", plant, path)
    assert status == 1 and "item '=1+1' runs short by 15 in period 2027-02-01" in out


@pytest.mark.parametrize(
    "text",
    [
        "item;01.02.2027;08.02.2027;15.02.2027|7;59,5;0,5;40|=1+1;20;30;",
        "Draft||item,2/15/27,2/1/27,2/8/27,Total,why|'=1+1,,20,30,50,ok|007,40,59.5,0.5,100,|Sum,4,8,3",
        "week,007,=1+1|2027-02-01,59.5,20|2027-02-08,0.5,30|2027-02-15,40,-",
    ],
)
def test_a_plan_may_be_sorted_annotated_and_saved_again(command, plant, tmp_path, text):
    status, out, _ = command("check", plant, files(tmp_path, plan=text), "--json")
    assert (status, json.loads(out)["cost"]) == (0, 3 * 100 + 2 * 50 + 19.5 + 10)


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("007,1,2,3", "lacks the item '=1+1'"),
        ("007,1,2,3|=1+2,1,2,3", "row 3, column A: '=1+2' is no item of the instance; the nearest"),
        ("007,1,2,3|007,1,2,3", "appears twice"),
        ("007,1,lots,3|=1+1,1,2,3", "row 2, column C (lot of '007' in '2027-02-08')"),
    ],
)
def test_a_plan_that_does_not_fit_is_refused(command, plant, tmp_path, rows, message):
    path = files(tmp_path, plan=f"item,2027-02-01,2027-02-08,2027-02-15|{rows}")
    status, _, err = command("check", plant, path)
    assert status == 2 and message in err


@pytest.mark.parametrize("name", ["plan.xlsx", "plan.csv", "plan.html"])
def test_a_failed_write_leaves_the_old_file_whole(command, plant, tmp_path, monkeypatch, name):
    def full_disk(_):
        raise OSError(28, "No space left on device")

    (tmp_path / name).write_text("old")
    monkeypatch.setattr("os.fsync", full_disk)
    status, _, err = command("solve", plant, "--method", "mip", "--out", tmp_path / name)
    assert status == 2 and "No space left" in err
    assert (tmp_path / name).read_text() == "old" and len(list(tmp_path.iterdir())) == 2


def test_a_plan_may_lie_among_its_tables_but_not_replace_one(command, tmp_path):
    files(tmp_path, items="item,setup_cost,holding_cost|A,5,1", demand="item,W1,W2|A,1,2")
    solve = ["solve", tmp_path, "--method", "mip", "--capacity", 9, "--out"]
    assert [command(*solve, tmp_path / "plan.csv")[0] for _ in range(2)] == [0, 0]
    status, _, err = command(*solve, tmp_path / "demand.csv")
    assert status == 2 and "also an input" in err


def test_a_plan_given_as_an_instance_is_called_a_plan(command, plant, tmp_path):
    path = tmp_path / "plan.xlsx"
    command("solve", plant, "--method", "mip", "--out", path)
    for arguments in (["solve", path], ["check", path, plant]):
        status, _, err = command(*arguments)
        assert status == 2 and "plan.xlsx: is a plan, not an instance" in err
    book = load_workbook(path)
    reused = book.create_sheet("Line")
    for row in PLANT.replace("=1+1", "B").split("|"):
        reused.append(row.split(","))
    book.save(path)
    assert command("solve", path, "--sheet", "Line", "--method", "mip")[0] == 0


def test_a_workbook_shows_lots_rounded_and_stores_them_in_full(plant, tmp_path):
    lots, path = [[260 / 3, 40, 0], [0.125, 50, 0]], tmp_path / "plan.xlsx"
    write(Plan(lots=lots), path, instance=read(plant))
    sheet = load_workbook(path)["Plan"]
    assert [sheet[at].number_format for at in ("B2", "C2", "B3")] == ["0.00", "General", "0.00##"]
    assert read_plan(path, instance=read(plant)).array.tolist() == lots


def test_solve_and_check_call_an_expected_cost_the_same(command, plant, tmp_path):
    flags = ["--default", "demand_cv=0.1", "--service-level", 0.9]
    solved = command("solve", plant, *flags, "--method", "abc", "--out", tmp_path / "p.csv")[1]
    checked = command("check", plant, tmp_path / "p.csv", *flags)[1]
    assert re.search(r"expected cost [\d.]+", solved)[0] in checked


def test_a_workbook_holds_one_plan(command, plant, tmp_path):
    status, out, err = command("solve", plant, plant, "--out", tmp_path / "plan.xlsx")
    assert (status, out) == (2, "") and "holds one plan" in err


def test_the_template_can_be_filled_in_and_is_never_overwritten(command, tmp_path):
    path = tmp_path / "plant.xlsx"
    assert command("template", "--out", path)[0] == 0
    book = load_workbook(path)
    advice = dict(book["Read me"].values)
    assert "carried over" in advice["setup_cost"] and "overtime_cost" in advice["setup_time_cv"]
    book["Items"].append(["0042", 100, 1, 0.01])
    book["Demand"].append(["0042", None, 10])
    book.save(path)
    assert command("template", "--out", path)[0] == 2
    status, out, err = command("solve", path, "--method", "mip")
    assert status == 0 and "0042" in out
    assert "4 items, 6 periods" in err and "unused" not in err
