"""lotsmith's fitness for DEAP's own algorithms."""

import math
from collections.abc import Callable, Iterable, Sequence, Sized
from functools import partial
from operator import attrgetter
from typing import Any, NamedTuple, Self

import numpy as np
from deap import base as deap_base
from deap import gp, tools

from ...datasets import InputError, Instance
from ...datasets.files import PathLike
from ...datasets.model.arrays import Floats
from ...fitness.parallel.workers import Jobs, Progress
from ...fitness.scoring.measures import Fitness, Measure
from ...fitness.scoring.scoring import Indices, Scorer, referenced
from ...heuristics import Rule
from ...heuristics.rules.builtin import find_rule
from ...heuristics.rules.expression import MAX_DEPTH, parse
from ...heuristics.rules.interpreter import FEATURES, OPERATORS
from ...heuristics.rules.rule import PARTS, Team, rule_of
from ..genetic.deap_operators import DEFAULTS
from ..genetic.racing import Member, race
from ..genetic.trees import Individual, expression_in, nodes_of, primitives_of, tokens_of
from ..settings import Settings
from ..vocabulary import Vocabulary

#: A race is run against so many of the best individuals so far.
LEADERS = 20


class _OfTeams(NamedTuple):
    scorer: Scorer

    def scores(self, genomes: Sequence[Team], indices: Indices) -> Floats:
        return self.scorer.team_scores([team.members for team in genomes], indices)


def primitive_set(
    terminals: Sequence[str] | None = None, operators: Sequence[str] | None = None
) -> Any:
    """Make a DEAP primitive set of the rule language, with random constants among its terminals.

    Args:
        terminals: Names of features, as in `Settings`. By default they are those for a plain plant.
        operators: Names of operators, as in `Settings`.

    Returns:
        A `deap.gp.PrimitiveSet`. Its trees are scored by an `Evaluator`, without `gp.compile`.

    Raises:
        InputError: A name is unknown.
    """
    vocabulary = Vocabulary(Settings(terminals=terminals, operators=operators))
    return primitives_of(vocabulary.features, vocabulary.operators)


