import json

import pytest
from cyclic_cases import three_items
from spreadsheets import write_workbook

from lotsmith.datasets import TableOptions, generate_cyclic, read_cyclic

HEADER = "item,demand_rate,production_rate,setup_time,setup_cost,holding_cost"
TABLE = f"{HEADER}\nA,40,100,0.2,30,0.5\nB,10,80,0.3,90,0.2\nC,5,50,0.5,200,0.1\n"


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (TABLE, "utf-8-sig"),
        (TABLE.replace(",", "\t"), "utf-16"),
        (TABLE.replace(",", " ; ").replace("\n", ";\r\n\r\n"), "utf-8"),
        (TABLE.replace(HEADER, HEADER.replace("item", "Name").replace("_", " ").title()), "utf-8"),
        (TABLE.replace(HEADER, f"{HEADER},backlog_cost"), "utf-8"),
        (
            f"Linie Süd\n\n{TABLE}Total,55,230,1,320,0.8".replace(",", ";").replace(".", ","),
            "cp1252",
        ),
        (TABLE.replace("demand_rate", "Demand (units/day)"), "utf-8"),
        (
            "\n".join(map(",".join, zip(*(r.split(",") for r in TABLE.split()), strict=True))),
            "utf-8",
        ),
    ],
)
def test_every_spelling_gives_the_same_items(tmp_path, text, encoding):
    (tmp_path / "line.csv").write_bytes(text.encode(encoding))
    assert read_cyclic(tmp_path / "line.csv") == three_items().replace(name="line")


def test_json_a_workbook_and_flags_give_them_too(tmp_path):
    (tmp_path / "line.json").write_text(json.dumps(three_items().to_dict()))
    assert read_cyclic(tmp_path / "line.json").items == three_items().items
    rows = [row.split(",") for row in TABLE.replace("production_rate", "Speed").split()]
    path = write_workbook(tmp_path / "line.xlsx", {"Notes": [["Agreed"]], "Rates": rows})
    options = TableOptions(columns={"speed": "production_rate"}, defaults={"demand_cv": 0.2})
    expected = tuple(item.replace(demand_cv=0.2) for item in three_items().items)
    assert read_cyclic(path, tables=options).items == expected


def test_the_cyclic_template_can_be_read(tmp_path, command):
    command("template", "--cyclic", "--out", tmp_path / "line.xlsx")
    assert read_cyclic(tmp_path / "line.xlsx").load == pytest.approx(0.2 + 0.125 + 0.24)


@pytest.mark.parametrize(
    ("old", "new", "status", "message"),
    [
        ("A,40,", "A,0,", 2, "row 2, column B (demand_rate of 'A'): should be greater than 0"),
        ("10,80", "10,-80", 2, "(production_rate of 'B'): should not be negative"),
        ("10,80", "10,", 2, "row 3, column C (production_rate of 'B'): is required"),
        ("10,80", '10,"8,0"', 2, "another decimal mark than '8,0'"),
        ("10,80", "10,nan", 2, "got 'nan'"),
        ("10,80", "10,8,0", 2, "row 3, column G: '0.2' stands under no header"),
        (",holding_cost", ",note", 2, "row 1: missing column holding_cost"),
        ("setup_time", "setup_tme", 2, "did you mean 'setup_time'?"),
        ("setup_time", "setup_cost", 2, "could be the setup_cost; remove one"),
        ("C,5,50,0.5,200,0.1", "Total,5,50,9,200,0.7", 2, "'Total' looks like a total"),
        ("rate,setup_time", "rate per day,setup_time (h)", 2, "another unit of time"),
        (TABLE, f"{HEADER},yield\nA,1,2,1,1,1,0.9", 2, "cannot honour 'yield'"),
        ("B,", "A,", 2, "'A' is a duplicate of row 2"),
        ("C,", '"C,', 2, "row 4, column A: opens a quote"),
        (TABLE, HEADER, 2, "has no items"),
        (TABLE, f"{HEADER}\nA,1,2,0,0,1", 2, "a shorter cycle is always cheaper"),
        (TABLE, f"{HEADER}\nA,1,2,1,1,0", 2, "a longer cycle is always cheaper"),
        ("10,80", "10,20", 1, "load is 100.0% of the machine's time"),
        ("10,80", "90,80", 1, "weigh most are 'B' (112.5%), 'A' (40.0%), 'C' (10.0%)"),
        (TABLE, f"{HEADER},initial_inventory\nA,4,9,2,1,1,7", 1, "but 8 is taken during its own"),
    ],
)
def test_bad_input_names_place_and_cause(tmp_path, command, old, new, status, message):
    (tmp_path / "line.csv").write_text(TABLE.replace(old, new))
    found, out, err = command("schedule", tmp_path / "line.csv", "--out", tmp_path / "run")
    assert (found, out) == (status, "") and message in err
    assert not (tmp_path / "run").exists()


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--objectives", "cost-risk"], "states no uncertainty"),
        (["--objectives", "cheap"], "'cycle-cost', 'cost-risk' or 'deviation'"),
        (["--max-lots", 2], "at least 3, one for each item"),
        (["--realizations", 9], "cycle-cost draws none"),
        (["--confidence", 95], "less than 1"),
        (["--jobs", 0], "at least 1"),
    ],
)
def test_bad_flags_are_refused(tmp_path, command, flags, message):
    (tmp_path / "line.csv").write_text(TABLE)
    status, _, err = command("schedule", tmp_path / "line.csv", *flags)
    assert status == 2 and message in err


@pytest.mark.parametrize(("items", "load"), [(1, 0.5), (5, 0.99), (10, 0.7)])
def test_generated_instances_meet_the_load_and_the_papers_ranges(items, load):
    for instance in generate_cyclic(count=20, items=items, load=load):
        demands = [item.demand_rate for item in instance.items]
        assert len(demands) == items and max(demands) <= 1200 / 150 * min(demands)
        assert sum(i.demand_rate / i.production_rate for i in instance.items) == pytest.approx(load)
        for item in instance.items:
            assert 1500 <= item.production_rate <= 5000 and 0.1 <= item.setup_time <= 0.4
            assert 40 <= item.setup_cost <= 160 and 0.003 <= item.holding_cost <= 0.01


def test_the_generate_command_writes_what_the_function_draws(tmp_path, command):
    file = tmp_path / "line.json"
    flags = ["cyclic", "--items", 4, "--demand-cv", 0.2, "--out", file]
    assert command("generate", *flags, "--seed", 3)[0] == 0
    assert "holds another instance" in command("generate", *flags, "--seed", 4)[2]
    assert [read_cyclic(file)] == generate_cyclic(items=4, seed=3, demand_cv=0.2)
    assert "does not apply to cyclic" in command("generate", "cyclic", "--periods", 4)[2]
    assert "does not apply to lumpy" in command("generate", "lumpy", "--demand-cv", 0.1)[2]
