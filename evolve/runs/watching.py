"""What the callback of a run is told after each generation."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

from ...datasets import InputError
from ...datasets.model.arrays import Floats
from ...datasets.model.short_repr import short_repr
from .history import Row

if TYPE_CHECKING:
    from ..genetic.racing import Member


@dataclass(frozen=True, kw_only=True, eq=False)
class Survivor:
    """A rule that a run keeps for the next generation."""

    #: A `Rule`, or a `PolicyRule` in a run of policy rules.
    rule: Any
    #: What the run's fitness makes of the gaps, without the charge for size.
    fitness: float
    #: Its gap on each training instance, as a share.
    gaps: Floats
    #: The number of its island, from 0.
    island: int

    __repr__ = short_repr


class Generation(dict[str, float]):
    """The row of the history that `watch` receives. It is a dictionary, with the population."""

    def __init__(
        self,
        row: Row,
        islands: Sequence[Sequence["Member[Any]"]] = (),
        rule_of: Callable[[Any], Any] | None = None,
    ) -> None:
        super().__init__(row)
        self._islands, self._rule_of = [list(members) for members in islands], rule_of

    def __reduce__(self) -> tuple[Any, ...]:
        return dict, (dict(self),)

    @cached_property
    def population(self) -> list[Survivor]:
        """The elite of each island, fittest first. For a team, its members and then its reserve.

        Raises:
            InputError: The run evolves schedules, and so has no rules.
        """
        if self._rule_of is None:
            raise InputError("population: holds rules, and a run of schedules has none")
        return [
            Survivor(
                rule=self._rule_of(each.genome),
                fitness=each.gap,
                gaps=each.scores.copy(),
                island=island,
            )
            for island, members in enumerate(self._islands)
            for each in members
        ]
