"""The summary of a study, on the terminal."""

from pathlib import Path

from ...datasets import InputError
from ...evolve import read_study
from ..figures.study import contrast_rows, notes, spread_rows
from ..reports.study import write_study_report
from ..text import show, table


def present(folder: Path) -> None:
    study = read_study(folder)
    if not study.combinations:
        raise InputError(f"{folder}: has not finished a run yet; see `lotsmith status`")
    write_study_report(folder, study)
    show(*table(spread_rows(study)), "", *table(contrast_rows(study), text_columns=2), "")
    show(*notes(study), "")
    show(f"The report: {folder / 'report.html'}")
