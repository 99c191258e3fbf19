"""Gaps and times of the methods on Trigeiro's files, on one core."""

from collections import defaultdict

import numpy as np
from common import planned, print_table, trigeiro, with_margin

from lotsmith.datasets import Instance
from lotsmith.evolve.genetic.terms import reweighted
from lotsmith.fitness import Comparison
from lotsmith.fitness.scoring.comparison import Contender, run_contest
from lotsmith.heuristics import Rule, builtin_rule
from lotsmith.heuristics.rules.expression import to_text

#: Of 0.3, 0.5, 0.75 and 1, this spread gave the best teams on generated instances.
SHAKE = 0.75


def shaken_team() -> Rule:
    """`priced` and seven copies with random weights: what a team gains without evolution."""
    priced, random = builtin_rule("priced"), np.random.default_rng(0)

    def shaken(weight: float) -> float:
        return weight * float(random.lognormal(0, SHAKE))

    formulas = [to_text(reweighted(priced.genome.extend, shaken)) for _ in range(7)]
    return Rule(team=[priced, *(priced.replace(extend=formula) for formula in formulas)])


def contenders(setup_times: bool) -> list[Contender]:
    long_rule = builtin_rule("setup-times-long" if setup_times else "standard-long")
    return [
        *(Contender(name, name) for name in ("dixon-silver", "abc", "priced")),
        Contender("small rule", "evolved", builtin_rule("small")),
        Contender("long rule", "evolved", long_rule),
        Contender("shaken team", "evolved", shaken_team()),
        Contender("evolved", "evolved"),
        Contender("search, 0.01 s", "search", time_limit=0.01),
        Contender("search, 0.1 s", "search", time_limit=0.1),
    ]


def print_summary(comparison: Comparison) -> None:
    rows = []
    for summary in comparison.summaries:
        results = planned(summary.results)
        gaps = 100 * np.array([result.gap for result in results])
        to_bound = 100 * np.mean([r.gap_to_bound for r in results if r.gap_to_bound is not None])
        milliseconds = 1000 * np.mean([result.seconds for result in results])
        figures = [with_margin(gaps, 3), f"{gaps.max():.2f}", f"{to_bound:.2f}"]
        rows.append([summary.name, len(results), *figures, f"{milliseconds:.1f}"])
    print_table(["method", "feasible", "mean gap %", "worst %", "to bound %", "ms"], rows)


def classes_of(instance: Instance) -> list[str]:
    """The X set's names hold the levels of its factors; the last digit is the load."""
    arrays, (items, periods) = instance.arrays, instance.shape
    if not instance.name.startswith("X"):
        return [f"F and G, {items} × {periods}" if items > 6 else "F and G, up to 6 items"]
    setup_cost = ("low", "medium", "high")[np.searchsorted([90, 350], arrays.setup_cost.mean())]
    load = {"7": "low", "8": "medium", "9": "high"}[instance.name[5]]
    return [f"X, {items} × {periods}", f"X, {setup_cost} setup cost", f"X, {load} load"]


def print_classes(comparison: Comparison, instances: list[Instance]) -> None:
    members = defaultdict(set)
    for instance in instances:
        for label in classes_of(instance):
            members[label].add(instance.name)
    rows = []
    for label in sorted(members, key=lambda label: (label[0], label.split()[-1], label)):
        gaps = [
            [result.gap for result in planned(summary.results) if result.instance in members[label]]
            for summary in comparison.summaries
        ]
        rows.append([label, len(members[label]), *(f"{100 * np.mean(g):.2f}" for g in gaps)])
    print_table(["class", "files", *(summary.name for summary in comparison.summaries)], rows)


def main() -> None:
    for setup_times in (False, True):
        instances, known = trigeiro(setup_times=setup_times)
        comparison = run_contest(instances, known, contenders(setup_times))
        kind = "With setup times" if setup_times else "Setup times ignored"
        print(f"**{kind}.** {comparison.instances} files have a plan.\n")
        print_summary(comparison)
        print_classes(comparison, instances)


if __name__ == "__main__":
    main()
