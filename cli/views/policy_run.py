"""The results of a run of policy rules, on the terminal."""

import textwrap

from ...evolve.policies.policy_run import run_in
from ...evolve.runs.run_folder import RunFolder
from ..reports.policy_run import write_policy_run_report
from ..summaries.policy_run import policy_verdict, saving_rows
from ..text import show, table


def present(folder: RunFolder) -> None:
    run = run_in(folder)
    write_policy_run_report(folder, run)
    if not run.finished:
        show("The run has not finished. This is its best rule so far.", "")
    wrapper = textwrap.TextWrapper(100, initial_indent="correction  ", subsequent_indent=" " * 12)
    show(*wrapper.wrap(run.rule.correction), "")
    unseen = "the test plants, which" if run.settings.suite else "fresh paths, which"
    show(f"On {unseen} neither trained nor chose the rule, with 95% intervals:", "")
    show(*table(saving_rows(run.test)), "", *policy_verdict(run.test), "")
    if run.finished:
        show(f"The rule, for --rule: {folder.root / 'rule.json'}")
    show(f"The report: {folder.root / 'report.html'}")
