"""The results of a run of rule evolution, on the terminal."""

import textwrap

from ...evolve.rules.rule_run import run_in
from ...evolve.runs.run_folder import RunFolder
from ...heuristics.rules.rule import PARTS
from ..reports.run import write_run_report
from ..summaries.comparison import comparison_notes, comparison_rows
from ..summaries.verdict import tuning_verdict
from ..text import show, table


def present(folder: RunFolder) -> None:
    run = run_in(folder)
    write_run_report(folder, run)
    if not run.finished:
        show("The run has not finished. This is its best rule so far.", "")
    for number, member in enumerate(run.rule.members, 1):
        if run.rule.team:
            show(*([""] if number > 1 else []), f"Member {number} of the team:")
        # Without these settings the formulas alone would make other plans.
        for part in (*PARTS, "offers", *(("heuristic", "sweep") if member.sweep else ())):
            wrapper = textwrap.TextWrapper(100, f"{part:7} ", subsequent_indent=" " * 8)
            show(*wrapper.wrap(getattr(member, part)))
    show("", "On the test instances, which neither trained nor chose the rule:", "")
    show(*table(comparison_rows(run.comparison)), "", *comparison_notes(run.comparison), "")
    if verdict := tuning_verdict(run):
        show(*verdict, "")
    if run.finished and (folder.root / "rule.py").exists():
        show(f"The rule as Python: {folder.root / 'rule.py'}")
    show(f"The report: {folder.root / 'report.html'}")
