"""A plan says how its input was read, and each refusal names a flag that lifts it."""

import csv
import json
import re
import shlex

import pytest
from openpyxl import load_workbook
from spreadsheets import files, write_workbook
from table_variants import CAPACITY, COSTS, DEMAND, ITEMS, items_with, lines
from xlsxwriter import Workbook

from lotsmith.datasets import InputError, TableOptions, read, read_explained, read_plan, write

MARKUP = "=1+<script>alert(1)</script>"
PLANT = {"items": ITEMS, "demand": DEMAND, "capacity": CAPACITY}


@pytest.fixture
def plant(tmp_path):
    (folder := tmp_path / "plant").mkdir()
    tables = {"items": items_with(f"{MARKUP},Past due", "x,7", "y,0"), "stock": "Item,Qty|Nut,4"}
    return files(folder, **PLANT | tables)


def test_the_account_has_each_source_conversion_and_omission(plant):
    _, reading = read_explained(plant, tables=TableOptions(defaults={"setup_time": 2}))
    assert reading.sources["initial_inventory"] == "stock.csv, 'Qty'"
    assert reading.sources["holding_cost"] == "items.csv, 'Holding cost'"
    assert "default 2" in reading.sources["setup_time"]
    assert reading.conversions == ("'Past due' added to the demand of 'W1'",)
    assert reading.assumptions == ("'Qty' in stock.csv taken as the initial_inventory",)
    assert reading.left_out == (repr(MARKUP),)


@pytest.mark.parametrize("suffix", [".json", ".xlsx", ".csv", ".tsv", ".html"])
def test_a_saved_plan_shows_the_account_as_text_and_reads_back(command, plant, suffix):
    path = plant / f"result 1{suffix}"
    solved = json.loads(command("solve", plant, "--method", "mip", "--json", "--out", path)[1])
    if suffix == ".xlsx":
        cells = [cell for row in load_workbook(path)["Input"] for cell in row]
        assert {cell.data_type for cell in cells} == {"s"}
        text = " ".join(cell.value for cell in cells)
    else:
        text = path.read_text(encoding="utf-8")
    assert all(part in text for part in ("stock.csv", "Past due", "alert(1)"))
    if suffix == ".html":
        assert "<script>alert" not in text
        return
    status, out, err = command("check", plant, path, "--json")
    assert (status, json.loads(out)["cost"]) == (0, pytest.approx(solved["cost"]))
    assert "how the input" not in err
    if suffix == ".json":
        assert read_plan(path).reading.left_out == (repr(MARKUP),)
    if suffix == ".csv":
        header, *rows = csv.reader(text.splitlines())
        assert header[-1].startswith("(how") and {len(row) for row in rows} == {4}


def test_a_checked_plan_gets_the_account_of_its_own_check(command, plant, tmp_path):
    first, second = tmp_path / "a.json", tmp_path / "b.json"
    command("solve", plant, "--method", "mip", "--out", first)
    command("check", plant, first, "--skip", "stock", "--ignore-setup-times", "--out", second)
    left_out = read_plan(second).reading.left_out
    assert "stock.csv (--skip)" in left_out and "setup times" in left_out[-1]


def test_a_plan_of_a_json_instance_names_the_file(command, plant, tmp_path):
    write(read(plant), tmp_path / "line.json")
    out = command("solve", tmp_path / "line.json", "--method", "mip", "--json")[1]
    assert json.loads(out)["reading"]["sources"] == {"instance": "line.json"}


