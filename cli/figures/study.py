"""The summary of a study as rows and notes."""

from ...evolve import Study
from ..text import Rows, number, p_value, percent

_NOTES = [
    "Gaps are to the best known cost on the test instances; sd, best and worst are over seeds.",
    "p is Wilcoxon's paired test over those instances, each averaged over the seeds.",
]


def spread_rows(study: Study) -> Rows:
    rows = [["settings", "seeds", "mean gap", "sd", "best", "worst", "size", "failures"]]
    for variant in study.variants:
        gaps = [gap for gap in variant.gaps if gap is not None]
        extremes = min(gaps, default=None), max(gaps, default=None)
        shares = map(percent, (variant.mean_gap, variant.deviation, *extremes))
        counts = number(variant.mean_size), str(variant.failures)
        rows.append([variant.name, str(len(variant.seeds)), *shares, *counts])
    return rows


def contrast_rows(study: Study) -> Rows:
    return [["settings", "against", "instances", "its gap", "difference", "p"]] + [
        [
            variant.name,
            contrast.rival,
            str(contrast.instances),
            *map(percent, (contrast.rival_gap, contrast.difference)),
            p_value(contrast.p_value),
        ]
        for variant in study.variants
        for contrast in variant.contrasts
    ]


def notes(study: Study) -> list[str]:
    return _NOTES if study.finished else [*_NOTES, "The study has not finished all of its runs."]
