"""The time to read large tables, and how it grows with ten times the input."""

import logging
import random
import tempfile
import time
from datetime import date, timedelta
from pathlib import Path

from common import print_table

from lotsmith.datasets import TableOptions, read
from lotsmith.datasets.tables.formats.writing import Tab, Value, write_csv, write_workbook

WEEKS = [date(2027, 1, 4) + timedelta(weeks=week) for week in range(52)]
REPEATS = 2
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


def seconds_to_read(tabs: list[Tab], suffix: str) -> float:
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
        for _ in range(REPEATS):
            started = time.process_time()
            instance = read(path, tables=options)
            times.append(time.process_time() - started)
    assert instance.shape == (len(tabs[0].rows) - 1, len(WEEKS))
    return min(times)


def main() -> None:
    logging.getLogger("lotsmith").setLevel(logging.ERROR)
    random.seed(0)
    rows = []
    for make, size, unit in ((one_table, 2000, "items × 52 weeks"), (order_book, 100_000, "lines")):
        for suffix in ("csv", "xlsx"):
            seconds_to_read(one_table(2), suffix)  # imports
            small, large = (seconds_to_read(make(n), suffix) for n in (size // 10, size))
            rows.append([f"{size:,} {unit}", suffix, f"{small:.2f}", f"{large:.2f}"])
    print_table(["input", "format", "a tenth of it, s", "all of it, s"], rows)


if __name__ == "__main__":
    main()
