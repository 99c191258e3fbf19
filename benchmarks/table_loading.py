"""The time to read large tables, and how it grows with ten times the input.

python benchmarks/table_loading.py [--repeats 3] [--largest 1]
"""

import argparse
import logging
import random
import tempfile
import time
from datetime import date, timedelta
from pathlib import Path

from lotsmith.datasets import TableOptions, read
from lotsmith.datasets.tables.writing import Tab, Value, write_csv, write_workbook

WEEKS = [date(2027, 1, 4) + timedelta(weeks=week) for week in range(52)]
COSTS = ["item", "setup_cost", "holding_cost", "unit_time"]


def costs(items: int) -> list[list[Value]]:
    return [[f"SKU-{n:05}", random.randint(50, 900), 0.4, 0.02] for n in range(items)]


def one_table(items: int) -> list[Tab]:
    rows = [[*row, *(random.randint(0, 5000) for _ in WEEKS)] for row in costs(items)]
    return [Tab("plant", [[*COSTS, *map(str, WEEKS)], *rows])]


def order_book(lines: int) -> list[Tab]:
    items = costs(lines // 50)
    days = [f"{WEEKS[0] + timedelta(day):%d/%m/%Y}" for day in range(364)]
    rows: list[list[Value]] = [
        [number, random.choice(items)[0], random.choice(days), random.randint(1, 5000)]
        for number in range(lines)
    ]
    header: list[Value] = ["order", "item", "date", "quantity"]
    return [Tab("items", [COSTS, *items]), Tab("demand", [header, *rows])]


def seconds_to_read(tabs: list[Tab], suffix: str, repeats: int) -> float:
    """The least processor time of the repeats."""
    options, times = TableOptions(bucket="week", defaults={"capacity": 1e6}), []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder)
        if suffix == "xlsx":
            write_workbook(path := path / "plant.xlsx", "instance", tabs)
        else:
            for tab in tabs:
                write_csv(Path(folder, f"{tab.name}.csv"), tab.rows)
            path = path if len(tabs) > 1 else path / "plant.csv"
        for _ in range(repeats):
            started = time.process_time()
            instance = read(path, tables=options)
            times.append(time.process_time() - started)
    assert instance.shape == (len(tabs[0].rows) - 1, len(WEEKS))
    return min(times)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--largest", type=int, default=1, help="multiplies all sizes")
    parser.add_argument("--formats", nargs="+", default=["csv", "xlsx"])
    given = parser.parse_args()
    logging.getLogger("lotsmith").setLevel(logging.ERROR)
    random.seed(0)
    print(f"{'input':32}format  a tenth   whole  ratio")
    for suffix in given.formats:
        seconds_to_read(one_table(2), suffix, 1)  # imports
        for make, size, unit in (
            (one_table, 2000, "items × 52 weeks"),
            (order_book, 100_000, "order lines"),
        ):
            size *= given.largest
            small, large = (
                seconds_to_read(make(n), suffix, given.repeats) for n in (size // 10, size)
            )
            label = f"{size:,} {unit}"
            print(
                f"{label:32}{suffix:6}{small:7.2f} s{large:6.2f} s{large / small:7.1f}", flush=True
            )


if __name__ == "__main__":
    main()
