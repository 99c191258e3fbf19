"""What a policy rule can see. Every feature is free of units and of the number of items.

A *sum* describes a decision: each item adds a share that depends on its stock with the lot.
A *setting* describes the plant and the period. A *softened* feature is the part of a sum that is
likely to be above zero once demand has been drawn.
"""

import inspect
import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from ....datasets.model.arrays import Floats

if TYPE_CHECKING:
    from ..programs.prospects import Prospects

Source = Callable[["Prospects"], Floats]
Formula = tuple[str | float, ...]
#: For a sum, periods × items × levels. For a setting, one value or one for each period.
SUMS: dict[str, Source] = {}
SETTINGS: dict[str, Source] = {}


@dataclass(frozen=True)
class Feature:
    meaning: str
    #: In prefix order, over sums and settings.
    formula: Formula


FEATURES: dict[str, Feature] = {}


def _declared_in(sources: dict[str, Source]) -> Callable[[Source], Source]:
    def declare(source: Source) -> Source:
        sources[name := source.__name__] = source
        FEATURES[name] = Feature(" ".join(str(inspect.getdoc(source)).split()), (name,))
        return source

    return declare


summed, setting = _declared_in(SUMS), _declared_in(SETTINGS)


def softened(name: str, source: Source, blur: Formula = (0.25,)) -> None:
    meaning = f"The part of `{source.__name__}` that is likely to be above zero."
    FEATURES[name] = Feature(meaning, ("soften", source.__name__, *blur))


@summed
def excess_next(prospects: "Prospects") -> Floats:
    """The load beyond capacity that the items will want in the next period."""
    return prospects.shares(prospects.scenario(0.7, 0.0))


@summed
def excess_second(prospects: "Prospects") -> Floats:
    """The load beyond capacity that the items will want in two periods."""
    return prospects.shares(prospects.scenario(0.7, 0.0, delay=1))


@summed
def excess_third(prospects: "Prospects") -> Floats:
    """The load beyond capacity that the items will want in three periods."""
    return prospects.shares(prospects.scenario(0.7, 0.0, delay=2))


@summed
def excess_soon(prospects: "Prospects") -> Floats:
    """The load beyond capacity in the next two or three periods that even a high price would not
    put off."""
    return prospects.shares(prospects.scenario(2.0, 0.6))


@summed
def excess_ahead(prospects: "Prospects") -> Floats:
    """The load beyond capacity in about the next ten periods that even a high price would not
    put off."""
    return prospects.shares(prospects.scenario(2.0, 0.9))


@summed
def spare_next(prospects: "Prospects") -> Floats:
    """The capacity of the next period that the items would leave unused even at a low price."""
    return prospects.shares(prospects.scenario(-0.7, 0.0))


@summed
def spare_soon(prospects: "Prospects") -> Floats:
    """The capacity of about the next three periods that they would leave unused at a low price."""
    return prospects.shares(prospects.scenario(-0.5, 0.7))


@summed
def steady_cost(prospects: "Prospects") -> Floats:
    """What the stock would cost more if prices never moved by chance, against the usual stock."""
    change = prospects.grid.values(prospects.prices[None]).after - prospects.values.after
    return prospects.against_usual(change / prospects.model.cost_unit)


@summed
def lumps_next(prospects: "Prospects") -> Floats:
    """How much of the next period's load comes in a few large and certain lots."""
    return prospects.against_usual(np.square(prospects.burden(prospects.scenario(0.7, 0.0))))


@summed
def lumps_second(prospects: "Prospects") -> Floats:
    """How much of the load in two periods comes in a few large and certain lots."""
    return prospects.against_usual(
        np.square(prospects.burden(prospects.scenario(0.7, 0.0, delay=1)))
    )


softened("overload_next", excess_next)
softened("overload_second", excess_second)
softened("overload_third", excess_third)
softened("overload_soon", excess_soon)
softened("overload_ahead", excess_ahead, ("+", 0.04, "*", "noise", "noise"))
softened("idle_next", spare_next)
softened("idle_soon", spare_soon)


@setting
def lot_share(prospects: "Prospects") -> Floats:
    """A typical lot's share of a period's load, at most 1."""
    return np.array(1 / prospects.model.lots_per_period)


@setting
def noise(prospects: "Prospects") -> Floats:
    """How far random demand and yield move the load, against how far whole lots do. It is about
    1 where demand deviates by a third of its mean, and at most 2."""
    model = prospects.model
    lumpiness = model.load_unit * math.sqrt(model.lots_per_period)
    return np.array(min(2.0, 5 * math.sqrt(model.load_variance) / lumpiness))


@setting
def tightness(prospects: "Prospects") -> Floats:
    """It rises from 0, where the mean load is 70% of capacity, to 1 at 100% and beyond."""
    model = prospects.model
    capacity = max(float(model.arrays.capacity.mean()), model.mean_load)
    return np.array(max(0.0, (model.mean_load / capacity - 0.7) / 0.3))


@setting
def next_price(prospects: "Prospects") -> Floats:
    """The price of the next period's capacity, on a scale from 0 to 1."""
    price = np.append(prospects.prices[1:], 0.0)
    return np.asarray(price / (price + prospects.model.price_swing))


@setting
def time_left(prospects: "Prospects") -> Floats:
    """It is 1 while eight periods or more will follow, and falls to 0 in the last period."""
    return np.minimum(1.0, np.arange(len(prospects.prices))[::-1] / 8)


@setting
def late_cost(prospects: "Prospects") -> Floats:
    """How dear backlog is against setups and holding, on a scale from 0 to 2."""
    model = prospects.model
    late = float((model.backlog_cost.mean(axis=1) * model.rate).sum()) / model.mean_load
    return np.array(2 * late / (late + 8 * model.price_swing))
