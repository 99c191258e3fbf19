"""Fitness by compiled simulation, in which all rules meet the same random numbers."""

import hashlib
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...datasets.model.arrays import Floats
from ...fitness.parallel.workers import Jobs, Workers
from ...fitness.scoring.scoring import Indices
from ...heuristics.policies.decision import compiled
from ...heuristics.policies.decision.records import Program, new_work
from ...heuristics.policies.decision.rollouts import BRANCH_PERIODS, SHIFTS, Branches, Draws
from ...heuristics.policies.decision.tables import tables_of
from ...heuristics.policies.programs.model import Model
from ...heuristics.policies.programs.prospects import Prospects
from ...heuristics.policies.rules.assembly import assemble
from ...heuristics.policies.rules.features import SUMS
from ...heuristics.policies.rules.rule import NO_CORRECTION, Correction

COLUMNS = list(SUMS)
#: `PolicySettings.paths` is for a plant of so many items.
USUAL_ITEMS = 5
#: Validation has the same paths in every generation, and so many times as many as training.
VALIDATION_SEED, VALIDATION_PATHS = "validation", 3
#: The two shifts of stock that suggest another decision, in periods of demand.
SHIFT_SIZES = (0.4, 0.8)
#: The chance that another decision trims one of its lots, and the most that it takes off.
TRIM_CHANCE, TRIM = 0.3, 0.3


class Alternatives(NamedTuple):
    """Pairs of the decision that was made and another one, a row for each pair."""

    #: Pairs × 2 × the priced cost and the sums.
    sums: Floats
    #: Pairs × settings.
    settings: Floats
    #: How much more the other decision cost in the end, in cost units.
    loss: Floats


class Plant:
    """A plant with the tables of all features."""

    def __init__(self, model: Model) -> None:
        prospects = Prospects(model)
        self.model, self.line = model, prospects.grid.line
        self.tables, self.before = tables_of(prospects, COLUMNS), prospects.values.before
        self.bound = max(prospects.bound, 1e-3 * model.cost_unit)
        self.opening = np.array(model.arrays.initial_inventory)
        self.all_sums = assemble(("+",) * (len(COLUMNS) - 1) + tuple(COLUMNS), COLUMNS)
        self.work = new_work(self.line.items, self.line.points, self.all_sums.sums)

    def gaps(self, programs: Sequence[Program], paths: int, random: np.random.Generator) -> Floats:
        """How far each rule's mean cost lies above the Lagrangian bound."""
        draws, costs = self._draws(paths, random), []
        none = Branches(False, *(np.zeros((0,) * axes) for axes in (4, 3, 2, 4)))
        for program in programs:
            self._roll_out(program, draws, none)
            costs.append(float(draws.cost.sum()) / draws.paths)
        return np.asarray(np.array(costs) / self.bound - 1)

    def alternatives(
        self, program: Program, paths: int, random: np.random.Generator
    ) -> Alternatives:
        """In each period of each path, follow one other decision with the same rule."""
        draws, items = self._draws(paths, random), self.line.items
        shape = draws.demand.shape
        sizes = np.multiply.outer(SHIFT_SIZES, self.model.rate * min(1.0, math.sqrt(3 / items)))
        shift = random.standard_normal((SHIFTS, *shape)) * sizes[:, None, None]
        trim = 1 - TRIM * random.random(shape) * (random.random(shape) < TRIM_CHANCE / items)
        sums = np.zeros((*shape[:2], 2, self.all_sums.sums))
        branches = Branches(True, shift, trim, np.full(shape[:2], np.nan), sums)
        self._roll_out(program, draws, branches)
        remaining = np.cumsum(draws.cost[:, ::-1], axis=1)[:, ::-1]
        remaining[:, :-BRANCH_PERIODS] -= remaining[:, BRANCH_PERIODS:].copy()
        found = np.nonzero(~np.isnan(branches.cost))
        loss = (branches.cost - remaining)[found] / self.tables.cost_unit
        return Alternatives(sums[found], self.tables.setting[found[1]], loss)

    def _draws(self, paths: int, random: np.random.Generator) -> Draws:
        """Pairs of paths with opposite demands."""
        items, periods = self.line.items, self.line.periods
        pairs = max(1, round(paths * USUAL_ITEMS / max(items, 2) / 2))
        luck = random.standard_normal((pairs, periods, items)) * self.model.demand_sd.T
        demand = np.maximum(self.model.arrays.demand.T + np.vstack([luck, -luck]), 0.0)
        return Draws(
            paths=2 * pairs,
            opening=self.opening,
            before=self.before,
            demand=np.ascontiguousarray(demand),
            luck=random.standard_normal(demand.shape),
            endurance=random.standard_exponential(demand.shape),
            stock=np.zeros((2, items)),
            lots=np.zeros((2, items)),
            cost=np.zeros((2 * pairs, periods)),
        )

    def _roll_out(self, program: Program, draws: Draws, branches: Branches) -> None:
        compiled.roll_out(
            self.line, self.tables, program, self.all_sums, self.work, draws, branches
        )


