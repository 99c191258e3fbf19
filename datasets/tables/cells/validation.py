"""Making a record so that an error says which field is at fault."""

from typing import Any, TypeVar

from pydantic import ValidationError

from ...errors import InputError
from ...record import Record, _describe, _place

R = TypeVar("R", bound=Record)


def validated(kind: type[R], /, **fields: Any) -> R:
    """The record. Its `InputError` has `field` and `cause`, so that a caller can name the cell."""
    try:
        return kind.model_validate(fields)
    except ValidationError as error:
        problem, message = error.errors()[0], _describe(error, fields)
        if isinstance(own := problem.get("ctx", {}).get("error"), InputError):
            raise own from None
        place = problem["loc"]
        cause = message.removeprefix(f"{_place(place, fields)}: ")
        raise InputError(message, field=str(place[0]) if place else None, cause=cause) from None
