"""One small plant, saved in many ways that are easy to misread, each with what it means."""

import csv
from typing import NamedTuple

import numpy as np
import pytest
from spreadsheets import write_workbook

from lotsmith.datasets import InputError, TableOptions, read

COSTS = "Item,Setup cost,Holding cost,Unit time"
ITEMS = f"{COSTS}|Nut,50,1,2|Bolt,60,2,3"
DEMAND = "Item,W1,W2,W3|Nut,24,36,48|Bolt,20,0,60"
CAPACITY = "Week,Capacity|W1,500|W2,500|W3,500"
LINES = [("Nut", 1, 24), ("Bolt", 1, 20), ("Nut", 2, 36), ("Nut", 3, 48), ("Bolt", 3, 60)]
MEANT = {
    "demand": [[24, 36, 48], [20, 0, 60]],
    "setup_cost": [[50] * 3, [60] * 3],
    "holding_cost": [[1] * 3, [2] * 3],
    "unit_time": [2, 3],
    "setup_time": [0, 0],
    "initial_inventory": [0, 0],
    "capacity": [500] * 3,
}
DATED = "Week,Capacity|2027-03-01,500|2027-03-08,500|2027-03-15,500"
STOCK = {"initial_inventory": [10, 5]}
OWED = {"demand": [[31, 36, 48], [20, 0, 60]]}
BACK = {"demand": [[24, 30, 48], [20, 0, 60]]}
THOUSANDS = {"demand": [[24e3, 36e3, 48e3], [20e3, 0, 60e3]]}
MINUTES = "Week,Capacity (min)|W1,500|W2,500|W3,500"
NO_TIMES = "Item,Setup cost,Holding cost"
ONE = {
    "demand": [[24, 36, 48]],
    "setup_cost": [[50] * 3],
    "holding_cost": [[1] * 3],
    "unit_time": [1],
    "setup_time": [0],
    "initial_inventory": [0],
}
WIDE = (
    f"{COSTS},{{}},W1,W2,W3|Nut,50,1,2,{{}},24,36,48|Bolt,60,2,3,{{}},20,0,60"
    f"|Capacity,,,,,500,500,500"
)
SEASONS = f"Capacity,500||{COSTS},{{}}|Nut,50,1,2,{{}}|Bolt,60,2,3,{{}}"


class Variant(NamedTuple):
    tables: dict
    #: How it differs from `MEANT`.
    meant: dict
    #: What its refusal must name, if it is to be refused.
    cause: str | None = None
    options: TableOptions | None = None


def _tables(tables):
    if "plant" in tables:
        return tables
    every = {"items": ITEMS, "demand": DEMAND, "capacity": CAPACITY} | tables
    return {name.replace("_", " "): text for name, text in every.items() if text}


def means(meant=None, options=None, **tables):
    return Variant(_tables(tables), meant or {}, None, options)


def refused(cause, options=None, **tables):
    return Variant(_tables(tables), {}, cause, options)


def items_with(header, nut, bolt):
    return f"{COSTS},{header}|Nut,50,1,2,{nut}|Bolt,60,2,3,{bolt}"


def lines(header, pattern, *more):
    """The plant's order lines. The pattern has {i}tem, {w}eek, {d}ate, {q}uantity and {n}umber."""
    rows = [
        pattern.format(i=i, w=f"W{w}", d=f"2027-03-{7 * w - 6:02}", q=q, n=n, twice=2 * q)
        for n, (i, w, q) in enumerate(LINES, 1)
    ]
    return "|".join([header, *rows, *more])


def _cell(text):
    try:
        return text if text.startswith("00") else float(text)
    except ValueError:
        return text


def saved(tables, folder, is_workbook):
    if is_workbook:
        rows = {name: csv.reader(text.split("|")) for name, text in tables.items()}
        sheets = {name: [list(map(_cell, row)) for row in rows[name]] for name in rows}
        return write_workbook(folder / "book.xlsx", sheets)
    for name, text in tables.items():
        (folder / f"{name}.csv").write_text(text.replace("|", "\n"), encoding="utf-8")
    return folder if len(tables) > 1 else folder / f"{name}.csv"


def assert_as_meant(variant, folder, is_workbook):
    path = saved(variant.tables, folder, is_workbook)
    if variant.cause:
        with pytest.raises(InputError) as error:
            read(path, tables=variant.options)
        assert variant.cause in str(error.value).replace(str(folder), "")
        return
    plant = read(path, tables=variant.options)
    for field, values in (MEANT | variant.meant).items():
        found = getattr(plant.arrays, field)
        assert found.shape == np.shape(values), field
        assert found == pytest.approx(np.array(values)), field
