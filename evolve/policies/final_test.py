"""The chosen rule beside its rivals in the independent simulator, on paths that no rule has met."""

from collections.abc import Mapping, Sequence
from typing import Any, ClassVar

import numpy as np
from pydantic import Field

from ...datasets import Instance
from ...datasets.record import Record
from ...fitness.gap import Estimate, estimate
from ...fitness.parallel.workers import Jobs, Workers, at_most
from ...fitness.policies.comparison import compare_policies, paired_difference
from ...heuristics import PolicyRule, lagrangian_bound, policy

#: The paths of all test plants together, and the fewest and the most that one plant gets.
ALL_PATHS, FEWEST_PATHS, MOST_PATHS = 6400, 100, 2000
#: A large plant gets fewer paths, so that it has at most so many item-periods.
MOST_CELLS = 4_000_000
SEED = 7_700_000


class PlantResult(Record):
    """One test plant. The new rule has the name `evolved`."""

    name: str
    items: int
    #: The Lagrangian bound, where there is one.
    bound: float | None
    #: Each policy's mean cost.
    costs: Mapping[str, float]
    #: For each rival, half the width of the 95% interval of its difference from the new rule.
    margins: Mapping[str, float]
    #: For each policy, how many items miss their service level.
    missed: Mapping[str, int]


class PolicyTest(Record):
    """The test of a run: the new rule, `priced`, and on your own plants the `shipped` rule."""

    stored_as: ClassVar[str] = "policy-test"

    plants: tuple[PlantResult, ...] = Field(min_length=1)

    @property
    def rivals(self) -> list[str]:
        """The names of the policies that the new rule is compared with."""
        return list(self.plants[0].margins)

    def result_rows(self) -> list[dict[str, Any]]:
        """A flat row for each policy on each plant, as `pandas.DataFrame` takes them."""
        return [
            {"method": name, "instance": plant.name, "items": plant.items, "bound": plant.bound}
            | {"cost": cost, "margin": plant.margins.get(name), "missed": plant.missed[name]}
            for plant in self.plants
            for name, cost in plant.costs.items()
        ]

    def saving(self, rival: str, items: int | None = None) -> Estimate:
        """The mean share of a rival's cost that the new rule saves, on plants of one or any size.

        The interval is over the plants, or for a single plant over its paths.
        """
        plants = [plant for plant in self.plants if items in (None, plant.items)]
        costs = np.array([[plant.costs["evolved"], plant.costs[rival]] for plant in plants])
        base = np.maximum(costs[:, 1], 1e-200)
        shares = (costs[:, 1] - costs[:, 0]) / base
        if len(plants) == 1:
            return Estimate(float(shares[0]), plants[0].margins[rival] / float(base[0]))
        return estimate(shares)


def final_test(
    instances: Sequence[Instance], rule: PolicyRule, jobs: Jobs, *, with_shipped: bool
) -> PolicyTest:
    paths = min(max(ALL_PATHS // len(instances), FEWEST_PATHS), MOST_PATHS)
    tasks = [(each, rule, paths, SEED + n, with_shipped) for n, each in enumerate(instances)]
    first = _on_plant(None, *tasks[0])  # here, or every worker would compile
    with Workers(at_most(jobs, len(tasks) - 1)) as workers:
        return PolicyTest(plants=[first, *workers.map(_on_plant, tasks[1:])])


def _on_plant(
    _: None, instance: Instance, rule: PolicyRule, paths: int, seed: int, with_shipped: bool
) -> PlantResult:
    rivals = {"priced": policy(instance, "priced")}
    rivals |= {"shipped": policy(instance)} if with_shipped else {}
    paths = min(paths, max(MOST_CELLS // instance.arrays.demand.size, 20))
    policies = {**rivals, "evolved": policy(instance, rule=rule)}
    found = compare_policies(instance, policies, paths=paths, seed=seed).simulations
    own = found["evolved"].costs
    return PlantResult(
        name=instance.name,
        items=instance.shape[0],
        bound=lagrangian_bound(instance),
        costs={name: each.cost.mean for name, each in found.items()},
        margins={name: paired_difference(found[name].costs, own).cost.margin for name in rivals},
        missed={name: len(each.missed) for name, each in found.items()},
    )
