"""The summary of a study as rows and notes."""

from ...evolve import Study
from ..text import Rows, number, p_value, percent

_NOTES = [
    "Gaps are to the best known cost on the test instances; sd, best and worst are over seeds.",
    "p is Wilcoxon's paired test over those instances, each averaged over the seeds.",
]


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
    return [["settings", "against", "instances", "its gap", "difference", "p"]] + [
        [
            combination.name,
            contrast.rival,
            str(contrast.instances),
            *map(percent, (contrast.rival_gap, contrast.difference)),
            p_value(contrast.p_value),
        ]
        for combination in study.combinations
        for contrast in combination.contrasts
    ]


def notes(study: Study) -> list[str]:
    return _NOTES if study.finished else [*_NOTES, "The study has not finished all of its runs."]
