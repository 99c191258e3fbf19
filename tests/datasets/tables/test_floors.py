"""Carry-over, backlog, overtime, uncertain setups and lot ceilings in planners' tables."""

import json

import numpy as np
import pytest
from openpyxl import load_workbook
from spreadsheets import files, write_workbook

from lotsmith.datasets import InputError, Instance, TableOptions, generate, read, write

COSTS = {"setup_cost": 50, "holding_cost": 1}
FLOOR = Instance(
    capacity=[70, 80],
    carry_over=True,
    overtime_cost=3,
    overtime_limit=[10, 0],
    items=[
        {"demand": [1, 2], **COSTS, "setup_time": 4, "setup_time_cv": 0.25, "max_lot": 9},
        {"demand": [3, 4], **COSTS, "setup_time": 5, "backlog_cost": 7},
    ],
)
HEADER = "item,setup cost,holding cost,setup time,Setup time CV,Max. lot size,Backorder cost"
A, B = "A,50,1,4,25%,9,", "B,50,1,5,,,7"
ITEMS, DEMAND = f"{HEADER}|{A}|{B}", "item,W1,W2|A,1,2|B,3,4"
PLAIN = {"items": "item,setup cost,holding cost|A,50,1|B,50,1", "demand": DEMAND}
ONE_TABLE = (
    f"{HEADER},W1,W2|{A},1,2|{B},3,4|capacity,,,,,,,70,80|overtime limit,,,,,,,10,0"
    "|overtime cost,3,,,,,,,|carry over,yes,,,,,,,"
)


def flipped(text):
    return "|".join(map(",".join, zip(*(row.split(",") for row in text.split("|")), strict=True)))


FORMS = {
    "one table": {"plant": ONE_TABLE},
    "one table, flipped": {"plant": flipped(ONE_TABLE)},
    "settings above the header": {
        "plant": f"Carry-over allowed?,Yes|Overtime cost,3||{HEADER},W1,W2|{A},1,2|{B},3,4"
        "|capacity,,,,,,,70,80|Max. overtime,,,,,,,10,0"
    },
    "columns of the capacity": {
        "capacity": "week,capacity,Overtime,Overtime rate|W1,70,10,3|W2,80,0,3",
        "settings": "setting,value|carry_over,TRUE",
    },
    "rows of the capacity": {
        "capacity": "week,W1,W2|Line 2,70,80|Überstunden,10,0|Überstundenkosten,3,3"
        "|Rüstübertrag,ja,"
    },
    "tables of their own": {
        "capacity": "period,capacity|W1,70|W2,80",
        "overtime_limit": "period,value|W1,10|W2,0",
        "overtime": "overtime cost,3|carry over,x",
    },
    "hours against minutes": {
        "capacity": "week,capacity (min),overtime limit (s)|W1,70,600|W2,80,0",
        "settings": "overtime cost,180,EUR/h|carry over,1",
    },
    "flat": {
        "demand": "item,period,qty,capacity,overtime limit,overtime cost,carry over"
        "|A,W1,1,70,10,3,y|A,W2,2,80,0,3,y|B,W1,3,70,10,3,y|B,W2,4,80,0,3,y"
    },
}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("is_workbook", [False, True])
def test_every_form_gives_the_same_floor(tmp_path, form, is_workbook):
    texts = (
        FORMS[form] if "plant" in FORMS[form] else {"items": ITEMS, "demand": DEMAND} | FORMS[form]
    )
    sheets = {name: [row.split(",") for row in text.split("|")] for name, text in texts.items()}
    path = write_workbook(tmp_path / "p.xlsx", sheets) if is_workbook else files(tmp_path, **texts)
    assert read(path).fingerprint == FLOOR.fingerprint


def test_flags_supply_and_name_the_fields_and_the_summary_lists_them(command, tmp_path):
    folder = files(tmp_path, items=ITEMS, demand=DEMAND, capacity="week,cap,Extra|W1,70,10|W2,80,0")
    (tmp_path / "p.json").write_text('{"lots": [[1, 2], [3, 4]]}')
    flags = ["--default", "carry-over=yes", "--default", "overtime_cost=3"]
    flags += ["--column", "Extra=overtime_limit"]
    status, _, err = command("check", folder, tmp_path / "p.json", *flags)
    fields = "backlog_cost, carry_over, max_lot, overtime_cost, overtime_limit, setup_time_cv"
    assert status == 0 and f"with {fields}" in err and "unused" not in err


