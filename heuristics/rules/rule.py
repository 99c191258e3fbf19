"""A rule: three expressions, and the construction that they drive."""

from collections.abc import Mapping
from functools import cached_property
from typing import Annotated, Any, ClassVar, Literal, NamedTuple, Self

from pydantic import AfterValidator, Field, model_validator

from ...datasets.files import PathLike, read_document, write_document
from ...datasets.record import Record
from .expression import Expression, features_of, parse, to_text
from .interpreter import FEATURES

Heuristic = Literal["dixon-silver", "abc"]
Sweep = Literal["east", "south", "south-east"]
Offers = Literal["next", "wide"]
PARTS = ("rank", "extend", "repair")
Formula = Annotated[str, AfterValidator(lambda text: to_text(parse(text)))]


class Genome(NamedTuple):
    """All of a rule that decides its plans, parsed. Equal genomes make equal plans."""

    rank: Expression
    extend: Expression
    repair: Expression
    #: None in the Dixon-Silver construction.
    sweep: Sweep | None
    offers: Offers

    @property
    def expressions(self) -> tuple[Expression, Expression, Expression]:
        return self.rank, self.extend, self.repair

    @property
    def size(self) -> int:
        return len(self.rank) + len(self.extend) + len(self.repair)

    @property
    def features(self) -> list[str]:
        return list(dict.fromkeys(features_of(self.rank + self.extend + self.repair)))

    @property
    def reads_duals(self) -> bool:
        return self.offers == "wide" or any(FEATURES[name].reads_duals for name in self.features)


class Rule(Record):
    """A priority rule. Each field is a keyword argument, and defaults to Dixon and Silver's.

    The manual's page on rules explains the formulas.

    Raises:
        InputError: A keyword is unknown, a formula cannot be read, or `sweep` does not suit
            `heuristic`.
    """

    stored_as: ClassVar[str] = "rule"

    #: The formula that says which item's lot grows first. The highest value wins.
    rank: Formula = "period_gain / load"
    #: The formula that picks an item's offer. The highest value wins, unless it is negative.
    extend: Formula = "period_gain"
    #: The formula that picks what to make ahead when later periods would be overloaded.
    repair: Formula = "period_gain / load"
    #: The construction that the formulas steer.
    heuristic: Heuristic = "dixon-silver"
    #: The order in which the `abc` construction visits items and periods. Only it has one.
    sweep: Sweep | None = None
    #: With `next`, an open lot may grow only by its next demand. With `wide`, it may take several
    #: demands at once, and a lot may open before it is due.
    offers: Offers = "next"
    #: Where the rule came from. It changes no plan.
    origin: Mapping[str, Any] = Field(default_factory=dict)

    @model_validator(mode="after")
    def _check_sweep(self) -> Self:
        if self.heuristic == "abc" and self.sweep is None:
            raise ValueError("an abc rule needs a sweep: east, south or south-east")
        if self.heuristic != "abc" and self.sweep is not None:
            raise ValueError("only an abc rule has a sweep; set heuristic to 'abc' or remove it")
        return self

    @cached_property
    def genome(self) -> Genome:
        rank, extend, repair = parse(self.rank), parse(self.extend), parse(self.repair)
        return Genome(rank, extend, repair, self.sweep, self.offers)

    @property
    def size(self) -> int:
        """The number of features, constants and operators in all three expressions."""
        return self.genome.size

    @classmethod
    def from_genome(cls, genome: Genome, origin: Mapping[str, Any] | None = None) -> Self:
        """Make a rule from its parsed form.

        Args:
            genome: The parsed form, as a rule's `genome` gives it.
            origin: Notes on where the rule came from, as JSON data.

        Returns:
            The rule.

        Raises:
            InputError: The genome holds no valid rule.
        """
        rank, extend, repair = map(to_text, genome.expressions)
        return cls(
            rank=rank,
            extend=extend,
            repair=repair,
            heuristic="abc" if genome.sweep else "dixon-silver",
            sweep=genome.sweep,
            offers=genome.offers,
            origin=origin or {},
        )

    def to_dict(self) -> dict[str, Any]:
        """The rule as the JSON object that lotsmith reads."""
        return {key: value for key, value in self.model_dump(mode="json").items() if value}

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Rule) and self.to_dict() == other.to_dict()

    def __hash__(self) -> int:
        return hash((self.rank, self.extend, self.repair))


def read_rule(path: PathLike) -> Rule:
    """Read a rule file, evolved or written by hand.

    Args:
        path: The JSON file, such as the rule.json of a run.

    Returns:
        The rule.

    Raises:
        InputError: The file is missing, or holds no valid rule.
    """
    return Rule.parse(read_document("rule", path), path)


def write_rule(rule: Rule, path: PathLike) -> None:
    """Write a rule as JSON, replacing any older file in one step.

    Args:
        rule: The rule.
        path: The file.

    Raises:
        InputError: The file cannot be written.
    """
    write_document("rule", path, rule.to_dict(), indent=2)