class Evaluator:
    """Scores DEAP's trees, a whole population in one call. Every plan passes the checker.

    An individual is one formula of a rule, and `base` supplies the others. A whole `Rule` can stand
    wherever an individual can. Use the evaluator in a `with` block, which frees its workers.

    Args:
        instances: The instances. Missing references are computed first.
        part: The formula that an individual stands for: `rank`, `extend` or `repair`.
        base: A single rule, its file or its built-in name.
        fitness: `mean`, `worst`, `cvar`, or a function of the gaps. With None, an individual has
            one value for each instance, as lexicase selection needs.
        racing: Whether `map` drops hopeless individuals after a sample of the instances, as
            `evolve` does. Their fitness is infinite. The first batch is scored in full.
        jobs: The number of worker processes, or the client of a Dask cluster. Workers know the
            features and operators that were declared before the evaluator was made.
        cache: The folder of references. The default is $LOTSMITH_CACHE, or else the user's cache.
        progress: Called while references are computed.

    Raises:
        InputError: An argument cannot be used, or rules cannot honour a field of an instance.
        NoPlanError: No instance has a known plan.
    """

    def __init__(
        self,
        instances: Sequence[Instance],
        *,
        part: str = "extend",
        base: Rule | PathLike = "priced",
        fitness: Fitness | None = "mean",
        racing: bool = False,
        jobs: Jobs = 1,
        cache: PathLike | None = None,
        progress: Progress | None = None,
    ) -> None:
        if part not in PARTS:
            raise InputError(f"part: should be rank, extend or repair, got {part!r}", field="part")
        self._part, self._base = part, find_rule(base)
        if self._base.team:
            raise InputError("base: is a team; give one of its members", field="base")
        self._measure = None if fitness is None else Measure(fitness).tried()
        if racing and fitness is None:
            raise InputError("racing: needs a single fitness, but fitness is None", field="racing")
        if isinstance(instances, Sized) and not len(instances):
            raise InputError("instances: is empty; give at least one", field="instances")
        self._scorer = Scorer(referenced(instances, jobs, cache, progress), jobs)
        self._teams, self._count = _OfTeams(self._scorer), len(self._scorer.testbed.arrays)
        self._is_racing = racing
        self._leaders: list[Member[Team]] = []

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._scorer.workers.close()

    @property
    def plans_built(self) -> int:
        """How many plans have been built so far."""
        return self._scorer.plans_built

    def gaps(self, individuals: Iterable[Any]) -> Floats:
        """Score individuals on every instance that has a known plan.

        Args:
            individuals: Trees or rules.

        Returns:
            A row of gaps for each. A gap is a share, and is 1 where the rule finds no plan.
        """
        if isinstance(individuals, gp.PrimitiveTree | Rule):
            raise InputError("individuals: should be a list; put a single one in brackets")
        return self._teams.scores(list(map(self._team, individuals)), np.arange(self._count))

    def evaluate(self, individual: Any) -> tuple[float, ...]:
        """Score one individual. `map` is quicker for many.

        Args:
            individual: A tree or a rule.

        Returns:
            The values of its fitness, to be minimised.
        """
        return self._values([individual])[0]

    def map(self, function: Callable[[Any], Any], individuals: Iterable[Any]) -> list[Any]:
        """Stand in for a toolbox's `map`, and score all individuals in one batch.

        Args:
            function: `evaluate`, as a toolbox holds it. Any other is applied one by one.
            individuals: Trees or rules.

        Returns:
            The function's result for each.
        """
        if (function.func if isinstance(function, partial) else function) != self.evaluate:
            return list(map(function, individuals))
        return self._raced(list(individuals)) if self._is_racing else self._values(individuals)

    def rule(self, individual: Any) -> Rule:
        """Turn an individual into a rule, to be solved with, written or exported.

        Args:
            individual: A tree.

        Returns:
            The base rule with the tree as its formula.
        """
        if isinstance(individual, Rule):
            return individual
        return rule_of(self._team(individual))

    def toolbox(self, primitives: Any = None, *, max_size: int = 60) -> Any:
        """Make a toolbox on which the functions of `deap.algorithms` run as they are.

        Args:
            primitives: What `primitive_set` returns. The default suits the instances.
            max_size: A child with more nodes is replaced by a parent.

        Returns:
            A `deap.base.Toolbox` with `individual`, `population`, `evaluate`, `map`, `select`,
                `mate` and `mutate`. Its `parse` makes an individual of a formula.
        """
        if not isinstance(max_size, int | np.integer) or max_size < 1:
            raise InputError(f"max_size: should be at least 1, got {max_size!r}", field="max_size")
        if primitives is None:
            vocabulary = Vocabulary(Settings(), self._scorer.testbed.arrays)
            primitives = primitives_of(vocabulary.features, vocabulary.operators)

        def individual() -> Individual:
            while len(nodes := gp.genHalfAndHalf(primitives, 0, 3)) > max_size:
                pass
            return Individual(nodes)

        toolbox = deap_base.Toolbox()
        toolbox.register("individual", individual)
        toolbox.register("population", tools.initRepeat, list, individual)
        toolbox.register("parse", lambda text: Individual(nodes_of(parse(text), primitives)))
        toolbox.register("evaluate", self.evaluate)
        toolbox.register("map", self.map)
        if self._is_racing:
            toolbox.register("select", tools.selBest)
        elif self._measure:
            toolbox.register("select", tools.selTournament, tournsize=3)
        else:
            toolbox.register("select", tools.selLexicase)
        toolbox.register("mate", gp.cxOnePoint)
        toolbox.register("mutate", gp.mutUniform, expr=DEFAULTS["expr"], pset=primitives)
        for name in ("mate", "mutate"):
            toolbox.decorate(name, gp.staticLimit(len, max_size))
            toolbox.decorate(name, gp.staticLimit(attrgetter("height"), MAX_DEPTH - 1))
        return toolbox

    def _values(self, individuals: Iterable[Any]) -> list[tuple[float, ...]]:
        measure = self._measure
        return [(measure(g),) if measure else tuple(g.tolist()) for g in self.gaps(individuals)]

    def _raced(self, individuals: list[Any]) -> list[tuple[float, ...]]:
        assert self._measure
        teams = list(map(self._team, individuals))
        known = {leader.genome: leader for leader in self._leaders}
        new = [team for team in dict.fromkeys(teams) if team not in known]
        if self._leaders:
            finished = race(new, self._leaders, self._teams, self._count, 0.0)
        else:
            rows = zip(new, self._teams.scores(new, np.arange(self._count)), strict=True)
            finished = [Member(*row, self._measure) for row in rows]
        known |= {member.genome: member for member in finished}
        self._leaders = sorted(known.values(), key=attrgetter("gap"))[:LEADERS]
        return [(known[team].gap if team in known else math.inf,) for team in teams]

    def _team(self, individual: Any) -> Team:
        if isinstance(individual, Rule):
            return Team(tuple(member.genome for member in individual.members))
        if (expression := expression_in(individual)) is None:
            nodes = individual if isinstance(individual, gp.PrimitiveTree) else ()
            names = (t for t in tokens_of(nodes) if isinstance(t, str))
            if name := next((n for n in names if n not in FEATURES and n not in OPERATORS), None):
                raise InputError(
                    f"a tree has the unknown node {name!r}; declare it with @feature or @operator, "
                    "and list it in primitive_set"
                )
            raise InputError(
                "an individual should be a Rule, or a whole tree over the nodes of primitive_set"
            )
        changed: dict[str, Any] = {self._part: expression}
        return Team((self._base.genome._replace(**changed),))
