"""The methods on unseen instances of each shop-floor design, against the MIP."""

import numpy as np
from common import planned, print_table, with_margin

from lotsmith.datasets import Instance, NoPlanError, Plan, generate
from lotsmith.fitness import Reference, references
from lotsmith.fitness.best_known.cache import Attempt, ReferenceCache, reference_from
from lotsmith.fitness.scoring.comparison import Contender, run_contest
from lotsmith.heuristics.mip.mip import solve_mip
from lotsmith.heuristics.plans.costs import Draft, setups_of
from lotsmith.heuristics.request import Request

DESIGNS = ("carry-over", "backlog", "overtime", "uncertain-setups", "max-lot", "shop-floor")
METHODS = ("dixon-silver", "abc", "lagrangian", "priced", "evolved", "search")
COUNT, SEED, SEARCH_SECONDS = 12, 8, 2.0
STARTED_MIP = Attempt(method="mip", time_limit=8.0, settings={"start": "search"})


def reference_of(instance: Instance) -> Reference:
    """The MIP seldom finishes in this time, so it starts from a good plan."""
    (known,) = references([instance], method="search", time_limit=SEARCH_SECONDS, jobs=1)
    if not known.plan or known.is_proven or STARTED_MIP in known.attempts:
        return known
    start = Draft(known.plan.array, known.plan.carry_over_array if instance.carry_over else None)
    try:
        found = solve_mip(instance, Request(time_limit=STARTED_MIP.time_limit), start=start)
    except NoPlanError:
        return known
    plan = Plan(
        lots=found.lots,
        setups=setups_of(found.lots, found.carried),
        carry_over=found.carried,
        lower_bound=found.lower_bound,
        optimal=found.optimal,
    )
    return ReferenceCache().put(instance, reference_from(instance, plan, STARTED_MIP))


def main() -> None:
    gaps, details = [], []
    for design in DESIGNS:
        instances = generate(design, count=COUNT, seed=SEED)
        known = {r.name: r for r in map(reference_of, instances) if r.cost is not None}
        instances = [instance for instance in instances if instance.name in known]
        contenders = [Contender(name, name) for name in METHODS]
        cells, times = [], []
        for summary in run_contest(instances, list(known.values()), contenders).summaries:
            results = planned(summary.results)
            gap = [100 * (r.cost / known[r.instance].cost - 1) for r in results]
            failed = f" ({len(known) - len(results)} failed)" * (len(results) < len(known))
            cells.append(with_margin(gap) + failed)
            times.append(f"{1e3 * np.mean([result.seconds for result in results]):.0f}")
        to_bound = np.mean([100 * (r.cost / known[r.instance].lower_bound - 1) for r in results])
        proven = sum(reference.status == "optimal" for reference in known.values())
        gaps.append([f"`{design}`", *cells])
        figures = [f"{max(gap):.2f}", f"{to_bound:.2f}", *times[-2:]]
        details.append([f"`{design}`", len(known), proven, *figures])
    print_table(["gap to the MIP %", *METHODS], gaps)
    columns = ["search, worst %", "search to the bound %", "evolved, ms", "search, ms"]
    print_table([f"of {COUNT} instances", "with a plan", "proven optimal", *columns], details)


if __name__ == "__main__":
    main()
