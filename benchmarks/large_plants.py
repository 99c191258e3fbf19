"""Time and memory on large plants, and the time of the smallest commands."""

import resource
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from common import print_table, timed

from lotsmith.datasets import generate, write
from lotsmith.fitness import check
from lotsmith.heuristics import solve

#: Items, setup times and seed.
PLANTS = ((200, False, 1), (2000, False, 1), (200, True, 1), (2000, True, 1), (2000, True, 2))


def command_seconds(*arguments: object) -> float:
    command = [sys.executable, "-m", "lotsmith.cli", *map(str, arguments)]
    return timed(lambda: subprocess.run(command, check=True, capture_output=True))[1]


def main() -> None:
    rows = []
    for items, setup_times, seed in PLANTS:
        (plant,) = generate(
            "seasonal", seed=seed, items=items, periods=52, load=0.9, setup_times=setup_times
        )
        evolved = [solve(plant, method="evolved") for _ in range(3)]
        searched = solve(plant, time_limit=5.0)
        assert check(plant, evolved[0]).feasible and check(plant, searched).feasible
        seconds = np.median([plan.seconds for plan in evolved])
        gaps = [100 * (plan.cost / searched.lower_bound - 1) for plan in (evolved[0], searched)]
        label = [f"{items} × 52", seed, "yes" if setup_times else "no"]
        rows.append([*label, f"{seconds:.3f}", *(f"{gap:.3f}" for gap in gaps)])
    figures = ["evolved, s", "its gap to the bound %", "search, 5 s: gap %"]
    header = ["plant", "seed", "setup times", *figures]
    print_table(header, rows)

    with tempfile.TemporaryDirectory() as folder:
        small, large = Path(folder, "small.json"), Path(folder, "large.json")
        write(generate("trigeiro", items=10, periods=20)[0], small)
        write(plant, large)
        commands = {"--help": ["--help"], "solve, 10 × 20": ["solve", small]}
        rows = [
            [name, f"{np.median([command_seconds(*arguments) for _ in range(5)]):.2f}"]
            for name, arguments in commands.items()
        ]
        seconds = command_seconds("solve", large, "--method", "evolved")
    megabytes = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024
    rows.append([f"solve --method evolved, 2000 × 52 ({megabytes:.0f} MB)", f"{seconds:.2f}"])
    print_table(["whole command", "s"], rows)


if __name__ == "__main__":
    main()
