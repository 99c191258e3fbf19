"""Policies side by side, on the same paths."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import stdtr

from ...datasets import InputError, Instance
from ...datasets.model.arrays import Floats
from ...datasets.model.plain_values import takes_numpy
from ...datasets.model.short_repr import short_repr
from ..gap import Estimate, estimate, holm
from .decisions import Decides
from .paths import draw_paths
from .simulator import PolicySimulation, require_simulated, run_on


class Difference(NamedTuple):
    """How much more one policy costs than another on the same paths."""

    cost: Estimate
    #: Of the two-sided paired t-test, which a single path cannot give.
    p_value: float | None


@dataclass(frozen=True, kw_only=True, eq=False)
class PolicyComparison:
    """Each policy's simulation, and its paired difference from the best one, by its name."""

    simulations: dict[str, PolicySimulation]
    #: The cheapest of the policies that miss the fewest service levels.
    best: str
    differences: dict[str, Difference]

    __repr__ = short_repr

    def summary_rows(self) -> list[dict[str, Any]]:
        """A flat row for each policy, as `pandas.DataFrame` takes them.

        `adjusted_p_value` is corrected by Holm's method for the tests against the best policy.
        """
        tests = {n: None if n == self.best else d.p_value for n, d in self.differences.items()}
        adjusted = dict(zip(tests, holm(list(tests.values())), strict=True))
        return [
            {
                "method": name,
                "paths": each.paths,
                "cost": each.cost.mean,
                "margin": each.cost.margin,
                **each.cost_parts,
                "setups": each.setups.mean,
                "setup_variation": each.setup_variation,
                "missed": len(each.missed),
                "against": self.best,
                "difference": self.differences[name].cost.mean,
                "difference_margin": self.differences[name].cost.margin,
                "p_value": tests[name],
                "adjusted_p_value": adjusted[name],
            }
            for name, each in self.simulations.items()
        ]

    def result_rows(self) -> list[dict[str, Any]]:
        """A flat row for each policy on each path."""
        return [
            {"method": name, "path": path, "cost": cost}
            for name, each in self.simulations.items()
            for path, cost in enumerate(each.costs.tolist(), 1)
        ]

    def to_dict(self) -> dict[str, Any]:
        """The comparison as the JSON object that `lotsmith simulate` prints for an instance."""
        methods = {
            name: self.simulations[name].to_dict()
            | {"above_best": difference.cost._asdict(), "p_value": difference.p_value}
            for name, difference in self.differences.items()
        }
        return {"best": self.best, "methods": methods}


def paired_difference(costs: Floats, other: Floats) -> Difference:
    """The test is on the mean, because rare dear paths count in full in an expected cost."""
    differences = costs - other
    count, mean = len(differences), estimate(differences)
    if count < 2:
        return Difference(mean, None)
    error = float(differences.std(ddof=1)) / math.sqrt(count)
    if error <= 1e-12 * np.abs(other).mean():
        return Difference(mean, float(abs(mean.mean) <= 1e-9 * np.abs(other).mean()))
    return Difference(mean, float(2 * stdtr(count - 1, -abs(mean.mean) / error)))


@takes_numpy
def compare_policies(
    instance: Instance,
    policies: Mapping[str, Decides],
    *,
    paths: int | None = None,
    seed: int = 0,
    demands: ArrayLike | None = None,
) -> PolicyComparison:
    """Simulate policies on the same demand and the same luck, and compare them path by path.

    Args:
        instance: The plant.
        policies: Each policy by a name of your choice.
        paths: The number of paths, as for `simulate_policy`.
        seed: The seed of the paths.
        demands: Demand to use instead of drawing it, as paths × items × periods.

    Returns:
        Each policy's simulation, and how much more it costs than the best.

    Raises:
        InputError: No policy is given, or as for `simulate_policy`.
        DecisionError: A decision breaks capacity, the overtime limit or a `max_lot`.
    """
    require_simulated(instance)
    if not isinstance(policies, Mapping) or not policies:
        raise InputError("policies: should map at least one name to a policy", field="policies")
    drawn = draw_paths(instance, paths, seed, demands)
    return comparison_of({name: run_on(instance, each, drawn) for name, each in policies.items()})


def comparison_of(simulations: dict[str, PolicySimulation]) -> PolicyComparison:
    """The simulations must have run on the same paths."""
    ranks = {name: (len(each.missed), each.cost.mean) for name, each in simulations.items()}
    best = min(ranks, key=ranks.__getitem__)
    differences = {
        name: paired_difference(each.costs, simulations[best].costs)
        for name, each in simulations.items()
    }
    return PolicyComparison(simulations=simulations, best=best, differences=differences)
