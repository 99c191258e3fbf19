"""What a minute of evolution on the bundled suite gives on Trigeiro's files."""

import tempfile

from common import print_table, trigeiro, with_margin

from lotsmith.evolve import Settings, evolve
from lotsmith.fitness.scoring.comparison import Contender, run_contest

RUNS = ({"seed": 1}, {"seed": 2}, {"seed": 3}, {"heuristic": "abc"}, {"evolve": "rank"})


def main() -> None:
    rows, (instances, known) = [], trigeiro(setup_times=False)
    for changes in RUNS:
        with tempfile.TemporaryDirectory() as folder:
            run = evolve(out=folder, settings=Settings(time_limit=60, **changes), jobs=1)
        (summary,) = run_contest(
            instances, known, [Contender("new", "evolved", run.rule)]
        ).summaries
        flags = " ".join(f"`--{name} {value}`" for name, value in changes.items())
        gaps = [100 * result.gap for result in summary.results if result.gap is not None]
        rows.append([flags, len(run.history) - 1, len(gaps), with_margin(gaps)])
    print_table(["flags", "generations", "feasible", "mean gap %"], rows)


if __name__ == "__main__":
    main()
