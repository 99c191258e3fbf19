"""What decides a run of cyclic scheduling."""

from typing import Annotated, Literal, Self

from pydantic import Field

from ...datasets import InputError
from ...datasets.limits import MOST_CYCLIC_ITEMS
from ...datasets.model.cyclic import CyclicInstance
from ..settings import Limits

DEFAULT_GENERATIONS = 120
#: The two figures that each choice of objectives minimises.
OBJECTIVE_NAMES = {
    "cycle-cost": ("cycle_time", "cost"),
    "cost-risk": ("expected_cost", "cvar"),
    "deviation": ("cycle_time_deviation", "cost_deviation"),
}
#: `deviation` times a sequence anew for each realization, so it affords fewer.
_DEFAULT_REALIZATIONS = {"cost-risk": 200, "deviation": 20}


class ScheduleSettings(Limits):
    """With the instance, these fix the front, unless `time_limit` ends the run.

    Each field is a keyword argument. A run ends at the first of `generations`, `time_limit` and
    `stagnation` that it reaches. Without either of the first two, it ends after generation 120 at
    the latest.

    Raises:
        InputError: A keyword is unknown, or a value is out of its range.
    """

    #: By default `cost-risk` if the instance states uncertainty, and `cycle-cost` otherwise.
    objectives: Literal["cycle-cost", "cost-risk", "deviation"] | None = None
    #: Of all random choices.
    seed: int = Field(default=0, strict=True)
    #: The schedules bred in each generation.
    population: int = Field(default=50, ge=4, le=10_000, strict=True)
    #: The most lots in a cycle.
    max_lots: Annotated[int, Field(ge=1, le=MOST_CYCLIC_ITEMS, strict=True)] | None = None
    #: How many draws of demand rates and setup times the search sees.
    realizations: Annotated[int, Field(ge=2, le=5000, strict=True)] | None = None
    #: The CVaR is the mean cost of the realizations beyond this quantile.
    confidence: float = Field(default=0.95, gt=0, lt=1, strict=True)
    #: `paper` is the baseline of Capa and Akgunduz.
    operators: Literal["memetic", "paper"] = "memetic"

    def resolved(self, instance: CyclicInstance) -> Self:
        """Check the settings against an instance, and fill in every default.

        Args:
            instance: The cyclic instance that the run is for.

        Returns:
            The completed settings.

        Raises:
            InputError: The objectives, `realizations` or `max_lots` do not suit the instance.
        """
        items = len(instance.items)
        objectives = self.objectives or ("cost-risk" if instance.is_uncertain else "cycle-cost")
        if objectives != "cycle-cost":
            _require_priced_uncertainty(instance, objectives)
        elif self.realizations:
            raise InputError("realizations: cycle-cost draws none; choose cost-risk or deviation")
        if self.max_lots is not None and self.max_lots < items:
            raise InputError(
                f"max_lots: should be at least {items}, one for each item, got {self.max_lots}"
            )
        is_open_ended = self.generations is None and self.time_limit is None
        return self.replace(
            objectives=objectives,
            generations=DEFAULT_GENERATIONS if is_open_ended else self.generations,
            max_lots=self.max_lots or min(6 * items, items + 60, MOST_CYCLIC_ITEMS),
            realizations=self.realizations or _DEFAULT_REALIZATIONS.get(objectives),
        )


def _require_priced_uncertainty(instance: CyclicInstance, objectives: str) -> None:
    if not instance.is_uncertain:
        raise InputError(
            f"{instance.name}: states no uncertainty, which {objectives} needs; give some items "
            "a demand_cv or a setup_time_cv, or choose the objectives cycle-cost"
        )
    for name, item in zip(instance.item_names, instance.items, strict=True):
        if item.given_stock and not item.backlog_cost:
            raise InputError(
                f"{instance.name}: the given stock of item {name!r} can run out before its first "
                f"run, which {objectives} must price; give it a backlog_cost, or choose the "
                "objectives cycle-cost"
            )
