"""Genetic programming of a policy's rule, on fresh paths in every generation."""

from collections.abc import Iterator
from itertools import product
from typing import Any

import numpy as np

from ...heuristics.policies.rules.features import FEATURES, SETTINGS
from ...heuristics.policies.rules.rule import Correction
from ...heuristics.rules.expression import MAX_DEPTH, Expression, depth
from ..genetic.own_random import draw, seeded
from ..genetic.population import Point, Population
from ..genetic.racing import Member, race
from ..genetic.terms import Terms, expression_of, simplified, terms_of
from ..genetic.variation import Variation
from .fitting import Evidence, Fit
from .scoring import Alternatives, PolicyScorer, joined
from .settings import PolicySettings

#: The elite is simulated again in every generation, so it is small.
PLACES = 4
#: One child in so many races. These shares of them are fitted, and grown term by term.
CHILDREN_PER_ENTRANT, FITTED, GROWN = 8, 0.35, 0.35
#: The fit uses the other decisions of so many generations.
MEMORY = 10
#: How much a parent's weights may count against the evidence.
LOYALTIES = (0.0, 0.5, 1.5, 4.0)
#: A child may be this much too large, because the fit will trim it.
SPARE_NODES = 12

_OF_DECISIONS = [name for name in FEATURES if name not in SETTINGS]
#: The terms that every fit may choose from, beside those that breeding brings.
_USUAL_TERMS: list[Expression] = [(name,) for name in _OF_DECISIONS]
_USUAL_TERMS += [next(iter(terms_of(("*", *pair)))) for pair in product(_OF_DECISIONS, SETTINGS)]


class PolicyBreeder:
    """Breeds with the changes of all rules, at the scale that the evidence shows."""

    variation: Variation

    def __init__(self, max_size: int) -> None:
        self.max_size = max_size

    def fits(self, genome: Correction) -> bool:
        return genome.size <= self.max_size and depth(genome.expression) <= MAX_DEPTH

    def child(self, parent: Correction, other: Correction) -> Correction:
        return Correction(simplified(self.variation.changed(parent.expression, other.expression)))


