from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from .. import options
from ..running.progress import Display
from ..running.stopping import stoppable
from ..table_flags import with_table_flags
from ..text import number, say, show, show_json, table

if TYPE_CHECKING:
    from ...datasets import TableOptions


@with_table_flags()
def reference(
    instances: options.Instances,
    table_file: Annotated[
        Path | None, Option("--import", help="Store the costs of a table, and solve nothing.")
    ] = None,
    plan: Annotated[
        Path | None, Option(help="Keep this file's plans where they are cheaper; solve nothing.")
    ] = None,
    only_list: Annotated[bool, Option("--list", help="Show what is known; solve nothing.")] = False,
    method: Annotated[str, Option(help="mip or search.")] = "mip",
    time_limit: Annotated[float, Option(help="Seconds per instance.")] = 10.0,
    improve: Annotated[
        bool, Option("--improve", help="Also try again where a cost is not proven optimal.")
    ] = False,
    ignore_setup_times: options.IgnoreSetupTimes = False,
    jobs: options.Jobs = None,
    scheduler: options.Scheduler = None,
    cluster: options.ClusterFile = None,
    cache: options.Cache = None,
    as_json: options.Json = False,
    *,
    tables: "TableOptions",
) -> None:
    """Compute, import or list cached references. Repeat an interrupted call to resume it."""
    from ...datasets import read_all, read_plan
    from ...fitness import import_references, references
    from ...fitness.best_known.cache import PROOFS, Attempt, ReferenceCache, reference_from
    from ..inputs import load_instances, load_with_references
    from ..plan_files import without_claims
    from ..running.workforce import workforce

    store = ReferenceCache(cache)
    if table_file:
        as_read = read_all(*instances, tables=tables)
        count = len(import_references(table_file, as_read, cache=cache, tables=tables))
        say(f"imported {count} references from {table_file}")
    if table_file or plan or only_list:
        loaded = load_instances(instances, ignore_setup_times, tables)
    else:
        loaded = load_with_references(instances, ignore_setup_times, cache, tables)
        with stoppable(), workforce(jobs, scheduler, cluster) as workers, Display() as display:
            references(
                loaded,
                method=method,
                time_limit=time_limit,
                improve=improve,
                jobs=workers,
                cache=cache,
                progress=display.count,
            )
    if plan:
        plans = [without_claims(read_plan(plan, instance=i, tables=tables)) for i in loaded]
        offered = [
            reference_from(*pair, Attempt(method="plan"))
            for pair in zip(loaded, plans, strict=True)
        ]
        for instance, found in zip(loaded, offered, strict=True):
            store.put(instance, found)
    known = [(instance.name, store.get(instance)) for instance in loaded]
    if as_json:
        for name, entry in known:
            fields = entry.to_dict() if entry else {"status": "missing"}
            show_json("reference", {**fields, "name": name})
        return
    rows = [
        [name, entry.status, number(entry.cost), number(entry.lower_bound)]
        if entry
        else [name, "missing", "-", "-"]
        for name, entry in known
    ]
    counts = [
        f"{count} {status}" + (f", which proves: {PROOFS[status]}" if status in PROOFS else "")
        for status, count in Counter(row[1] for row in rows).items()
    ]
    show(
        *table([["instance", "status", "cost", "lower bound"], *rows], text_columns=2), "", *counts
    )
