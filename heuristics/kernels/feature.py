"""How a feature is declared."""

from collections.abc import Callable
from dataclasses import dataclass

from .basics import Function, kernel
from .plant import Plant
from .prices import Outlook
from .state import Offer, State


@dataclass(frozen=True)
class Feature:
    """A number, free of units, that describes an offer. Its docstring is its meaning."""

    function: Callable[[Plant, Outlook, State, Offer], float]
    group: str

    @property
    def reads_outlook(self) -> bool:
        return self.group == "look-ahead"


FEATURES: dict[str, Feature] = {}


def feature(group: str) -> Callable[[Function], Function]:
    """Declare a feature. The parser, interpreter, evolution, export and docs all find it here."""

    def declare(function: Function) -> Function:
        FEATURES[function.__name__] = Feature(function, group)
        return kernel(function)

    return declare
