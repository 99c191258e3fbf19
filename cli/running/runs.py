"""What the commands that drive or show a run of any kind have in common."""

from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path

from ...datasets.errors import WriteError
from ...evolve.runs.driver import Resources
from ...evolve.runs.history import Row
from ...evolve.runs.resuming import kind_of
from ...evolve.runs.run_folder import RunFolder
from ...evolve.runs.run_status import plan_rate, time_left
from ...fitness.parallel.cluster import Cluster
from ...fitness.parallel.pool import WorkerError
from ..text import number, percent, span
from .progress import Display
from .stopping import how_to_resume
from .workforce import workforce

#: For each kind of run, the module whose `present(folder)` writes its report and prints results.
VIEWS = {
    "rule": "lotsmith.cli.views.run",
    "policy": "lotsmith.cli.views.policy_run",
    "study": "lotsmith.cli.views.study",
    "schedule": "lotsmith.cli.views.schedule",
}
_NOT_SHOWN = ("generation", "seconds", "rules", "plans")


def present(folder: RunFolder) -> None:
    import_module(VIEWS[kind_of(folder)]).present(folder)


def figures(row: Row) -> list[tuple[str, str]]:
    """The figures of a history row that say how good the run is."""
    return [
        (name.removesuffix("_gap"), percent(value))
        if name.endswith("_gap")
        else (name.replace("_", " "), number(value))
        for name, value in row.items()
        if name not in _NOT_SHOWN
    ]


@contextmanager
def driving(
    folder: RunFolder | None,
    *,
    jobs: int | None,
    scheduler: str | None,
    cluster_file: Path | None,
    configured: Cluster | None = None,
    cache: Path | None = None,
) -> Iterator[Resources]:
    """Workers and a display for a run."""
    recent: list[Row] = []

    def watch(row: Row, share: float) -> None:
        recent[:] = [*(r for r in recent if r["generation"] == row["generation"] - 1), row]
        parts = [" ".join(figure) for figure in figures(row)]
        if rate := plan_rate(recent):
            parts.append(f"{rate:,.0f} plans/s")
        if left := time_left(row, share):
            parts.append(f"{span(left)} left")
        display.update("evolving", share, f"generation {row['generation']}: {', '.join(parts)}")

    try:
        with workforce(jobs, scheduler, cluster_file, configured) as workers, Display() as display:
            yield Resources(workers, cache, display.count, watch)
    except (WorkerError, WriteError) as error:
        remedy = how_to_resume(folder.path) if folder else ""
        raise type(error)(f"{error}{remedy}") from None
