"""What a reader tells the user besides its result."""

import logging
from collections.abc import Iterable

log = logging.getLogger("lotsmith")


def some(names: Iterable[str], most: int = 8) -> str:
    listed = list(dict.fromkeys(names))
    more = f" and {len(listed) - most:,} more" if len(listed) > most else ""
    return ", ".join(listed[:most]) + more


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


class Notes:
    def __init__(self) -> None:
        #: Columns, rows, sheets and files that hold something, none of which was read.
        self.unused: list[str] = []
        #: Every choice that the file did not force.
        self.remarks: list[str] = []

    def tell(self, summary: str) -> None:
        log.info("%s", summary)
        self.warn(" ")

    def warn(self, lead: str) -> None:
        unused = [f"left unused: {some(self.unused, 30)}"] if self.unused else []
        if parts := [*unused, *dict.fromkeys(self.remarks)]:
            log.warning("%s %s", lead, "; ".join(parts))
