"""The results of a run of cyclic scheduling, on the terminal."""

from ...datasets.model.cyclic import CyclicInstance
from ...evolve.cyclic.front import ScheduleFront
from ...evolve.cyclic.run import front_in, stored_instance
from ...evolve.runs.run_folder import RunFolder
from ..summaries.schedule import baseline_rows, front_rows, lot_rows, notes
from ..text import show, table


def present(folder: RunFolder) -> None:
    instance, result = stored_instance(folder), front_in(folder)
    write_files(folder, instance, result)
    if not folder.read_config().outcome:
        show("The run has not finished. This is its front so far.", "")
    show_front(instance, result, folder)


def write_files(folder: RunFolder, instance: CyclicInstance, result: ScheduleFront) -> None:
    from ..reports.schedule import write_schedule_report

    write_schedule_report(folder, instance, result)


def show_front(instance: CyclicInstance, result: ScheduleFront, folder: RunFolder | None) -> None:
    show(*table(front_rows(result)), "")
    show(f"The knee, schedule {result.knee + 1}, is the suggested compromise:", "")
    show(*table(lot_rows(instance, result.front[result.knee])), "")
    show(*table(baseline_rows(result)), "", *notes(instance, result))
    if folder:
        show(
            "",
            f"All lots: {folder.root / 'lots.csv'}",
            f"The report: {folder.root / 'report.html'}",
        )
