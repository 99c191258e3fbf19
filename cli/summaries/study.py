"""The summary of a study as rows and notes."""

import math

from ...evolve import Study
from ..text import Rows, number, p_value, percent

_NOTES = [
    "Gaps are to the best known cost on the test instances; sd, best and worst are over seeds.",
    "p is Wilcoxon's paired test over those instances, each averaged over the seeds.",
    "Holm p is corrected for the number of tests in its column.",
]
_BETWEEN = (
    "Between settings, the interval and a paired t-test are over seeds. "
    "Only they show whether further runs would differ."
)


def spread_rows(study: Study) -> Rows:
    rows = [["settings", "seeds", "mean gap", "sd", "best", "worst", "size", "failures"]]
    for combination in study.combinations:
        gaps = [gap for gap in combination.gaps if gap is not None]
        extremes = min(gaps, default=None), max(gaps, default=None)
        shares = map(percent, (combination.mean_gap, combination.gap_sd, *extremes))
        counts = number(combination.mean_size), str(combination.failures)
        rows.append([combination.name, str(len(combination.seeds)), *shares, *counts])
    return rows


def contrast_rows(study: Study) -> Rows:
    return [["settings", "against", "instances", "its gap", "difference", "p", "Holm p"]] + [
        [
            combination.name,
            contrast.rival,
            str(contrast.instances),
            *map(percent, (contrast.rival_gap, contrast.difference)),
            *map(p_value, (contrast.p_value, contrast.adjusted_p_value)),
        ]
        for combination in study.combinations
        for contrast in combination.contrasts
    ]


def between_rows(study: Study) -> Rows:
    header = ["settings", "against", "seeds", "difference", "± 95%"]
    return [[*header, "Holm p (seeds)", "Holm p (instances)"]] + [
        [
            test.name,
            test.against,
            str(test.seeds),
            *map(percent, (test.difference, test.margin)),
            *map(p_value, (test.adjusted_p_value, test.adjusted_instance_p_value)),
        ]
        for test in study.tests
    ]


def notes(study: Study) -> list[str]:
    lines = [*_NOTES, _BETWEEN] if study.tests else [*_NOTES]
    if untested := math.comb(len(study.combinations), 2) - len(study.tests):
        lines.append(f"Pairs of settings that share no test results, and have no test: {untested}.")
    return lines if study.finished else [*lines, "The study has not finished all of its runs."]
