from typing import Annotated

from typer import Option

from .. import options
from ..running.stopping import stoppable


def resume(
    folder: options.RunFolder,
    generations: Annotated[int | None, Option(help="Stop after so many in all.")] = None,
    time_limit: Annotated[
        float | None, Option(help="Stop after so many seconds of evolution in all.")
    ] = None,
    stagnation: options.Stagnation = None,
    jobs: options.Jobs = None,
    scheduler: options.Scheduler = None,
    cluster: options.ClusterFile = None,
    cache: options.Cache = None,
) -> None:
    """Continue a run after any kind of stop, or extend it. New limits replace all the old."""
    with stoppable() as work:
        from ...evolve.runs.plugins import require_plugins
        from ...evolve.runs.resuming import continue_run
        from ...evolve.runs.run_folder import RunFolder
        from ...evolve.settings import Limits
        from ..running.runs import driving, present

        limits = Limits(generations=generations, time_limit=time_limit, stagnation=stagnation)
        with RunFolder(folder) as run:
            work.folder = run
            run.open()  # before any batch job is submitted
            require_plugins(run)
            with driving(
                run, jobs=jobs, scheduler=scheduler, cluster_file=cluster, cache=cache
            ) as resources:
                continue_run(run, limits, resources)
            present(run)
