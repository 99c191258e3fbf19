"""How a feature is declared."""

from collections.abc import Callable
from dataclasses import dataclass

from ...construction.state import Offer, State
from ...jit.basics import Function, kernel
from ...plant.plant import Plant
from ...relaxation.duals import Duals


@dataclass(frozen=True)
class Feature:
    """A number, free of units, that describes an offer. Its docstring is its meaning."""

    function: Callable[[Plant, Duals, State, Offer], float]
    group: str
    reads_duals: bool


FEATURES: dict[str, Feature] = {}


def feature(group: str, *, reads_duals: bool = False) -> Callable[[Function], Function]:
    """Declare a feature. The parser, interpreter, evolution, export and docs all find it here."""

    def declare(function: Function) -> Function:
        if function.__name__ in FEATURES:
            raise ValueError(f"there is a feature named {function.__name__} already")
        is_priced = reads_duals or group == "look-ahead"
        FEATURES[function.__name__] = Feature(function, group, is_priced)
        return kernel(function)

    return declare
