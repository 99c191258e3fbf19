"""What cannot be read for certain is refused, with its place and a remedy."""

import zipfile
from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl import load_workbook
from spreadsheets import LAYOUTS, Style, files, plants, save, tables_of, write_workbook
from xlsxwriter import Workbook

from lotsmith.datasets import InputError, TableOptions, read
from lotsmith.datasets.tables.cells import limits

GOOD = {
    "items": "item,setup_cost,holding_cost|Tonic,50,1|Cola,60,2",
    "demand": "item,W1,W2|Tonic,1,2|Cola,3,4",
    "capacity": "period,capacity|W1,70|W2,80",
}
HEADER = ["item", "setup_cost", "holding_cost", "W1", "W2"]


def with_column(header, value="1"):
    return f"item,setup_cost,holding_cost,{header}|Tonic,50,1,{value}|Cola,60,2,{value}"


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [
        ("demand", "item,W1,W2|Tonik,1,2", ["row 2, column A", "'Tonik'", "nearest is 'Tonic'"]),
        ("demand", "item,W1,W2|Cola,1,2|Total Care,5,5", ["row 3", "'Total Care' is not among"]),
        ("items", GOOD["items"] + "|Total,100,3.5", ["row 4", "does not add up"]),
        ("demand", "item,W1,W2,Wk3a|Cola,1,2,3|capacity,9,9,9", ["column D", "among the periods"]),
        ("demand", "item,W1,W2|Tonic,1,tbd", ["row 2, column C", "'W2'", "'tbd'"]),
        ("demand", "item,W1,W2|Tonic,1,-2", ["row 2, column C", "negative"]),
        ("demand", "item,W1,W2|Tonic,1,#N/A", ["row 2, column C", "#N/A"]),
        ("demand", "item,W1,W2|Tonic,1,2|Tonic,3,4", ["row 3", "duplicate of row 2"]),
        ("demand", "item,W1,W1|Tonic,1,2", ["column C", "duplicate"]),
        ("demand", "item,W1,W2|Tonic,1,2|,3,5", ["row 3, column A", "no item"]),
        ("demand", "item,W1,W2|Tonic,1,200,2", ["row 2, column D", "no header"]),
        ("demand", "item,W1,W2|Tonic,1,2|Cola,3", ["row 3", "ends here"]),
        ("demand", 'item,W1,W2|"Tonic,1,2|Cola,3,4', ["row 2, column A", "quote"]),
        ("demand", "item,W1,Wl,W2|Tonic,1,2,3", ["row 1, column C", "'Wl'"]),
        ("demand", "item;W1;W2|Tonic;1.200;2", ["row 2, column B", "1.2 or 1200", "--decimal"]),
        ("demand", "item;W1;W2|Tonic;1.5;2,5", ["column C", "'1.5'", "column B", "--decimal"]),
        ("demand", "week,Tonic,Cola|W1,1,2|W2,x,4", ["row 3, column B", "'x'"]),
        ("demand", "item,week,Stck|Tonic,W1,1", ['--column "Stck=demand"']),
        ("demand", "item,due date,ship date,qty|Tonic,W1,W2,1", ['--column "due date=period"']),
        ("demand", "item,W1,W2", ["no rows"]),
        ("demand", "", ["empty"]),
        ("capacity", "period,capacity|W1,70", ["'W2'", "--capacity"]),
        ("capacity", "period,capacity|W1,70|W2,", ["row 3, column B", "is empty"]),
        ("capacity", "period,capacity|W1,70|W1,80|W2,9", ["row 3", "duplicate"]),
        ("capacity", "period,capacity,Overtime (h)|W1,7,1|W2,8,1", ["column C", "overtime_cost"]),
        ("items", "item,setup_cost,holding_cost|Tonic,50,|Cola,6,2", ["row 2, column C", "empty"]),
        ("items", with_column("setup_tme"), ["column D", "did you mean 'setup_time'"]),
        ("items", with_column("Max. lot allowed"), ["row 1, column D", "did you mean 'max_lot'"]),
        ("items", with_column("max lot", "-"), ["row 2, column D", "0 or no limit"]),
        ("items", with_column("max lot (h)"), ["is a time"]),
        ("items", with_column("setup_time_cv,setup_time", "1,1"), ["--default overtime_cost"]),
        ("items", with_column("Carry-over OK?", "y"), ["did you mean 'carry_over'"]),
        ("items", with_column("Cary over", "y"), ["did you mean 'carry_over'"]),
        ("items", with_column("Carry-over", "120"), ["row 2, column D", "yes or no"]),
        ("items", with_column("Carry-over", "y")[:-1], ["row 3, column D", "for all items"]),
        ("items", with_column("overtime_cost") + "5", ["row 3, column D", "make them agree"]),
        ("items", "Carry over|" + GOOD["items"] + "|Overtime pay,5", ["row 5", "'overtime_cost'"]),
        ("demand", GOOD["demand"] + "|max lot,9,9", ["row 4", "cannot be read here"]),
        ("capacity", "period,capacity,max lot|W1,7,1|W2,8,1", ["column C", "cannot be read here"]),
        ("capacity", "period,capacity,OT cost|W1,7,1|W2,8,", ["row 3, column C", "is empty"]),
        ("capacity", "period,capacity,Overtime (EUR/h)|W1,7,1|W2,8,1", ["is a price"]),
        ("capacity", "week,capacity,OT cost/h,OT limit (min)|W1,7,1,1", ["another unit"]),
        ("capacity", "x,W1,W2|capacity,7,8|Overtime left,1,1", ["row 3", "'overtime_limit'"]),
        ("overtime", "period,cost,limit|W1,7,1|W2,8,1", ["nothing that can be read"]),
        ("settings", "Overtime premium,5", ["row 1", "did you mean 'overtime_cost'"]),
        ("settings", "Overtime cost,5,6", ["row 1, column C", "second value"]),
        ("settings", "Carry over,maybe", ["row 1, column B", "yes or no"]),
        ("backlog_cost", "item,W1,W2|Tonic,5,", ["row 2, column C", "is empty"]),
        ("items", with_column("service level", "95"), ["row 2, column D", "write 0.95"]),
        ("items", with_column("demand_sd"), ["row 2", "'Tonic'", "--service-level"]),
        ("items", with_column("unit time (pcs/h)"), ["is a rate"]),
        ("items", with_column("demand_cv", "20"), ["row 2, column D", "write 0.2"]),
        ("items", with_column("cv (%)", "0.2"), ["row 2, column D", "0.2% or 20%"]),
        ("items", with_column("sd", "20%")[:-1], ["row 3, column D", "among percentages"]),
        ("items", with_column("Forecast error"), ['error=demand_cv"', 'error=demand_sd"']),
        ("items", with_column("Max batch"), ["several batches", '--column "Max batch=max_lot"']),
        ("max batch", GOOD["demand"], ["several batches", "name it 'max lot'"]),
        ("forecast error", GOOD["demand"], ["a share or units", "name it 'demand sd'"]),
        ("items", with_column("Changeover time sd (min)"), ["divide it by the setup time"]),
        ("items", with_column("setup time", "01:30:00"), ["column D", "90 minutes"]),
        ("settings", "Servce level,95%", ["row 1", "did you mean 'service_level'"]),
        ("items", GOOD["items"].replace("holding_cost", "holding cost per year"), ["per year"]),
        ("items", GOOD["items"].replace("holding_cost", "holding cost %"), ["percentage"]),
    ],
)
def test_a_bad_table_is_refused_with_place_and_cause(command, tmp_path, name, text, words):
    status, out, err = command("solve", files(tmp_path, **GOOD | {name: text}), "--method", "mip")
    assert (status, out) == (2, "")
    assert [word for word in [f"{name}.csv", *words] if word not in err] == []


