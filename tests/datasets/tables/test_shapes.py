"""Tables of every shape and spelling give the plant that was saved."""

import json
from datetime import date, timedelta

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl import load_workbook
from spreadsheets import LAYOUTS, Style, files, plants, save, styles, tables_of, write_workbook

from lotsmith.datasets import InputError, TableOptions, generate, read, read_all, write

ITEMS = "item,setup_cost,holding_cost|A,50,1|B,60,2"
ANY_CAPACITY = {"capacity": 100}


@pytest.mark.parametrize(
    "form",
    [
        "instance.json",
        "one-table.csv",
        "semicolons.csv",
        "workbook.xlsx",
        "long",
        "periods-as-rows",
        "order-book",
    ],
)
def test_the_bottling_line_costs_the_same_in_every_form(command, benchmarks, form):
    flags = ["--bucket", "week"] * (form == "order-book")
    path = benchmarks / "planner-files" / form
    status, out, _ = command("solve", path, "--method", "mip", "--json", *flags)
    assert (status, json.loads(out)["cost"]) == (0, pytest.approx(15524))


@pytest.mark.parametrize("layout", LAYOUTS)
@given(plant=plants(), style=styles())
@settings(max_examples=40)
def test_a_saved_plant_reads_back(tmp_path_factory, layout, plant, style):
    path = save(tables_of(plant, layout, style.has_totals), style, tmp_path_factory.mktemp("p"))
    found = read(path)
    assert (found.item_names, found.period_names) == (plant.item_names, plant.period_names)
    assert found.fingerprint == plant.fingerprint


def test_an_item_across_the_top_may_be_called_item(tmp_path):
    rows = "Artikel,Bolt,Item,capacity|setup_cost,50,50,|holding_cost,1,1,|W1,3,3,9|W2,3,3,9"
    found = read(files(tmp_path, plant=rows))
    assert (found.item_names, found.arrays.demand.sum()) == (("Bolt", "Item"), 12)


