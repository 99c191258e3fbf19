"""Designs for policies: few items on a busy line, with random demand that may wait at a cost."""

import math

from ..model.instance import Instance, Item
from .drawing import Draw, Size

#: Collisions between items matter most where there are few.
ITEM_COUNTS = (2, 3, 4, 5, 7, 10)


def _season(draw: Draw, mean: float, amplitude: float, periods: int) -> list[float]:
    cycle, phase = draw.between(6, 16), draw.unit()
    waves = (math.sin(2 * math.pi * (period / cycle + phase)) for period in range(periods))
    return [round(mean * (1 + amplitude * wave) * draw.between(0.92, 1.08)) for wave in waves]


def _item(draw: Draw, demand: list[float], variation: float, cover: float, holding: float) -> Item:
    mean = math.fsum(demand) / len(demand)
    return Item(
        demand=demand,
        demand_sd=[round(variation * each, 1) for each in demand],
        holding_cost=holding,
        setup_cost=round(holding * mean * cover * cover / 2),
        backlog_cost=holding * draw.one_of(9, 19),
        initial_inventory=round(mean * draw.between(0.5, cover + 0.5)),
    )


def _load(item: Item, demand: list[float], cover: float) -> float:
    return item.unit_time * math.fsum(demand) / len(demand) / item.yield_ + item.setup_time / cover


def reactive(draw: Draw, size: Size) -> Instance:
    """Like items with seasonal demand, at a load of 85% or 95%."""
    count, periods = size.items or draw.one_of(*ITEM_COUNTS), size.periods or 20
    amplitude, variation = draw.one_of(0.1, 0.6), draw.one_of(0.2, 0.4)
    load, has_setup_times = size.load or draw.one_of(0.85, 0.95), draw.unit() < 0.4
    items, needed = [], 0.0
    for _ in range(count):
        demand = _season(draw, draw.between(60, 140), amplitude, periods)
        cover, setup_time = draw.between(1.5, 4), round(draw.between(10, 40)) * has_setup_times
        items.append(_item(draw, demand, variation, cover, 1).replace(setup_time=setup_time))
        needed += _load(items[-1], demand, cover)
    return Instance(items=items, capacity=round(needed / load))


def reactive_mixed(draw: Draw, size: Size) -> Instance:
    """Unlike items, with any load, and in some plants with lumpy demand or random yield."""
    count = size.items or draw.one_of(*ITEM_COUNTS, 16)
    periods = size.periods or draw.one_of(12, 20, 30)
    amplitude, variation = draw.between(0, 0.6), draw.between(0.1, 0.5)
    load, gaps = size.load or draw.between(0.65, 0.97), draw.one_of(0.0, 0.0, 0.3, 0.5)
    has_yield, setup_share = draw.unit() < 0.3, draw.one_of(0.0, 0.15, 0.4)
    lateness, longest = draw.spread(3), draw.one_of(3, 4, 6)
    items, needed = [], 0.0
    for _ in range(count):
        mean, cover = 100 * draw.spread(3), draw.between(1, longest)
        demand = _season(draw, mean / (1 - gaps), amplitude, periods)
        demand = [each * (draw.unit() >= gaps) for each in demand[:-1]] + demand[-1:]
        holding, unit_time = round(draw.spread(2), 2), round(draw.spread(1.5), 2)
        item = _item(draw, demand, variation * draw.spread(1.4), cover, holding)
        item = item.replace(
            unit_time=unit_time,
            setup_time=round(setup_share * mean * unit_time * draw.between(0.5, 1.5)),
            backlog_cost=round(13 * holding * lateness * draw.spread(1.5), 1),
            yield_=draw.one_of(0.7, 0.8, 0.9, 1.0) if has_yield else 1.0,
        )
        items.append(item)
        needed += _load(item, demand, cover)
    return Instance(items=items, capacity=math.ceil(needed / load))
