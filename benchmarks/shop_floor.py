"""The methods on unseen instances of each shop-floor design, against 10 s of MIP."""

import numpy as np
from common import planned, print_table

from lotsmith.datasets import generate
from lotsmith.fitness import references
from lotsmith.fitness.comparison import Contender, run_contest
from lotsmith.fitness.gap import estimate

DESIGNS = ("carry-over", "backlog", "overtime", "uncertain-setups", "max-lot", "shop-floor")
METHODS = ("dixon-silver", "abc", "lagrangian", "priced", "evolved", "search")
COUNT, SEED = 15, 8


def main() -> None:
    gaps, details = [], []
    for design in DESIGNS:
        instances = generate(design, count=COUNT, seed=SEED)
        known = {r.name: r for r in references(instances) if r.cost is not None}
        instances = [instance for instance in instances if instance.name in known]
        contenders = [Contender(name, name) for name in METHODS]
        cells, times = [], []
        for summary in run_contest(instances, list(known.values()), contenders).summaries:
            results = planned(summary.results)
            gap = np.array([100 * (r.cost / known[r.instance].cost - 1) for r in results])
            failed = f" ({len(known) - len(results)} failed)" * (len(results) < len(known))
            cells.append("{:.2f} ± {:.2f}".format(*estimate(gap)) + failed)
            times.append(f"{1e3 * np.mean([result.seconds for result in results]):.0f}")
        to_bound = np.mean([100 * (r.cost / known[r.instance].lower_bound - 1) for r in results])
        proven = sum(reference.status == "optimal" for reference in known.values())
        gaps.append([design, *cells])
        details.append(
            [design, len(known), proven, f"{gap.max():.2f}", f"{to_bound:.2f}", *times[-2:]]
        )
    print_table(["gap to the MIP %", *METHODS], gaps)
    columns = ["search, worst %", "search to the MIP's bound %", "evolved, ms", "search, ms"]
    print_table(["design", "with a plan", "proven optimal", *columns], details)


if __name__ == "__main__":
    main()
