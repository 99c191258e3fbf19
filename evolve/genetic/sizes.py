"""How large terms typically are, so that a new weight is neither idle nor overwhelming."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import lru_cache
from typing import Any

import numpy as np

from ...datasets.model.arrays import Arrays
from ...fitness.plugins.functions import blamed
from ...heuristics.construction.construction import construct
from ...heuristics.construction.program import BY_RANK, EXTEND, Program
from ...heuristics.construction.state import new_state, offer_at
from ...heuristics.direct.prepared import PreparedInstance
from ...heuristics.jit.basics import views
from ...heuristics.jit.snapshots import Snapshot
from ...heuristics.rules.expression import Expression, Token, fold
from ...heuristics.rules.interpreter import FEATURES, OPERATORS, is_own

CANDIDATES, INSTANCES, OFFERS_EACH, EVERY = 48, 16, 40, 11
SMALLEST = 0.02
Functions = dict[str, Callable[..., float]]


class _EnoughError(Exception):
    pass


def _functions(table: dict[str, Any], own: tuple[str, ...]) -> Functions:
    """The built-in functions, and of the user's those in `own`."""
    built_in = {name: each.function for name, each in table.items() if not is_own(name)}
    return built_in | {name: _total(name, table[name].function) for name in own if name in table}


def _total(name: str, function: Callable[..., float]) -> Callable[..., float]:
    """Plain Python raises where machine code goes on with inf or NaN. Other errors are faults."""
    plain = Snapshot(function).function

    def value(*arguments: Any) -> float:
        with (
            blamed("feature" if name in FEATURES else "operator", name),
            suppress(ArithmeticError, ValueError, TypeError),
            np.errstate(all="ignore"),
        ):
            if math.isfinite(result := float(plain(*arguments))):
                return result
        return 0.0

    return value


def _sample_offers(
    problem: PreparedInstance, is_wide: bool, features: Functions
) -> list[list[float]]:
    """The features of some of the offers that a simple rule meets, in plain Python."""
    met = [0]
    rows: list[list[float]] = []

    def scorer(
        _: Program, part: int, plant: Any, duals: Any, state: Any, period: int, count: int
    ) -> None:
        for lane in range(count):
            given = (plant, duals, state, offer_at(plant, state, period, lane))
            state.offer_score[lane] = FEATURES["net_saving" if is_wide else "period_gain"].function(
                *given
            )
            met[0] += part == EXTEND
            if part == EXTEND and met[0] % EVERY == 1:
                rows.append([feature(*given) for feature in features.values()])
                if len(rows) == OFFERS_EACH:
                    raise _EnoughError

    state = new_state(problem.plant, problem.duals)
    with suppress(_EnoughError):
        rule = Program(scorer, BY_RANK, is_wide, True)
        construct(views(problem.plant), views(problem.duals), views(state), rule)
    return rows


class _ByIdentity(tuple[Arrays, ...]):
    def __hash__(self) -> int:
        return hash(tuple(map(id, self)))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, tuple) and list(map(id, self)) == list(map(id, other))


def sizes_on(training: Sequence[Arrays], is_wide: bool, own: Sequence[str] = ()) -> "Sizes":
    """Islands are built anew in each generation, so the last instances' sizes are kept."""
    return _kept_sizes(_ByIdentity(training), is_wide, tuple(own))


@lru_cache(maxsize=1)
def _kept_sizes(training: _ByIdentity, is_wide: bool, own: tuple[str, ...]) -> "Sizes":
    return Sizes(training, is_wide, own)


class Sizes:
    def __init__(self, training: Sequence[Arrays], is_wide: bool, own: tuple[str, ...]) -> None:
        features, self._operators = _functions(FEATURES, own), _functions(OPERATORS, own)
        #: Each training instance's items times periods, which its plans cost to build.
        self.cells = np.array([arrays.demand.size for arrays in training])
        problems = [
            PreparedInstance(arrays) for arrays in training[:: max(1, len(training) // CANDIDATES)]
        ]
        # Most features are largest, and matter most, where capacity is dear.
        problems.sort(
            key=lambda p: (
                -round(math.fsum(p.duals.price) * p.plant.load_unit / p.plant.cost_unit, 6)
            )
        )
        rows = [
            row
            for problem in problems[:INSTANCES]
            for row in _sample_offers(problem, is_wide, features)
        ]
        columns = zip(*(rows or [[0.0] * len(features)]), strict=True)
        self._values = dict(zip(features, map(list, columns), strict=True))
        self.of = lru_cache(maxsize=4096)(self._root_mean_square)

    def is_idle(self, term: Expression) -> bool:
        """Whether the term was 0 for every sampled offer, so that nothing can teach its weight."""
        return not any(self._sampled(term))

    def _root_mean_square(self, term: Expression) -> float:
        values = self._sampled(term)
        squares = math.fsum(min(1e30, value * value) for value in values)
        return max(float(f"{math.sqrt(squares / len(values)):.2g}"), SMALLEST)

    def _sampled(self, term: Expression) -> list[float]:
        count = len(self._values["load"])

        def evaluate(token: Token, parts: list[list[float]]) -> list[float]:
            if not isinstance(token, str):
                return [token] * count
            return list(map(self._operators[token], *parts)) if parts else self._values[token]

        return fold(term or (1.0,), evaluate)
