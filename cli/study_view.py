"""The summary of a study, on the terminal and as a page."""

from pathlib import Path

from ..datasets import InputError
from ..evolve import Study, read_study
from .reports.page import embedded, new_chart, write_page
from .tables import Rows
from .text import number, percent, show, table

NOTES = [
    "Gaps are to the best known cost on the test instances; sd, best and worst are over seeds.",
    "p is Wilcoxon's paired test over those instances, each averaged over the seeds.",
]


def _spread_rows(study: Study) -> Rows:
    rows = [["settings", "seeds", "mean gap", "sd", "best", "worst", "size", "failures"]]
    for variant in study.variants:
        gaps = [gap for gap in variant.gaps if gap is not None]
        extremes = min(gaps, default=None), max(gaps, default=None)
        shares = map(percent, (variant.mean_gap, variant.deviation, *extremes))
        counts = number(variant.mean_size), str(variant.failures)
        rows.append([variant.name, str(len(variant.seeds)), *shares, *counts])
    return rows


def _contrast_rows(study: Study) -> Rows:
    return [["settings", "against", "instances", "its gap", "difference", "p"]] + [
        [
            variant.name,
            contrast.rival,
            str(contrast.instances),
            *map(percent, (contrast.rival_gap, contrast.difference)),
            "-" if contrast.p_value is None else f"{contrast.p_value:.1g}",
        ]
        for variant in study.variants
        for contrast in variant.contrasts
    ]


def _chart(study: Study) -> str:
    figure, axes = new_chart("mean test gap of each seed (%)", "")
    for place, variant in enumerate(study.variants):
        gaps = [100 * gap for gap in variant.gaps if gap is not None]
        axes.plot(gaps, [place] * len(gaps), "o", color="C0", alpha=0.6)
    axes.set_yticks(range(len(study.variants)), [variant.name for variant in study.variants])
    axes.set_ylim(len(study.variants) - 0.5, -0.5)
    return embedded(figure)


def present(folder: Path) -> None:
    study = read_study(folder)
    if not study.variants:
        raise InputError(f"{folder}: has not finished a run yet; see `lotsmith status`")
    spread, contrasts = _spread_rows(study), _contrast_rows(study)
    notes = NOTES if study.finished else [*NOTES, "The study has not finished all of its runs."]
    write_page(
        folder / "report.html",
        "study",
        title=f"Study {folder.resolve().name}",
        tables={"Over the seeds": spread, "Against the classics": contrasts},
        notes=notes,
        chart=_chart(study),
    )
    show(*table(spread), "", *table(contrasts, text_columns=2), "", *notes, "")
    show(f"The report: {folder / 'report.html'}")
