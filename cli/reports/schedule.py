"""The files that show a front of cyclic schedules: tables, pictures and a report."""

from ...datasets.files import write_text
from ...datasets.model.cyclic import CyclicInstance
from ...datasets.tables.formats.writing import Value, write_csv
from ...evolve.cyclic.front import ScheduleFront
from ...evolve.runs.run_folder import RunFolder
from ..summaries import schedule as tables
from .page import write_page
from .schedule_charts import as_svg, front_chart, gantt_chart, stock_chart


def _write_tables(folder: RunFolder, instance: CyclicInstance, result: ScheduleFront) -> None:
    header = ["schedule", *tables.figures(result, result.cheapest), "knee"]
    rows: list[list[Value]] = [
        [place + 1, *tables.figures(result, schedule).values(), int(place == result.knee)]
        for place, schedule in enumerate(result.front)
    ]
    write_csv(folder.root / "front.csv", [header, *rows])
    lots: list[list[Value]] = [
        [label, *lot]
        for label, schedule in tables.labelled(result)
        for lot in tables.lots_of(instance, schedule)
    ]
    write_csv(folder.root / "lots.csv", [["schedule", *tables.Lot._fields], *lots])


def write_schedule_report(
    folder: RunFolder, instance: CyclicInstance, result: ScheduleFront
) -> None:
    _write_tables(folder, instance, result)
    knee = result.front[result.knee]
    charts = {
        "front": front_chart(result),
        "gantt": gantt_chart(instance, knee),
        "stock": stock_chart(instance, knee),
    }
    pictures = {name: as_svg(chart) for name, chart in charts.items()}
    for name, picture in pictures.items():
        write_text(folder.root / f"{name}.svg", picture)
    write_page(
        folder.root / "report.html",
        "schedule",
        title=f"Cyclic schedules for {result.name}",
        result=result,
        pictures=pictures,
        front=tables.front_rows(result),
        baselines=tables.baseline_rows(result),
        lots=tables.lot_rows(instance, knee),
        notes=tables.notes(instance, result),
        settings=folder.read_config().settings,
    )
