"""A comparison as a file, whose format follows from its suffix."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from ...datasets import InputError
from ...datasets.files import PathLike, write_document, write_text
from ...datasets.tables.formats.writing import Tab, Value, write_csv, write_workbook
from .rows import FlatRow
from .typesetting import Cells, html_page, latex_table

if TYPE_CHECKING:
    from ..scoring.results import Comparison

_SUFFIXES = (".csv", ".tsv", ".xlsx", ".tex", ".json", ".html", ".htm")


def require_format(path: PathLike) -> str:
    if (suffix := Path(path).suffix.lower()) not in _SUFFIXES:
        raise InputError(
            f"{path}: a comparison is written as .csv, .tsv, .xlsx, .tex, .json or .html"
        )
    return suffix


def write_comparison(comparison: "Comparison", path: PathLike) -> None:
    suffix = require_format(path)
    notes = [*gap_notes(comparison), *paired_notes(comparison), *omission_notes(comparison)]
    if suffix == ".json":
        write_document("comparison", path, comparison.to_dict())
    elif suffix == ".tex":
        write_text(path, latex_table(_summary(comparison), notes))
    elif suffix in (".html", ".htm"):
        tables = {"Summary": _summary(comparison), "Gap on each instance (%)": _gaps(comparison)}
        write_text(path, html_page("Comparison of methods", tables, notes))
    elif suffix == ".xlsx":
        sheets = {"summary": comparison.summary_rows(), "results": comparison.result_rows()}
        write_workbook(
            path, "comparison", [Tab(name, _grid(rows)) for name, rows in sheets.items()]
        )
    else:
        write_csv(path, _grid(comparison.result_rows()))


def gap_notes(comparison: "Comparison") -> list[str]:
    return [
        f"Gaps are to the best known cost, proven optimal for {comparison.proven} of "
        f"{comparison.instances} instances, over each method's feasible plans.",
        '"To bound" is the mean gap to the best lower bound.',
    ]


def paired_notes(comparison: "Comparison") -> list[str]:
    tests = sum(summary.p_value is not None for summary in comparison.summaries)
    return [
        "A win is a plan that no other method here beats. ± gives a 95% interval.",
        f"A difference is a method's gap less that of {comparison.against}, where both have plans.",
        f"p is Wilcoxon's paired test. Holm p is corrected for the number of tests, here {tests}.",
    ]


def omission_notes(comparison: "Comparison") -> list[str]:
    notes = []
    for summary in comparison.summaries:
        if refusals := [result.note for result in summary.results if result.refused]:
            notes.append(f"{summary.name} refuses {len(refusals)} of them, as in {refusals[0]}.")
    if missing := comparison.without_plan:
        names = ", ".join(missing[:5]) + (", ..." if len(missing) > 5 else "")
        notes.append(f"Left out, as no plan is known for them: {len(missing)} ({names}).")
    return notes


def _grid(rows: Sequence[FlatRow]) -> list[list[Value]]:
    return [list(rows[0]) if rows else ["method"], *(list(row.values()) for row in rows)]


def _summary(comparison: "Comparison") -> Cells:
    header = ["method", "feasible", "mean gap (%)", "worst (%)", "to bound (%)", "wins"]
    return [[*header, "time (ms)", "difference (%)", "p", "Holm p"]] + [
        [
            each.name,
            f"{each.feasible}/{comparison.instances}",
            _percent(each.mean_gap, each.margin),
            _percent(each.worst_gap),
            _percent(each.mean_gap_to_bound),
            str(each.wins),
            "-" if each.mean_seconds is None else f"{1000 * each.mean_seconds:.1f}",
            _percent(each.difference, each.difference_margin),
            *map(_p_value, (each.p_value, each.adjusted_p_value)),
        ]
        for each in comparison.summaries
    ]


def _gaps(comparison: "Comparison") -> Cells:
    rows = zip(*(summary.results for summary in comparison.summaries), strict=True)
    return [["instance", *(summary.name for summary in comparison.summaries)]] + [
        [row[0].instance, *(_percent(result.gap) for result in row)] for row in rows
    ]


def _percent(share: float | None, margin: float | None = None) -> str:
    if share is None:
        return "-"
    text = f"{round(100 * share, 2) + 0.0:.2f}".replace("-", "−")
    return text if margin is None else f"{text} ± {100 * margin:.2f}"


def _p_value(value: float | None) -> str:
    return "-" if value is None else "< 0.001" if value < 0.001 else f"{value:.3f}"
