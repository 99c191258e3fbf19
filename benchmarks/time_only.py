"""Plans and bounds on Trigeiro's tight X files, when setups cost nothing but their time."""

import numpy as np
from common import planned, print_table, public, with_margin

from lotsmith.datasets import Instance, load_suite, read_all
from lotsmith.datasets.designs.time_only import lot_for_lot_overload
from lotsmith.evolve.genetic.terms import reweighted
from lotsmith.fitness import Reference, references
from lotsmith.fitness.scoring.comparison import Contender, run_contest
from lotsmith.fitness.scoring.scoring import Testbed
from lotsmith.heuristics import Rule, builtin_rule
from lotsmith.heuristics.direct.prepared import PreparedInstance
from lotsmith.heuristics.plant.plant import make_plant
from lotsmith.heuristics.rules.assembly import assemble

SEARCH = Contender("search, 0.5 s", "search", time_limit=0.5)
MEMBERS, CANDIDATES = 8, 200


def tight_files() -> list[Instance]:
    files = [each for each in read_all(public("trigeiro")) if each.name.startswith("X")]
    free = [each.replace(items=[i.replace(setup_cost=0) for i in each.items]) for each in files]
    return [each for each in free if lot_for_lot_overload(each) > 1]


def picked_team() -> Rule:
    """Copies of `priced` with random weights, picked greedily on the suite's training plants."""
    priced, random = builtin_rule("priced"), np.random.default_rng(1)

    def shaken(weight: float) -> float:
        return weight * random.lognormal(-1.0, 1.5)

    genome = priced.genome
    pool = [genome._replace(extend=reweighted(genome.extend, shaken)) for _ in range(CANDIDATES)]
    training = load_suite("time-only").training
    costs = [reference.cost for reference in references(training)]
    has_plan = np.flatnonzero([cost is not None for cost in costs])
    gaps, picked = Testbed.of(training, costs).scores(assemble(pool), has_plan), []
    for _ in range(MEMBERS):
        picked.append(int(gaps.mean(axis=1).argmin()))
        gaps = np.minimum(gaps, gaps[picked[-1]])
    return Rule(team=[Rule.from_genome(pool[place]) for place in picked])


def print_bounds(instances: list[Instance], searched: dict[str, float]) -> None:
    bounds = {"as for other plants": [], "as for time-only plants": []}
    instances = [instance for instance in instances if instance.name in searched]
    for instance in instances:
        plain, special = PreparedInstance(instance.arrays), PreparedInstance(instance.arrays)
        plain.plant = make_plant(plain.arrays, None)
        for found, prepared in zip(bounds.values(), (plain, special), strict=True):
            found.append([prepared.construction_bound, prepared.lower_bound])
    costs = np.array([[searched[instance.name]] for instance in instances])
    rows = [
        [name, *(with_margin(column) for column in 100 * (1 - found / costs).T)]
        for name, found in bounds.items()
    ]
    print_table(["prices found", "a rule's bound, below %", "the search's bound, below %"], rows)


def main() -> None:
    instances = tight_files()
    contenders = [
        *(Contender(name, name) for name in ("dixon-silver", "abc", "priced", "lagrangian")),
        Contender("picked team", "evolved", picked_team()),
        Contender("setup-times team", "evolved", builtin_rule("setup-times")),
        Contender("evolved", "evolved"),
        SEARCH,
    ]
    unknown = [Reference(key="", name=each.name, status="no-plan") for each in instances]
    comparison = run_contest(instances, unknown, contenders)
    searched = {r.instance: r.cost for r in planned(comparison[SEARCH.name].results)}
    rows = []
    for summary in comparison.summaries:
        results = planned(summary.results)
        above = [
            100 * (r.cost / searched[r.instance] - 1) for r in results if r.instance in searched
        ]
        milliseconds = 1000 * np.mean([result.seconds for result in results])
        figures = [with_margin(above), f"{max(above):.1f}", f"{milliseconds:.1f}"]
        rows.append([summary.name, len(results), *figures])
    header = ["method", f"feasible, of {len(instances)}", "above search %", "worst %", "ms"]
    print_table(header, rows)
    print_bounds(instances, searched)


if __name__ == "__main__":
    main()
