"""Designs in which setups cost time but next to no money, so that capacity alone sets the lots."""

import numpy as np

from ..model.instance import Instance
from .drawing import Design, Draw, Size

#: Plants are drawn until lot-for-lot overloads by this many periods' capacity, but not for ever.
LEAST_OVERLOAD, MOST_DRAWS = 0.75, 30


def lot_for_lot_overload(instance: Instance) -> float:
    """All load beyond capacity if each demand is made when it is due, in periods of capacity."""
    arrays = instance.arrays
    to_make = np.maximum(np.cumsum(arrays.demand, axis=1) - arrays.initial_inventory[:, None], 0)
    lots = np.diff(to_make, prepend=0.0)
    load = (arrays.unit_time[:, None] * lots + arrays.setup_time[:, None] * (lots > 0)).sum(axis=0)
    return float(np.maximum(load - arrays.capacity, 0).sum() / arrays.capacity.mean())


def time_only(base: Design, *shares: float) -> Design:
    """A plant of `base` that keeps its capacity, but only one of `shares` of its setup costs."""

    def design(draw: Draw, size: Size) -> Instance:
        for _ in range(MOST_DRAWS):
            plant = base(draw, size)
            if round(lot_for_lot_overload(plant), 9) > LEAST_OVERLOAD:
                break
        share = draw.one_of(*shares)
        costs = (plant.arrays.setup_cost[:, 0] * share).tolist()
        items = zip(plant.items, costs, strict=True)
        return plant.replace(items=[item.replace(setup_cost=round(c, 2)) for item, c in items])

    return design
