"""The report of a run of policy rules."""

from ...evolve.policies.policy_run import PolicyRun
from ...evolve.runs.run_folder import RunFolder
from ...heuristics.policies.rules.features import FEATURES
from ..summaries.policy_run import policy_verdict, saving_rows
from .page import write_page
from .rule_tree import tree_of
from .run import learning_chart


def write_policy_run_report(folder: RunFolder, run: PolicyRun) -> None:
    write_page(
        folder.root / "report.html",
        "policy_run",
        title=f"Run {run.folder.resolve().name}",
        run=run,
        verdict=policy_verdict(run.test),
        savings=saving_rows(run.test),
        tree=tree_of(run.rule.genome.expression),
        features={name: FEATURES[name].meaning for name in run.rule.genome.features},
        learning_chart=learning_chart(run.history),
    )
