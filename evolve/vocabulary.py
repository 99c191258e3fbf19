"""The features and operators that a run may use, and the rules that it starts from."""

from collections.abc import Collection, Sequence

from ..datasets import InputError
from ..datasets.errors import suggest
from ..datasets.model.arrays import Arrays
from ..heuristics.plant.cheap_setups import is_time_only
from ..heuristics.plugins import DEFAULT
from ..heuristics.rules.expression import HOW_TO_DECLARE, Expression
from ..heuristics.rules.interpreter import FEATURES, OPERATORS, is_own
from ..heuristics.rules.rule import PARTS, Genome
from .genetic.terms import expression_of, terms_of
from .genetic.variation import SUMS
from .settings import Settings


def _listed(setting: str, names: Sequence[str] | None, table: Collection[str]) -> list[str]:
    """The names that are spelt out. The order in which they were listed or declared is lost."""
    for name in names or ():
        if name != DEFAULT and name not in table:
            remedy = suggest(name, table) + HOW_TO_DECLARE
            raise InputError(f"{setting}: unknown name {name!r}; {remedy}", field=setting)
    return sorted(set(names or ()) - {DEFAULT})


class Vocabulary:
    def __init__(self, settings: Settings, training: Sequence[Arrays] = ()) -> None:
        self.settings, self.is_local = settings, settings.features == "local"
        self.parts = ("rank",) if settings.evolve == "rank" else PARTS
        terminals = _listed("terminals", settings.terminals, FEATURES)
        operators = _listed("operators", settings.operators, OPERATORS)
        if priced := [name for name in terminals if self.is_local and FEATURES[name].reads_duals]:
            raise InputError(
                f"terminals: {priced[0]} needs prices, which features = local leaves out; "
                "set features to all",
                field="terminals",
            )
        # A feature of the group "quantity" would tie a rule to the items' units.
        left_out = {"quantity"}
        left_out |= set() if any(arrays.risk for arrays in training) else {"uncertainty"}
        left_out |= set() if any(arrays.extensions for arrays in training) else {"shop-floor"}
        left_out |= set() if any(map(is_time_only, training)) else {"time-only"}
        usual_features = _usual(settings.terminals, FEATURES)
        drawn = [
            name
            for name in usual_features
            if FEATURES[name].group not in left_out
            and not (self.is_local and FEATURES[name].reads_duals)
        ]
        #: What changes draw from.
        self.features = list(dict.fromkeys(drawn + terminals))
        self.operators = list(dict.fromkeys(_usual(settings.operators, OPERATORS) + operators))
        seeded = {t for seed in settings.seed_rules or () for t in sum(seed.genome.expressions, ())}
        #: The user's own features and operators that a rule of this run can hold.
        self.own = sorted(str(name) for name in {*terminals, *operators, *seeded} if is_own(name))
        self._allowed = {*usual_features, *terminals, *self.operators} | {
            name
            for name in self.own
            if (settings.terminals if name in FEATURES else settings.operators) is None
        }
        if self.is_local:
            self._allowed -= {name for name, each in FEATURES.items() if each.reads_duals}

    def stranger(self, expression: Expression) -> str | None:
        """The first name in the expression that the settings rule out."""
        return next((t for t in expression if isinstance(t, str) and t not in self._allowed), None)

    def admits(self, genome: Genome) -> bool:
        return not any(self.stranger(getattr(genome, part)) for part in self.parts)

    def seeds(self, built_in: Sequence[Genome]) -> list[Genome]:
        """The user's seed rules, or else the built-in ones without the terms that are ruled out."""
        if self.settings.seed_rules:
            return self.own_seeds()
        genomes = [
            genome._replace(**{part: self._pruned(getattr(genome, part)) for part in self.parts})  # type: ignore[arg-type]
            for genome in built_in
        ]
        return list(dict.fromkeys(genomes))

    def own_seeds(self) -> list[Genome]:
        settings = self.settings
        for number, rule in enumerate(settings.seed_rules or (), 1):
            strangers = {self.stranger(getattr(rule.genome, part)): part for part in self.parts}
            if self.is_local and rule.genome.reads_duals:
                cause = "needs prices, which features = local leaves out"
            elif name := next(filter(None, strangers), None):
                setting = "terminals" if name in FEATURES else "operators"
                cause = f"its {strangers[name]} has {name!r}, which is not among the {setting}"
            elif rule.heuristic != settings.heuristic:
                cause = f"steers {rule.heuristic}, but heuristic is {settings.heuristic}"
            elif rule.size > settings.max_size:
                cause = f"has size {rule.size}, but max_size is {settings.max_size}"
            else:
                continue
            raise InputError(f"seed_rules, entry {number}: {cause}", field="seed_rules")
        return list(dict.fromkeys(rule.genome for rule in settings.seed_rules or ()))

    def _pruned(self, expression: Expression) -> Expression:
        if not self.stranger(expression):
            return expression
        kept = {t: w for t, w in terms_of(expression).items() if t and not self.stranger(t)}
        if kept and SUMS.issubset(self.operators):
            return expression_of(kept)
        return next(iter(kept), (self.features[0],))


def _usual(names: Sequence[str] | None, table: Collection[str]) -> list[str]:
    return [name for name in table if not is_own(name)] if not names or DEFAULT in names else []
