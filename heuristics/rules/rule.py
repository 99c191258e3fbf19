"""A rule: three expressions and the construction that they drive, or a team of such rules."""

import textwrap
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Annotated, Any, ClassVar, Literal, NamedTuple, Self

from pydantic import AfterValidator, Field, model_validator

from ...datasets.errors import InputError
from ...datasets.files import PathLike, read_document, write_document
from ...datasets.record import Record
from .expression import Expression, features_of, parse, to_text
from .interpreter import FEATURES

Heuristic = Literal["dixon-silver", "abc"]
Sweep = Literal["east", "south", "south-east"]
Offers = Literal["next", "wide"]
PARTS = ("rank", "extend", "repair")
#: What each member of a team has for itself.
MEMBER_FIELDS = (*PARTS, "heuristic", "sweep", "offers")
MOST_MEMBERS = 100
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

    The manual's page on rules explains the formulas. `Rule(team=[...])` makes a team. The formulas
    and settings of a team are those of its first member, both to read and to replace.

    Raises:
        InputError: A keyword is unknown, a formula cannot be read, `sweep` does not suit
            `heuristic`, or a team is empty or holds a team.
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
    #: Rules that each build a plan on the same prices, of which the cheapest wins.
    team: Annotated[tuple["Rule", ...], Field(max_length=MOST_MEMBERS)] | None = None

    @model_validator(mode="after")
    def _follow_first_member(self) -> Self:
        if self.team is None:
            return self
        if not self.team:
            raise ValueError("team: is empty; list at least one rule")
        for number, member in enumerate(self.team, 1):
            if member.team:
                raise ValueError(f"team, entry {number}: is a team itself; list its members")
        given = self.model_fields_set.intersection(MEMBER_FIELDS)
        first = self.team[0].replace(**{name: getattr(self, name) for name in given})
        vars(self).update({name: getattr(first, name) for name in MEMBER_FIELDS})
        vars(self)["team"] = (first, *self.team[1:])
        self.model_fields_set.difference_update(given)
        return self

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
    def members(self) -> tuple["Rule", ...]:
        """The members of a team. A single rule is its own only member."""
        return self.team or (self,)

    @property
    def size(self) -> int:
        """The number of features, constants and operators in all expressions of all members."""
        return sum(member.genome.size for member in self.members)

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
        fields = self.model_dump(mode="json", exclude={"team"})
        fields["team"] = [member.to_dict() for member in self.team or ()]
        return {key: value for key, value in fields.items() if value}

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Rule) and self.to_dict() == other.to_dict()

    def __hash__(self) -> int:
        return hash((self.rank, self.extend, self.repair))

    def __repr__(self) -> str:
        if self.team:
            return f"<Rule: a team of {len(self.team)}, size {self.size}>"
        extend = textwrap.shorten(self.extend, 60, placeholder=" ...")
        return f"<Rule: size {self.size}, extend {extend}>"


class Team(NamedTuple):
    """The genomes of a team's members."""

    members: tuple[Genome, ...]

    @property
    def size(self) -> int:
        return sum(member.size for member in self.members)


def rule_of(evolved: Genome | Team, origin: Mapping[str, Any] | None = None) -> Rule:
    """A team of one member becomes a single rule."""
    members: Sequence[Genome] = evolved.members if isinstance(evolved, Team) else [evolved]
    if len(members) == 1:
        return Rule.from_genome(members[0], origin)
    return Rule(team=tuple(map(Rule.from_genome, members)), origin=origin or {})


def read_rule(path: PathLike) -> Rule:
    """Read a rule file, evolved or written by hand.

    Args:
        path: The JSON file, such as the rule.json of a run.

    Returns:
        The rule.

    Raises:
        InputError: The file is missing, or holds no valid rule.
    """
    fields = read_document("rule", path)
    rule = Rule.parse(fields, path)
    if rule.team:
        # In a file, nobody can tell which of two different formulas was edited last.
        first = Rule(team=fields["team"])
        for name in (n for n in MEMBER_FIELDS if getattr(first, n) != getattr(rule, n)):
            raise InputError(f"{path}: {name}: differs from the first member's; keep only that one")
    return rule


def write_rule(rule: Rule, path: PathLike) -> None:
    """Write a rule as JSON, replacing any older file in one step.

    Args:
        rule: The rule.
        path: The file.

    Raises:
        InputError: The file cannot be written.
    """
    repeated = MEMBER_FIELDS if rule.team else ()
    fields = {key: value for key, value in rule.to_dict().items() if key not in repeated}
    write_document("rule", path, fields, indent=2)
