from dataclasses import asdict
from typing import TYPE_CHECKING

from .. import options
from ..running.stopping import how_to_resume
from ..text import number, show, show_json, span, table

if TYPE_CHECKING:
    from ...evolve import Status

ENDINGS = {
    "generations": "it reached its last generation",
    "time_limit": "it reached its time limit",
    "stagnation": "it stopped improving",
}


def status(folder: options.RunFolder, as_json: options.Json = False) -> None:
    """Say whether a run is running, finished, stopped or dead, and how far it has come."""
    from ... import evolve

    found = evolve.status(folder)
    if as_json:
        show_json("status", asdict(found))
        return
    show(_headline(found), *table(_details(found), text_columns=2) if found.latest else ())
    if found.runs:
        rows = [
            [str(run.folder.relative_to(folder)), run.state, _generation(run)] for run in found.runs
        ]
        show("", *table([["run", "state", "generation"], *rows], text_columns=2))


def _headline(found: "Status") -> str:
    if found.state == "finished":
        return f"finished: {ENDINGS[found.stopped_by or 'generations']}"
    if found.state == "running":
        is_starting = not found.latest and not found.runs
        return f"running: {found.driver}" + (", before the first generation" if is_starting else "")
    if found.state == "unknown":
        return f"unknown: started by {found.driver}, whose lock you may not test"
    cause = f"{found.driver} is gone" if found.driver else "interrupted, or ended by an error"
    return f"{found.state}: {cause}{how_to_resume(found.folder)}"


def _generation(found: "Status") -> str:
    if not found.latest:
        return "-"
    total = f" of {found.limits['generations']}" if "generations" in found.limits else ""
    return number(found.latest["generation"]) + total


def _details(found: "Status") -> list[list[str]]:
    from ..running.runs import figures

    assert found.latest
    rows = [["generation", f"{_generation(found)}, {span(found.age or 0)} ago"]]
    rows += map(list, figures(found.latest))
    if found.plans_per_second:
        rows.append(["speed", f"{found.plans_per_second:,.0f} plans/s"])
    rows.append(["time spent", span(found.latest["seconds"])])
    if found.seconds_left:
        rows.append(["time left", span(found.seconds_left)])
    return rows
