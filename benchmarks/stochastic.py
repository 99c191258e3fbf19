"""The methods for random demand, on unseen instances of Tempelmeier and Kirste's design."""

import sys
from itertools import product
from statistics import NormalDist

import numpy as np
from common import planned, print_table, timed, with_margin

from lotsmith.datasets import Instance, NoPlanError, Plan, generate
from lotsmith.fitness import Comparison, check, references
from lotsmith.fitness.scoring.comparison import Contender, run_contest
from lotsmith.fitness.scoring.scoring import Scorer, Testbed
from lotsmith.heuristics import builtin_rule, solve

SIZES, LOADS = list(product((10, 40), (10, 20))), (0.4, 0.6, 0.8)
PAPERS = ("abc", "column-generation", "column-generation-mip", "fix-and-optimize", "piecewise-mip")
MIP_SECONDS = 10.0


def sample(count: int, sizes=SIZES) -> list[Instance]:
    """So many instances of each size and load."""
    return [
        instance
        for seed, (size, load) in enumerate(product(SIZES, LOADS), 1)
        if size in sizes
        for instance in generate(
            "tempelmeier-kirste", count=count, seed=seed, items=size[0], periods=size[1], load=load
        )
    ]


def contest(instances: list[Instance], contenders: list[Contender]) -> Comparison:
    return run_contest(instances, references(instances, jobs=1), contenders)


def quality() -> None:
    instances = sample(5)
    known = {r.name: r for r in references(instances, jobs=1) if r.cost is not None}
    names = ("dixon-silver", "abc", "column-generation", "priced", "evolved")
    contenders = [Contender(name, name) for name in names]
    contenders += [Contender(f"search, {s} s", "search", time_limit=s) for s in (0.02, 0.2)]
    rows = []
    for summary in contest([i for i in instances if i.name in known], contenders).summaries:
        results = planned(summary.results)
        gaps = np.array([100 * (r.cost / known[r.instance].cost - 1) for r in results])
        seconds = np.mean([result.seconds for result in results])
        mean = with_margin(gaps)
        rows.append([summary.name, len(results), mean, f"{gaps.max():.2f}", f"{1e3 * seconds:.1f}"])
    finished = sum(reference.status == "best-of-minimal-lots" for reference in known.values())
    print(f"{len(known)} of {len(instances)} have a plan; the cycle MIP finished on {finished}.\n")
    print_table(["method", "feasible", "gap to the cycle MIP %", "worst %", "ms"], rows)


def tables() -> None:
    """The paper's three tables, with a search that gets a tenth of column generation's time."""
    costs, times, counts = [], [], []
    for size in SIZES:
        instances = sample(1, [size])
        results = {
            summary.name: summary.results
            for summary in contest(
                instances, [Contender(name, name, time_limit=MIP_SECONDS) for name in PAPERS]
            ).summaries
        }
        tenth = np.mean([r.seconds for r in planned(results["column-generation"])]) / 10
        searched = contest(instances, [Contender("search", "search", time_limit=float(tenth))])
        results["search"] = searched["search"].results
        abc = {result.instance: result.cost for result in planned(results["abc"])}
        found, label = list(map(planned, results.values())), "{} × {}".format(*size)
        changes = [[r.cost / abc[r.instance] - 1 for r in rs if r.instance in abc] for rs in found]
        costs.append([label, *(f"{100 * np.mean(c):.1f}%" if c else "-" for c in changes)])
        times.append(
            [label, *(f"{np.mean([r.seconds for r in rs]):.3f}" if rs else "-" for rs in found)]
        )
        counts.append([f"{label}, of {len(results['abc'])}", *map(len, found)])
    for title, rows in {"cost against ABC": costs, "seconds": times, "feasible": counts}.items():
        print_table([title, *results], rows)


def with_allowance(instance: Instance, flat_safety: float) -> Instance:
    """Demand divided by the yield, with a safety stock of so many mean deviations of one period."""
    items = []
    for item in instance.items:
        demand = np.array(item.demand)
        demand[0] += flat_safety * np.mean(item.demand_sd)
        certain = {"demand_sd": 0.0, "yield_": 1.0, "service_level": None}
        holding = item.holding_cost * item.yield_
        items.append(item.replace(demand=demand / item.yield_, holding_cost=holding, **certain))
    return instance.replace(items=items)


def practice() -> None:
    """What deterministic plans really deliver, where the target is a cycle fill rate of 90%."""
    instances, rows = sample(5), []
    safety = {"scrap allowance alone": 0.0, "and a flat safety stock": NormalDist().inv_cdf(0.9)}
    for name, deviations in {**safety, "search on the stochastic model": None}.items():
        checks = []
        for instance in instances:
            model = instance if deviations is None else with_allowance(instance, deviations)
            try:
                checks.append((instance, check(instance, Plan(lots=solve(model).lots))))
            except NoPlanError:
                continue
        served = np.concatenate([checked.service for _, checked in checks])
        known = references([instance for instance, _ in checks], jobs=1)
        gaps = [c.cost / r.cost - 1 for (_, c), r in zip(checks, known, strict=True) if r.cost]
        shares = [*np.percentile(served, [0, 50, 100]), np.mean(served < 0.9 - 1e-6), np.mean(gaps)]
        rows.append([name, len(checks), *(f"{100 * share:.1f}" for share in shares)])
    columns = ["lowest service %", "median %", "highest %", "items below 90%, %", "extra cost %"]
    print_table(["plan", "plans", *columns], rows)


def fitness() -> None:
    instances = [instance for instance in sample(3) if references([instance])[0].cost]
    genomes, rows = [builtin_rule("priced").genome] * 50, []
    twins = [with_allowance(instance, 0.0) for instance in instances]
    for name, group in {
        "the same plants without randomness": twins,
        "stochastic": instances,
    }.items():
        scorer, indices = Scorer(Testbed.of(group, [1.0] * len(group)), 1), np.arange(len(group))
        scorer.scores(genomes[:1], indices)
        _, seconds = timed(scorer.scores, genomes, indices, repeats=3)
        rows.append([name, f"{1e3 * seconds / len(genomes) / len(group):.3f}"])
    print_table(["fitness", "ms a plan"], rows)


if __name__ == "__main__":
    parts = {part.__name__: part for part in (quality, tables, practice, fitness)}
    parts[sys.argv[1]]()
