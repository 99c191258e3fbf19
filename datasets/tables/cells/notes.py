"""What a reader tells the user besides its result."""

import logging
from collections.abc import Collection, Iterable, Mapping
from typing import NamedTuple

from ...errors import InputError
from ...reading import Reading

log = logging.getLogger("lotsmith")
_MOST_LEFT_OUT = 200


def some(names: Iterable[str], most: int = 8) -> str:
    listed = list(dict.fromkeys(names))
    more = f" and {len(listed) - most:,} more" if len(listed) > most else ""
    return ", ".join(listed[:most]) + more


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


class Doubt(NamedTuple):
    """A reason to stop that only the whole plant can lift."""

    error: InputError
    #: The field that lifts it, by being given somewhere else.
    unless: str | None = None
    #: The field without which it does not arise.
    only_with: str | None = None


class Unknown(NamedTuple):
    """A column of items' numbers under a name of which no word is known."""

    place: str
    name: str
    values: dict[str, float]


class Notes:
    def __init__(self) -> None:
        #: Columns, rows, sheets and files that hold something, none of which was read.
        self.unused: list[str] = []
        #: Every choice that the file did not force.
        self.remarks: list[str] = []
        #: Every change of a unit or a quantity.
        self.conversions: list[str] = []
        self.doubts: list[Doubt] = []
        self.unknown: list[Unknown] = []
        #: The names of the sheets that were passed over as hidden.
        self.hidden: list[str] = []

    def add(self, other: "Notes") -> None:
        self.unused += other.unused
        self.remarks += other.remarks
        self.conversions += other.conversions
        self.doubts += other.doubts
        self.unknown += other.unknown

    def settle_doubts(self, given: Collection[str]) -> None:
        """Raise the first doubt that none of the fields `given` lifts."""
        for doubt in self.doubts:
            if doubt.unless not in given and doubt.only_with in (None, *given):
                raise doubt.error

    def tell(self, summary: str) -> None:
        log.info("%s", summary)
        self.warn(" ")

    def warn(self, lead: str) -> None:
        unused = [f"left unused: {some(self.unused, 30)}"] if self.unused else []
        if parts := [*unused, *dict.fromkeys([*self.conversions, *self.remarks])]:
            log.warning("%s %s", lead, "; ".join(parts))

    def reading(self, sources: Mapping[str, str]) -> Reading:
        left_out = list(dict.fromkeys(self.unused))
        if (more := len(left_out) - _MOST_LEFT_OUT) > 0:
            left_out[_MOST_LEFT_OUT:] = [f"and {more:,} more"]
        return Reading(
            sources=sources,
            conversions=list(dict.fromkeys(self.conversions)),
            assumptions=list(dict.fromkeys(self.remarks)),
            left_out=left_out,
        )
