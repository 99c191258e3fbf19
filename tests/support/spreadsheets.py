"""Plants saved as planners save them. Nothing here uses the package's own writers."""

import csv
import io
from dataclasses import dataclass
from datetime import date, timedelta

from hypothesis import strategies as st
from openpyxl import Workbook

from lotsmith.datasets import Instance

COSTS = ("setup_cost", "holding_cost", "unit_time", "setup_time")
AWKWARD_NAMES = [
    *("007", "7", "1e3", "1,5", "1.250", "=1+1", "-5 Bolt", "@home", "<script>alert(1)</script>"),
    *('Pipe 3/4"', "a;b", "a, b", "Crème brûlée", "Total Care", "Summer", "NA", "null", "TRUE"),
    *(
        "May",
        "W10",
        "Capacity booster",
        "Stock",
        "Item",
        "2027-03-01",
        "O'Neil",
        "Note 2",
        "Two  spaces",
        "Week",
        "Overtime",
    ),
]
MONDAYS = [date(2027, 12, 13) + timedelta(weeks=week) for week in range(6)]
#: Each runs through the turn of a year, or from one digit to two.
CALENDARS = [
    ["W8", "W9", "W10", "W11", "W12", "W13"],
    ["KW 50", "KW 51", "KW 52", "KW 1", "KW 2", "KW 3"],
    ["Oct", "Nov", "Dec", "Jan", "Feb", "Mar"],
    ["Okt 27", "Nov 27", "Dez 27", "Jan 28", "Feb 28", "Mrz 28"],
    ["2027-W51", "2027-W52", "2028-W01", "2028-W02", "2028-W03", "2028-W04"],
    ["10/2027", "11/2027", "12/2027", "01/2028", "02/2028", "03/2028"],
    ["8", "9", "10", "11", "12", "13"],
    ["P8", "P9", "P10", "P11", "P12", "P13"],
    *(
        [day.strftime(spelling) for day in MONDAYS]
        for spelling in ("%Y-%m-%d", "%d/%m/%Y", "%m/%d/%y", "%d.%m.%Y", "%d %b %Y", "%b %d")
    ),
]
HEADERS = [
    {},
    {
        "item": "SKU",
        "setup_cost": "Changeover Cost (EUR)",
        "holding_cost": "HOLDING COST per unit",
        "unit_time": "Hours per unit",
        "setup_time": "Set-up time [h]",
        "demand": "Qty",
        "capacity": "Available hours",
    },
    {"item": "Artikel", "setup_cost": "Rüstkosten", "demand": "Menge", "capacity": "Kapazität"},
]
LAYOUTS = ("one table", "one table, flipped", "long", "wide", "periods as rows", "flat")


@st.composite
def plants(draw):
    names = draw(st.lists(st.sampled_from(AWKWARD_NAMES), min_size=2, max_size=5, unique=True))
    amounts = st.lists(st.sampled_from([0, 0, 40, 350, 1200, 12500]), min_size=6, max_size=6)
    items = [
        {
            "name": name,
            "demand": [draw(st.integers(1, 3000)), *draw(amounts)[1:]],
            "setup_cost": draw(st.integers(50, 4000)),
            "holding_cost": draw(st.integers(1, 99)) / 100,
            "unit_time": draw(st.sampled_from([0.02, 0.125, 1, 1.375])),
            "setup_time": draw(st.sampled_from([0, 2.5, 6])),
        }
        for name in names
    ]
    capacity = draw(st.lists(st.sampled_from([0, 151, 980.5]), min_size=6, max_size=6))
    return Instance(periods=draw(st.sampled_from(CALENDARS)), capacity=capacity, items=items)


