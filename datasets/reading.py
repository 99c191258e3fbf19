"""The account of how an input was read, which a saved plan keeps."""

from collections.abc import Mapping

from pydantic import Field

from .record import Record


class Reading(Record):
    """Where an instance came from, so that a plan can be traced back to its tables."""

    #: For each field, the file, sheet and header that gave it.
    sources: Mapping[str, str] = Field(default_factory=dict)
    #: Each change of a unit or a quantity.
    conversions: tuple[str, ...] = ()
    #: Each choice that the input did not force.
    assumptions: tuple[str, ...] = ()
    #: The columns, rows, sheets and files that hold something and were not used.
    left_out: tuple[str, ...] = ()

    def facts(self) -> list[tuple[str, str]]:
        """Every entry as a kind and a text, in the order in which a report lists them."""
        return [
            *(("source", f"{field}: {source}") for field, source in self.sources.items()),
            *(("converted", text) for text in self.conversions),
            *(("assumed", text) for text in self.assumptions),
            *(("left out", text) for text in self.left_out),
        ]
