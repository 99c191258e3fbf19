"""A comparison of methods as rows and notes."""

from ...fitness import Comparison
from ..text import Rows, duration, p_value, percent


def comparison_rows(comparison: Comparison) -> Rows:
    header = ["method", "feasible", "mean gap", "± 95%", "worst", "to bound", "wins", "time", "p"]
    return [header] + [
        [
            summary.name,
            f"{summary.feasible}/{comparison.instances}",
            *map(percent, (summary.mean_gap, summary.margin, summary.worst_gap)),
            percent(summary.mean_gap_to_bound),
            str(summary.wins),
            duration(summary.mean_seconds),
            p_value(summary.p_value),
        ]
        for summary in comparison.summaries
    ]


def comparison_notes(comparison: Comparison) -> list[str]:
    notes = [
        f"Gaps are to the best known cost, proven optimal for {comparison.proven} of "
        f"{comparison.instances} instances, over each method's feasible plans.",
        '"To bound" is the mean gap to the best lower bound.',
        f"p is Wilcoxon's paired test against {comparison.summaries[0].name}. "
        "A win is a plan that no other method here beats.",
    ]
    for summary in comparison.summaries:
        if refusals := [result.note for result in summary.results if result.refused]:
            notes.append(f"{summary.name} refuses {len(refusals)} of them, as in {refusals[0]}.")
    if missing := comparison.without_plan:
        names = ", ".join(missing[:5]) + (", ..." if len(missing) > 5 else "")
        notes.append(f"Left out, as no plan is known for them: {len(missing)} ({names}).")
    return notes
