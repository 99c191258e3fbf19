"""What decides a run that evolves the rule of a policy."""

from typing import Any, Self

from pydantic import Field, model_validator

from ...datasets.suites import POLICY_SUITE
from ...heuristics.rules.expression import MAX_TOKENS
from ..settings import PLUGGABLE, Limits

DEFAULT_GENERATIONS = 20


class PolicySettings(Limits):
    """With the plants, these fix the evolved rule, unless `time_limit` ends the run.

    Each field is a keyword argument. A run ends at the first of `generations`, `time_limit` and
    `stagnation` that it reaches. Without any of them, it ends after generation 20.

    Raises:
        InputError: A keyword is unknown, or a value is out of its range.
    """

    #: Of the breeding, and of the paths that train. Other paths validate and test every run.
    seed: int = Field(default=0, strict=True)
    #: `policies`, which is the default where no plants are given.
    suite: str | None = None
    #: More training plants of the suite's kind. They bring half as many more for validation.
    generated: int = Field(default=0, ge=0, le=10_000, strict=True)
    #: The rules bred in each generation. An eighth of them is simulated.
    population: int = Field(default=200, ge=2, le=2000, strict=True)
    #: The paths that a rule meets in a generation on a plant of five items. Smaller plants are
    #: noisier and quicker, and so get more.
    paths: int = Field(default=6, ge=2, le=1000, strict=True)
    #: The most features, constants and operators in a rule.
    max_size: int = Field(default=60, ge=7, le=MAX_TOKENS // 10, strict=True)
    #: What each of those adds to the fitness, so that a term must earn its place.
    parsimony: float = Field(default=5e-6, ge=0, allow_inf_nan=False, strict=True)

    @model_validator(mode="before")
    @classmethod
    def _refuse_own_parts(cls, fields: Any) -> Any:
        for key in PLUGGABLE if isinstance(fields, dict) else ():
            if key in fields:
                raise ValueError(f"{key}: does not apply to a policy; leave it out")
        return fields

    def resolved(self, *, has_instances: bool) -> Self:
        """Fill in every default that depends on another setting.

        Args:
            has_instances: Whether the run has plants of its own, and so needs no suite.

        Returns:
            The completed settings.
        """
        return self.replace(
            generations=self.generations if self.limits else DEFAULT_GENERATIONS,
            suite=self.suite or (None if has_instances else POLICY_SUITE),
        )