class PolicyProgramming(Population[Correction]):
    """Breeding proposes terms, a fit weighs them, and simulation decides."""

    scorer: PolicyScorer
    breeder: PolicyBreeder

    def __init__(
        self,
        settings: PolicySettings,
        scorer: PolicyScorer,
        validation: int,
        seeds: list[Correction],
    ) -> None:
        breeder = PolicyBreeder(settings.max_size)
        counts = (scorer.training, validation, settings.population, PLACES)
        super().__init__(breeder, scorer, *counts, settings.parsimony)
        self.settings, self.seeds = settings, list(filter(breeder.fits, seeds))
        #: The best rule on validation so far. The paths of one generation cannot oust it.
        self.champion: Point[Correction] | None = None
        #: The rule that each recent generation followed with other decisions, and what it found.
        self._probes: dict[int, Correction] = {}
        self._found: dict[int, Alternatives] = {}

    def step(self, generation: int) -> dict[str, float]:
        """Run one generation, and return its row of the history."""
        self.scorer.seed = f"{self.settings.seed}/{generation}"
        survivors = [member.genome for member in self.elite] or self.seeds
        # Scores on earlier paths cannot be compared with new ones.
        self.elite, self.front = [], {}
        self._admit(self._scored(survivors))
        with seeded(self.scorer.seed):
            entrants = self._entrants(self._evidence(generation))
            self._admit(race(entrants, self.elite, self.scorer, len(self.training), self.parsimony))
        best = self.best()
        if self.champion is None or best.validation_gap < self.champion.validation_gap:
            self.champion = best
        return {
            "training_gap": min(member.gap for member in self.elite),
            "validation_gap": self.champion.validation_gap,
            "size": self.champion.genome.size,
            "rules": len(entrants),
        }

    def winner(self) -> Point[Correction]:
        assert self.champion
        return self.champion

    def state(self) -> dict[str, Any]:
        """All that the next generation depends on, as JSON data."""
        genome, *gaps = self.winner()
        return {
            "elite": [member.genome.text for member in self.elite],
            "champion": [genome.text, *gaps],
            "probes": [[generation, genome.text] for generation, genome in self._probes.items()],
            "seen": " ".join(self.seen),
        }

    def restore(self, state: dict[str, Any]) -> None:
        self.elite = [Member(Correction.parse(text), np.zeros(0)) for text in state["elite"]]
        text, training_gap, validation_gap = state["champion"]
        self.champion = Point(Correction.parse(text), training_gap, validation_gap)
        self._probes = {generation: Correction.parse(text) for generation, text in state["probes"]}
        self.seen = dict.fromkeys(state["seen"].split())

    def _evidence(self, generation: int) -> Evidence:
        """The first rules are far from the later ones, so at first the memory is short."""
        leader = self.elite[0].genome
        self._probes[generation] = leader
        oldest = max(generation - MEMORY + 1, (generation + 2) // 3)
        self._probes = {g: genome for g, genome in self._probes.items() if g >= oldest}
        self._found = {
            g: self._found.get(g) or self.scorer.alternatives(genome, f"{self.settings.seed}/{g}/+")
            for g, genome in self._probes.items()
        }
        return Evidence(joined(list(self._found.values())), leader.expression)

    def _entrants(self, evidence: Evidence) -> list[Correction]:
        self.breeder.variation = Variation(list(FEATURES), evidence)
        limit = self.settings.max_size + SPARE_NODES
        bred = zip(range(self.count), self._children(), strict=False)
        children = [terms_of(child.expression) for _, child in bred if child.size <= limit]
        parents = [terms_of(member.genome.expression) for member in self.elite]
        fit = Fit(evidence, [*_USUAL_TERMS, *(t for terms in parents + children for t in terms)])
        wanted = max(3, self.count // CHILDREN_PER_ENTRANT)
        entrants = self._unseen(self._grown(fit, parents), max(1, round(GROWN * wanted)))
        entrants += self._unseen(self._fitted(fit, parents, children), round(FITTED * wanted))
        # Children that the fit has not touched let simulation mend what the fit gets wrong.
        return entrants + self._unseen(self._plausible(fit, children), wanted - len(entrants))

    def _grown(self, fit: Fit, parents: list[Terms]) -> Iterator[Correction]:
        """Parents that lose a few terms by chance, and gain the best ones that the pool has."""
        for _ in range(self.count):
            parent = parents[min(draw.randrange(len(parents)), draw.randrange(len(parents)))]
            aim = fit.aim(parent, draw.choice(LOYALTIES))
            chosen = fit.chosen(parent)
            chosen = draw.sample(chosen, max(0, len(chosen) - draw.choice((0, 0, 1, 2, 4))))
            for _ in range(draw.randrange(1, 9)):
                chosen = fit.trimmed(fit.best_addition(chosen, aim), aim, self.settings.max_size)
            yield Correction(expression_of(fit.weights(chosen, aim)))

    def _fitted(
        self, fit: Fit, parents: list[Terms], children: list[Terms]
    ) -> Iterator[Correction]:
        """The children whose terms explain most, with weights between the fit's and a parent's."""
        free = fit.aim({}, 0.0)
        shapes = dict.fromkeys(
            tuple(sorted(fit.trimmed(fit.chosen(child), free, self.settings.max_size)))
            for child in children
        )
        for chosen in sorted(shapes, key=lambda chosen: -fit.merit(fit.weights(chosen, free))):
            parent = max(parents, key=lambda terms: len(set(fit.chosen(terms)) & set(chosen)))
            aim = fit.aim(parent, draw.choice(LOYALTIES))
            yield Correction(expression_of(fit.weights(chosen, aim)))

    def _plausible(self, fit: Fit, children: list[Terms]) -> Iterator[Correction]:
        """Children as they were bred, from the third that the evidence speaks least against."""
        better = sorted(children, key=fit.merit, reverse=True)[: len(children) // 3 + 1]
        for child in draw.sample(better, len(better)):
            yield Correction(expression_of({t: w for t, w in child.items() if t in fit.places}))
