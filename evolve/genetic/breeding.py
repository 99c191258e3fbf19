"""Breeding priority rules, one of whose three expressions changes at a time."""

from collections.abc import Sequence
from typing import Any, get_args

from ...datasets.model.arrays import Arrays
from ...heuristics.rules.expression import MAX_DEPTH, Expression, depth
from ...heuristics.rules.rule import Genome, Sweep
from ..settings import Settings
from ..vocabulary import Vocabulary
from .deap_operators import DeapOperator
from .own_random import draw
from .sizes import Sizes, sizes_on
from .terms import simplified
from .variation import Variation

#: How often each part is the one that changes.
PART_WEIGHTS = {"rank": 0.25, "extend": 0.6, "repair": 0.15}


class Breeder(Variation):
    sizes: Sizes

    def __init__(self, settings: Settings, training: Sequence[Arrays]) -> None:
        self.settings = settings
        self.vocabulary = words = Vocabulary(settings, training)
        sizes = sizes_on(training, settings.evolve == settings.features == "all", words.own)
        self.parts = {"rank": 1.0} if settings.evolve == "rank" else PART_WEIGHTS
        super().__init__(words.features, sizes, words.operators)
        for setting in ("crossover", "mutation"):
            if name := getattr(settings, setting):
                change = DeapOperator(setting, name, self.primitives).change
                self.replace_changes(change, has_two_parents=setting == "crossover")
        #: Each training instance's items times periods, which its plans cost to build.
        self.cells = sizes.cells

    def fits(self, genome: Genome) -> bool:
        is_shallow = max(map(depth, genome.expressions)) <= MAX_DEPTH
        return (
            genome.size <= self.settings.max_size and is_shallow and self.vocabulary.admits(genome)
        )

    def newcomer(self, seed: Genome) -> Genome:
        """A seed rule with one part drawn at random."""
        grown = self.grown()
        return self._with_part(seed, self.part(), grown)

    def child(self, parent: Genome, other: Genome) -> Genome:
        if parent.sweep and draw.random() < 0.03:
            return parent._replace(sweep=draw.choice(get_args(Sweep)))
        part = self.part()
        changed = self.changed(getattr(parent, part), getattr(other, part))
        return self._with_part(parent, part, changed)

    def part(self) -> str:
        return draw.choices(list(self.parts), list(self.parts.values()))[0]

    def _with_part(self, genome: Genome, part: str, expression: Expression) -> Genome:
        changed: dict[str, Any] = {part: simplified(expression) if self.has_sums else expression}
        return genome._replace(**changed)
