import textwrap
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from .. import options
from ..progress import Display
from ..text import percent, show, table

if TYPE_CHECKING:
    from ...evolve import Run


def evolve(
    out: Annotated[Path, Option(help="The run folder to create.")],
    instances: options.OptionalInstances = None,
    suite: Annotated[
        str | None,
        Option(help="Without instances: standard or setup-times.  [default: standard]"),
    ] = None,
    generated: Annotated[
        int | None, Option(help="More training instances of the suite's kind.  [default: 0]")
    ] = None,
    heuristic: Annotated[
        str | None, Option(help="The construction: dixon-silver or abc.  [default: dixon-silver]")
    ] = None,
    parts: Annotated[
        str | None, Option("--evolve", help="What evolves: rank or all.  [default: all]")
    ] = None,
    features: Annotated[
        str | None,
        Option(
            help="all, or local for none that need prices.  [default: local for rank, else all]"
        ),
    ] = None,
    seed: Annotated[
        int | None, Option(help="The seed of all random choices.  [default: 0]")
    ] = None,
    population: Annotated[
        int | None, Option(help="Rules bred in each generation.  [default: 200]")
    ] = None,
    generations: Annotated[
        int | None, Option(help="Stop after so many.  [default: 50, unless time is limited]")
    ] = None,
    time_limit: Annotated[
        float | None, Option(help="Stop after so many seconds of evolution.")
    ] = None,
    max_size: Annotated[
        int | None, Option(help="The most features, constants and operators.  [default: 120]")
    ] = None,
    ignore_setup_times: options.IgnoreSetupTimes = False,
    jobs: options.Jobs = None,
    cache: options.Cache = None,
) -> None:
    """Evolve a rule on your instances or a bundled suite, test it and export it."""
    from ... import evolve as evolution
    from ...evolve.run_folder import Row, RunFolder
    from ..inputs import load_with_references
    from ..reports.run import write_run_report

    flags = {
        "suite": suite,
        "generated": generated,
        "heuristic": heuristic,
        "evolve": parts,
        "features": features,
        "seed": seed,
        "population": population,
        "generations": generations,
        "time_limit": time_limit,
        "max_size": max_size,
        "ignore_setup_times": ignore_setup_times or None,
    }
    settings = evolution.Settings(**{key: flag for key, flag in flags.items() if flag is not None})
    RunFolder(out).require_unused()
    loaded = load_with_references(instances or [], ignore_setup_times, cache)
    with Display() as display:

        def watch(row: Row, share: float) -> None:
            gaps = f"training {percent(row['training_gap'])}, "
            gaps += f"validation {percent(row['validation_gap'])}"
            display.update("evolving", share, f"generation {row['generation']}: {gaps}")

        run = evolution.evolve(
            loaded,
            out=out,
            settings=settings,
            jobs=jobs,
            cache=cache,
            progress=display.count,
            watch=watch,
        )
    write_run_report(run)
    show_run(run)


def show_run(run: "Run") -> None:
    from ...heuristics.rules.rule import PARTS
    from ..tables import comparison_notes, comparison_rows

    for part in PARTS:
        start = f"{part:8}"
        show(
            *textwrap.wrap(
                getattr(run.rule, part), 100, initial_indent=start, subsequent_indent=" " * 8
            )
        )
    show("", "On the test instances, which neither trained nor chose the rule:", "")
    show(*table(comparison_rows(run.comparison)), "", *comparison_notes(run.comparison), "")
    show(
        f"The rule as Python: {run.folder / 'rule.py'}", f"The report: {run.folder / 'report.html'}"
    )
