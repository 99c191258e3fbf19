"""Evolving a team of rules. Each generation tunes all members, and breeds for one place."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from ...datasets.model.arrays import Floats
from ...fitness.scoring.scoring import FAILURE, Indices, Scorer
from ...heuristics.rules.rule import Genome, Rule, Team
from ..genetic.own_random import draw, seeded
from ..genetic.population import Point, shortest_as_good
from ..genetic.programming import GeneticProgramming
from ..genetic.racing import Member, race
from ..genetic.terms import reweighted, rounded
from ..settings import Settings
from .team_tuning import TeamTuner

#: The reserve keeps so many rules for each place in the team.
RESERVES_PER_PLACE = 6
#: The first team is picked from so many shaken seed rules for each place, with these spreads.
COPIES_PER_PLACE, SPREADS = 5, (0.6, 1.5)


def _shaken(genome: Genome) -> Genome:
    spread = draw.choice(SPREADS)

    def shaken(weight: float) -> float:
        return rounded(weight * draw.lognormvariate(-spread * spread / 2, spread))

    return genome._replace(extend=reweighted(genome.extend, shaken))


class _Beside(Scorer):
    """Scores a rule by the gap that a team has with it. No rule plans an instance twice."""

    def __init__(self, scorer: Scorer) -> None:
        vars(self).update(vars(scorer))
        self.known: dict[Genome, Floats] = {}
        #: For each instance, the best score of the other members.
        self.ceilings = np.full(len(self.testbed.arrays), FAILURE)

    def alone(self, genomes: Sequence[Genome], indices: Indices) -> Floats:
        for genome in genomes:
            self.known.setdefault(genome, np.full(len(self.testbed.arrays), np.nan))
        new = [g for g in dict.fromkeys(genomes) if np.isnan(self.known[g][indices]).any()]
        for genome, row in zip(new, super().scores(new, indices), strict=True):
            self.known[genome][indices] = row
        rows = [self.known[genome][indices] for genome in genomes]
        return np.array(rows).reshape(len(genomes), len(indices))

    def together(self, genomes: Sequence[Genome], indices: Indices) -> Floats:
        return np.asarray(self.alone(genomes, indices).min(axis=0, initial=FAILURE))

    def scores(self, genomes: Sequence[Genome], indices: Indices) -> Floats:
        return np.asarray(np.minimum(self.alone(genomes, indices), self.ceilings[indices]))


class _Place(GeneticProgramming):
    """The population for whichever place of the team is open."""

    scorer: _Beside

    def unlike_seeds(self) -> list[Genome]:
        """The seed rules, and copies with other weights. A team gains most from unlike members."""
        weighted = [s for s in self.seeds if not all(isinstance(node, str) for node in s.extend)]
        count = COPIES_PER_PLACE * self.settings.team if "extend" in self.breeder.parts else 0
        copies = [_shaken(draw.choice(weighted)) for _ in range(count if weighted else 0)]
        return list(dict.fromkeys([*self.seeds, *filter(self.breeder.fits, copies)]))

    def rank(self, candidates: list[Genome], others: Sequence[Genome]) -> None:
        """Make an elite of the candidates that add most to the other members."""
        self.scorer.ceilings[self.training] = self.scorer.together(others, self.training)
        self.elite, self.front = [], {}
        self._admit(self._scored([genome for genome in candidates if genome not in others]))

    def breed(self, is_first: bool) -> int:
        """Renew the elite, and return the number of children."""
        self.seen = {}  # a rule that failed beside some members may suit others
        bred: Iterator[Genome] = self._newcomers() if is_first else self._children()
        children = self._unseen(bred, self.count)
        self._admit(race(children, self.elite, self.scorer, len(self.training), self.parsimony))
        return len(children)


class TeamProgramming:
    """Cooperative coevolution, which behaves towards a run as `GeneticProgramming` does."""

    def __init__(self, settings: Settings, scorer: Scorer, training: int, validation: int) -> None:
        self.settings, self.scorer = settings, _Beside(scorer)
        self.place = _Place(settings, self.scorer, training, validation)
        self.members: list[Genome] = []
        #: Fully scored rules outside the team, the most recently useful first.
        self.reserve: list[Genome] = []
        self.tuner = TeamTuner(self.place.breeder, self.scorer, self.place.seeds)

    def step(self, generation: int) -> dict[str, float]:
        """Run one generation, and return its row of the history."""
        built_before, turn = self.scorer.plans_built, generation % self.settings.team
        with seeded(f"{self.settings.seed}/{generation}"):
            self.reserve = self.reserve if generation else self.place.unlike_seeds()
            if generation and self.place.breeder.has_sums:
                self._tune()
            others = self.members[:turn] + self.members[turn + 1 :]
            self.place.rank(self.members + self.reserve, others)
            if not self.place.elite:  # every known rule is a member
                self.place.rank(self.members, [])
            children = self.place.breed(is_first=generation == 0)
        self._pick_members([member.genome for member in self.place.elite])
        if not generation:
            self.tuner = TeamTuner(self.place.breeder, self.scorer, self.members)
        winner = self.winner()
        return {
            "training_gap": self._gap(self.members, self.place.training),
            "validation_gap": winner.validation_gap,
            "size": winner.genome.size,
            "rules": children,
            "plans": self.scorer.plans_built - built_before,
        }

    def winner(self) -> Point[Team]:
        points = self.validated_front()
        rows = [self.scorer.together(p.genome.members, self.place.validation) for p in points]
        return shortest_as_good(points, rows, self.place.measure)

    def survivors(self) -> list[list[Member[Genome]]]:
        """The members and then the reserve, each with the gaps that it has alone."""
        genomes = self.members + self.reserve
        pairs = zip(genomes, self.scorer.alone(genomes, self.place.training), strict=True)
        return [[Member(*pair, self.place.measure) for pair in pairs]]

    def validated_front(self) -> list[Point[Team]]:
        """The team's best member, the best two, and so on."""
        ordered: list[Genome] = []
        while joining := self._best_addition(ordered, self.members):
            ordered.append(joining)
        teams = [ordered[:count] for count in range(1, len(ordered) + 1)]
        parts = (self.place.training, self.place.validation)
        return [Point(Team(tuple(t)), *(self._gap(t, part) for part in parts)) for t in teams]

    def state(self) -> dict[str, Any]:
        """All that the next generation depends on, as JSON data."""
        rules = {
            key: [Rule.from_genome(genome).to_dict() for genome in genomes]
            for key, genomes in (("members", self.members), ("reserve", self.reserve))
        }
        return {**rules, "tuner": self.tuner.state()}

    def restore(self, state: dict[str, Any]) -> None:
        self.members = [Rule(**fields).genome for fields in state["members"]]
        self.reserve = [Rule(**fields).genome for fields in state["reserve"]]
        self.tuner.restore(state["tuner"])
        self.scorer.alone(self.members + self.reserve, self.place.training)
        self.winner()  # validates now, so that the next row counts an undisturbed run's plans

    def _tune(self) -> None:
        """Take the tuner's next team if it is fitter. The other one's rules join the reserve."""
        known = self.scorer.alone(self.members + self.reserve, self.place.training)
        ranked = np.sort(known[: len(self.members)], axis=0)
        # Where several members reach the best known plan, none has anything to learn.
        behind = np.minimum(ranked[:3][-1] - known.min(axis=0), 0.05) + 2e-5
        promise = np.sqrt(behind / self.place.breeder.cells) * self.place.measure.weights(ranked[0])
        tuned = list(dict.fromkeys(self.tuner.advance(self.members, promise)))
        self.members, beaten = sorted((self.members, tuned), key=self._fitness)
        self.reserve = [g for g in dict.fromkeys(beaten + self.reserve) if g not in self.members]

    def _gap(self, team: Sequence[Genome], indices: Indices) -> float:
        return self.place.measure(self.scorer.together(team, indices))

    def _fitness(self, team: Sequence[Genome]) -> float:
        size = sum(member.size for member in team)
        return self._gap(team, self.place.training) + self.settings.parsimony * size

    def _best_addition(self, team: list[Genome], candidates: list[Genome]) -> Genome | None:
        others = [genome for genome in candidates if genome not in team]
        return min(others, key=lambda genome: self._fitness([*team, genome]), default=None)

    def _pick_members(self, newcomers: list[Genome]) -> None:
        """Fill the empty places, and exchange members while that helps."""
        pool = list(dict.fromkeys(self.members + newcomers + self.reserve))
        team, before = list(self.members), None
        while len(team) < self.settings.team and (joining := self._best_addition(team, pool)):
            team.append(joining)
        while team != before:
            before = list(team)
            for turn, member in enumerate(before):
                others = team[:turn] + team[turn + 1 :]
                team[turn] = self._best_addition(others, [member, *pool]) or member
        places = RESERVES_PER_PLACE * self.settings.team
        self.members, self.reserve = team, [g for g in pool if g not in team][:places]
        self.scorer.known = {g: self.scorer.known[g] for g in self.members + self.reserve}
        for genome in self.reserve:  # a resumed run would not know these
            self.scorer.known[genome][self.place.validation] = np.nan
