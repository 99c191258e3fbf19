"""A field as plain data, which an exported rule carries too."""

from typing import Any, NamedTuple


class FieldSpec(NamedTuple):
    #: Its name in Python.
    attribute: str
    #: "item" or "instance".
    owner: str
    #: "per period", "number", "chance" (above 0), "level" (also below 1), "switch" or "choice".
    kind: str
    is_required: bool = False
    default: Any = None
    is_limit: bool = False
    most: float = 1e30
    choices: tuple[str, ...] = ()
    #: These are as in `About`, and an export leaves them out.
    unit: str = ""
    meaning: str = ""
    headers: str = ""