@dataclass
class Style:
    separator: str = ","
    encoding: str = "utf-8"
    decimal: str = "."
    thousands: str = ""
    is_workbook: bool = False
    has_title: bool = False
    has_totals: bool = False
    headers: int = 0

    def cell(self, value):
        if isinstance(value, str):
            return HEADERS[self.headers].get(value, value)
        if self.is_workbook:
            return value
        marks = str.maketrans({",": self.thousands, ".": self.decimal})
        return f"{value:,.10g}".translate(marks)


@st.composite
def styles(draw):
    decimal, thousands = draw(st.sampled_from([(".", ""), (".", ","), (",", "."), (",", "\xa0")]))
    return Style(
        draw(st.sampled_from(",;\t")),
        draw(st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])),
        decimal,
        thousands,
        is_workbook=draw(st.integers(0, 3)) == 0,
        has_title=draw(st.booleans()),
        has_totals=draw(st.booleans()),
        headers=draw(st.integers(0, len(HEADERS) - 1)),
    )


def tables_of(plant, layout, has_totals=False):
    periods, names = plant.period_names, plant.item_names
    costs = [[item.name, *(getattr(item, field) for field in COSTS)] for item in plant.items]
    demand, capacity = plant.arrays.demand.tolist(), plant.arrays.capacity.tolist()
    totals = plant.arrays.demand.sum(axis=0).tolist()
    lines = sorted(
        (periods[at], name, amount)
        for name, row in zip(names, demand, strict=True)
        for at, amount in enumerate(row)
        if amount
    )
    others = {"capacity": [["period", "capacity"], *zip(periods, capacity, strict=True)]}
    if layout.startswith("one table"):
        rows = [["item", *COSTS, *periods, *["Total"] * has_totals]]
        rows += [[*c, *d, *[sum(d)] * has_totals] for c, d in zip(costs, demand, strict=True)]
        rows += [["Sum", *[""] * 4, *totals, sum(totals)]] * has_totals
        rows += [["capacity", *[""] * 4, *capacity, *[""] * has_totals]]
        return {"plant": list(zip(*rows, strict=True)) if "flipped" in layout else rows}
    if layout == "flat":
        rows = [[*c, when, amount] for c in costs for when, name, amount in lines if name == c[0]]
        return {"demand": [["item", *COSTS, "period", "demand"], *rows], **others}
    if layout == "long":
        rows = [["period", "item", "demand"], *lines, *[["Total", "", sum(totals)]] * has_totals]
    else:
        rows = [["item", *periods], *([n, *d] for n, d in zip(names, demand, strict=True))]
        rows += [["Grand total", *totals]] * has_totals
    if layout == "periods as rows":
        rows = list(zip(["period", *periods], *rows[1:], strict=True))
    return {"items": [["item", *COSTS], *costs], "demand": rows, **others}


def write_workbook(path, sheets):
    book = Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for number, row in enumerate(rows, 1):
            for column, value in enumerate(row, 1):
                cell = sheet.cell(number, column, None if value == "" else value)
                if value == "=1+1":
                    cell.data_type = "s"
    book.save(path)
    return path


def save(tables, style, folder):
    """Returns what to read: a file or the folder."""
    title = [["Line 2, as agreed"], [], ["Exported", "2027-11-30"], []] * style.has_title
    sheets = {
        name: [*title, *([style.cell(value) for value in row] for row in rows)]
        for name, rows in tables.items()
    }
    if style.is_workbook:
        return write_workbook(folder / "plant.xlsx", sheets)
    for name, rows in sheets.items():
        text = io.StringIO()
        csv.writer(text, delimiter=style.separator).writerows(rows)
        (folder / f"{name}.csv").write_bytes(text.getvalue().encode(style.encoding))
    return folder if len(sheets) > 1 else folder / "plant.csv"


def files(folder, **texts):
    """CSV files from texts in which a bar ends a line."""
    for name, text in texts.items():
        (folder / f"{name}.csv").write_text(text.replace("|", "\n") + "\n", encoding="utf-8")
    return folder if len(texts) > 1 else folder / f"{name}.csv"
