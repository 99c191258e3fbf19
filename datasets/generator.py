"""Seeded instance designs.

Only `Random.random` is drawn from: it is the one stream that Python promises never to change,
so a seed gives the same instance everywhere.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate
from random import Random
from typing import TypeVar

from .errors import InputError, suggest
from .instance import SERVICES, Instance, Item

Choice = TypeVar("Choice")


class Draw:
    """The few distributions that the designs need."""

    def __init__(self, seed: str) -> None:
        self.unit = Random(seed).random

    def between(self, low: float, high: float) -> float:
        return low + (high - low) * self.unit()

    def one_of(self, *choices: Choice) -> Choice:
        return choices[int(self.unit() * len(choices))]

    def spread(self, factor: float) -> float:
        """A multiplier between 1 / factor and factor, as likely below 1 as above."""
        size = self.between(1, factor)
        return size if self.unit() < 0.5 else 1 / size


@dataclass(frozen=True)
class Size:
    """What the caller fixed; a design draws the rest."""

    items: int | None
    periods: int | None
    load: float | None


Design = Callable[[Draw, Size], Instance]


def _trigeiro(draw: Draw, size: Size) -> Instance:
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


def _wider(*traits: str) -> Design:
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


def _tempelmeier_kirste(draw: Draw, size: Size) -> Instance:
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


def _uncertain(draw: Draw, size: Size) -> Instance:
    """The mixed design with random demand and yield, under any measure and level of service."""
    plant = _wider()(draw, replace(size, load=size.load or draw.between(0.55, 0.8)))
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


DESIGNS: dict[str, Design] = {
    "trigeiro": _trigeiro,
    "seasonal": _wider("seasonal"),
    "lumpy": _wider("lumpy"),
    "unequal": _wider("unequal"),
    "uneven": _wider("uneven"),
    "mixed": _wider(),
    "tempelmeier-kirste": _tempelmeier_kirste,
    "uncertain": _uncertain,
}


def generate(
    design: str,
    *,
    count: int = 1,
    seed: int = 0,
    items: int | None = None,
    periods: int | None = None,
    load: float | None = None,
    setup_times: bool = True,
) -> list[Instance]:
    """Draw instances of a design. `load` is the share of capacity that economic lots would use."""
    if design not in DESIGNS:
        raise InputError(f"unknown design {design!r}; {suggest(design, DESIGNS)}")
    for option, value in (("count", count), ("items", items), ("periods", periods)):
        if value is not None and value < 1:
            raise InputError(f"{option}: should be at least 1, got {value}")
    if load is not None and not 0.01 <= load <= 1:
        raise InputError(f"load: should be a share from 0.01 to 1, such as 0.85, got {load}")
    instances = []
    for number in range(1, count + 1):
        name = f"{design}-{seed}-{number:04}"
        instance = DESIGNS[design](Draw(name), Size(items, periods, load)).replace(name=name)
        instances.append(instance if setup_times else instance.without_setup_times())
    return instances