@pytest.mark.parametrize(
    ("dates", "bucket", "words"),
    [
        ("01/02/2027 03/02/2027", "week", ["row 2, column B", "2027-01-02 or", "--date-order dmy"]),
        ("13/02/2027 02/14/2027", "week", ["row 3, column B", "another order than '13/02/2027'"]),
        ("2027-02-15 2027-02-30", "week", ["row 3, column B", "'2027-02-30'"]),
        ("2027-02-15 2027-02-17", None, ["--bucket week"]),
        ("2027-02-15 2027-02-17 9999-12-31", "day", ["row 4, column B", "limit is 4,000"]),
        ("Rain Sun Rain", None, ["row 4", "order of the periods"]),
    ],
)
def test_doubtful_dates_are_refused(tmp_path, dates, bucket, words):
    lines = "|".join(f"Tonic,{day},5" for day in dates.split())
    folder = files(tmp_path, items=GOOD["items"], demand=f"item,date,qty|{lines}")
    with pytest.raises(InputError) as error:
        read(folder, tables=TableOptions(bucket=bucket, defaults={"capacity": 9}))
    assert [word for word in words if word not in str(error.value)] == []


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--column", "x"], "--column: should read like"),
        (["--column", "x=setup_kost"], "did you mean 'setup_cost'"),
        (["--default", "carry_over=2"], "--default carry_over: should be yes or no"),
        (["--default", "unit_time=fast"], "should be a number"),
        (["--default", "demand_cv=20"], "for 20% write 0.2"),
        (["--capacity", "-1"], "--capacity: should be a number, not negative"),
        (["--bucket", "year"], "--bucket: should be 'day', 'week' or 'month'"),
        (["--encoding", "klingon"], "--encoding"),
    ],
)
def test_a_bad_flag_is_refused(command, tmp_path, flags, message):
    status, _, err = command("solve", files(tmp_path, **GOOD), *flags)
    assert status == 2 and message in err


