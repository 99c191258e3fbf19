from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from .. import options
from ..running.progress import Display
from ..running.stopping import stoppable
from ..table_flags import with_table_flags
from ..text import say, show, show_json, table

if TYPE_CHECKING:
    from ...datasets import Instance, TableOptions


@with_table_flags()
def compare(
    instances: options.Instances,
    method: Annotated[
        list[str] | None,
        Option(help="A method of solve; repeat it for more.  [default: the classics and evolved]"),
    ] = None,
    rule: Annotated[
        list[str] | None,
        Option(help="A rule file, a run folder or a built-in rule's name; repeat it for more."),
    ] = None,
    time_limit: options.SolveTimeLimit = None,
    seed: options.Seed = 0,
    ignore_setup_times: options.IgnoreSetupTimes = False,
    jobs: options.Jobs = None,
    scheduler: options.Scheduler = None,
    cluster: options.ClusterFile = None,
    cache: options.Cache = None,
    as_json: options.Json = False,
    *,
    tables: "TableOptions",
) -> None:
    """Compare methods and rules: gaps, wins and times, with intervals and a paired test."""
    from ... import fitness
    from ...heuristics.rules.builtin import find_rule
    from ..inputs import load_with_references
    from ..running.workforce import workforce
    from ..summaries.comparison import comparison_notes, comparison_rows

    rules = {source: find_rule(source) for source in rule or []}
    loaded = load_with_references(instances, ignore_setup_times, cache, tables)
    for source in rules:
        if seen := _seen_by(Path(source), loaded):
            say(f"warning: {seen} of these instances trained or chose {source}, which flatters it")
    with stoppable(), workforce(jobs, scheduler, cluster) as workers, Display() as display:
        comparison = fitness.compare(
            loaded,
            methods=method or None,
            rules=rules,
            time_limit=time_limit,
            seed=seed,
            jobs=workers,
            cache=cache,
            progress=display.count,
        )
    if as_json:
        show_json("comparison", comparison.to_dict())
    else:
        show(*table(comparison_rows(comparison)), "", *comparison_notes(comparison))


def _seen_by(source: Path, instances: "list[Instance]") -> int:
    if not source.is_dir():
        return 0
    from ...evolve.rules.data import keys_seen
    from ...evolve.runs.run_folder import RunFolder
    from ...fitness.best_known.cache import key_of

    cases = RunFolder(source).cases
    return len(keys_seen(cases) & set(map(key_of, instances))) if cases.exists() else 0
