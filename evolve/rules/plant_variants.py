"""Training data from a single plant: the same items and capacity under other demand."""

from typing import Any

from ...datasets import Instance, Item, NoPlanError
from ...datasets.designs.drawing import Draw
from ...fitness.best_known.cache import Attempt, Reference, reference_from
from ...fitness.parallel.workers import Jobs, Progress, Workers, at_most
from ...heuristics import solve
from ...heuristics.solving import prepare

#: Each demand is drawn from the periods this near, which keeps seasons and idle stretches.
REACH = 2
#: The most that one period's demand, one item's volume and the plant's load are multiplied by.
PERIOD_SPREAD, ITEM_SPREAD, LOAD_SPREAD = 1.15, 1.2, 1.1
#: A variant without a plan is tried again with this share of its demand, so many times.
EASING, TRIES = 0.93, 12
_SEARCH = Attempt(method="search", settings={"seed": 0})


def variant_of(plant: Instance, number: int, ease: float = 1.0) -> Instance:
    """It depends on the plant's numbers and on `number` alone, so all seeds share their data."""
    draw, (_, periods) = Draw(f"{plant.fingerprint}/{number}"), plant.shape
    arrays, drawn = plant.arrays, []
    for demand in arrays.demand.tolist():
        volume = draw.spread(ITEM_SPREAD)
        near = (range(max(0, at - REACH), min(periods, at + REACH + 1)) for at in range(periods))
        sources = [draw.one_of(*choices) for choices in near]
        factors = [volume * draw.spread(PERIOD_SPREAD) for _ in demand]
        drawn.append(list(zip(sources, factors, strict=True)))
    work = sum(
        item.unit_time * demand[source] * factor
        for item, demand, picks in zip(plant.items, arrays.demand.tolist(), drawn, strict=True)
        for source, factor in picks
    )
    own_work = sum(
        i.unit_time * sum(d) for i, d in zip(plant.items, arrays.demand.tolist(), strict=True)
    )
    scale = ease * draw.spread(LOAD_SPREAD) * (own_work / work if work else 1.0)
    items = [_resampled(*pair, scale) for pair in zip(plant.items, drawn, strict=True)]
    return plant.replace(name=f"{plant.name}, variant {number}", items=items)


def _resampled(item: Item, picks: list[tuple[int, float]], scale: float) -> Item:
    changes: dict[str, Any] = {}
    for field in ("demand", "demand_sd"):
        if given := getattr(item, field):
            values = given if isinstance(given, tuple) else [given] * len(picks)
            changes[field] = [float(f"{values[at] * factor * scale:.4g}") for at, factor in picks]
    if item.is_random and not any(changes.get("demand_sd", [1])):
        changes.pop("demand_sd")  # or the item would become a certain one
    return item.replace(**changes)


def searched(instance: Instance) -> Reference:
    """By a fixed number of moves, which repeats anywhere and, unlike a MIP, suits any size."""
    return reference_from(instance, solve(instance, method="search"), _SEARCH)


def _planned_variant(plant: Instance, number: int) -> tuple[Instance, Reference] | None:
    for attempt in range(TRIES):
        variant = variant_of(plant, number, EASING**attempt)
        try:
            return variant, searched(variant)
        except NoPlanError:
            continue
    return None


def planned_variants(
    plant: Instance, count: int, jobs: Jobs, progress: Progress | None
) -> list[tuple[Instance, Reference]]:
    """Those of `count` variants that differ from the plant and each other, and have a plan."""
    prepare("search")  # once here, or every worker would compile
    found = {}
    with Workers(at_most(jobs, count), plant) as workers:
        tasks = [(number,) for number in range(1, count + 1)]
        for place, case in workers.run(_planned_variant, tasks):
            found[place] = case
            if progress:
                progress("planning variants", len(found), count)
    cases = (found[place] for place in sorted(found))
    distinct = {case[0].fingerprint: case for case in cases if case}
    return [case for key, case in distinct.items() if key != plant.fingerprint]
