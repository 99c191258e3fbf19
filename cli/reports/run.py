"""The report of a run of rule evolution."""

import inspect
from collections.abc import Sequence
from typing import Any

from matplotlib.ticker import MaxNLocator

from ...evolve import Run
from ...evolve.runs.history import Row
from ...evolve.runs.run_folder import RunFolder
from ...heuristics.rules.interpreter import FEATURES
from ...heuristics.rules.rule import PARTS
from ..summaries.comparison import comparison_notes, comparison_rows
from ..summaries.verdict import tuning_verdict
from ..text import percent
from .page import embedded, new_chart, write_page
from .rule_tree import tree_of

_CURVES = ("training", "validation")
_JOBS = {
    "rank": "which lot grows first",
    "extend": "a lot grows while this is not negative",
    "repair": "what is made early when later periods cannot hold it",
}


def learning_chart(history: Sequence[Row], label: str = "mean gap (%)") -> str:
    figure, axes = new_chart("generation", label)
    generations = [row["generation"] for row in history]
    for part in _CURVES:
        gaps = [100 * row[f"{part}_gap"] for row in history]
        axes.plot(generations, gaps, label=part, marker="." if len(gaps) < 30 else None)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.legend(frameon=False)
    return embedded(figure)


def _label(run: Run) -> str:
    """A dollar sign in the name of a user's fitness would start a formula."""
    name = (run.settings.fitness or "mean").replace("$", r"\$")
    return f"{name} gap (%)" if name in ("mean", "worst") else f"{name} of the gaps (%)"


def _front_chart(run: Run) -> str:
    figure, axes = new_chart("size of the rule", _label(run))
    sizes = [entry.size for entry in run.front]
    for part in _CURVES:
        gaps = [100 * getattr(entry, f"{part}_gap") for entry in run.front]
        axes.step(sizes, gaps, where="post", marker=".", label=part)
    axes.axvline(run.rule.size, color="0.4", linestyle=":", label="the chosen rule")
    axes.legend(frameon=False)
    return embedded(figure)


def _features(run: Run) -> dict[str, dict[str, Any]]:
    """The most used first."""
    genomes = [member.genome for member in run.rule.members]
    uses = {
        name: [sum(getattr(genome, part).count(name) for genome in genomes) for part in PARTS]
        for reader in genomes
        for name in reader.features
    }
    return {
        name: {"uses": uses[name], "meaning": inspect.getdoc(FEATURES[name].function) or ""}
        for name in sorted(uses, key=lambda name: -sum(uses[name]))
    }


def write_run_report(folder: RunFolder, run: Run) -> None:
    write_page(
        folder.root / "report.html",
        "run",
        title=f"Run {run.folder.resolve().name}",
        run=run,
        trees=[
            dict(zip(PARTS, map(tree_of, member.genome.expressions), strict=True))
            for member in run.rule.members
        ],
        jobs=_JOBS,
        verdict=tuning_verdict(run),
        percent=percent,
        features=_features(run),
        comparison=comparison_rows(run.comparison),
        notes=comparison_notes(run.comparison),
        learning_chart=learning_chart(run.history, _label(run)),
        front_chart=_front_chart(run),
    )
