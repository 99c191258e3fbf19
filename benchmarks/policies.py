"""The shipped policy rule: python benchmarks/policies.py quality|unlike|speed

`quality` reads the folder `policies` in LOTSMITH_BENCHMARKS. No plant of it trained or chose the
rule. With `quality FOLDER`, each simulation is kept there, and a later call runs only the missing
ones. The other parts draw their own plants.
"""

import csv
import resource
import sys
import time
from functools import partial
from pathlib import Path

import numpy as np
from common import print_table, public, with_margin

from lotsmith.datasets import generate, read
from lotsmith.fitness import simulate_policy
from lotsmith.fitness.policies.comparison import paired_difference
from lotsmith.heuristics import policy

METHODS = ("static", "reorder-point", "replan", "static-dynamic", "priced", "evolved", "exact")
#: Each pair is a path and its opposite.
PAIRS = 200
#: By the number of items. `replan` plans in each period of each path, which is slow.
REPLAN_PAIRS = {2: 80, 5: 20, 10: 12}
UNLIKE_PLANTS, UNLIKE_PATHS = 3, 80


def published_demands(plant):
    """The 400 paths that the references were taken on."""
    luck = np.random.default_rng(7).standard_normal((PAIRS, *plant.shape))
    deviations = plant.arrays.risk.demand_sd * np.vstack([luck, -luck])
    return np.maximum(plant.arrays.demand + deviations, 0.0)


def path_costs(plant, method: str, kept: Path | None):
    """The mean cost of each path and its opposite, which are one observation in a test."""
    file = kept and kept / f"{plant.name}.{method}.npy"
    if file and file.exists():
        return np.load(file)
    pairs = REPLAN_PAIRS[plant.shape[0]] if method == "replan" else PAIRS
    demands = published_demands(plant)[np.r_[:pairs, PAIRS : PAIRS + pairs]]
    costs = simulate_policy(plant, policy(plant, method), demands=demands).costs
    costs = costs.reshape(2, pairs).mean(axis=0)
    if file:
        kept.mkdir(parents=True, exist_ok=True)
        np.save(file, costs)
    return costs


class Size:
    """The plants with one number of items, their references, and each method's costs."""

    def __init__(self, items: int, kept: Path | None) -> None:
        folder = public("policies")
        with (folder / "references.csv").open(encoding="utf-8") as file:
            rows = [r for r in csv.DictReader(file) if r["instance"].startswith(f"items{items}-")]
        plants = [read(folder / f"{row['instance']}.json") for row in rows]
        self.name = f"{items} items"
        self.given = {
            key: np.array([float(row[key] or "nan") for row in rows])
            for key in ("tuned", "optimum", "bound")
        }
        #: Plants × pairs of paths.
        self.costs = {
            method: np.array([path_costs(plant, method, kept) for plant in plants])
            for method in METHODS
            if method != "exact" or items <= 2
        }

    def beside_evolved(self, method: str):
        """The method's costs, and those of `evolved` on the same paths."""
        return self.costs[method], self.costs["evolved"][:, : self.costs[method].shape[1]]

    def means(self, method: str):
        """For a method on fewer paths, `evolved` shows how much of their cost is luck."""
        own, evolved = self.beside_evolved(method)
        return self.costs["evolved"].mean(axis=1) + (own - evolved).mean(axis=1)

    def above(self, method: str, reference: str):
        return 100 * (self.means(method) / self.given[reference] - 1)

    def cost_cells(self, method: str) -> list[str]:
        if method not in self.costs:
            return ["–", "–"]
        return [f"{self.means(method).mean():.0f}", f"{self.above(method, 'bound').mean():.1f}"]

    def test_cells(self, rival: str) -> list[str]:
        # The plants share their random numbers, so a pair of paths counts once for all of them.
        own, evolved = 100 * np.array(self.beside_evolved(rival)) / self.means(rival)[:, None]
        (saving, margin), p_value = paired_difference(own.mean(axis=0), evolved.mean(axis=0))
        wins = np.count_nonzero((own - evolved).mean(axis=1) > 0)
        return [f"{saving:.1f} ± {margin:.1f}", f"{p_value:.0e}", str(wins)]


def quality(kept: str | None = None) -> None:
    sizes = [Size(items, Path(kept) if kept else None) for items in (2, 5, 10)]

    def row(first: str, cells) -> list[str]:
        return [first, *(cell for size in sizes for cell in cells(size))]

    def mean_cell(values) -> str:
        return "–" if np.isnan(values).any() else f"{np.mean(values):.2f}"

    print_table(
        row("method", lambda size: [f"{size.name}: cost", f"{size.name}: above the bound %"]),
        [row(f"`{method}`", partial(Size.cost_cells, method=method)) for method in METHODS]
        + [row("the bound", lambda size: [f"{size.given['bound'].mean():.0f}", "0"])],
    )
    print_table(
        row("`evolved` against", lambda size: [f"{size.name}: saving %", "p", "plants won"]),
        [row(f"`{rival}`", partial(Size.test_cells, rival=rival)) for rival in METHODS[:-2]],
    )
    references = {
        "`evolved` below the tuned weights": lambda size: -size.above("evolved", "tuned"),
        "`evolved` above the optimum": lambda size: size.above("evolved", "optimum"),
        "`exact` from the optimum, on the worst plant": lambda size: (
            np.abs(size.above("exact", "optimum")).max() if "exact" in size.costs else np.nan
        ),
    }
    print_table(
        row("%", lambda size: [size.name]),
        [[name, *(mean_cell(of(size)) for size in sizes)] for name, of in references.items()],
    )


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
    served = with_items(plant, lambda _: {"backlog_cost": 0, "service_level": 0.95})
    seconds = processor_time(policy, served.replace(service="fill_rate"))[1]
    rows.append(["the same with a fill rate of 95% for each item", f"{seconds:.0f} s"])
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print_table(["work", "processor time"], rows)
    print(f"The process needed at most {megabytes:.0f} MB of memory.")


if __name__ == "__main__":
    {"quality": quality, "unlike": unlike, "speed": speed}[sys.argv[1]](*sys.argv[2:])