class Testbed:
    """Cases, each of which is a plant with paths of its own. Several may share a plant."""

    __test__ = False

    def __init__(self, cases: Sequence[Model]) -> None:
        self.cases = cases
        self._plants: dict[Model, Plant] = {}

    def plant(self, index: int) -> Plant:
        if (model := self.cases[index]) not in self._plants:
            self._plants[model] = Plant(model)
        return self._plants[model]

    def gaps(
        self, genomes: Sequence[Correction], indices: Indices, paths: int, seed: str
    ) -> Floats:
        """Rules × cases."""
        programs = [assemble(genome.expression, COLUMNS) for genome in genomes]
        columns = [self.plant(i).gaps(programs, paths, _generator(seed, i)) for i in indices]
        return np.array(columns).T

    def alternatives(
        self, genome: Correction, indices: Indices, paths: int, seed: str
    ) -> list[Alternatives]:
        program = assemble(genome.expression, COLUMNS)
        return [self.plant(i).alternatives(program, paths, _generator(seed, i)) for i in indices]


def _generator(seed: str, index: int) -> np.random.Generator:
    digest = hashlib.blake2b(f"{seed}/{index}".encode(), digest_size=16).digest()
    return np.random.default_rng(int.from_bytes(digest))


class PolicyScorer:
    """Scores rules on a testbed whose first `training` cases train. Jobs change no result.

    Attributes:
        seed: Of the paths that train. Setting another one gives fresh paths.
    """

    def __init__(self, cases: Sequence[Model], training: int, paths: int, jobs: Jobs) -> None:
        # Once here, or every worker would compile.
        Testbed(cases).gaps([NO_CORRECTION], np.array([0]), 2, VALIDATION_SEED)
        self.workers = Workers(jobs, Testbed(cases))
        self.training, self.paths, self.seed = training, paths, ""

    def scores(self, genomes: Sequence[Correction], indices: Indices) -> Floats:
        """Rules × cases: the relative gap to the bound. The cases all train, or all validate."""
        scores = np.empty((len(genomes), len(indices)))
        if scores.size:
            paths, seed = self.paths, self.seed
            if indices[0] >= self.training:
                paths, seed = VALIDATION_PATHS * paths, VALIDATION_SEED
            shares = min(self.workers.shares, len(indices))
            tasks = [(genomes, indices[share::shares], paths, seed) for share in range(shares)]
            for share, part in self.workers.run(Testbed.gaps, tasks):
                scores[:, share::shares] = part
        return scores

    def alternatives(self, genome: Correction, seed: str) -> Alternatives:
        """Other decisions on half as many paths, since each is followed to the horizon's end."""
        parts = np.array_split(np.arange(self.training), min(self.workers.shares, self.training))
        tasks = [(genome, indices, self.paths // 2, seed) for indices in parts]
        found = self.workers.map(Testbed.alternatives, tasks)
        return joined([each for part in found for each in part])


def joined(parts: Sequence[Alternatives]) -> Alternatives:
    return Alternatives(*map(np.concatenate, zip(*parts, strict=True)))
