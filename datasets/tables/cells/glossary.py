"""The meanings of headers for one read, with what the user's flags say."""

from collections.abc import Collection
from typing import NamedTuple

from ...errors import InputError
from ..language.meanings import Meaning, hinted_field, meaning_of
from ..language.spelling import misspelt_field
from ..language.vocabulary import GUARDED_FIELDS
from ..language.words import squashed, without_brackets
from .notes import Notes, some
from .options import TableOptions
from .sheet import Cell, quoted, text_of


class Glossary:
    """The meanings of headers, the user's own before the built-in ones."""

    def __init__(self, options: TableOptions) -> None:
        self.own = {self._key(header): field for header, field in options.columns.items()}
        self.unmet = {self._key(header): header for header in options.columns}
        self.where = {self._key(header): (header, v) for header, v in options.where.items()}
        #: For each column of `--where`, the values that the tables hold.
        self.present: dict[str, dict[str, str]] = {}
        #: The texts of the table of capacities, among which are the names of its periods.
        self.periods: set[str] = set()
        #: The items that `--where` took out of the table of items.
        self.other_items: set[Cell] = set()

    @staticmethod
    def _key(header: str) -> str:
        return squashed(header) or header

    def meaning(self, header: str) -> Meaning | None:
        for key in map(self._key, (header, without_brackets(header)) if self.own else ()):
            if key in self.own:
                self.unmet.pop(key, None)
                return Meaning(self.own[key], -1)
        return meaning_of(header)

    def field(self, cell: Cell) -> str | None:
        meaning = self.meaning(text_of(cell)) if cell != "" else None
        return meaning.field if meaning else None

    def guarded_field(self, cell: Cell) -> str | None:
        """The field that a name means or nearly means, if it must not be left unused."""
        text = text_of(cell)
        field = self.field(cell) or hinted_field(text) or misspelt_field(text)
        return field if field in GUARDED_FIELDS else None

    def wanted(self, header: str) -> set[str]:
        """The values that `--where` asks of a column, as `found` spells them."""
        _, values = self.where.get(self._key(header), ("", ()))
        return set(map(self._key, values))

    def found(self, header: str, cell: Cell) -> str:
        """Record a value of a column of `--where`, and give it in the spelling that is compared."""
        key = self._key(text_of(cell))
        self.present.setdefault(self._key(header), {})[key] = text_of(cell)
        return key

    def account_for_flags(self, notes: Notes) -> None:
        """Raises InputError for a `--where` that picked nothing, since the plan would be wrong."""
        notes.unused += [f'--column "{h}", as no header is so named' for h in self.unmet.values()]
        for key, (header, values) in self.where.items():
            if key not in self.present:
                raise InputError(f"--where: no table has a column {header!r}", field="where")
            for value in (value for value in values if self._key(value) not in self.present[key]):
                present = some(map(quoted, filter(None, self.present[key].values())))
                raise InputError(
                    f"--where: no row has {value!r} under {header!r}; choose from {present}",
                    field="where",
                )


class Context(NamedTuple):
    """What is known when a sheet is read."""

    #: What the sheet's name says that it holds.
    role: str | None
    #: The items of the tables read so far.
    known: Collection[str]
    #: Whether another sheet is named as the demand.
    has_demand: bool
    glossary: Glossary
    notes: Notes
