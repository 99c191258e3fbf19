"""What a fixed plan costs against a policy, under binomial and under interrupted yield.

Demand is certain, so that yield alone makes the difference. Both kinds lose the same share of an
item's economic lot, and capacity grows to make up for the loss.
"""

import math

import numpy as np
from common import print_table, with_margin
from scipy.optimize import brentq

from lotsmith.datasets import Instance, Item
from lotsmith.fitness import compare_policies
from lotsmith.heuristics import policy

PLANTS, PERIODS, PATHS, LOAD = 4, 12, 1000, 0.8


def interruption_chance(lot: float, good_share: float) -> float:
    def share(chance: float) -> float:
        return (1 - chance) * (1 - (1 - chance) ** lot) / (chance * lot)

    return brentq(lambda chance: share(chance) - good_share, 1e-9, 0.5)


def plant(seed: int, items: int, kind: str, good_share: float) -> Instance:
    random, made = np.random.default_rng(seed), []
    for mean, cover in random.uniform((60, 1.5), (140, 3), (items, 2)):
        losses = {"yield": good_share}
        if kind == "interrupted":
            losses = {"interruption_chance": interruption_chance(mean * cover, good_share)}
        item = Item(
            demand=(mean * random.uniform(0.7, 1.3, PERIODS)).round(),
            setup_cost=round(mean * cover * cover / 2),
            holding_cost=1,
            backlog_cost=9,
            initial_inventory=round(mean * random.uniform(0.5, cover)),
            **losses,
        )
        made.append(item)
    demand = sum(sum(item.demand) for item in made) / PERIODS
    return Instance(items=made, capacity=math.ceil(demand / good_share / LOAD))


def extra_cost(instance: Instance, rival: str) -> float:
    policies = {method: policy(instance, method) for method in ("static", rival)}
    fixed, reacting = compare_policies(instance, policies, paths=PATHS).simulations.values()
    return 100 * (fixed.cost.mean / reacting.cost.mean - 1)


def main() -> None:
    sizes = {2: "exact", 5: "priced"}
    rows = [
        [kind, f"{1 - good_share:.0%}"]
        + [
            with_margin(
                [extra_cost(plant(seed, items, kind, good_share), rival) for seed in range(PLANTS)],
                1,
            )
            for items, rival in sizes.items()
        ]
        for kind in ("binomial", "interrupted")
        for good_share in (0.9, 0.7)
    ]
    header = [f"{items} items, % above `{rival}`" for items, rival in sizes.items()]
    print_table(["yield", "share lost", *header], rows)


if __name__ == "__main__":
    main()