@given(
    lines=st.lists(
        st.tuples(st.sampled_from("AB"), st.integers(0, 70), st.integers(1, 999)), min_size=1
    ),
    spelling=st.sampled_from(
        ["%Y-%m-%d", "%Y-%m-%dT08:30:00", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%y", "%b %d, %Y", "%Y%m%d"]
    ),
    bucket=st.sampled_from(["day", "week", "month"]),
)
@settings(max_examples=100)
def test_order_lines_are_summed_or_refused_but_never_misread(
    tmp_path_factory, lines, spelling, bucket
):
    def start(day):
        firsts = {"day": day, "week": day - timedelta(day.weekday()), "month": day.replace(day=1)}
        return firsts[bucket]

    dated = [(name, date(2027, 12, 1) + timedelta(days), n) for name, days, n in lines]
    first, last = min(line[1] for line in dated), max(line[1] for line in dated)
    starts = sorted({start(first + timedelta(days)) for days in range((last - first).days + 1)})
    expected = np.zeros((2, len(starts)))
    for name, day, amount in dated:
        expected["AB".index(name), starts.index(start(day))] += amount
    text = "|".join(f'{name},"{day:{spelling}}",{amount}' for name, day, amount in dated)
    folder = files(tmp_path_factory.mktemp("p"), items=ITEMS, orders=f"item,due date,qty|{text}")
    options = TableOptions(bucket=bucket, defaults=ANY_CAPACITY)
    try:
        found = read(folder, tables=options)
    except InputError as error:
        assert "--date-order" in str(error) and all(day.day <= 12 for _, day, _ in dated)
        order = "dmy" if spelling.startswith("%d") else "mdy"
        found = read(folder, tables=options.replace(date_order=order))
    assert found.arrays.demand.tolist() == expected.tolist()
    assert found.period_names[0] == str(starts[0])[: 7 if bucket == "month" else 10]


@pytest.mark.parametrize(
    ("given_labels", "expected"),
    [
        ("W10 W12 W9", "W9 W10 W11 W12"),
        ("W2 W51", "W51 W52 W1 W2"),
        ("W1 W53", "W53 W1"),
        ("Feb Dec Nov", "Nov Dec Jan Feb"),
        ("4 1 2", "1 2 3 4"),
        ("202801 202751", "202751 2027-W52 202801"),
        ("2028-01 2027-11", "2027-11 2027-12 2028-01"),
        ("2027-03-01 2027-02-15", "2027-02-15 2027-02-22 2027-03-01"),
        ("2027-04-30 2027-02-28", "2027-02-28 2027-03 2027-04-30"),
        ("Q1/28 Q3/27", "Q3/27 2027-Q4 Q1/28"),
        ("Spring Summer Autumn", "Spring Summer Autumn"),
    ],
)
def test_a_long_table_gets_its_order_and_its_empty_periods(tmp_path, given_labels, expected):
    amounts = {label: number for number, label in enumerate(given_labels.split(), 1)}
    lines = "|".join(f"A,{label},{amount}" for label, amount in amounts.items())
    folder = files(tmp_path, items=ITEMS, demand=f"item,period,demand|{lines}")
    found = read(folder, tables=TableOptions(defaults=ANY_CAPACITY))
    assert found.period_names == tuple(expected.split())
    assert found.items[0].demand == tuple(amounts.get(label, 0) for label in expected.split())


@pytest.mark.parametrize(
    ("demand", "capacity"),
    [
        ("item,W10,W9|A,2,1|B,4,3", "week,hours|9,70|10,80|11,90"),
        ("item,Dec 15,Jan 15|A,1,2|B,3,4", "period,capacity|Dec 15,70|Jan 15,80"),
        (",W9,W10|A,1,2|B,3,4", "period,W9,W10|capacity,70,80"),
        ("Thing,Spring,Summer|A,1,2|B,3,4", "Spring,Summer|70,80"),
        ("item,Mar,Q1,Apr,2027|A,1,1,2,3|B,3,3,4,7", "month,limit|April,80|March,70"),
        (",Forecast,|item,W9,W10|,pcs,pcs|A,1,2|B,3,4|Source: sales", ",W9,W10|Line,70,80"),
        ("A,B,week,note|1,3,W9,ok|2,4,W10,", "period,capacity,shifts|W9,70,2|W10,80,3"),
        ("item,year,week,qty|A,2028,1,2|A,2027,52,1|B,2027,52,3|B,2028,1,4",
         "period,capacity|2027-W52,70|2028-W01,80"),
        ("item,01/02/2027,01/03/2027|A,1,2|B,3,4", "date,capacity|01/02/2027,70|01/03/2027,80"),
        ("item,W9,W10|a,1,2|Drinks total,1,2|item,W9,W10|b,3,4", "period,capacity|W9,70|W10,80"),
    ],
)  # fmt: skip
def test_other_shapes_of_one_small_plant(tmp_path, demand, capacity):
    arrays = read(files(tmp_path, items=ITEMS, demand=demand, capacity=capacity)).arrays
    assert (arrays.demand.tolist(), arrays.capacity.tolist()) == ([[1, 2], [3, 4]], [70, 80])


def test_items_may_be_called_total_and_capacity(tmp_path):
    rows = "Total,5,1,1,2|Capacity,6,1,3,4|Total,,,4,6|Capacity,-,0,70,80"
    found = read(files(tmp_path, plant=f"item,setup cost,holding cost,W1,W2|{rows}"))
    assert found.item_names == ("Total", "Capacity") and found.capacity == (70, 80)


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Żółty ser", "cp1250"),
        ("Квас", "cp1251"),
        ("Süß 5 €", "cp1252"),
        # Each of these is made of letters in the other Latin page too.
        ("Těsnění hřídele", "cp1250"),
        ("Crème brûlée", "cp1252"),
    ],
)
def test_a_code_page_is_named_when_it_is_guessed(tmp_path, caplog, name, encoding):
    text = f"item;setup_cost;holding_cost;W1;W2\n{name};5;1;1;2\ncapacity;;;9;9"
    (tmp_path / "p.csv").write_bytes(text.encode(encoding))
    assert read(tmp_path / "p.csv").item_names == (name,)
    assert f"taken as {encoding}" in caplog.text


def test_flags_supply_what_a_file_lacks(command, tmp_path):
    path = tmp_path / "export.txt"
    path.write_bytes("Ding\tWann\tZahl\n茶\tW1\t1.250\n茶\tW2\t30\n".encode("shift_jis"))
    status, out, err = command(
        "solve", path, "--method", "mip", "--capacity", 2000, "--decimal", "comma",
        "--encoding", "shift_jis", "--default", "setup_cost=50", "--default", "holding-cost=1",
        "--column", "ding=item", "--column", "Wann=period", "--column", "Zahl=demand",
    )  # fmt: skip
    assert status == 0 and "cost 80," in out and "茶" in out
    assert "1 item, 2 periods (W1 to W2), total demand 1280, load 32%" in err


