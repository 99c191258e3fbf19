"""Random demand rates and setup times."""

import math
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from ...datasets.designs.drawing import Draw
from ...datasets.model.cyclic import CyclicInstance, Rates


class Realizations(NamedTuple):
    #: With a row of demand rates and of setup times for each realization.
    rates: Rates
    #: How many drew a load of 100% or more.
    overloaded: int
    #: How many, those included, had their demand scaled down to the load cap.
    capped: int


def load_cap(instance: CyclicInstance) -> float:
    """Cost grows without limit as the load nears 100%, so realizations are priced up to here."""
    return max(0.99, (1 + instance.load) / 2)


def _multipliers(cv: float, count: int, draw: Draw) -> list[float]:
    """Lognormal with mean 1: one from each of `count` equally likely ranges, in random order."""
    sigma, normal = math.sqrt(math.log1p(cv * cv)), NormalDist()
    strata = sorted(range(count), key=lambda _: draw.unit())
    scores = [
        normal.inv_cdf((stratum + draw.between(1e-9, 1 - 1e-9)) / count) for stratum in strata
    ]
    return [math.exp(sigma * (score - sigma / 2)) for score in scores]


def draw_realizations(instance: CyclicInstance, count: int, seed: str) -> Realizations:
    """A Latin hypercube sample. All rates and setup times are independent of each other."""
    draw, nominal, items = Draw(seed), instance.rates(), instance.items
    demand = np.column_stack([_multipliers(item.demand_cv, count, draw) for item in items])
    setups = np.column_stack([_multipliers(item.setup_time_cv, count, draw) for item in items])
    demand *= nominal.demand_rate
    load, cap = (demand / nominal.production_rate).sum(axis=1), load_cap(instance)
    demand *= np.minimum(cap / load, 1.0)[:, None]
    rates = nominal._replace(demand_rate=demand, setup_time=setups * nominal.setup_time)
    return Realizations(rates, int((load >= 1).sum()), int((load > cap).sum()))
