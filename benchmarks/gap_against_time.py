"""Gap against time for every method and for HiGHS, on one core."""

from collections import defaultdict

import numpy as np
from common import print_table, trigeiro

from lotsmith.datasets import Instance, NoPlanError, Plan, generate
from lotsmith.fitness import check
from lotsmith.heuristics import solve

CONSTRUCTIONS = ("dixon-silver", "abc", "priced", "evolved")
EVERY = 24
#: A method's time limit, or None, with its plan for each instance.
Runs = dict[str, dict[float | None, list[Plan | None]]]


def plan_of(instance: Instance, method: str, limit: float | None) -> Plan | None:
    try:
        plan = solve(instance, method=method, time_limit=limit)
    except NoPlanError:
        return None
    checked = check(instance, plan)
    return plan.replace(cost=checked.cost) if checked.feasible else None


def run(instances: list[Instance], search: list[float], mip: list[float]) -> Runs:
    runs: Runs = defaultdict(dict)
    limits = {**dict.fromkeys(CONSTRUCTIONS, (None,)), "search": search, "mip": mip}
    for method in limits:
        plans: list[Plan | None] = [None] * len(instances)
        for limit in limits[method]:
            # More time changes nothing once a plan is proven optimal.
            runs[method][limit] = plans = [
                plan if plan and plan.optimal else plan_of(instance, method, limit)
                for instance, plan in zip(instances, plans, strict=True)
            ]
    return runs


def report(title: str, runs: Runs, known: list[float]) -> None:
    everything = [plans for by_limit in runs.values() for plans in by_limit.values()]
    costs = [[plan.cost if plan else np.inf for plan in plans] for plans in everything]
    best, rows = np.min([known, *costs], axis=0), []
    for method, by_limit in runs.items():
        for limit, plans in by_limit.items():
            found = [(plan, cost) for plan, cost in zip(plans, best, strict=True) if plan]
            seconds = np.mean([plan.seconds for plan, _ in found]) if found else np.nan
            gap = 100 * np.mean([plan.cost / cost - 1 for plan, cost in found]) if found else np.nan
            figures = f"{seconds:.3g}", f"{gap:.3f}"
            proven = sum(plan.optimal for plan, _ in found)
            rows.append([method, limit or "", len(found), proven, *(figures if found else "––")])
    print_table([title, "limit s", "plans", "proven", "mean s", "mean gap %"], rows)


def main() -> None:
    instances, known = trigeiro(setup_times=False)
    sample, costs = instances[::EVERY], [reference.cost for reference in known[::EVERY]]
    runs = run(sample, [0.005, 0.01, 0.03, 0.1, 1.0], [0.1, 0.3, 1.0, 3.0, 10.0, 30.0])
    report(f"{len(sample)} Trigeiro files", runs, costs)
    for items, limits in {100: [3.0, 10.0, 30.0], 500: [60.0]}.items():
        plant = generate("seasonal", seed=1, items=items, periods=52, load=0.9, setup_times=False)
        report(f"{items} × 52", run(plant, [0.1, 0.3, 1.0, 5.0], limits), [np.inf])


if __name__ == "__main__":
    main()
