"""The summary of a study, on the terminal."""

from ...datasets import InputError
from ...evolve.runs.run_folder import RunFolder
from ...evolve.studies.studies import study_in
from ..reports.study import write_study_report
from ..summaries.study import between_rows, contrast_rows, notes, spread_rows
from ..text import show, table


def present(folder: RunFolder) -> None:
    study = study_in(folder)
    if not study.combinations:
        raise InputError(f"{folder.path}: has not finished a run yet; see `lotsmith status`")
    write_study_report(folder, study)
    show(*table(spread_rows(study)), "", *table(contrast_rows(study), text_columns=2), "")
    if study.tests:
        show(*table(between_rows(study), text_columns=2), "")
    show(*notes(study), "")
    show(f"The report: {folder.root / 'report.html'}")
