"""A policy rule: one expression that corrects the priced cost of a decision."""

from collections.abc import Mapping
from functools import cache, cached_property
from pathlib import Path
from typing import Annotated, Any, ClassVar, NamedTuple

from pydantic import AfterValidator, Field

from ....datasets import InputError
from ....datasets.files import PathLike, read_document, write_document
from ....datasets.record import Record
from ...rules.builtin import rule_file
from ...rules.expression import Expression, features_of, parse, to_text
from .features import FEATURES

SHIPPED = Path(__file__).parent / "shipped" / "policies.json"
BUILTIN_NAMES = ("policies", "priced")


class Correction(NamedTuple):
    """A rule's expression, parsed. Equal corrections make equal decisions."""

    expression: Expression

    @classmethod
    def parse(cls, text: str) -> "Correction":
        return cls(parse(text, FEATURES))

    @property
    def text(self) -> str:
        return to_text(self.expression)

    @property
    def size(self) -> int:
        return len(self.expression)

    @property
    def features(self) -> list[str]:
        return list(dict.fromkeys(features_of(self.expression)))


NO_CORRECTION = Correction((0.0,))


class PolicyRule(Record):
    """What the method `evolved` adds to the priced cost of each decision that it weighs.

    Each field is a keyword argument.

    Raises:
        InputError: The expression cannot be read.
    """

    stored_as: ClassVar[str] = "policy-rule"

    #: An expression over the features of policies. With "0" the policy is `priced`.
    correction: Annotated[str, AfterValidator(lambda text: Correction.parse(text).text)]
    #: Where the rule came from. It changes no decision.
    origin: Mapping[str, Any] = Field(default_factory=dict)

    @cached_property
    def genome(self) -> Correction:
        """The parsed expression."""
        return Correction.parse(self.correction)

    @property
    def size(self) -> int:
        """The number of features, constants and operators."""
        return self.genome.size

    def to_dict(self) -> dict[str, Any]:
        """The rule as the JSON object that its file holds."""
        return {key: value for key, value in self.model_dump(mode="json").items() if value}

    def __eq__(self, other: object) -> bool:
        return isinstance(other, PolicyRule) and self.to_dict() == other.to_dict()

    def __hash__(self) -> int:
        return hash(self.correction)


def read_policy_rule(path: PathLike) -> PolicyRule:
    """Read the file of a policy rule, evolved or written by hand.

    Args:
        path: A JSON file.

    Returns:
        The rule.

    Raises:
        InputError: The file cannot be read, or holds no policy rule.
    """
    return PolicyRule.parse(read_document("policy-rule", path), path)


def write_policy_rule(rule: PolicyRule, path: PathLike) -> None:
    """Write a policy rule as JSON.

    Args:
        rule: The rule.
        path: The file, which is replaced if it exists.

    Raises:
        InputError: The file cannot be written.
    """
    write_document("policy-rule", path, rule.to_dict(), indent=2)


@cache
def shipped_rule() -> PolicyRule:
    return read_policy_rule(SHIPPED)


def find_policy_rule(source: PolicyRule | PathLike | None) -> PolicyRule:
    """The rule itself, a rule file, a run folder's rule, or a built-in rule by name."""
    if isinstance(source, PolicyRule):
        return source
    if source is None:
        return shipped_rule()
    if isinstance(source, Record):
        raise InputError(
            f"rule: a policy needs a PolicyRule, got a {type(source).__name__}; "
            "evolve one with `lotsmith evolve --policy`",
            field="rule",
        )
    if (file := rule_file(source, BUILTIN_NAMES)) is not None:
        return read_policy_rule(file)
    return PolicyRule(correction="0") if Path(source).name == "priced" else shipped_rule()
