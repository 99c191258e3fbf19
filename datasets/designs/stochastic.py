"""Designs with random demand and yield."""

import math
from dataclasses import replace

from ..model.fields import SERVICES
from ..model.instance import Instance, Item
from .drawing import Draw, Size
from .plain import wider


def tempelmeier_kirste(draw: Draw, size: Size) -> Instance:
    """Their random demand and yield. The load counts one setup of every item in each period."""
    count, periods = size.items or draw.one_of(10, 40), size.periods or draw.one_of(10, 20)
    load, items, needed = size.load or draw.one_of(0.4, 0.6, 0.8), [], 0.0
    for _ in range(count):
        demand = [draw.one_of(20, 40, 60, 80, 100) for _ in range(periods)]
        cover, mean = draw.one_of(2, 3, 4), sum(demand) / periods
        item = Item(
            demand=demand,
            demand_sd=[each * draw.one_of(1, 3) / 10 for each in demand],
            yield_=draw.one_of(0.7, 0.8, 0.9),
            service_level=0.9,
            setup_cost=1000,
            holding_cost=2000 / (cover * cover * mean),
            setup_time=draw.one_of(5, 10, 20),
        )
        items.append(item)
        needed += mean / item.yield_ + item.setup_time
    return Instance(items=items, capacity=math.ceil(needed / load))


def uncertain(draw: Draw, size: Size) -> Instance:
    """The mixed design with random demand and yield, under any measure and level of service."""
    plant = wider()(draw, replace(size, load=size.load or draw.between(0.55, 0.8)))
    variation, level = draw.between(0.1, 0.3), draw.one_of(0.85, 0.9, 0.95, 0.98)
    items = []
    for item, demand in zip(plant.items, plant.arrays.demand.tolist(), strict=True):
        good, spread = draw.one_of(0.8, 0.9, 0.95, 1.0), variation * draw.spread(1.3)
        # A plant that works to a service level holds a safety stock already.
        safety = round(2 * spread * math.fsum(demand) / len(demand))
        changes = {
            "demand_sd": [round(spread * mean, 1) for mean in demand],
            "yield_": good,
            "unit_time": round(item.unit_time * good, 3),
            "initial_inventory": item.initial_inventory + safety,
            "service_level": draw.one_of(level, level, 0.95),
        }
        items.append(item.replace(**changes))
    return plant.replace(items=items, service=draw.one_of(SERVICES[0], *SERVICES))
