"""The report of a run of rule evolution."""

import inspect

from ...evolve import Run
from ...heuristics.kernels.interpreter import FEATURES
from ...heuristics.rules.rule import PARTS
from ..tables import comparison_notes, comparison_rows
from ..text import percent
from .page import embedded, new_chart, write_page

_CURVES = ("training", "validation")


def _learning_chart(run: Run) -> str:
    figure, axes = new_chart("generation", "mean gap (%)")
    generations = [row["generation"] for row in run.history]
    for part in _CURVES:
        gaps = [100 * row[f"{part}_gap"] for row in run.history]
        axes.plot(generations, gaps, label=part, marker="." if len(gaps) < 30 else None)
    axes.legend(frameon=False)
    return embedded(figure)


def _front_chart(run: Run) -> str:
    figure, axes = new_chart("size of the rule", "mean gap (%)")
    sizes = [entry.size for entry in run.front]
    for part in _CURVES:
        gaps = [100 * getattr(entry, f"{part}_gap") for entry in run.front]
        axes.step(sizes, gaps, where="post", marker=".", label=part)
    axes.legend(frameon=False)
    return embedded(figure)


def write_run_report(run: Run) -> None:
    write_page(
        run.folder / "report.html",
        "run",
        title=f"Run {run.folder.resolve().name}",
        run=run,
        parts=PARTS,
        percent=percent,
        features={
            name: inspect.getdoc(FEATURES[name].function) for name in run.rule.genome.features
        },
        comparison=comparison_rows(run.comparison),
        notes=comparison_notes(run.comparison),
        learning_chart=_learning_chart(run),
        front_chart=_front_chart(run),
    )
