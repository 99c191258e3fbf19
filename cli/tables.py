"""Results as rows of text, for the terminal and for reports."""

from typing import TYPE_CHECKING

from .text import duration, percent

if TYPE_CHECKING:
    from ..datasets import Instance
    from ..fitness import Check, Comparison, Simulation

Rows = list[list[str]]


def service_rows(instance: "Instance", checked: "Check", drawn: "Simulation | None" = None) -> Rows:
    rows = [["item", "target", instance.service.replace("_", " ")]]
    for name, item, service in zip(
        instance.item_names, instance.items, checked.service or (), strict=True
    ):
        rows.append([name, percent(item.service_level), percent(service)])
    if drawn:
        columns = [["simulated", "± 95%"], *([*map(percent, each)] for each in drawn.service)]
        rows = [row + more for row, more in zip(rows, columns, strict=True)]
    return rows


def comparison_rows(comparison: "Comparison") -> Rows:
    header = ["method", "feasible", "mean gap", "± 95%", "worst", "to bound", "wins", "time", "p"]
    return [header] + [
        [
            summary.name,
            f"{summary.feasible}/{comparison.instances}",
            *map(percent, (summary.mean_gap, summary.margin, summary.worst_gap)),
            percent(summary.mean_gap_to_bound),
            str(summary.wins),
            duration(summary.mean_seconds),
            "-" if summary.p_value is None else f"{summary.p_value:.1g}",
        ]
        for summary in comparison.summaries
    ]


def comparison_notes(comparison: "Comparison") -> list[str]:
    notes = [
        f"Gaps are to the best known cost, proven optimal for {comparison.proven} of "
        f"{comparison.instances} instances, over each method's feasible plans.",
        f"p is Wilcoxon's paired test against {comparison.summaries[0].name}. "
        "A win is a plan that no other method here beats.",
    ]
    if missing := comparison.without_plan:
        names = ", ".join(missing[:5]) + (", ..." if len(missing) > 5 else "")
        notes.append(f"Left out, as no plan is known for them: {len(missing)} ({names}).")
    return notes
