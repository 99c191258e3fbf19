"""What decides a run of rule evolution."""

from os import PathLike
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, PlainSerializer, model_validator

from ..datasets.record import Record
from ..fitness.plugins.functions import BUILT_IN, declared
from ..heuristics.plugins import DEFAULT
from ..heuristics.rules.builtin import find_rule
from ..heuristics.rules.expression import MAX_TOKENS
from ..heuristics.rules.rule import MOST_MEMBERS, Heuristic, Rule

DEFAULT_GENERATIONS = 50
DEFAULT_MIGRATION_INTERVAL = 5
DEFAULT_VARIANTS = 150
DEFAULT_MEMBER_SIZE = 40
#: The settings through which users plug in their own parts. In each, "default" stands for None.
PLUGGABLE = ("terminals", "operators", "seed_rules", *BUILT_IN)


def _names(given: Any) -> Any:
    if isinstance(given, str):
        given = [name.strip() for name in given.split(",")]
    if isinstance(given, list | tuple):
        if not given:
            raise ValueError(f"is empty; list at least one name, or {DEFAULT!r}")
        return None if list(given) == [DEFAULT] else [getattr(n, "__name__", n) for n in given]
    return given


def _single_rules(given: Any) -> Any:
    """The formulas themselves are kept, so that a run depends on no other file."""
    if given is None or given == DEFAULT:
        return None
    if isinstance(given, list | tuple) and not given:
        raise ValueError(f"is empty; list at least one rule, or give {DEFAULT!r}")
    rules = [
        find_rule(each) if isinstance(each, Rule | str | PathLike) else Rule.parse(each, place)
        for number, each in enumerate(given if isinstance(given, list | tuple) else [given], 1)
        for place in [f"entry {number}"]
    ]
    return [member.replace(origin={}) for rule in rules for member in rule.members]


def _function_name(given: Any) -> str | None:
    if given is None or isinstance(given, str):
        return None if given == DEFAULT else given
    return declared(given)


Names = Annotated[tuple[str, ...] | None, BeforeValidator(_names)]
SeedRules = Annotated[
    tuple[Annotated[Rule, PlainSerializer(Rule.to_dict)], ...] | None,
    BeforeValidator(_single_rules),
]
FunctionName = Annotated[str | None, BeforeValidator(_function_name)]


class Limits(Record):
    """When a run ends: at the first limit that it reaches."""

    #: The last generation. The first population is generation 0.
    generations: Annotated[int, Field(ge=0, strict=True)] | None = None
    #: Seconds of evolution, without compiling, references and the final comparison.
    time_limit: Annotated[float, Field(gt=0, allow_inf_nan=False, strict=True)] | None = None
    #: Generations in a row that bring no improvement.
    stagnation: Annotated[int, Field(ge=1, strict=True)] | None = None

    @property
    def limits(self) -> dict[str, float]:
        """The limits that are set."""
        return self.model_dump(include=set(Limits.model_fields), exclude_none=True)


