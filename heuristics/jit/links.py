"""Calling a kernel that was compiled later than its caller, as a user's own is."""

from collections.abc import Callable
from typing import Any

#: What plain Python finds at each address.
LINKED: dict[int, Callable[..., None]] = {}


def call_linked(place: int, arguments: tuple[Any, ...]) -> None:
    LINKED[place](*arguments)