@pytest.mark.parametrize(
    "tables",
    [
        {"items": items_with("MOQ", 40, 50)},
        {"items": items_with("Stock (max)", 1, 1)},
        {"items": items_with("Stock (at Joe's)", 1, 1)},
        {"items": items_with("On hand,Reserved", "5,1", "5,1")},
        {"demand": lines("Case,Item,Week,Qty", "Low,{i},{w},{q}|High,{i},{w},{twice}")},
        {"demand": lines("Item,Week,Qty,Status", "{i},{w},{q},Open", "Nut,W2,7,On hold")},
        {"demand": lines("Item,Week,Qty,Type", "{i},{w},{q},Sale", "Nut,W2,7,Receipt")},
        {"demand": lines("Item,Week,Qty,UoM", "{i},{w},{q},EA", "Nut,W2,3,CTN")},
        {"demand": lines("Item,Week,Qty,X", "{i},{w},{q},a", "Nut,W2,3,b")},
        {"demand": f"Sales in EUR|{DEMAND}"},
        {"capacity": ",W1,W2,W3|Capacity,500,500,500|Oven hours,9,9,9"},
        {"receipts": "Item,Week,Qty|Nut,W2,10"},
        {"other": "Item,Qty|Nut,10"},
        {"settings": "Safety stock,4"},
        {"settings": "Backorders allowed,yes"},
        {"notes": "All quantities are in thousands"},
    ],
)
def test_each_flag_that_a_refusal_offers_to_leave_something_out_works(command, tmp_path, tables):
    solve = ["solve", files(tmp_path, **PLANT | tables), "--method", "abc"]
    status, out, err = command(*solve)
    flags = re.findall(r'--(?:where|skip) "[^"]+"|--column "[^"]+=ignore"', " ".join(err.split()))
    assert (status, out) == (2, "") and flags
    assert [command(*solve, *shlex.split(flag))[0] for flag in flags] == [0] * len(flags)


def test_where_picks_a_site_in_every_table(command, tmp_path):
    folder = files(
        tmp_path,
        items=f"Site,{COSTS}|North,Nut,50,1,2|South,Bolt,60,2,3|East,Pin,9,9,9",
        demand=DEMAND + "|Pin,1,1,1",
        capacity="Site,Week,Capacity|North,W1,7|North,W2,8|North,W3,9|South,W1,1",
    )
    plant = read(folder, tables=TableOptions(where={"site": "north"}))
    assert (plant.item_names, plant.capacity) == (("Nut",), (7, 8, 9))
    for flag, cause in ("Site=West", "choose from 'North'"), ("Plant=North", "no table has"):
        status, _, err = command("solve", folder, "--where", "Site=North", "--where", flag)
        assert status == 2 and cause in err


def test_where_may_be_repeated_for_one_column(command, tmp_path):
    orders = lines("Item,Week,Qty,Code", "{i},{w},{q},1", "Nut,W2,2,2", "Nut,W2,70,9")
    folder = files(tmp_path, **PLANT | {"demand": orders})
    err = command("solve", folder, "--method", "abc", "--where", "Code=1", "--where", "Code=2")[2]
    assert "total demand 190" in err and "1 row whose 'Code' is '9'" in err


def test_a_hidden_sheet_of_stock_is_not_passed_over(tmp_path):
    texts = PLANT | {"Stock": "Item,Qty|Nut,4"}
    sheets = {name: [row.split(",") for row in text.split("|")] for name, text in texts.items()}
    book = load_workbook(path := write_workbook(tmp_path / "p.xlsx", sheets))
    book["Stock"].sheet_state = "hidden"
    book.save(path)
    with pytest.raises(InputError, match="hidden sheet 'Stock'"):
        read(path)
    assert read(path, tables=TableOptions(skip=["Stock"])).items[0].initial_inventory == 0
    assert read(path, tables=TableOptions(sheets=list(texts))).items[0].initial_inventory == 4


@pytest.mark.parametrize(
    ("formulas", "demand"),
    [
        ([("=D2+5", 0), ("=E2*2", 0)], None),
        ([("=ROUND(D2,0)", 0), ("=Other!A1", 0)], None),
        ([("=D2+5", 15), ("=SUM(D2:E2)", 0)], None),
        ([("=D2+5", 15), ("=E2-15", 0)], (10, 15, 0)),
        ([("=D2-10", 0), ("=E2*2", 0)], (10, 0, 0)),
        ([("=D2+5", 15), ("=MAX(0,D2-E2)", 0)], (10, 15, 0)),
    ],
)
def test_a_stored_zero_counts_only_if_it_was_calculated(tmp_path, formulas, demand):
    with Workbook(path := tmp_path / "p.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["item", "setup cost", "holding cost", "W1", "W2", "W3"])
        sheet.write_row(1, 0, ["A", 5, 1, 10])
        for column, (formula, stored) in enumerate(formulas, 4):
            sheet.write_formula(1, column, formula, None, stored)
    options = TableOptions(defaults={"capacity": 99})
    if demand:
        assert read(path, tables=options).items[0].demand == demand
    else:
        with pytest.raises(InputError, match="never calculated"):
            read(path, tables=options)