class Settings(Limits):
    """With the instances, these fix the evolved rule, unless `time_limit` ends the run.

    Each field is a keyword argument. A run ends at the first of `generations`, `time_limit` and
    `stagnation` that it reaches. Without any of them, it ends after generation 50.

    Raises:
        InputError: A keyword is unknown, or a value is out of its range.
    """

    #: Of all random choices in breeding. It does not change how instances are split.
    seed: int = Field(default=0, strict=True)
    #: The bundled suite to use where no instances are given.
    suite: str | None = None
    #: More training instances of the suite's kind, scored against their Lagrangian bound.
    generated: int = Field(default=0, ge=0, le=100_000, strict=True)
    #: How many variants of a single plant to train, choose and test on.
    variants: Annotated[int, Field(ge=10, le=100_000, strict=True)] | None = None
    #: Whether to treat every setup time as zero.
    ignore_setup_times: bool = False
    #: The construction that the rule steers.
    heuristic: Heuristic = "dixon-silver"
    #: With `rank`, the rule keeps the classic `extend` and `repair`.
    evolve: Literal["rank", "all"] = "all"
    #: `local` leaves out all that needs prices. It is the default where only `rank` evolves.
    features: Literal["local", "all"] | None = None
    #: The rules bred in each generation, on each island.
    population: int = Field(default=200, ge=2, le=1_000_000, strict=True)
    #: Populations that evolve side by side, and pass their best rules round a ring.
    islands: int = Field(default=1, ge=1, le=100_000, strict=True)
    #: The generations from one such migration to the next.
    migration_interval: Annotated[int, Field(ge=1, strict=True)] | None = None
    #: The most members of a team, whose cheapest plan counts. With 1, a single rule evolves.
    team: int = Field(default=1, ge=1, le=MOST_MEMBERS, strict=True)
    #: The most features, constants and operators in a rule's three expressions together. For each
    #: member of a team, the default is 40.
    max_size: int = Field(default=120, ge=7, le=MAX_TOKENS, strict=True)
    #: What each of those adds to the fitness, so that a term must earn its place.
    parsimony: float = Field(default=5e-6, ge=0, allow_inf_nan=False, strict=True)
    #: The features that rules may read. In the list, `default` stands for the usual ones.
    terminals: Names = None
    #: The operators that rules may use. In the list, `default` stands for the built-in ones.
    operators: Names = None
    #: The rules to start from, in place of the built-in ones: rules, files or built-in names.
    seed_rules: SeedRules = None
    #: What is minimised: `mean` (the default), `worst`, `cvar`, or your function of the gaps.
    fitness: FunctionName = None
    #: A selection of DEAP's or of your own, as a function or by name, which picks the parents.
    selection: FunctionName = None
    #: Likewise a crossover, which replaces all changes that have two parents.
    crossover: FunctionName = None
    #: Likewise a mutation, which replaces all changes that have one parent.
    mutation: FunctionName = None

    @model_validator(mode="after")
    def _check_room_for_abc(self) -> Self:
        if self.heuristic == "abc" and self.max_size < 15:
            raise ValueError("max_size: should be at least 15, the size of the largest ABC variant")
        return self

    @model_validator(mode="after")
    def _check_team(self) -> Self:
        if self.team > 1 and self.islands > 1:
            raise ValueError("a team evolves in one population; leave out either team or islands")
        return self

    def with_room_for_shipped_rules(self, shipped: Rule | None = None) -> Self:
        """Tuning to one plant starts from a shipped rule, unless the user's limits forbid it.

        Args:
            shipped: The shipped rule for that plant.

        Returns:
            The settings, with room for that rule wherever the user has set nothing.
        """
        roomy: dict[str, float] = {"max_size": 520, "parsimony": 2e-7}
        if shipped and shipped.team:
            can_start = self.islands == 1 and self.evolve == "all" and self.features != "local"
            is_open = can_start and "team" not in self.model_fields_set
            roomy = {"team": len(shipped.team), "max_size": DEFAULT_MEMBER_SIZE} if is_open else {}
            roomy["parsimony"] = 2e-7
        return self.replace(**{k: v for k, v in roomy.items() if k not in self.model_fields_set})

    def resolved(self, *, has_instances: bool) -> Self:
        """Fill in every default that depends on another setting.

        Args:
            has_instances: Whether the run has instances of its own, and so needs no suite.

        Returns:
            The completed settings.
        """
        interval = DEFAULT_MIGRATION_INTERVAL if self.islands > 1 else None
        is_member = self.team > 1 and "max_size" not in self.model_fields_set
        return self.replace(
            **({"max_size": DEFAULT_MEMBER_SIZE} if is_member else {}),
            generations=self.generations if self.limits else DEFAULT_GENERATIONS,
            migration_interval=self.migration_interval or interval,
            suite=self.suite or (None if has_instances else "standard"),
            features=self.features or ("local" if self.evolve == "rank" else "all"),
        )
