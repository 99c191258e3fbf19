"""Tuning all of a rule's weights at once, by an evolution strategy.

One weight's effect drowns in the luck of a greedy construction, so mutation alone soon stalls.
Shaking all weights together and following the average effect finds gains far below that noise.
Terms whose weight stays near zero make way for new ones.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...datasets.model.arrays import Floats
from ...fitness.scoring.scoring import Indices, Scorer, Testbed
from ...heuristics.rules.assembly import assemble, repeated
from ...heuristics.rules.batch import Batch
from ...heuristics.rules.expression import Expression, parse, to_text
from ...heuristics.rules.interpreter import FEATURES, is_own
from ...heuristics.rules.rule import Genome, Rule
from .breeding import Breeder
from .own_random import draw
from .racing import Member
from .terms import Terms, expression_of, terms_of

#: How far a shake moves all terms together, and how much of its effect a probe follows.
SHAKE, RATE = 0.085, 0.15
#: A probe builds this many pairs of plans, with opposite shakes, on one instance.
PAIRS = 5
PROBES_PER_STEP, PROBES_PER_CHILD, PROBES_PER_INSTANCE = 64, 60, 2
#: What each probe takes off every weight, so that useless terms fade.
FADING = 1.5e-7
#: The terms on trial may take this much room beyond the size limit, for so many generations.
TRIAL_ROOM, TRIAL_GENERATIONS = 150, 3
MOST_TERMS = 80
#: Stands in for a weight until the batch is assembled.
_MARK = 7e11

#: An instance, and the seed of the shakes on it.
Probe = tuple[int, int]


@dataclass
class Weight:
    """A term's weight times its typical size, now and averaged over the last steps."""

    value: float = 0.0
    average: float = 0.0
    age: int = 0


def probe_count(population: int, instances: int) -> int:
    """How many probes a generation gets."""
    return min(PROBES_PER_CHILD * population, PROBES_PER_INSTANCE * instances)


def drawn_probes(odds: list[float], count: int) -> list[Probe]:
    """Probes on instances that are drawn by their cumulative `odds`."""
    indices = draw.choices(range(len(odds)), cum_weights=odds, k=count)
    return [(index, draw.getrandbits(62)) for index in indices]


def weight_places(batch: Batch, count: int) -> Indices:
    """Where the marks of `Tuner.marked` stand among a batch's constants, in their order."""
    return np.argsort(batch.constants, kind="stable")[-count:]


def probe(
    testbed: Testbed, batch: Batch, places: Indices, shake: Floats, probes: list[Probe]
) -> Floats:
    """For each probe, the direction in which the constants at `places` do harm."""
    shaken, directions = repeated(batch, 2 * PAIRS), []
    constants = shaken.constants.reshape(2 * PAIRS, -1)
    for index, seed in probes:
        bits = np.random.PCG64(seed).random_raw((PAIRS, len(places))) >> np.uint64(63)
        signs = np.vstack([2.0 * bits - 1.0, 1.0 - 2.0 * bits])
        constants[:, places] = batch.constants[places] + signs * shake
        gaps = np.round(100 * testbed.scores(shaken, np.array([index]))[:, 0], 6)
        gaps -= math.fsum(gaps) / len(gaps)
        # Instances whose plans differ wildly count for less than their spread.
        spread = math.sqrt(math.fsum(gaps * gaps) / len(gaps))
        directions.append(sum(signs * gaps[:, None]) / len(gaps) / math.sqrt(spread + 0.3))
    return np.array(directions)


