"""The errors that lotsmith raises on purpose, and the wording they share."""

from collections.abc import Iterable
from difflib import get_close_matches


class LotsmithError(Exception):
    """Base of every error whose message is meant for the user."""


class InputError(LotsmithError, ValueError):
    """A file, value or option is wrong. The message names the place and the cause.

    Code that reacts to one kind of error reads the attributes, never the message.

    Args:
        message: What the user is told.
        field: The name of the field or option at fault, if there is just one.
        cause: What is wrong, without the place, for a caller that can name a better place.
    """

    def __init__(
        self, message: str = "", *more: object, field: str | None = None, cause: str | None = None
    ) -> None:
        super().__init__(message, *more)
        self.field = field
        self.cause = message if cause is None else cause


class WriteError(InputError):
    """A file could not be written, for example because the disk is full."""


class NoPlantError(InputError):
    """A table holds something else than a plant."""


class NoPlanError(LotsmithError):
    """A method found no feasible plan. One may still exist."""


class InfeasibleError(NoPlanError):
    """The instance is proven to have no feasible plan."""


def suggest(word: str, known: Iterable[str]) -> str:
    """The remedy for an unknown name: the nearest known one, or the choices if they are few."""
    choices = list(known)
    if nearest := get_close_matches(word.lower(), choices, n=1):
        return f"did you mean {nearest[0]!r}?"
    return f"choose from {', '.join(choices)}" if len(choices) <= 24 else "check its spelling"
