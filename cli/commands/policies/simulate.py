import json
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Exit, Option

from ... import options
from ...running.progress import Display
from ...table_flags import with_table_flags
from ...text import say, show, table
from .decide import METHOD_NAMES

if TYPE_CHECKING:
    from ....datasets import Instance, TableOptions
    from ....datasets.tables.history import History
    from ...summaries.simulation import SimulationFigures

DEFAULT_METHODS = ("evolved", "priced", "static")
#: Each policy's method and rule, by the name under which it is shown.
Contenders = dict[str, tuple[str, str | None]]


@with_table_flags()
def simulate(
    instances: options.Instances,
    method: Annotated[
        list[str] | None,
        Option(
            help=f"{METHOD_NAMES}; repeat it for more.  [default: {', '.join(DEFAULT_METHODS)}]"
        ),
    ] = None,
    rule: Annotated[
        list[str] | None, Option(help="A policy rule's file or run folder; repeat it for more.")
    ] = None,
    paths: Annotated[
        int | None, Option(help="Random paths.  [default: 1000, and fewer on a very large plant]")
    ] = None,
    history: Annotated[
        Path | None,
        Option(metavar="FILE", help="Replay the past demand in this table, instead of drawing it."),
    ] = None,
    seed: options.Seed = 0,
    ignore_setup_times: options.IgnoreSetupTimes = False,
    as_json: options.Json = False,
    out: Annotated[
        list[Path] | None,
        Option(
            metavar="FILE", help="Write a report as .html, or the figures as .json; repeatable."
        ),
    ] = None,
    *,
    tables: "TableOptions",
) -> None:
    """Compare policies on the same demand: cost, service, waiting times and a paired test."""
    from ....datasets import InputError
    from ....datasets.files import require_writable, stamp, write_text
    from ....datasets.storage import files_at
    from ....fitness.policies.paths import require_paths
    from ....fitness.policies.simulator import require_simulated
    from ...inputs import load_instances
    from ...plan_files import PAGE_SUFFIXES
    from ...summaries.simulation import overall_rows

    for path in out or []:
        if path.suffix.lower() not in (*PAGE_SUFFIXES, ".json", ".jsonl"):
            raise InputError(f"{path}: a simulation is written as .html or .json", field="out")
        sources = [*instances, *map(Path, rule or []), *([history] if history else [])]
        require_writable(path, inputs=files_at(*sources))
    if history and paths is not None:
        raise InputError("--paths: cannot go with --history, which gives the paths", field="paths")
    work = []
    for instance in load_instances(instances, ignore_setup_times, tables):
        require_simulated(instance)
        if paths is not None:
            require_paths(instance, paths)
        past = _history_of(instance, history, tables) if history else None
        work.append((instance, _contenders(instance, method or [], rule or []), past))
    results, lines, is_complete = [], [], True
    for instance, contenders, past in work:
        figures = _simulated(instance, contenders, past, paths, seed)
        is_complete &= len(figures.comparison.simulations) == len(contenders)
        results.append(figures)
        lines.append(json.dumps(stamp("simulation", figures.to_dict())))
        if as_json:
            print(lines[-1], flush=True)
        else:
            _show(figures, in_full=len(work) == 1)
    if len(results) > 1 and not as_json:
        show("All instances:", *table(overall_rows(results)), "", *results[0].notes)
    for path in out or []:
        if path.suffix.lower() in PAGE_SUFFIXES:
            from ...reports.simulation import write_simulation_report

            write_simulation_report(results, path)
        else:
            write_text(path, "\n".join(lines) + "\n")
    raise Exit(0 if is_complete else 1)


def _history_of(instance: "Instance", path: Path, tables: "TableOptions") -> "History":
    from ....datasets.tables.history import read_history

    # These flags pick from the plant's own files, or fill its gaps.
    return read_history(path, instance, tables.replace(defaults={}, sheets=(), skip=(), where={}))


def _contenders(instance: "Instance", methods: list[str], rules: list[str]) -> Contenders:
    from ....heuristics.policies.methods import POLICY_METHODS, require_method
    from ....heuristics.policies.rules.rule import find_policy_rule

    if not methods:
        able = [name for name in DEFAULT_METHODS if not POLICY_METHODS[name].unhonoured(instance)]
        methods = able or list(DEFAULT_METHODS)
        for name in (name for name in DEFAULT_METHODS if name not in methods):
            fields = " and ".join(POLICY_METHODS[name].unhonoured(instance))
            say(f"{instance.name}: {name} is left out, because it cannot honour {fields}")
    contenders: Contenders = {name: (name, None) for name in methods}
    for source in rules:
        find_policy_rule(source)
        contenders[f"./{source}" if source in POLICY_METHODS else source] = "evolved", source
    for name, _ in contenders.values():
        require_method(instance, name)
    return contenders


def _simulated(
    instance: "Instance",
    contenders: Contenders,
    history: "History | None",
    paths: int | None,
    seed: int,
) -> "SimulationFigures":
    from ....datasets import NoPlanError
    from ....datasets.tables.history import first_periods
    from ....fitness import compare_policies
    from ....heuristics import policy
    from ....heuristics.policies.bound import lagrangian_bound
    from ...summaries.simulation import SimulationFigures

    policies = {}
    with Display() as display:
        for done, (name, (method, rule)) in enumerate(contenders.items(), 1):
            try:
                policies[name] = policy(instance, method, rule=rule)
            except NoPlanError as error:
                if done == len(contenders) and not policies:
                    raise
                say(f"error: {name} is left out: {error}")
            if len(contenders) > 1 and sys.stderr.isatty():
                display.count("preparing", done, len(contenders))
    if "replan" in policies and paths is None and not history:
        say("replan makes a plan for each path and period, which takes minutes; --paths sets fewer")
    if history:
        played = first_periods(instance, history.demands.shape[2])
        comparison = compare_policies(played, policies, seed=seed, demands=history.demands)
        return SimulationFigures(played, comparison, seed, spans=history.spans)
    comparison = compare_policies(instance, policies, paths=paths, seed=seed)
    return SimulationFigures(instance, comparison, seed, bound=lagrangian_bound(instance))


def _show(figures: "SimulationFigures", *, in_full: bool) -> None:
    show(f"{figures.instance.name}: {figures.headline}", *table(figures.method_rows), "")
    if in_full:
        show(*table(figures.item_rows), "", *figures.notes)
    if figures.warnings:
        show(*figures.warnings, *([] if in_full else [""]))
