"""The results of a comparison, with the paired tests between its contenders."""

from typing import Any, ClassVar, Self

import numpy as np
from pydantic import Field

from ...datasets import InputError
from ...datasets.errors import suggest
from ...datasets.files import PathLike
from ...datasets.record import Record
from ..gap import TIE, estimate, holm, paired_p_value
from ..publishing.comparison_files import write_comparison
from ..publishing.rows import FlatRow


class Result(Record):
    """One contender on one instance. `cost` is the checker's, and None without a feasible plan."""

    instance: str
    cost: float | None = None
    gap: float | None = None
    gap_to_bound: float | None = None
    seconds: float | None = None
    note: str | None = None
    #: Whether the method cannot honour a field of the instance.
    refused: bool = False


class Summary(Record):
    """One contender on all instances. Gaps are shares, taken over its feasible plans."""

    name: str
    feasible: int
    #: The instances on which no other contender is cheaper.
    wins: int
    mean_gap: float | None = None
    #: Half the width of the mean gap's 95% interval.
    margin: float | None = None
    worst_gap: float | None = None
    mean_gap_to_bound: float | None = None
    mean_seconds: float | None = None
    #: The instances on which both it and the comparison's `against` have a plan.
    pairs: int | None = None
    #: On how many of those it is cheaper.
    better: int | None = None
    #: On how many of those it is dearer.
    worse: int | None = None
    #: The mean of its gap less the other's, so below zero it is better.
    difference: float | None = None
    #: Half the width of the difference's 95% interval.
    difference_margin: float | None = None
    #: Wilcoxon's two-sided test on those pairs.
    p_value: float | None = None
    #: The same, corrected by Holm's method for all tests of the comparison.
    adjusted_p_value: float | None = None
    results: tuple[Result, ...]


class Comparison(Record):
    """Gaps are to the cheapest checked plan, be it the reference's or a contender's.

    `comparison["abc"]` gives the summary of the method or the rule with that name.
    """

    stored_as: ClassVar[str] = "comparison"

    #: The number of instances that were compared.
    instances: int
    #: How many of their references are proven optimal.
    proven: int
    #: The instances left out because nothing found a plan for them.
    without_plan: tuple[str, ...] = ()
    #: The method or rule that the others are tested against. None stands for the first.
    against: str | None = None
    #: One for each method and then each rule, in the order in which they were given.
    summaries: tuple[Summary, ...] = Field(min_length=1)

    def __getitem__(self, name: str) -> Summary:
        return {summary.name: summary for summary in self.summaries}[name]

    def __repr__(self) -> str:
        gaps = [
            f"{each.name} " + ("no plan" if each.mean_gap is None else f"{each.mean_gap:.2%}")
            for each in self.summaries
        ]
        shown = ", ".join(gaps[:6]) + (f" and {len(gaps) - 6} more" if len(gaps) > 6 else "")
        return f"<Comparison on {self.instances} instances, mean gaps: {shown}>"

    def tested_against(self, name: str) -> Self:
        """The same results with every paired test made anew. No method runs again.

        Args:
            name: The method or rule to test the others against.

        Returns:
            A copy with the new differences and p-values.

        Raises:
            InputError: Nothing in the comparison has that name.
        """
        if name not in (names := [summary.name for summary in self.summaries]):
            raise InputError(
                f"against: {name!r} was not compared; {suggest(str(name), names)}", field="against"
            )
        paired = [_paired(summary, self[name]) for summary in self.summaries]
        adjusted = holm([summary.p_value for summary in paired])
        summaries = [s.replace(adjusted_p_value=p) for s, p in zip(paired, adjusted, strict=True)]
        return self.replace(against=name, summaries=summaries)

    def summary_rows(self) -> list[FlatRow]:
        """A flat row for each method and rule, as `pandas.DataFrame` takes them."""
        tested = self._tested()
        shared = {"instances": self.instances, "against": tested.against}
        return [
            {"method": summary.name, **shared, **summary.model_dump(exclude={"name", "results"})}
            for summary in tested.summaries
        ]

    def result_rows(self) -> list[FlatRow]:
        """A flat row for each method on each instance. `number` tells equal names apart."""
        return [
            {"method": summary.name, "number": number, **result.model_dump()}
            for summary in self.summaries
            for number, result in enumerate(summary.results, 1)
        ]

    def write(self, path: PathLike) -> None:
        """Write the comparison in the format that the file's suffix names.

        Args:
            path: A .csv or .tsv file gets `result_rows`, and a .tex file gets the summary as a
                LaTeX table. A .html, .xlsx or .json file gets both.

        Raises:
            InputError: The suffix is none of these, or the file cannot be written.
        """
        write_comparison(self._tested(), path)

    def _tested(self) -> Self:
        """Version 0.1.0 stored only the plain p-values."""
        return self.tested_against(self.summaries[0].name) if self.against is None else self

    def to_dict(self) -> dict[str, Any]:
        """The comparison as the JSON object that a run's comparison.json holds."""
        return self.model_dump(mode="json")


def _paired(summary: Summary, other: Summary) -> Summary:
    untested = summary.replace(
        **dict.fromkeys(("pairs", "better", "worse", "difference", "difference_margin", "p_value"))
    )
    if summary is other:
        return untested
    differences = np.array(
        [
            own.gap - theirs.gap
            for own, theirs in zip(summary.results, other.results, strict=True)
            if own.gap is not None and theirs.gap is not None
        ]
    )
    mean, margin = estimate(differences) if len(differences) else (None, None)
    return untested.replace(
        pairs=len(differences),
        better=(differences < -TIE).sum(),
        worse=(differences > TIE).sum(),
        difference=mean,
        difference_margin=margin,
        p_value=paired_p_value(differences),
    )
