"""The report of a study."""

import textwrap

from ...evolve import Study
from ...evolve.runs.run_folder import RunFolder
from ..summaries.study import between_rows, contrast_rows, notes, spread_rows
from .page import embedded, new_chart, write_page


def _chart(study: Study) -> str:
    figure, axes = new_chart("mean test gap of each seed (%)", "")
    for place, combination in enumerate(study.combinations):
        gaps = [100 * gap for gap in combination.gaps if gap is not None]
        axes.plot(gaps, [place] * len(gaps), "o", color="C0", alpha=0.6)
    labels = [textwrap.fill(combination.name, 40) for combination in study.combinations]
    axes.set_yticks(range(len(labels)), labels)
    axes.set_ylim(len(study.combinations) - 0.5, -0.5)
    return embedded(figure)


def write_study_report(folder: RunFolder, study: Study) -> None:
    tables = {"Over the seeds": spread_rows(study), "Against the classics": contrast_rows(study)}
    write_page(
        folder.root / "report.html",
        "study",
        title=f"Study {folder.path.resolve().name}",
        tables=tables | ({"Between the settings": between_rows(study)} if study.tests else {}),
        notes=notes(study),
        chart=_chart(study),
    )
