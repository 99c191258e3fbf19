from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from .. import options
from ..running.stopping import stoppable
from ..table_flags import with_table_flags
from ..text import show_json

if TYPE_CHECKING:
    from ...datasets import TableOptions


@with_table_flags(without=("bucket", "capacity", "service_level", "date_order"))
def schedule(
    file: Annotated[Path, Argument(help="Items with steady rates, as CSV, XLSX or JSON.")],
    objectives: Annotated[
        str | None,
        Option(
            help="cycle-cost, cost-risk or deviation.  "
            "[default: cost-risk if the file states uncertainty, else cycle-cost]"
        ),
    ] = None,
    out: Annotated[
        Path | None, Option(help="A run folder to create, for tables, pictures and resuming.")
    ] = None,
    as_json: options.Json = False,
    seed: options.Seed = 0,
    population: Annotated[
        int | None, Option(help="Schedules bred in each generation.  [default: 50]")
    ] = None,
    generations: Annotated[
        int | None, Option(help="Stop after so many.  [default: 120, unless time is limited]")
    ] = None,
    time_limit: Annotated[
        float | None, Option(help="Stop after so many seconds of evolution.")
    ] = None,
    stagnation: options.Stagnation = None,
    max_lots: Annotated[
        int | None,
        Option(help="The most lots in a cycle.  [default: 6 per item, at most items + 60]"),
    ] = None,
    realizations: Annotated[
        int | None,
        Option(help="Draws of rates and setup times.  [default: 200, for deviation 20]"),
    ] = None,
    confidence: Annotated[
        float | None, Option(help="The quantile beyond which CVaR averages.  [default: 0.95]")
    ] = None,
    operators: Annotated[
        str | None, Option(help="memetic, or paper for the baseline.  [default: memetic]")
    ] = None,
    jobs: options.Jobs = None,
    scheduler: options.Scheduler = None,
    cluster: options.ClusterFile = None,
    *,
    tables: "TableOptions",
) -> None:
    """Find a Pareto front of cyclic schedules for items that share one machine."""
    flags = {
        "objectives": objectives,
        "seed": seed,
        "population": population,
        "generations": generations,
        "time_limit": time_limit,
        "stagnation": stagnation,
        "max_lots": max_lots,
        "realizations": realizations,
        "confidence": confidence,
        "operators": operators,
    }
    with stoppable() as work, ExitStack() as kept:
        from ... import datasets, evolve
        from ...evolve.runs.run_folder import RunFolder
        from ..running.runs import driving

        # All input is checked before any batch job is submitted.
        given = {key: flag for key, flag in flags.items() if flag is not None}
        instance = datasets.read_cyclic(file, tables=tables)
        instance.require_feasible()
        settings = evolve.ScheduleSettings(**given).resolved(instance)
        folder = kept.enter_context(RunFolder(out)) if out else None
        if folder:
            folder.require_unused()
        work.folder = folder
        from ...evolve.cyclic import run
        from ..views.schedule import show_front, write_files

        with driving(folder, jobs=jobs, scheduler=scheduler, cluster_file=cluster) as resources:
            if folder:
                result = run.start(folder, instance, settings, resources)
            else:
                result = run.schedule(
                    instance, settings=settings, jobs=resources.jobs, watch=resources.watch
                )
        if folder:
            write_files(folder, instance, result)
        if as_json:
            show_json("schedules", result.to_dict())
        else:
            show_front(instance, result, folder)
