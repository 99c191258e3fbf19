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
    instances: options.OptionalInstances = None,
    suite: Annotated[
        str | None, Option(help="Compare on the test instances of this bundled suite instead.")
    ] = None,
    method: Annotated[
        list[str] | None,
        Option(help="A method of solve; repeat it for more.  [default: the classics and evolved]"),
    ] = None,
    rule: Annotated[
        list[str] | None,
        Option(help="A rule file, a run folder or a built-in rule's name; repeat it for more."),
    ] = None,
    against: Annotated[
        str | None,
        Option(help="Test the others against this method or --rule, with Holm's correction."),
    ] = None,
    out: Annotated[
        list[Path] | None,
        Option(help="Write a .csv, .xlsx, .tex, .json or .html file; repeat it for more."),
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
    from ...datasets.files import require_writable
    from ...datasets.storage import files_at
    from ...fitness.publishing.comparison_files import require_format
    from ...heuristics.rules.builtin import find_rule
    from ..running.workforce import workforce
    from ..summaries.comparison import comparison_notes, comparison_rows, tested_lines

    rules = {source: find_rule(source) for source in rule or []}
    loaded = _load(instances or [], suite, ignore_setup_times, cache, tables)
    tables_beside = [Path(f"{path.resolve()}-references.csv") for path in instances or []]
    for path in out or []:
        require_format(path)
        require_writable(path, inputs=[*files_at(*instances or [], *rules), *tables_beside])
    for source in rules:
        if seen := _seen_by(Path(source), loaded):
            say(f"warning: {seen} of these instances trained or chose {source}, which flatters it")
    with stoppable(), workforce(jobs, scheduler, cluster) as workers, Display() as display:
        comparison = fitness.compare(
            loaded,
            methods=method or None,
            rules=rules,
            against=against,
            time_limit=time_limit,
            seed=seed,
            jobs=workers,
            cache=cache,
            progress=display.count,
        )
    for path in out or []:
        comparison.write(path)
        say(f"wrote {path}")
    if as_json:
        show_json("comparison", comparison.to_dict())
    elif against is None:
        show(*table(comparison_rows(comparison)), "", *comparison_notes(comparison))
    else:
        show(*tested_lines(comparison))


def _load(
    paths: list[Path],
    suite: str | None,
    ignore_setup_times: bool,
    cache: Path | None,
    tables: "TableOptions",
) -> "list[Instance]":
    from ...datasets import InputError, TableOptions
    from ...fitness.scoring.comparison import suite_instances
    from ..inputs import load_with_references

    if suite is None:
        if not paths:
            raise InputError("name the instances to compare on, or a --suite such as standard")
        return load_with_references(paths, ignore_setup_times, cache, tables)
    instances = suite_instances(suite, has_instances=bool(paths))
    if tables.model_dump() != TableOptions().model_dump():
        raise InputError("--suite: reads no tables; leave out the flags that say how to read them")
    return [each.without_setup_times() if ignore_setup_times else each for each in instances]


def _seen_by(source: Path, instances: "list[Instance]") -> int:
    if not source.is_dir():
        return 0
    from ...evolve.rules.data import keys_seen
    from ...evolve.runs.run_folder import RunFolder
    from ...fitness.best_known.cache import key_of

    cases = RunFolder(source).cases
    return len(keys_seen(cases) & set(map(key_of, instances))) if cases.exists() else 0
