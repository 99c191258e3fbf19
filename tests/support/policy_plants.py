"""Seeded plants that use any of the fields that the priced policies honour, in odd sizes too."""

import numpy as np

from lotsmith.datasets import Instance, Item
from lotsmith.heuristics import PolicyRule
from lotsmith.heuristics.policies.rules.features import FEATURES

#: It reads every feature, and uses every operator.
EVERYTHING = PolicyRule(
    correction=" + ".join(f"0.3 * {name}" for name in FEATURES)
    + " - min(excess_next, 1) / max(noise, abs(spare_next))"
    + " + if_positive(excess_soon, sqrt(excess_ahead), 0) - lumps_next * noise"
)


def odd_plant(seed, *, overtime=True):
    random = np.random.default_rng(seed)

    def pick(*choices):
        return choices[random.integers(len(choices))]

    periods, items = pick(1, 2, 6), []
    for _ in range(pick(1, 2, 3, 9)):
        size = pick(0.01, 3, 100, 100, 1e6)
        demand = size * random.random(periods) * (random.random(periods) < pick(0, 0.6, 1, 1))
        item = Item(
            demand=demand,
            demand_sd=demand * pick(0, 0.3, 2),
            setup_cost=size * pick(0, 2, 50),
            holding_cost=pick(0, 1, 1),
            backlog_cost=pick(0.1, 9, 9, 1e9),
            unit_cost=random.random(periods) * pick(0, 3),
            unit_time=pick(0, 1, 1, 2.5) / size,
            setup_time=pick(0, 0, 0.3, 50),
            initial_inventory=size * pick(0, 1, 1e4),
            max_lot=pick(None, None, 0, 0.7 * size),
            **pick({}, {}, {"yield_": 0.8}, {"interruption_chance": min(0.5, 0.3 / size)}),
        )
        items.append(item)
    capacity = pick(0.2, 0.7, 1.5, 1e20) * len(items) * (random.random(periods) < 0.9)
    extra = pick({}, {}, {"overtime_cost": 20}, {"overtime_cost": 0, "overtime_limit": 0.4})
    return Instance(capacity=capacity, items=items, **(extra if overtime else {}))


def odd_stocks(plant, seed, count):
    random, size = np.random.default_rng(seed), plant.arrays.demand.max(axis=1) + 1e-3
    depth = random.choice([0, 1, 1, 1, 30, 1e20], (count, len(size)))
    return size * depth * random.normal(size=depth.shape)