def test_a_formula_counts_by_its_stored_value_and_never_as_zero(tmp_path):
    options = TableOptions(defaults={"capacity": 99})
    with Workbook(tmp_path / "p.xlsx") as book:
        sheet = book.add_worksheet("Line 2")
        sheet.write_row(0, 0, HEADER)
        sheet.write_row(1, 0, ["A", 5, 1, 10])
        sheet.write_formula(1, 4, "=2*D2", None, 20)
    assert read(tmp_path / "p.xlsx", tables=options).items[0].demand == (10, 20)
    load_workbook(tmp_path / "p.xlsx").save(tmp_path / "p.xlsx")  # which drops stored values
    with pytest.raises(InputError, match=r"sheet 'Line 2', row 2, column E .* no stored value"):
        read(tmp_path / "p.xlsx", tables=options)


def test_files_past_the_limits_are_refused_unread(tmp_path):
    with (tmp_path / "big.csv").open("wb") as stream:
        stream.truncate(limits.MOST_FILE_BYTES + 1)
    with pytest.raises(InputError, match="the limit is 100,000,000"):
        read(tmp_path / "big.csv")
    path = write_workbook(tmp_path / "p.xlsx", {"Plant": [HEADER]})
    with zipfile.ZipFile(path, "a") as archive:
        archive.writestr("xl/large.xml", "")
        archive.getinfo("xl/large.xml").file_size = limits.MOST_UNPACKED_BYTES
    with pytest.raises(InputError, match="when unpacked"):
        read(path)


@pytest.mark.parametrize(("items", "periods", "what"), [(50_001, 1, "items"), (1, 4001, "periods")])
def test_too_many_items_or_periods_are_refused(tmp_path, items, periods, what):
    header = ",".join(["item,setup_cost,holding_cost", *(f"P{n}" for n in range(periods))])
    rows = "|".join(f"A{n},5,1{',1' * periods}" for n in range(items))
    with pytest.raises(InputError, match=f"{what}, and the limit"):
        read(
            files(tmp_path, plant=f"{header}|{rows}"), tables=TableOptions(defaults={"capacity": 9})
        )


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("p.xlsx", b"item,W1", "not an XLSX workbook"),
        ("p.xls", b"\xd0\xcf\x11\xe0", "save it as .xlsx"),
        ("p.csv", "item,W1\n緑茶,1".encode("shift_jis"), "row 2: .* --encoding"),
    ],
)
def test_other_formats_are_named(tmp_path, name, content, message):
    (tmp_path / name).write_bytes(content)
    with pytest.raises(InputError, match=message):
        read(tmp_path / name)


@given(plant=plants(), layout=st.sampled_from(LAYOUTS), data=st.data())
@settings(max_examples=120)
def test_damage_to_any_cells_ends_in_a_plant_or_a_message(tmp_path_factory, plant, layout, data):
    tables = {name: list(map(list, rows)) for name, rows in tables_of(plant, layout).items()}
    words = st.sampled_from(
        ["", "", "item", "period", "year", "capacity", "demand", "service", "Total", "-", "W9", "x",
         "1,250", "1e999", "5%", "#REF!", "01/02/03", "0001-01-01", "9999-12-31", "²", "\x1b"]
    )  # fmt: skip
    for _ in range(data.draw(st.integers(1, 4))):
        rows = tables[data.draw(st.sampled_from(list(tables)))]
        row = rows[data.draw(st.sampled_from([0, *range(len(rows))]))]
        at = data.draw(st.integers(0, len(row)))
        row[at : at + data.draw(st.sampled_from([1, 1, 0, 99]))] = [data.draw(words)]
    path = save(tables, Style(), tmp_path_factory.mktemp("p"))
    options = TableOptions(bucket=data.draw(st.sampled_from([None, None, None, "month"])))
    with suppress(InputError):
        assert np.isfinite(read(path, tables=options).arrays.demand).all()
