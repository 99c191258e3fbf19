"""The text format of Trigeiro, Thomas and McClain (1989)."""

import math
from pathlib import Path

from .errors import InputError
from .limits import require_size
from .model.instance import Instance

ITEMS_PER_BLOCK = 15
ITEM_FIELDS = ("unit_time", "holding_cost", "setup_time", "setup_cost")


class _Rows:
    """The file's non-empty lines, taken in order as rows of numbers."""

    def __init__(self, text: str, path: Path) -> None:
        self.path = path
        numbered = enumerate(text.split("\n"), 1)
        self.lines = ((number, line.split()) for number, line in numbered if line.strip())
        self.number = 0

    def take(self, count: int, meaning: str) -> list[float]:
        self.number, words = next(self.lines, (self.number, []))
        if not words:
            raise self.error(f"the file is cut off after this line; expected {meaning}")
        if len(words) != count:
            raise self.error(f"expected {count} numbers ({meaning}), found {len(words)}")
        return [self._number(word, meaning) for word in words]

    def expect_no_more_numbers(self) -> None:
        self.number, words = next(self.lines, (self.number, []))
        if words and all(word.replace(".", "").isdigit() for word in words):
            raise self.error("more rows of numbers than the first line announces")

    def _number(self, word: str, meaning: str) -> float:
        try:
            value = float(word)
        except ValueError:
            value = math.nan
        if not 0 <= value < math.inf:
            raise self.error(f"{meaning}: should be a finite number, not negative, got {word!r}")
        return value

    def error(self, cause: str) -> InputError:
        return InputError(f"{self.path}, line {self.number}: {cause}")


def parse_trigeiro(text: str, path: Path) -> Instance:
    rows = _Rows(text, path)
    sizes = rows.take(2, "items and periods of a Trigeiro file; or give a JSON instance")
    if any(size < 1 or not size.is_integer() for size in sizes):
        raise rows.error("the numbers of items and periods should be whole and at least 1")
    item_count, period_count = map(int, sizes)
    try:
        require_size(item_count, period_count)
    except InputError as error:
        raise rows.error(str(error)) from None
    rows.take(1, "the number of resources")
    (capacity,) = rows.take(1, "the capacity")
    items = [
        dict(zip(ITEM_FIELDS, rows.take(4, f"times and costs of item {number + 1}"), strict=True))
        for number in range(item_count)
    ]
    demand: list[tuple[float, ...]] = []
    for first in range(0, item_count, ITEMS_PER_BLOCK):
        last = min(first + ITEMS_PER_BLOCK, item_count)
        block = [
            rows.take(last - first, f"demand of items {first + 1}-{last} in period {period + 1}")
            for period in range(period_count)
        ]
        demand.extend(zip(*block, strict=True))
    rows.expect_no_more_numbers()
    fields = [{**item, "demand": row} for item, row in zip(items, demand, strict=True)]
    return Instance.parse({"name": path.stem, "capacity": capacity, "items": fields}, path)
