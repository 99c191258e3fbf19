"""What planning for random setup times saves.

The plain model plans with mean setup times and no overtime. The checker prices every plan with
Gamma setup times of one scale, for which expected overtime is exact. Taş et al. do not print their
settings, so the variations and overtime costs were fixed before any run.
"""

import math

from common import print_table, public, with_margin

from lotsmith.datasets import Instance, NoPlanError, Plan, read_all
from lotsmith.fitness import check
from lotsmith.heuristics import solve

METHODS = ("buffered", "planned-overtime", "load-balancing", "scenarios", "mip", "search")
#: The variation of a setup of mean length, and the cost of a unit of overtime as a multiple of
#: holding a unit of load for one period.
SETTINGS = {"base": (0.5, 10), "more variation": (1.0, 10), "dearer overtime": (0.5, 50)}
#: The first periods of the smallest files, so that the models are compared and not the solver's
#: progress on them. `search` runs with its default settings.
SHAPE, PERIODS, COUNT, SECONDS = (6, 15), 8, 12, 3.0


def sample() -> list[Instance]:
    instances = read_all(public("trigeiro"))
    small = sorted((each for each in instances if each.shape == SHAPE), key=lambda each: each.name)
    return [shortened(small[number * len(small) // COUNT]) for number in range(COUNT)]


def shortened(instance: Instance) -> Instance:
    items = [item.replace(demand=item.demand[:PERIODS]) for item in instance.items]
    return instance.replace(items=items, capacity=instance.arrays.capacity[:PERIODS])


def with_gamma_times(instance: Instance, variation: float, overtime_factor: float) -> Instance:
    arrays = instance.arrays
    scale = variation * variation * arrays.setup_time.mean()
    items = [
        item.replace(setup_time_cv=math.sqrt(scale / item.setup_time)) if item.setup_time else item
        for item in instance.items
    ]
    holding = float((arrays.holding_cost.mean(axis=1) / arrays.unit_time).mean())
    return instance.replace(items=items, overtime_cost=overtime_factor * holding)


def expected_cost(instance: Instance, plan: Plan) -> float:
    checked = check(instance, plan)
    assert checked.feasible, checked.violations
    return checked.cost


def saving(instance: Instance, method: str, plain: Plan) -> tuple[float, bool] | None:
    """In percent, and whether the time limit stopped the method."""
    try:
        plan = solve(instance, method=method, time_limit=None if method == "search" else SECONDS)
    except NoPlanError:
        return None
    share = 1 - expected_cost(instance, plan) / expected_cost(instance, plain)
    # A MIP that runs to its end proves either the optimum or what its status says.
    return 100 * share, method != "search" and not (plan.optimal or plan.status)


def summary(savings: list[tuple[float, bool] | None]) -> str:
    found = [each[0] for each in savings if each]
    stopped = sum(each[1] for each in savings if each)
    counts = {"stopped": stopped, "without a plan": len(savings) - len(found)}
    remarks = "".join(f", {count} {what}" for what, count in counts.items() if count)
    if len(found) < 2:
        return f"–{remarks}"
    return with_margin(found) + remarks


def main() -> None:
    instances = sample()
    plain = [solve(instance, method="mip", time_limit=10 * SECONDS) for instance in instances]
    print(
        f"{COUNT} Trigeiro files of {SHAPE[0]} items, cut to {PERIODS} periods; {SECONDS:g} s for "
        f"each MIP. The plain model is solved to optimality on {sum(p.optimal for p in plain)}."
        "\nMean saving in expected cost over it, in percent:\n"
    )
    columns = []
    for setting in SETTINGS.values():
        pairs = [(with_gamma_times(i, *setting), p) for i, p in zip(instances, plain, strict=True)]
        columns.append([summary([saving(i, method, p) for i, p in pairs]) for method in METHODS])
    header = [f"{name}: cv {cv:g}, overtime × {cost}" for name, (cv, cost) in SETTINGS.items()]
    print_table(["method", *header], zip((f"`{m}`" for m in METHODS), *columns, strict=True))


if __name__ == "__main__":
    main()
