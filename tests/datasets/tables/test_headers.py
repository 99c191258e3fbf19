"""Headers in a planner's words mean the right field and unit, or stop the read."""

import logging
import re
from pathlib import Path

import pytest
from openpyxl import load_workbook
from spreadsheets import files, write_workbook

from lotsmith.datasets import InputError, TableOptions, read
from lotsmith.datasets.tables.language.meanings import hinted_field, meaning_of
from lotsmith.datasets.tables.language.spelling import misspelt_field


def workbook(folder, columns, *, shown="General", capacity="Available hours", weeks=("W1", "W2")):
    sheets = {
        "Products": [
            ["item", "setup cost", "holding cost", *columns],
            ["A", 5, 1, *columns.values()],
        ],
        "Forecast": [["item", "W1", "W2"], ["A", 100, 200]],
        "Line hours": [["Week", capacity], *([week, 72] for week in weeks)],
    }
    book = load_workbook(path := write_workbook(folder / "plant.xlsx", sheets))
    book["Products"]["D2"].number_format = shown
    book.save(path)
    return path


@pytest.mark.parametrize(
    ("header", "cell", "shown", "mapped", "field"),
    [
        ("Forecast error", 0.2, "0%", None, "demand_cv"),
        ("Forecast error", "20%", "General", None, "demand_cv"),
        ("Forecast error (%)", 20, "General", None, "demand_cv"),
        ("Forecast error (%)", 0.2, "0.0%", None, "demand_cv"),
        ("Forecast error (%)", 20, '0"%"', None, "demand_cv"),
        ("Forecast error (%)", 20, "General", "demand_cv", "demand_cv"),
        ("Forecast error", 0.2, "General", "demand_cv", "demand_cv"),
        ("Forecast error", 0.2, "General", "demand_sd", "demand_sd"),
        ("Forecast error (cases)", 0.2, "General", None, "demand_sd"),
    ],
)
def test_a_forecast_error_is_read_as_it_is_marked(
    tmp_path, caplog, header, cell, shown, mapped, field
):
    path = workbook(tmp_path, {header: cell, "Service level": 0.95, "Yield": 0.9}, shown=shown)
    with caplog.at_level(logging.INFO, "lotsmith"):
        plant = read(path, tables=TableOptions(columns={header: mapped} if mapped else {}))
    expected = [20, 40] if field == "demand_cv" else [0.2, 0.2]
    assert plant.arrays.risk.demand_sd[0] == pytest.approx(expected)
    assert f"with {field}, service_level, yield" in caplog.text


def test_a_forecast_error_in_percent_may_vary_by_period(tmp_path):
    folder = files(
        tmp_path,
        items="item,setup cost,holding cost,service level|A,5,1,0.9",
        demand="item,W1,W2|A,100,200",
        forecast_error="item,W1,W2|A,10%,25%",
    )
    plant = read(folder, tables=TableOptions(defaults={"capacity": 999}))
    assert plant.arrays.risk.demand_sd.tolist() == [[10, 50]]


def test_a_cell_formatted_as_a_percentage_is_no_amount(tmp_path):
    with pytest.raises(InputError, match=r"column D .* got the percentage '20%'"):
        read(workbook(tmp_path, {"Late cost": 0.2}, shown="0%"))


def test_a_capacity_without_a_unit_is_reported(tmp_path, caplog):
    read(workbook(tmp_path, {"Run time (min/case)": 2}, capacity="Capacity"))
    assert "'Capacity' states no unit, so it is taken in minutes" in caplog.text


def test_of_three_times_the_one_without_a_unit_is_named(tmp_path):
    with pytest.raises(InputError, match="column E: 'Changeover time' states no unit") as error:
        read(workbook(tmp_path, {"Run time (min/case)": 2, "Changeover time": 45}))
    assert "--column" not in str(error.value)


def test_times_known_by_their_units_are_converted(tmp_path):
    item = read(workbook(tmp_path, {"Minutes per case": 3, "Changeover (min)": 45})).items[0]
    assert (item.unit_time, item.setup_time) == pytest.approx((0.05, 0.75))


def test_a_max_batch_is_a_max_lot_on_the_users_word(tmp_path):
    options = TableOptions(columns={"Max batch": "max_lot"})
    assert read(workbook(tmp_path, {"Max batch": 600}), tables=options).items[0].max_lot == 600


def test_a_week_typed_twice_is_named_whatever_its_sheet_is_called(tmp_path):
    with pytest.raises(InputError, match=r"'Line hours', row 3, .* 'W1' is a duplicate of row 2"):
        read(workbook(tmp_path, {}, weeks=["W1", "W1"]))


@pytest.mark.parametrize(
    "header",
    ["Changeover", "Changeover (EUR)", "Changeover time of operator", "Batch number"],
)
def test_no_wrong_field_is_suggested(header):
    assert (meaning_of(header), hinted_field(header), misspelt_field(header)) == (None, None, None)


def test_the_names_in_the_manual_are_known():
    page = (Path(__file__).parents[3] / "docs/spreadsheets.md").read_text(encoding="utf-8")
    table = page.split("| field | also called |")[1].split("\n\n")[0]
    rows = [re.findall("`(.+?)`", line) for line in table.splitlines()[2:]]
    assert len(rows) > 10
    for field, *names in rows:
        assert {meaning_of(name).field for name in names} == {field}
