"""What a reader of tables may be told."""

import codecs
from collections.abc import Mapping
from typing import Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from ...errors import InputError, suggest
from ...record import Record
from ..language.vocabulary import CHOICES, COLUMN_FIELDS, DEFAULT_FIELDS, LARGEST_PLAIN_CV, SWITCHES
from .switches import yes_or_no


class TableOptions(Record):
    """Whatever a spreadsheet leaves open. Each field mirrors a flag of the command line.

    Each field is a keyword argument.

    Raises:
        InputError: A keyword, a field's name or an encoding is unknown, or a value is out of range.
    """

    #: Sum dated rows into such periods. A week starts on Monday.
    bucket: Literal["day", "week", "month"] | None = None
    #: For a header, the field that its column holds, or "ignore".
    columns: Mapping[str, str] = Field(default_factory=dict)
    #: For a field, its value wherever the file gives none.
    defaults: Mapping[str, bool | float | str] = Field(default_factory=dict)
    #: The decimal mark of numbers such as 1.250.
    decimal: Literal["point", "comma"] | None = None
    #: The order of day, month and year in dates such as 01/02/2027.
    date_order: Literal["dmy", "mdy", "ymd"] | None = None
    #: The code page of text that is not Unicode.
    encoding: str | None = None
    #: The only sheets of a workbook to read.
    sheets: tuple[str, ...] = ()
    #: The sheets, and the files of a folder, to leave out.
    skip: tuple[str, ...] = ()
    #: For a header, the value or the values of the rows to read, such as a scenario or a site.
    where: Mapping[str, tuple[str, ...]] = Field(default_factory=dict)

    @field_validator("where", mode="before")
    @classmethod
    def _list_values(cls, where: Any) -> Any:
        if not isinstance(where, Mapping):
            return where
        lists = {k: v if isinstance(v, list | tuple) else [v] for k, v in where.items()}
        if not all(lists.values()):
            raise ValueError("should give each column at least one value")
        return {k: [str(v) if type(v) is int else v for v in each] for k, each in lists.items()}

    @field_validator("defaults")
    @classmethod
    def _read_switches(cls, defaults: Mapping[str, Any]) -> Mapping[str, Any]:
        answers = {field: yes_or_no(defaults[field]) for field in SWITCHES if field in defaults}
        return {**defaults, **{f: answer for f, answer in answers.items() if answer is not None}}

    @model_validator(mode="after")
    def _check_names(self) -> Self:
        for option, fields, known in (
            ("column", self.columns.values(), COLUMN_FIELDS),
            ("default", self.defaults, DEFAULT_FIELDS),
        ):
            for field in fields:
                if field not in known:
                    raise _wrong(option, f"unknown field {field!r}; {suggest(field, known)}")
        for field, value in self.defaults.items():
            if field in SWITCHES:
                if not isinstance(value, bool):
                    raise _wrong(field, f"should be yes or no, got {value!r}")
            elif field not in CHOICES and (isinstance(value, str | bool) or not 0 <= value <= 1e30):
                raise _wrong(field, f"should be a number, not negative, got {value!r}")
            elif field == "demand_cv" and (share := float(value)) > LARGEST_PLAIN_CV:
                raise _wrong(field, f"is a share; for {share:g}% write {share / 100:g}")
        if self.encoding:
            try:
                "".encode(codecs.lookup(self.encoding).name)
            except (LookupError, ValueError):
                raise _wrong(
                    "encoding", f"{self.encoding!r} is unknown; give one such as cp1250"
                ) from None
        return self


def _wrong(field: str, cause: str) -> InputError:
    return InputError(f"{field}: {cause}", field=field, cause=cause)
