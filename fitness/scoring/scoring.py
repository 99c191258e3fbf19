"""Fitness: the gaps of many rules on many instances, with every plan checked."""

import math
from collections.abc import Callable, Sequence
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from ...datasets import Instance, NoPlanError
from ...datasets.files import PathLike
from ...datasets.model.arrays import Arrays, Floats
from ...datasets.model.plain_values import takes_numpy
from ...datasets.record import require_all
from ...heuristics import Rule
from ...heuristics.direct.prepared import PreparedInstance
from ...heuristics.methods import require_honoured
from ...heuristics.rules.assembly import assemble
from ...heuristics.rules.batch import Batch
from ...heuristics.rules.rule import Genome
from ...heuristics.solving import prepare
from ..best_known.computing import references
from ..checking.checker import checked_costs
from ..gap import relative_gap
from ..parallel.workers import Jobs, Progress, Workers

Indices = NDArray[np.int64]
#: What an infeasible plan counts as. Gaps beyond half of it are squeezed to stay below it.
FAILURE = 1.0
#: The most lots that a task holds at once.
MOST_LOTS = 4_000_000


class Testbed:
    """Instances with the costs that gaps are taken to; None stands for the Lagrangian bound."""

    __test__ = False

    def __init__(self, arrays: Sequence[Arrays], costs: Sequence[float | None]) -> None:
        self.arrays, self.costs = arrays, list(costs)
        self._prepared: dict[int, PreparedInstance] = {}

    @classmethod
    def of(cls, instances: Sequence[Instance], costs: Sequence[float | None]) -> Self:
        return cls([instance.arrays for instance in instances], costs)

    def scores(self, batch: Batch, indices: Indices) -> Floats:
        """Rules × instances."""
        columns = []
        for index in indices.tolist():
            if index not in self._prepared:
                self._prepared[index] = PreparedInstance(self.arrays[index])
            prepared = self._prepared[index]
            if (reference := self.costs[index]) is None:
                reference = self.costs[index] = prepared.relaxation.lower_bound
            costs = checked_costs(self.arrays[index], *prepared.construct(batch))
            columns.append(relative_gap(costs, reference))
        gaps, half = np.array(columns).T, FAILURE / 2
        return np.where(gaps > half, FAILURE - half * half / np.maximum(gaps, half), gaps)


class Scorer:
    """Scores genomes on parts of a testbed. The result does not depend on the number of jobs."""

    def __init__(self, testbed: Testbed, jobs: Jobs) -> None:
        prepare("priced")  # once here, or every worker would compile
        self.workers = Workers(jobs, testbed)
        self.rules_per_task = max(1, MOST_LOTS // max(a.demand.size for a in testbed.arrays))
        self.testbed, self.plans_built = testbed, 0

    def summed(
        self, function: Callable[..., Floats], shared: tuple[Any, ...], parts: Sequence[Any]
    ) -> Floats:
        """The sum of the rows that `function(testbed, *shared, parts)` gives, one for each part."""
        shares, rows = min(self.workers.shares, len(parts)), [np.zeros(0)] * len(parts)
        tasks = [(*shared, parts[share::shares]) for share in range(shares)]
        for share, own in self.workers.run(function, tasks):
            rows[share::shares] = own
        return np.asarray(sum(rows))

    def scores(self, genomes: Sequence[Genome], indices: Indices) -> Floats:
        """Rules × instances: the relative gap, or `FAILURE`."""
        scores = np.empty((len(genomes), len(indices)))
        if not scores.size:
            return scores
        # Instances are shared out first, as a rule costs less on one that is already loaded.
        shares = min(wanted := self.workers.shares, len(indices))
        rules_per_task = min(self.rules_per_task, math.ceil(len(genomes) / (wanted // shares)))
        places, tasks = [], []
        for first in range(0, len(genomes), rules_per_task):
            rows = slice(first, first + rules_per_task)
            batch = assemble(genomes[rows])
            for share in range(shares):
                places.append((rows, slice(share, None, shares)))
                tasks.append((batch, indices[share::shares]))
        for number, part in self.workers.run(Testbed.scores, tasks):
            scores[places[number]] = part
        self.plans_built += scores.size
        return scores

    def team_scores(self, teams: Sequence[Sequence[Genome]], indices: Indices) -> Floats:
        """Teams × instances: the score of the best member. Equal members are scored once."""
        genomes = list(dict.fromkeys(member for team in teams for member in team))
        rows = dict(zip(genomes, self.scores(genomes, indices), strict=True))
        best = [np.min([rows[member] for member in team], axis=0) for team in teams]
        return np.array(best).reshape(len(teams), len(indices))


def referenced(
    instances: Sequence[Instance], jobs: Jobs, cache: PathLike | None, progress: Progress | None
) -> Testbed:
    """The instances for which a plan is known. Missing references are computed first."""
    require_all(instances, Instance)
    for instance in instances:
        require_honoured(instance, "evolved")
    known = references(instances, jobs=jobs, cache=cache, progress=progress)
    planned = [(i, r.cost) for i, r in zip(instances, known, strict=True) if r.cost is not None]
    if not planned:
        raise NoPlanError("no instance has a reference plan to measure against")
    return Testbed.of(*zip(*planned, strict=True))


@takes_numpy
def score(
    rules: Sequence[Rule],
    instances: Sequence[Instance],
    *,
    jobs: Jobs = 1,
    cache: PathLike | None = None,
    progress: Progress | None = None,
) -> list[float]:
    """Measure the fitness of rules, as the evolution does. Missing references are computed first.

    Args:
        rules: The rules. A team scores the best of its members on each instance.
        instances: The instances. Those for which no plan is known are left out.
        jobs: The number of worker processes, or the client of a Dask cluster. None means one
            process for each processor.
        cache: The folder of references. The default is $LOTSMITH_CACHE, or else the user's cache.
        progress: Called while references are computed, with what is being done, how many are
            finished, and how many there are.

    Returns:
        Each rule's mean gap to the references, as a share, such as 0.02 for 2%. A failure to plan
            an instance counts as 1. A gap above 0.5 is squeezed to stay below 1.

    Raises:
        InputError: Rules cannot honour a field of an instance, or `jobs` or the cache cannot be
            used.
        NoPlanError: No instance has a known plan.
        SolverError: The MIP solver failed while it computed a reference. The finished references
            are kept.
        WorkerError: The workers keep failing.
    """
    scorer = Scorer(referenced(instances, jobs, cache, progress), jobs)
    with scorer.workers:
        teams = [[member.genome for member in rule.members] for rule in rules]
        rows = scorer.team_scores(teams, np.arange(len(scorer.testbed.arrays)))
    return [float(row.mean()) for row in rows]
