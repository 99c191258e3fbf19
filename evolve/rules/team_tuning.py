"""Tuning the weights of all of a team's members at once, each for what it adds to the others.

A member learns only from instances on which it could have the cheapest plan. So the members drift
apart, and each comes to suit other plants.
"""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from ...datasets.model.arrays import Floats
from ...fitness.scoring.scoring import Indices, Scorer, Testbed
from ...heuristics.rules.assembly import assemble
from ...heuristics.rules.batch import Batch
from ...heuristics.rules.expression import Expression
from ...heuristics.rules.interpreter import FEATURES, is_own
from ...heuristics.rules.rule import Genome
from ..genetic.breeding import Breeder
from ..genetic.own_random import draw
from ..genetic.terms import terms_of
from ..genetic.tuning import (
    PROBES_PER_STEP,
    Probe,
    Tuner,
    Weight,
    drawn_probes,
    probe_count,
    weight_places,
)

#: How far a shake moves each term, and how much of its effect a probe follows.
SHAKE, RATE = 0.07, 0.2
#: Each member tries so many new terms in a generation, for this share of its probes.
TRIAL_TERMS, TRIAL_SHARE = 5, 2 / 3
#: The share of each step in a weight's average.
MEMORY = 0.12

Term = tuple[str, Expression]


def expected_best(gaps: Floats) -> Floats:
    """For each plan (versions × members), the team's mean gap over the others' versions."""
    levels = np.sort(gaps.ravel())
    above = (gaps > levels[:-1, None, None]).sum(axis=1) / len(gaps)
    is_self = np.eye(gaps.shape[1], dtype=bool)
    unbeaten = np.where(is_self, 1.0, above[:, None, :]).prod(axis=2)
    rises = np.cumsum(unbeaten * np.diff(levels)[:, None], axis=0)
    by_level = levels[0] + np.vstack([np.zeros(gaps.shape[1]), rises])
    return np.asarray(by_level[np.searchsorted(levels, gaps), np.arange(gaps.shape[1])])


def probe_team(
    testbed: Testbed,
    batch: Batch,
    places: Indices,
    shake: Floats,
    owners: Indices,
    probes: list[Probe],
) -> Floats:
    """For each instance and seed, the direction in which the constants at `places` do harm.

    The batch holds the team twice, for two opposite shakes.
    """
    shaken, directions = batch._replace(constants=batch.constants.copy()), []
    for index, seed in probes:
        signs = 2.0 * (np.random.PCG64(seed).random_raw(len(places)) >> np.uint64(63)) - 1.0
        moves = np.array([signs, -signs]) * shake
        shaken.constants.reshape(2, -1)[:, places] = batch.constants[places] + moves
        gaps = np.round(100 * testbed.scores(shaken, np.array([index])), 6).reshape(2, -1)
        harm = np.subtract(*expected_best(gaps)) / 2
        # Instances whose plans differ wildly count for less than their spread.
        spread = math.sqrt(math.fsum(harm * harm))
        directions.append(signs * harm[owners] / math.sqrt(spread + 0.1))
    return np.array(directions)


class _MemberTuner(Tuner):
    """One member's terms. It has little room, so it prefers short ones."""

    def prune(self) -> None:
        """Keep the strongest terms that fit."""
        rule = self.rule(self.breeder.settings.max_size)
        terms = {part: terms_of(getattr(rule, part)) for part in self.breeder.parts}
        self.weights = {key: each for key, each in self.weights.items() if key[1] in terms[key[0]]}

    def try_terms(self, proven: list[Term]) -> None:
        for _ in range(TRIAL_TERMS):
            part, term = draw.choice(proven) if draw.random() < 0.3 else self._new_term()
            is_usable = self._is_tunable(term) and not self.breeder.sizes.is_idle(term)
            if is_usable and term not in terms_of(getattr(self.base, part)):
                self.weights.setdefault((part, term), Weight())

    def _new_term(self) -> Term:
        features = self.breeder.features
        foremost = [name for name in features if FEATURES[name].reads_duals or is_own(name)]
        if draw.random() < 0.35:
            return super()._new_term()
        name = draw.choice(foremost if foremost and draw.random() < 0.5 else features)
        return self.breeder.part(), (name,)

    def _strongest_first(self) -> list[tuple[Term, Weight]]:
        return sorted(
            self.weights.items(),
            key=lambda pair: -abs(pair[1].average) / math.sqrt(len(pair[0][1]) + 3),
        )


class TeamTuner:
    """Carries one team through the generations, beside the best team that the run has found."""

    def __init__(self, breeder: Breeder, scorer: Scorer, start: Sequence[Genome]) -> None:
        self.breeder, self.scorer, self.steps = breeder, scorer, 0
        self.members = [
            _MemberTuner(breeder, scorer, start[place % len(start)])
            for place in range(breeder.settings.team)
        ]

    def state(self) -> dict[str, Any]:
        return {"steps": self.steps, "members": [member.state() for member in self.members]}

    def restore(self, state: dict[str, Any]) -> None:
        self.steps = state["steps"]
        for member, own in zip(self.members, state["members"], strict=True):
            member.restore(own)

    def advance(self, best: Sequence[Genome], promise: Floats) -> list[Genome]:
        """The team after another generation, in which it tried some terms of the `best` rules.

        Each training instance is probed in proportion to its `promise`.
        """
        parts = self.breeder.parts
        proven = [(p, term) for rule in best for p in parts for term in terms_of(getattr(rule, p))]
        odds = np.cumsum(promise).tolist()
        probes = probe_count(self.breeder.settings.population, len(odds))
        for member in self.members:
            member.prune()
            member.try_terms(proven or [member._new_term()])
        self._tune(odds, round(TRIAL_SHARE * probes))
        for member in self.members:  # what stays must make up for what goes
            member.prune()
        self._tune(odds, round((1 - TRIAL_SHARE) * probes))
        return [member.rule(self.breeder.settings.max_size) for member in self.members]

    def _tune(self, odds: list[float], count: int) -> None:
        terms = [
            (owner, self.breeder.sizes.of(term), weight)
            for owner, member in enumerate(self.members)
            for (_, term), weight in member.weights.items()
        ]
        if not terms:
            return
        owners, sizes, weights = zip(*terms, strict=True)
        marked = [m.marked(sum(o < n for o in owners)) for n, m in enumerate(self.members)]
        batch, places = assemble(2 * marked), weight_places(assemble(marked), len(terms))
        shared = (batch, places, SHAKE / np.array(sizes), np.array(owners))
        for done in range(0, count, PROBES_PER_STEP):
            probes = drawn_probes(odds, min(PROBES_PER_STEP, count - done))
            batch.constants[places] = np.array([weight.value for weight in weights]) / sizes
            harm = self.scorer.summed(probe_team, shared, probes)
            self.scorer.plans_built += batch.rules * len(probes)
            self.steps += 1
            rate = RATE * SHAKE / math.sqrt(1 + self.steps / 400)
            for weight, slope in zip(weights, harm.tolist(), strict=True):
                weight.value -= rate * slope
                weight.average += MEMORY * (weight.value - weight.average)