def test_defaults_reach_a_json_instance(tmp_path):
    fields = FLOOR.to_dict()
    defaults = {field: fields.pop(field) for field in ("carry_over", "overtime_cost")}
    (tmp_path / "p.json").write_text(json.dumps(fields))
    found = read(tmp_path / "p.json", tables=TableOptions(defaults=defaults))
    assert found.fingerprint == FLOOR.fingerprint


@pytest.mark.parametrize(
    "max_lot", ["item,W1,W2|A,,5|B,,", "item,period,max lot|A,W2,5", "period,A|W1,|W2,5"]
)
def test_an_empty_limit_is_none_and_is_written_back_empty(tmp_path, max_lot):
    capacity = "period,capacity,overtime cost,overtime limit|W1,1,1,|W2,1,1,0"
    found = read(files(tmp_path, **PLAIN, capacity=capacity, max_lot=max_lot))
    assert [item.max_lot for item in found.items] == [(1e30, 5), None]
    assert found.overtime_limit == (1e30, 0)
    write(found, tmp_path / "p.xlsx")
    assert list(load_workbook(tmp_path / "p.xlsx")["Max lot"].values)[1] == ("A", None, 5)
    assert read(tmp_path / "p.xlsx").fingerprint == found.fingerprint


def test_buckets_add_up_overtime_but_not_its_price(tmp_path):
    days = "date,capacity,overtime cost,overtime limit|2027-02-01,8,3,2|2027-02-02,8,3,{}"
    tables = PLAIN | {"demand": "item,date,qty|A,2027-02-03,5"}
    found = read(
        files(tmp_path, **tables, capacity=days.format(1)), tables=TableOptions(bucket="week")
    )
    assert (found.capacity, found.overtime_cost, found.overtime_limit) == ((16,), (3,), (3,))
    with pytest.raises(InputError, match=r"row 3, column D.*write 0"):
        read(
            files(tmp_path, **tables, capacity=days.format("")), tables=TableOptions(bucket="week")
        )


@pytest.mark.parametrize("design", ["shop-floor", "delta-overtime", "sharma"])
def test_a_floor_survives_its_workbook(tmp_path, design):
    for instance in generate(design, count=5, periods=4, items=1 if design == "sharma" else 3):
        instance = instance.replace(full_capacity_lots=design == "sharma")
        write(instance, tmp_path / "p.xlsx")
        floors = (each.arrays.extensions_or_plain for each in (read(tmp_path / "p.xlsx"), instance))
        for found, written in zip(*floors, strict=True):
            np.testing.assert_allclose(found, written, rtol=1e-15)


def test_the_template_has_a_place_for_every_field(command, tmp_path):
    path = tmp_path / "plant.xlsx"
    command("template", "--out", path)
    assert not read(path).extension_fields
    book = load_workbook(path)
    columns = [cell.value for cell in book["Items"][1]]
    for field in ("backlog_cost", "setup_time_cv", "max_lot"):
        book["Items"].cell(2, columns.index(field) + 1, 0.5)
    for row in range(2, 8):
        book["Capacity"].cell(row, 3, 20)
    book["Capacity"]["D2"], book["Settings"]["B2"] = 4, True
    book.save(path)
    found = read(path)
    assert len(found.extension_fields) == 5 and found.overtime_limit[0] == 4


def test_a_workbook_from_a_newer_version_is_refused(tmp_path):
    write(FLOOR, tmp_path / "p.xlsx")
    book = load_workbook(tmp_path / "p.xlsx")
    book.custom_doc_props["version"].value = 2
    book.save(tmp_path / "p.xlsx")
    with pytest.raises(InputError, match=r"version 2, which is newer.*upgrade"):
        read(tmp_path / "p.xlsx")
