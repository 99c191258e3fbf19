"""Whether a rule that was tuned to one plant beats the shipped one."""

from collections.abc import Sequence

import numpy as np

from ...evolve import Run
from ...fitness.gap import estimate, paired_p_value, relative_gap
from ...fitness.scoring.results import Result
from ..text import number, percent

SIGNIFICANCE = 0.05


def tuning_verdict(run: Run) -> list[str]:
    """Nothing for a run on other instances than a plant's variants."""
    if not run.settings.variants:
        return []
    return verdict(run.comparison["evolved"].results, run.comparison["shipped"].results)


def verdict(new: Sequence[Result], shipped: Sequence[Result]) -> list[str]:
    """The first result of each is the plant's own, and the others are its test variants'."""
    costs = [(ours.cost, theirs.cost) for ours, theirs in zip(new, shipped, strict=True)]
    (own, own_shipped), *variants = costs
    changes = np.array([relative_gap(a, b) for a, b in variants if a is not None and b is not None])
    failures, shipped_failures = (sum(pair[at] is None for pair in variants) for at in (0, 1))
    lines, is_better, is_worse = [], False, False
    if len(changes) > 1:
        (mean, margin), p_value = estimate(changes), paired_p_value(changes) or 0.0
        is_clear = p_value < SIGNIFICANCE and abs(mean) > (margin or 0.0)
        is_better, is_worse = is_clear and mean < 0, is_clear and mean > 0
        cheaper, dearer = (changes < -1e-9).sum(), (changes > 1e-9).sum()
        lines.append(
            f"On {len(changes)} unseen variants its plans cost {percent(abs(mean))} "
            f"{'less' if mean < 0 else 'more'} on average (± {percent(margin)}, "
            f"p = {p_value:.1g}): it is cheaper on {cheaper} and dearer on {dearer}."
        )
    if failures or shipped_failures:
        lines.append(
            f"It finds no plan for {failures} of {len(variants)} variants, and the shipped rule "
            f"for {shipped_failures}."
        )
    own_text, shipped_text = ("no plan" if c is None else number(c) for c in (own, own_shipped))
    lines.append(f"On the plant itself it gives {own_text}, and the shipped rule {shipped_text}.")
    if is_better and failures <= shipped_failures:
        loses_at_home = own_shipped is not None and (own is None or own > own_shipped * (1 + 1e-9))
        but = ", but not on the plant itself" if loses_at_home else ""
        return [f"The new rule beats the shipped one on variants of the plant{but}.", *lines]
    if is_worse or failures > shipped_failures:
        return ["The new rule does not beat the shipped one; keep that.", *lines]
    return ["The new rule is not clearly better than the shipped one, so keep that.", *lines]
