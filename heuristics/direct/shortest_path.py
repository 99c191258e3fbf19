"""Every item on its own shortest path."""

import numpy as np

from ...datasets import Instance, NoPlanError
from ..plans.costs import plan_load
from ..request import Request, Solution
from .network import network_of


def shortest_path(instance: Instance, request: Request) -> Solution:
    network = network_of(instance)
    lots = network.cheapest_lots(network.cost)
    overloaded = np.flatnonzero(
        plan_load(network.arrays, lots) > network.arrays.capacity * (1 + 1e-12)
    )
    if overloaded.size:
        raise NoPlanError(
            f"{instance.name}: the shortest paths ignore capacity, and overload period "
            f"{instance.period_names[overloaded[0]]}; use the method search"
        )
    return Solution(lots, optimal=network.is_exact)
