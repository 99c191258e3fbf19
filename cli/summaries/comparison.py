"""A comparison of methods as rows and notes."""

from ...fitness import Comparison
from ...fitness.publishing.comparison_files import gap_notes, omission_notes, paired_notes
from ..text import Rows, duration, p_value, percent, table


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
    against = comparison.against or comparison.summaries[0].name
    return [
        *gap_notes(comparison),
        f"p is Wilcoxon's paired test against {against}. "
        "A win is a plan that no other method here beats.",
        *omission_notes(comparison),
    ]


def tested_lines(comparison: Comparison) -> list[str]:
    """The comparison with its paired tests in a table of their own."""
    header = ["pairs", "better", "worse", "difference", "± 95%", "p", "Holm p"]
    tests = [[f"against {comparison.against}", *header]] + [
        [
            summary.name,
            *map(str, (summary.pairs, summary.better, summary.worse)),
            *map(percent, (summary.difference, summary.difference_margin)),
            *map(p_value, (summary.p_value, summary.adjusted_p_value)),
        ]
        for summary in comparison.summaries
        if summary.name != comparison.against
    ]
    notes = [*gap_notes(comparison), *paired_notes(comparison), *omission_notes(comparison)]
    without_p = [row[:-1] for row in comparison_rows(comparison)]
    return [*table(without_p), "", *table(tests), "", *notes]