class Tuner:
    """Carries one rule through the generations: fixed leading terms, plus weighted ones."""

    def __init__(self, breeder: Breeder, scorer: Scorer, start: Genome) -> None:
        self.breeder, self.scorer, self.steps = breeder, scorer, 0
        self.weights: dict[tuple[str, Expression], Weight] = {}
        leading: dict[str, Any] = {}
        for part in breeder.parts:
            first, *others = list(terms_of(getattr(start, part)).items()) or [((), 0.0)]
            leading[part] = expression_of(dict([first]))
            for term, weight in others:
                value = weight * breeder.sizes.of(term)
                self.weights[part, term] = Weight(value, value)
        self.base = start._replace(**leading)
        for name in breeder.features if "extend" in breeder.parts else ():
            if (FEATURES[name].reads_duals or is_own(name)) and (name,) != self.base.extend:
                self.weights.setdefault(("extend", (name,)), Weight())

    def state(self) -> dict[str, Any]:
        rows = [
            [part, to_text(term or (1.0,)), each.value, each.average, each.age]
            for (part, term), each in self.weights.items()
        ]
        return {"base": Rule.from_genome(self.base).to_dict(), "steps": self.steps, "weights": rows}

    def restore(self, state: dict[str, Any]) -> None:
        self.base, self.steps = Rule(**state["base"]).genome, state["steps"]
        self.weights = {
            (part, () if text == "1" else parse(text)): Weight(*numbers)
            for part, text, *numbers in state["weights"]
        }

    def advance(self, best: Member[Genome]) -> None:
        """Renew the terms on trial, with some of the best rule's, and tune for a generation."""
        self._renew(best.genome)
        promise = np.sqrt(np.clip(best.scores, 1e-4, 0.08) / self.breeder.cells)
        odds = np.cumsum(promise * best.measure.weights(best.scores)).tolist()
        probes = probe_count(self.breeder.settings.population, len(odds))
        per_step = max(PROBES_PER_STEP, probes // 50)
        for done in range(0, probes if self.weights else 0, per_step):
            self._step(drawn_probes(odds, min(per_step, probes - done)))

    def rule(self, max_size: int) -> Genome:
        """The averaged rule, with as many of its strongest terms as fit."""
        terms: dict[str, Terms] = {
            part: terms_of(getattr(self.base, part)) for part in self.breeder.parts
        }
        size = self.base.size
        for (part, term), weight in self._strongest_first():
            if size + len(term) + 3 <= max_size and len(terms[part]) < MOST_TERMS:
                size += len(term) + 3
                terms[part][term] = weight.average / self.breeder.sizes.of(term)
        parts: dict[str, Any] = {part: expression_of(terms[part]) for part in terms}
        return self.base._replace(**parts)

    def marked(self, first: int = 0) -> Genome:
        """The rule with all its terms, and with numbered marks for `weight_places` as weights."""
        marked = self.base._asdict()
        for number, (part, term) in enumerate(self.weights, first):
            marked[part] = ("+", *marked[part], "*", _MARK + number, *(term or (1.0,)))
        return Genome(**marked)

    def _strongest_first(self) -> list[tuple[tuple[str, Expression], Weight]]:
        return sorted(self.weights.items(), key=lambda pair: -abs(pair[1].average))

    def _renew(self, best: Genome) -> None:
        room, kept = self.breeder.settings.max_size - self.base.size, {}
        for key, weight in self._strongest_first():
            weight.age += 1
            if room > 0 or weight.age < TRIAL_GENERATIONS:
                room -= len(key[1]) + 3
                kept[key] = weight
        self.weights = kept
        # Fill the trial room by thirds, so that some terms come and go in every generation.
        room = max(room, 0) + TRIAL_ROOM // TRIAL_GENERATIONS
        offered = [
            (part, term) for part in self.breeder.parts for term in terms_of(getattr(best, part))
        ]
        offered = draw.sample(offered, min(3, len(offered)))
        for part, term in [*offered, *(self._new_term() for _ in range(room))]:
            is_new = (part, term) not in kept and term not in terms_of(getattr(self.base, part))
            if room > 0 and is_new and self._is_tunable(term):
                room -= len(term) + 3
                kept[part, term] = Weight()

    def _is_tunable(self, term: Expression) -> bool:
        return len(term) <= 9 and self.breeder.sizes.of(term) < 1e3

    def _new_term(self) -> tuple[str, Expression]:
        """A feature, or a feature times a term that already matters."""
        # Most of what tuning gains, it gains in `extend`.
        is_extend = "extend" in self.breeder.parts and draw.random() < 0.5
        part, feature = "extend" if is_extend else self.breeder.part(), (self.breeder.feature(),)
        known = dict.fromkeys(terms_of(getattr(self.base, part)), 0.2)
        known |= {
            t: abs(w.average) / max(len(t), 1) ** 2
            for (p, t), w in self.weights.items()
            if p == part
        }
        if draw.random() < 0.3 or not any(known.values()):
            return part, feature
        (term,) = draw.choices(list(known), list(known.values()))
        # A factor that describes the setting lets the term count for more in some than in others.
        setting = [
            n
            for n in self.breeder.features
            if FEATURES[n].group not in ("offer", "look-ahead") or n == "price"
        ]
        feature = (draw.choice(setting),) if setting and draw.random() < 0.7 else feature
        return part, next(iter(terms_of(("*", *feature, *(term or (1.0,))))))

    def _step(self, probes: list[Probe]) -> None:
        batch = assemble([self.marked()])
        places = weight_places(batch, len(self.weights))
        sizes = np.array([self.breeder.sizes.of(term) for _, term in self.weights])
        values = np.array([weight.value for weight in self.weights.values()])
        batch.constants[places] = values / sizes
        shake = SHAKE / math.sqrt(max(len(values), 50))
        harm = self.scorer.summed(probe, (batch, places, shake / sizes), probes)
        self.scorer.plans_built += 2 * PAIRS * len(probes)
        self.steps += 1
        rate = RATE / math.sqrt(1 + self.steps / 400) * min(1.0, PROBES_PER_STEP / len(probes))
        values -= rate * shake * harm
        values -= np.clip(values, -FADING * len(probes), FADING * len(probes))
        memory = min(1.0, max(4 / (self.steps + 3), 0.01))
        for weight, value in zip(self.weights.values(), values.tolist(), strict=True):
            weight.value, weight.average = value, weight.average + memory * (value - weight.average)
