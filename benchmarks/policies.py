"""The shipped policy rule: python benchmarks/policies.py quality|unlike|speed

`quality` reads the folder `policies` in LOTSMITH_BENCHMARKS. No plant of it trained or chose the
rule. The other parts draw their own plants.
"""

import csv
import sys
import time

import numpy as np
from common import print_table, public, with_margin

from lotsmith.datasets import generate, read
from lotsmith.fitness import simulate_policy
from lotsmith.fitness.policies.comparison import paired_difference
from lotsmith.heuristics import policy

UNLIKE_PLANTS, UNLIKE_PATHS = 3, 80


def published_demands(plant):
    """The 400 paths that the references were taken on."""
    luck = np.random.default_rng(7).standard_normal((200, *plant.shape))
    deviations = plant.arrays.risk.demand_sd * np.vstack([luck, -luck])
    return np.maximum(plant.arrays.demand + deviations, 0.0)


def quality() -> None:
    folder, methods = public("policies"), ("reorder-point", "priced", "evolved")
    with (folder / "references.csv").open(encoding="utf-8") as file:
        references = list(csv.DictReader(file))
    rows = []
    for items in (2, 5, 10):
        known = [row for row in references if row["instance"].startswith(f"items{items}-")]
        costs = {method: [] for method in methods}
        for row in known:
            plant = read(folder / f"{row['instance']}.json")
            for method in methods:
                found = simulate_policy(
                    plant, policy(plant, method), demands=published_demands(plant)
                )
                costs[method].append(found.costs)
        given = {
            key: np.array([float(row[key] or "nan") for row in known]) for key in list(known[0])[1:]
        }
        means = {method: np.mean(paths, axis=1) for method, paths in costs.items()}
        # A path and its opposite count as one in the test.
        pairs = {
            method: (np.array(paths) / given["bound"][:, None]).reshape(-1, 2, 200).mean(1).ravel()
            for method, paths in costs.items()
        }
        p_value = max(paired_difference(pairs[m], pairs["evolved"]).p_value for m in methods[:-1])
        optimum = np.mean(means["evolved"] / given["optimum"] - 1)
        rows.append(
            [
                items,
                *(f"{100 * np.mean(means[m] / given['bound'] - 1):.1f}" for m in methods),
                f"{100 * np.mean(1 - means['evolved'] / given['tuned']):.2f}",
                "–" if np.isnan(optimum) else f"{100 * optimum:.2f}",
                f"{p_value:.0e}",
            ]
        )
    header = ["items", *(f"`{method}` above the bound %" for method in methods)]
    header += ["`evolved` below tuned weights %", "`evolved` above the optimum %", "largest p"]
    print_table(header, rows)


def with_items(plant, change):
    return plant.replace(items=[item.replace(**change(item)) for item in plant.items])


def unlike() -> None:
    random = np.random.default_rng(1)

    def draw(**size):
        return generate("reactive", count=UNLIKE_PLANTS, seed=21, **{"items": 5, **size})

    def lumpy(item):
        factors = 3.0 * (random.random(len(item.demand)) < 1 / 3)
        return {"demand": factors * item.demand, "demand_sd": factors * item.demand_sd}

    kinds = {
        "50 items": draw(items=50),
        "52 periods": draw(periods=52),
        "demand in one period of three": [with_items(p, lumpy) for p in draw(load=0.75)],
        "yield of 0.8": [with_items(p, lambda _: {"yield_": 0.8}) for p in draw(load=0.72)],
        "interrupted yield": [
            with_items(p, lambda _: {"interruption_chance": 0.001}) for p in draw(load=0.78)
        ],
    }
    rows = []
    for kind, plants in kinds.items():
        savings = []
        for plant in plants:
            priced, evolved = (
                simulate_policy(plant, policy(plant, method), paths=UNLIKE_PATHS).costs
                for method in ("priced", "evolved")
            )
            savings.append(100 * (priced - evolved) / priced.mean())
        rows.append([kind, with_margin(np.ravel(savings)), f"{np.mean(savings, axis=1).min():.2f}"])
    print_table(["plants", "`evolved` below `priced` %", "on the worst plant %"], rows)


def processor_time(function, *arguments):
    started = time.process_time()
    return function(*arguments), time.process_time() - started


def speed() -> None:
    decisions = []
    for plant in generate("reactive", items=10, count=5, seed=22):
        rule, stocks, seconds = (
            policy(plant),
            np.tile(plant.arrays.initial_inventory, (400, 1)),
            0.0,
        )
        rule.decide(0, stocks[0])
        for period, demand in enumerate(np.moveaxis(published_demands(plant), 2, 0)):
            lots, taken = processor_time(rule.decide_many, period, stocks)
            stocks, seconds = stocks + lots - demand, seconds + taken
        decisions.append(1e6 * seconds / (len(stocks) * plant.shape[1]))
    rows = [["a decision for 10 items", f"{np.mean(decisions):.0f} µs"]]
    for items in (50, 200):
        plant = generate("reactive", items=items, periods=52, seed=22, load=0.95)[0]
        seconds = processor_time(policy, plant)[1]
        rows.append([f"preparing {items} items × 52 periods", f"{seconds:.1f} s"])
    print_table(["work", "processor time"], rows)


if __name__ == "__main__":
    {"quality": quality, "unlike": unlike, "speed": speed}[sys.argv[1]]()
