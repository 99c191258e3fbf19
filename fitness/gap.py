"""Relative gaps, and the statistics that are reported of them."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..datasets.model.arrays import Floats

#: Gaps that differ by no more than this are equal.
TIE = 1e-9


class Estimate(NamedTuple):
    """A mean, and half the width of its 95% interval, which one value cannot give."""

    mean: float
    margin: float | None


def relative_gap(costs: ArrayLike, reference: float) -> Floats:
    """How far costs lie above a reference. Any cost above a reference of zero counts as 100%."""
    costs = np.asarray(costs, dtype=np.float64)
    if reference > 0:
        return np.asarray(costs / reference - 1.0)
    return np.where(np.isinf(costs), np.inf, costs > 1e-9)


def estimate(values: Floats) -> Estimate:
    """The mean with Student's interval."""
    from scipy.special import stdtrit

    if len(values) < 2:
        return Estimate(float(values.mean()), None)
    error = values.std(ddof=1) / math.sqrt(len(values))
    return Estimate(float(values.mean()), float(stdtrit(len(values) - 1, 0.975) * error))


def paired_p_value(differences: Floats) -> float | None:
    """Wilcoxon's signed-rank test, two-sided, which gaps suit for their long tail."""
    unequal = differences[np.abs(differences) > TIE]
    if len(differences) < 2:
        return None
    if not len(unequal):
        return 1.0
    from scipy.stats import wilcoxon  # which takes a second to load

    return float(wilcoxon(unequal).pvalue)


def holm(p_values: Sequence[float | None]) -> list[float | None]:
    """Holm's correction, which bounds the chance of any false finding. None is no test."""
    tests = sorted((p, place) for place, p in enumerate(p_values) if p is not None)
    adjusted, highest = list(p_values), 0.0
    for rank, (p, place) in enumerate(tests):
        adjusted[place] = highest = min(max(highest, (len(tests) - rank) * p), 1.0)
    return adjusted
