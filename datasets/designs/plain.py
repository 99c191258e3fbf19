"""Designs with certain demand."""

import math
from collections.abc import Sequence
from itertools import accumulate

from ..model.instance import Instance, Item
from .drawing import Design, Draw, Size


def trigeiro(draw: Draw, size: Size) -> Instance:
    """The factors of Trigeiro's sets, weighted toward few items and tight capacity."""
    like_x = draw.unit() < 0.65
    count = size.items or draw.one_of(*((10, 10, 10, 20, 30) if like_x else (6, 6, 6, 6, 12, 24)))
    periods = size.periods or (20 if like_x else draw.one_of(15, 15, 15, 30))
    swing = draw.one_of(25, 100) if like_x else draw.one_of(5, 25, 25, 25, 60)
    idle_early = 0.5 if like_x else 0.25
    idle_later = 0.2 if swing == 60 else 0.0
    setup_cost = draw.one_of(50, 200, 200, 800, 800) if like_x else draw.one_of(600, 600, 1200)
    setup_time = draw.one_of(11, 43) if like_x else draw.one_of(30, 30, 30, 90)
    unequal_times = not like_x and draw.unit() < 0.15
    width = 0.5 if like_x else 0.67
    items = [
        Item(
            demand=[
                round(draw.between(100 - swing, 100 + swing) / (1 - idle_later))
                * (draw.unit() >= (idle_early if period < 4 else idle_later))
                for period in range(periods)
            ],
            setup_cost=round(setup_cost * draw.between(1 - width, 1 + width)),
            holding_cost=draw.one_of(0.8, 0.9, 1, 1.1, 1.2)
            if like_x
            else draw.one_of(*range(1, 6)),
            setup_time=round(setup_time * draw.between(1 - width, 1 + width)),
            unit_time=draw.one_of(0.5, 1, 1.5) if unequal_times else 1,
        )
        for _ in range(count)
    ]
    load = size.load or draw.one_of(
        *((0.75, 0.85, 0.95, 0.95) if like_x else (0.7, 0.88, 0.9, 0.97))
    )
    return Instance(items=items, capacity=_capacity(items, load, [1.0] * periods)[0])


def wider(*traits: str) -> Design:
    """A design with the named traits, or with each trait at even odds if none is named."""

    def design(draw: Draw, size: Size) -> Instance:
        known = ("seasonal", "lumpy", "unequal", "uneven")
        chosen = traits or [trait for trait in known if draw.unit() < 0.5]
        count = size.items or draw.one_of(5, 8, 12, 16, 25, 40)
        periods = size.periods or draw.one_of(8, 12, 16, 26)
        season = draw.between(0.15, 0.5) if "seasonal" in chosen else 0.0
        year = draw.one_of(periods, periods / 2)
        profile = [1 - season * math.cos(2 * math.pi * period / year) for period in range(periods)]
        cover, setup_share = draw.between(1.5, 4.5), draw.between(0.05, 0.4)
        items = [_wider_item(draw, chosen, profile, cover, setup_share) for _ in range(count)]
        shifts = [draw.one_of(0.5, 0.8, 1, 1, 1, 1.2) if "uneven" in chosen else 1 for _ in profile]
        capacity = _capacity(items, size.load or draw.between(0.7, 0.95), shifts)
        return Instance(items=items, capacity=capacity)

    return design


def _wider_item(
    draw: Draw, traits: Sequence[str], profile: list[float], cover: float, setup_share: float
) -> Item:
    inequality = 4 if "unequal" in traits else 1.2
    volume, unit_time = 100 * draw.spread(inequality), round(draw.spread(inequality / 2 + 0.5), 2)
    holding_cost = round(draw.spread(inequality), 2)
    idle = draw.between(0.2, 0.65) if "lumpy" in traits else 0.0
    demand = [
        round(volume * level * draw.between(0.5, 1.5) / (1 - idle)) * (draw.unit() >= idle)
        for level in profile
    ]
    item_cover = cover * draw.spread(1.5)
    return Item(
        demand=demand,
        setup_cost=round(holding_cost * volume * item_cover * item_cover / 2),
        holding_cost=holding_cost,
        unit_time=unit_time,
        setup_time=round(setup_share * volume * unit_time * draw.spread(1.5)),
        initial_inventory=round(volume * draw.between(0, 2.5)) * (draw.unit() < 0.6),
    )


def _capacity(items: list[Item], load: float, shifts: list[float]) -> list[float]:
    """Capacity in proportion to `shifts`, of which economic lots use `load` on average.

    It is raised where needed, so that no opening stretch of periods is plainly overloaded.
    """
    arrays = Instance(capacity=shifts, items=items).arrays
    economic, needed = 0.0, [0.0] * len(shifts)
    for row, item in enumerate(items):
        demand = arrays.demand[row].tolist()
        holding = arrays.holding_cost[row, 0] * math.fsum(demand) / len(shifts)
        setups = min(1.0, math.sqrt(holding / (2 * max(arrays.setup_cost[row, 0], 1.0))))
        economic += item.unit_time * math.fsum(demand) + item.setup_time * setups * len(shifts)
        for period, total in enumerate(accumulate(demand)):
            if total > item.initial_inventory:
                needed[period] += item.unit_time * (total - item.initial_inventory)
                needed[period] += item.setup_time * (1 + setups * period)
    least = max(need / offer for need, offer in zip(needed, accumulate(shifts), strict=True))
    level = max(economic / load / math.fsum(shifts), least * 1.01)
    return [float(math.ceil(level * shift)) for shift in shifts]
