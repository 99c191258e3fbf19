"""What the runs of one combination of a study say together."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from statistics import fmean, stdev
from typing import Any

import numpy as np
from pydantic import Field

from ...datasets.record import Record
from ...fitness.gap import holm, paired_p_value
from ..rules.rule_run import RIVALS, Run


class Contrast(Record):
    """The evolved rules against one classic, on the test instances that both have a plan for."""

    rival: str
    instances: int
    rival_gap: float | None = None
    #: The evolved rules' gap less the rival's, so below zero they are better.
    difference: float | None = None
    #: Wilcoxon's test over instances. Seeds share their instances, so each is averaged first.
    p_value: float | None = None
    #: The same, corrected by Holm's method for all contrasts of the study.
    adjusted_p_value: float | None = None


class Combination(Record):
    """One combination of settings. Gaps are each run's mean on its test instances."""

    name: str
    #: The value of each setting that the study varies.
    varied: dict[str, Any] = Field(default_factory=dict)
    seeds: tuple[int, ...]
    gaps: tuple[float | None, ...]
    mean_gap: float | None = None
    #: The sample standard deviation over seeds.
    gap_sd: float | None = None
    mean_size: float
    #: How often a rule found no plan for a test instance, which then is in no gap.
    failures: int
    contrasts: tuple[Contrast, ...]


def summarise(name: str, runs: Sequence[Run]) -> Combination:
    evolved = [run.comparison["evolved"] for run in runs]
    gaps = [summary.mean_gap for summary in evolved if summary.mean_gap is not None]
    return Combination(
        name=name,
        seeds=[run.settings.seed for run in runs],
        gaps=[summary.mean_gap for summary in evolved],
        mean_gap=fmean(gaps) if gaps else None,
        gap_sd=stdev(gaps) if len(gaps) > 1 else None,
        mean_size=fmean(run.rule.size for run in runs),
        failures=sum(len(summary.results) - summary.feasible for summary in evolved),
        contrasts=[_contrast(rival, runs) for rival in RIVALS],
    )


def completed(
    combinations: Sequence[Combination], varied: Mapping[str, dict[str, Any]]
) -> tuple[Combination, ...]:
    """With what only the whole study knows: each one's values, and the number of contrasts."""
    adjusted = iter(holm([each.p_value for one in combinations for each in one.contrasts]))
    return tuple(
        one.replace(
            varied=varied.get(one.name, one.varied),
            contrasts=[each.replace(adjusted_p_value=next(adjusted)) for each in one.contrasts],
        )
        for one in combinations
    )


def _contrast(rival: str, runs: Sequence[Run]) -> Contrast:
    pairs: dict[int, list[tuple[float, float]]] = defaultdict(list)
    for run in runs:
        both = zip(run.comparison["evolved"].results, run.comparison[rival].results, strict=True)
        for instance, (ours, theirs) in enumerate(both):
            if ours.gap is not None and theirs.gap is not None:
                pairs[instance].append((ours.gap, theirs.gap))
    if not pairs:
        return Contrast(rival=rival, instances=0)
    our_gaps, their_gaps = np.array([np.mean(seeds, axis=0) for seeds in pairs.values()]).T
    return Contrast(
        rival=rival,
        instances=len(pairs),
        rival_gap=float(their_gaps.mean()),
        difference=float((our_gaps - their_gaps).mean()),
        p_value=paired_p_value(our_gaps - their_gaps),
    )
