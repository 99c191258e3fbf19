"""Designs with carry-over, backlog, overtime, uncertain setup times and ceilings on lots."""

import math
from collections.abc import Callable
from itertools import accumulate
from statistics import NormalDist

from ..model.instance import Instance, Item
from .drawing import Design, Draw, Size
from .plain import trigeiro, wider
from .stochastic import uncertain

Trait = Callable[[Draw, Instance], Instance]


def carry_over(draw: Draw, plant: Instance) -> Instance:
    return plant.replace(carry_over=True)


def backlog(draw: Draw, plant: Instance) -> Instance:
    """Being late costs 1.5 to 8 times as much as being early. Some items may never be late."""
    factor, share = draw.one_of(1.5, 3, 8), draw.one_of(0.7, 1, 1)
    costs = [round(row[0] * factor * draw.spread(1.3), 2) for row in _holding_costs(plant)]
    pairs = zip(plant.items, costs, strict=True)
    return plant.replace(
        items=[item.replace(backlog_cost=cost * (draw.unit() < share)) for item, cost in pairs]
    )


def overtime(draw: Draw, plant: Instance) -> Instance:
    """Up to a quarter of the capacity becomes overtime, and there is some more of that."""
    share, capacity = draw.between(0.75, 0.95), plant.arrays.capacity.tolist()
    limit = [math.ceil((1.1 - share) * each) for each in capacity]
    return plant.replace(
        capacity=[math.ceil(share * each) for each in capacity],
        overtime_cost=round(_holding_per_load(plant) * draw.one_of(1.5, 3, 8), 2),
        overtime_limit=limit if draw.unit() < 0.5 else None,
    )


def uncertain_setups(draw: Draw, plant: Instance) -> Instance:
    """At even odds all setup times have one scale, as in Taş et al., or else one variation."""
    variation, has_one_scale = draw.one_of(0.25, 0.5, 1.0), draw.unit() < 0.5
    mean = math.fsum(item.setup_time for item in plant.items) / len(plant.items)
    items = [
        item.replace(setup_time_cv=variation * math.sqrt(mean / item.setup_time))
        if has_one_scale and item.setup_time
        else item.replace(setup_time_cv=variation)
        for item in plant.items
    ]
    cost = plant.overtime_cost or round(_holding_per_load(plant) * draw.one_of(5, 15, 40), 2)
    return plant.replace(items=items, overtime_cost=cost)


def max_lot(draw: Draw, plant: Instance) -> Instance:
    """Ceilings of 1.5 to 4 mean demands, with capacity for the setups that they force."""
    cover, items = draw.between(1.8, 3.3), []
    for item, demand in zip(plant.items, plant.arrays.demand.tolist(), strict=True):
        pace = max(total / periods for periods, total in enumerate(accumulate(demand), 1))
        ceiling = max(cover * draw.spread(1.2) * math.fsum(demand) / len(demand), 1.1 * pace)
        items.append(item.replace(max_lot=math.ceil(ceiling)))
    more = math.ceil(0.2 * math.fsum(item.setup_time for item in items))
    return plant.replace(items=items, capacity=plant.arrays.capacity + more)


def _holding_costs(plant: Instance) -> list[list[float]]:
    return plant.arrays.holding_cost.tolist()  # type: ignore[no-any-return]


def _holding_per_load(plant: Instance) -> float:
    pairs = zip(plant.items, _holding_costs(plant), strict=True)
    return math.fsum(row[0] / item.unit_time for item, row in pairs) / len(plant.items)


def with_traits(*traits: Trait) -> Design:
    """A Trigeiro-like or mixed plant with the traits, or with a random few if none is named."""

    def design(draw: Draw, size: Size) -> Instance:
        plant, chosen = (trigeiro if draw.unit() < 0.6 else wider())(draw, size), list(traits)
        while not chosen:
            known = (max_lot, carry_over, backlog, overtime, uncertain_setups)
            chosen = [trait for trait in known if draw.unit() < 0.35]
        for trait in chosen:
            plant = trait(draw, plant)
        return plant

    return design


def delta_overtime(draw: Draw, size: Size) -> Instance:
    """Lagershausen and Helber's model: random demand, the δ service level and overtime."""
    return overtime(draw, uncertain(draw, size).replace(service="delta"))


def sharma(draw: Draw, size: Size) -> Instance:
    """Sharma et al.'s single item with backlog. Capacity is raised until it covers all demand."""
    periods = range(size.periods or 50)

    def normal(mean: float, variance: float) -> list[float]:
        costs = NormalDist(mean, math.sqrt(variance))
        return [round(costs.inv_cdf(draw.between(1e-9, 1 - 1e-9)), 2) for _ in periods]

    demand, capacity = ([round(draw.between(10_000, 15_000)) for _ in periods] for _ in range(2))
    item = Item(
        demand=demand,
        setup_cost=normal(100_000, 10_000),
        backlog_cost=normal(5000, 500),
        holding_cost=normal(600, 60),
        unit_cost=normal(1500, 100),
    )
    scale = sum(demand) / sum(capacity)
    scale = scale / size.load if size.load else max(scale, 1.0)
    return Instance(items=[item], capacity=[math.ceil(each * scale) for each in capacity])