def test_what_is_left_unused_is_said(command, tmp_path):
    sheets = {
        "Items": [["SKU", "Name", "setup cost", "holding cost", "Weight"], ["A", "Ale", 5, 1, 20]],
        "Demand": [["Capacity:", 50], [], ["SKU", "W1", "W2", "Total"], ["A", 1, 2, 3]],
        "Demand 2026": [["SKU", "W1", "W2"], ["A", 8, 9]],
        "Phones": [["Ann", 123], ["Bo", 456]],
    }
    path = write_workbook(tmp_path / "p.xlsx", sheets)
    status, _, err = command("solve", path, "--method", "mip", "--capacity", 7)
    assert status == 0 and "total demand 3, load 3%" in err
    for unused in ("'Name'", "'Weight'", "'Total'", "'Demand 2026'", "'Phones'", "given as a flag"):
        assert unused in err.splitlines()[1]
    chosen = read(path, tables=TableOptions(sheets=["items", "demand 2026"], defaults=ANY_CAPACITY))
    assert chosen.items[0].demand == (8, 9)


def test_a_workbook_keeps_dates_padded_codes_and_percentages(tmp_path):
    header = ["item", "setup cost", "holding cost", "Yield %", date(2027, 1, 1), date(2027, 2, 1)]
    path = write_workbook(tmp_path / "p.xlsx", {"Plan": [header, [7, 5, 1, 0.9, 10, 20]]})
    book = load_workbook(path)
    book.active["A2"].number_format, book.active["D2"].number_format = "000", "0%"
    book.save(path)
    found = read(path, tables=TableOptions(defaults={"capacity": 50, "service_level": 0.9}))
    assert (found.item_names, found.items[0].yield_) == (("007",), 0.9)
    assert found.period_names == ("2027-01-01", "2027-02-01")


def test_random_demand_and_units(tmp_path):
    folder = files(
        tmp_path,
        items="item,setup cost,holding cost,Service level (%),yield,cv,Setup time (min),"
        "Unit time (s)|A,€ 50,1,95,90%,,30,36|B,60,2,99.5,,0.5,90,72",
        demand="item,date,qty,sd|A,2027-02-15,10,3|A,2027-02-17,20,4|B,2027-02-23,8,",
        capacity="date,Capacity (h)|2027-02-15,8|2027-02-16,8|2027-02-22,7",
    )
    arrays = read(folder, tables=TableOptions(bucket="week")).arrays
    assert arrays.risk.demand_sd.tolist() == [[5, 0], [0, 4]]
    assert arrays.risk.service_level.tolist() == [0.95, 0.995]
    assert arrays.risk.yield_.tolist() == [0.9, 1]
    assert arrays.capacity.tolist() == [16, 7]
    assert [*arrays.setup_time, *arrays.unit_time] == pytest.approx([0.5, 1.5, 0.01, 0.02])


@pytest.mark.parametrize("design", ["trigeiro", "lumpy", "tempelmeier-kirste"])
def test_an_instance_written_as_a_workbook_reads_back(tmp_path, design):
    (instance,) = generate(design, count=1, seed=1, items=3, periods=5)
    varied = instance.items[0].replace(setup_cost=[1, 2, 3, 4, 5])
    instance = instance.replace(items=[varied, *instance.items[1:]], service="delta")
    write(instance, tmp_path / "i.xlsx")
    found = read(tmp_path / "i.xlsx")
    assert (found.service, found.item_names) == ("delta", instance.item_names)
    pairs = (
        i.arrays[: i.arrays._fields.index("risk")] + i.arrays.risk_or_certainty[:-1]
        for i in (found, instance)
    )
    for read_back, written in zip(*pairs, strict=True):
        assert read_back == pytest.approx(written, rel=1e-15)  # a workbook keeps 16 digits


@given(plant=plants())
@settings(max_examples=2)
def test_a_folder_of_instances_may_hold_every_form(tmp_path_factory, plant):
    folder = tmp_path_factory.mktemp("p")
    (folder / "tables").mkdir()
    tables = save(tables_of(plant, "long"), Style(), folder / "tables")
    save(tables_of(plant, "one table"), Style(), folder)
    write(plant, folder / "first.json")
    files(folder, references="instance,cost|first,12")
    (folder / "~$open.xlsx").write_text("a lock")
    assert [found.fingerprint for found in read_all(folder)] == [plant.fingerprint] * 3
    assert [found.fingerprint for found in read_all(*tables.iterdir())] == [plant.fingerprint]
