"""Tests between each two combinations of a study's settings."""

import math
from collections.abc import Mapping, Sequence
from itertools import combinations

import numpy as np

from ...datasets.model.arrays import Floats
from ...datasets.record import Record
from ...fitness.gap import holm, paired_p_value
from ...fitness.policies.comparison import paired_difference
from ...fitness.scoring.results import Result
from ..rules.rule_run import Run


class SettingsTest(Record):
    """Two combinations, on the seeds and test instances for which both have a plan."""

    name: str
    against: str
    seeds: int
    instances: int
    #: The mean test gap of `name` less that of `against`, so below zero `name` is better.
    difference: float
    #: Half the width of the difference's 95% interval over the seeds.
    margin: float | None = None
    #: The paired t-test over seeds. It asks whether further runs would differ too.
    p_value: float | None = None
    #: The same, corrected by Holm's method for all pairs of combinations.
    adjusted_p_value: float | None = None
    #: Wilcoxon's test over instances, each averaged over the seeds. It asks whether these very
    #: rules would differ on further instances.
    instance_p_value: float | None = None
    #: The same, corrected in the same way.
    adjusted_instance_p_value: float | None = None


def settings_tests(
    runs: Mapping[str, Sequence[Run]], keys: Mapping[str, object]
) -> tuple[SettingsTest, ...]:
    """Combinations whose test instances have different `keys` cannot be paired, and get no test."""
    tests = [
        test
        for against, name in combinations(runs, 2)
        if keys[name] == keys[against]
        and (test := _test(name, against, _differences(runs[name], runs[against])))
    ]
    over_seeds = holm([test.p_value for test in tests])
    over_instances = holm([test.instance_p_value for test in tests])
    return tuple(
        test.replace(adjusted_p_value=first, adjusted_instance_p_value=second)
        for test, first, second in zip(tests, over_seeds, over_instances, strict=True)
    )


def _differences(ours: Sequence[Run], theirs: Sequence[Run]) -> Floats:
    """Seeds × instances, with NaN where either rule found no plan."""
    others = {run.settings.seed: run for run in theirs}
    rows = [
        list(map(_difference, *(each.comparison["evolved"].results for each in (run, other))))
        for run in ours
        if (other := others.get(run.settings.seed))
    ]
    return np.array(rows)


def _difference(ours: Result, theirs: Result) -> float:
    """A rule that beats the reference has a gap of 0 in its own run, by however much it does."""
    if ours.cost is None or theirs.cost is None:
        return math.nan
    gaps = ours.gap or 0.0, theirs.gap or 0.0
    if not min(ours.cost, theirs.cost):
        return gaps[0] - gaps[1]
    return (ours.cost - theirs.cost) / min(ours.cost / (1 + gaps[0]), theirs.cost / (1 + gaps[1]))


def _test(name: str, against: str, differences: Floats) -> SettingsTest | None:
    if not (is_paired := np.isfinite(differences)).any():
        return None
    by_seed = np.nanmean(differences[is_paired.any(axis=1)], axis=1)
    by_instance = np.nanmean(differences[:, is_paired.any(axis=0)], axis=0)
    # As shares of the best known cost, which sets the size of what is only rounding.
    (difference, margin), p_value = paired_difference(1 + by_seed, np.ones(len(by_seed)))
    return SettingsTest(
        name=name,
        against=against,
        seeds=len(by_seed),
        instances=len(by_instance),
        difference=difference,
        margin=margin,
        p_value=p_value,
        instance_p_value=paired_p_value(by_instance),
    )
