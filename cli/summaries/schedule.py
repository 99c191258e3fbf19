"""A front of cyclic schedules as rows, for the terminal, the report and CSV files."""

from collections.abc import Iterator
from typing import NamedTuple

from ...datasets.model.cyclic import CyclicInstance, Schedule
from ...evolve.cyclic.front import ScheduleFront, ScoredSchedule
from ..text import Rows, number, percent


class Lot(NamedTuple):
    item: str
    setup_start: float
    run_start: float
    run_end: float
    idle_time: float
    quantity: float


def lots_of(instance: CyclicInstance, schedule: Schedule) -> Iterator[Lot]:
    items, clock = dict(zip(instance.item_names, instance.items, strict=True)), 0.0
    lots = zip(schedule.sequence, schedule.run_times, schedule.idle_times, strict=True)
    for name, run, idle in lots:
        start = clock + items[name].setup_time
        yield Lot(name, clock, start, start + run, idle, run * items[name].production_rate)
        clock = start + run + idle


def heading(name: str) -> str:
    return name.replace("_", " ").replace("cvar", "CVaR")


def labelled(result: ScheduleFront) -> list[tuple[str, ScoredSchedule]]:
    """The front, counted from 1, and then the schedules that it is compared with."""
    rivals = {"cheapest": result.cheapest, "common cycle": result.common_cycle}
    return [
        *((str(place), schedule) for place, schedule in enumerate(result.front, 1)),
        *((label, schedule) for label, schedule in rivals.items() if schedule),
    ]


def figures(result: ScheduleFront, schedule: ScoredSchedule) -> dict[str, float]:
    found = {"lots": len(schedule.sequence), "cycle_time": schedule.cycle_time}
    found["cost"] = schedule.cost
    if schedule.fresh_objectives:
        found |= zip(result.objective_names, schedule.objectives, strict=True)
        fresh_names = [f"fresh_{name}" for name in result.objective_names]
        found |= zip(fresh_names, schedule.fresh_objectives, strict=True)
    return found


def front_rows(result: ScheduleFront) -> Rows:
    header = ["schedule", *map(heading, figures(result, result.cheapest))]
    return [header] + [
        [label + " (knee)" * (place == result.knee), *map(number, figures(result, row).values())]
        for place, (label, row) in enumerate(labelled(result))
    ]


def baseline_rows(result: ScheduleFront) -> Rows:
    costs = {
        "lower bound, each item alone": result.baselines.independent_solution,
        "lower bound, with room for setups": result.baselines.setup_time_bound,
        "common cycle": result.baselines.common_cycle,
    }
    return [["baseline", "cost", "the cheapest against it"]] + [
        [label, number(cost), percent(result.cheapest.cost / cost - 1 if cost else None)]
        for label, cost in costs.items()
    ]


def lot_rows(instance: CyclicInstance, schedule: Schedule) -> Rows:
    rows = [[lot.item, *map(number, lot[1:])] for lot in lots_of(instance, schedule)]
    return [list(map(heading, Lot._fields)), *rows]


def notes(instance: CyclicInstance, result: ScheduleFront) -> list[str]:
    lines = [
        f"Production takes {percent(result.load)} of the time. "
        "Cost is per unit of time, on the nominal data."
    ]
    if not instance.repeats:
        lines.append("The bounds hold only for schedules that end with the stock they began with.")
    if result.common_cycle is None:
        lines.append("The common cycle, in the order that stocks run out, misses the given stock.")
    if drawn := result.realizations:
        if drawn.confidence:
            lines.append(f"CVaR is the mean cost of the worst {percent(1 - drawn.confidence)}.")
        search, fresh = drawn.search, drawn.fresh
        lines.append(
            f"The load reaches 100% in {search.overloaded} of the search's {search.count} "
            f"realizations and in {fresh.overloaded} of the {fresh.count} fresh ones."
        )
        if search.capped or fresh.capped:
            lines.append(
                f"{search.capped} and {fresh.capped} are priced at a load of "
                f"{percent(drawn.load_cap)}; their demand beyond it is neither met nor charged."
            )
    return lines
