"""The result of a run: checked schedules, a suggestion among them, and baselines."""

from collections.abc import Sequence
from typing import Any

from ...datasets.model.cyclic import Schedule
from ...datasets.record import Record


class ScoredSchedule(Schedule):
    """A schedule with its two objectives."""

    #: As the search saw them.
    objectives: tuple[float, float]
    #: On realizations that the search never saw. `cycle-cost` has none.
    fresh_objectives: tuple[float, float] | None = None


class Baselines(Record):
    """Costs per unit of time on the nominal data."""

    #: Lower bounds for schedules that repeat: each item alone, and with room for all setups.
    independent_solution: float
    setup_time_bound: float
    #: Every item once. None if that misses the given stock.
    common_cycle: float | None


class Sample(Record):
    """Some realizations of demand rates and setup times."""

    count: int
    #: How many have a load of 100% or more.
    overloaded: int
    #: How many, those included, are priced with their demand scaled down to the load cap.
    capped: int


class Uncertainty(Record):
    """The realizations that the search saw, and those that score its result afresh."""

    search: Sample
    fresh: Sample
    load_cap: float
    #: Of the CVaR, where that is an objective.
    confidence: float | None


class ScheduleFront(Record):
    """The schedules that no other beats in both objectives, in the order of the first."""

    #: The instance's name.
    name: str
    #: The share of the machine's time that production takes, without setups.
    load: float
    #: The two figures that the run minimised.
    objective_names: tuple[str, str]
    #: The schedules, each checked independently.
    front: tuple[ScoredSchedule, ...]
    #: The place in `front`, from 0, of the suggested compromise.
    knee: int
    #: The cheapest schedule found for the nominal data, which under uncertainty may be dominated.
    cheapest: ScoredSchedule
    #: The schedule that makes every item once. None if that misses the given stock.
    common_cycle: ScoredSchedule | None
    #: Costs to compare the front with.
    baselines: Baselines
    #: The random draws behind the objectives. None for `cycle-cost`, which draws none.
    realizations: Uncertainty | None
    #: The last generation that was run.
    generations: int

    def to_dict(self) -> dict[str, Any]:
        """The result as the JSON object that front.json holds."""
        return self.model_dump(mode="json")

    def front_rows(self) -> list[dict[str, Any]]:
        """A flat row for each schedule of the front, as `pandas.DataFrame` takes them."""
        fresh = [f"fresh_{name}" for name in self.objective_names]
        return [
            {
                "schedule": place + 1,
                "knee": place == self.knee,
                "lots": len(entry.sequence),
                "cycle_time": entry.cycle_time,
                "cost": entry.cost,
                **dict(zip(self.objective_names, entry.objectives, strict=True)),
                **dict(zip(fresh, entry.fresh_objectives or (), strict=False)),
            }
            for place, entry in enumerate(self.front)
        ]

    def lot_rows(self) -> list[dict[str, Any]]:
        """A flat row for each lot of each schedule of the front."""
        return [
            {"schedule": number, "lot": lot, "item": item, "run_time": run, "idle_time": idle}
            for number, entry in enumerate(self.front, 1)
            for lot, (item, run, idle) in enumerate(
                zip(entry.sequence, entry.run_times, entry.idle_times, strict=True), 1
            )
        ]


def knee_of(front: Sequence[ScoredSchedule]) -> int:
    """The schedule furthest below the line between the ends. Ties go to the cheaper.

    Fresh figures count where there are any, as the search has fitted itself to its own.
    """
    points = [schedule.fresh_objectives or schedule.objectives for schedule in front]
    (left, high), (right, low) = min(points), min(points, key=lambda point: point[::-1])

    def height(place: int) -> tuple[bool, float, float]:
        first, second = points[place]
        above = (first - left) * (high - low) + (second - low) * (right - left)
        return first > right or second > high, above, front[place].cost

    return min(range(len(front)), key=height)
