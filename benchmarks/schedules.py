"""Cyclic schedules: their cost and speed, the operators, and what planning for risk gains."""

import math
import subprocess
import sys
import tempfile
from functools import partial
from itertools import accumulate
from pathlib import Path

import numpy as np
from common import print_table, public, timed
from pymoo.indicators.hv import HV

from lotsmith.datasets import CyclicInstance, generate_cyclic, read_cyclic, write
from lotsmith.evolve import ScheduleFront, ScheduleSettings, schedule

LOTSMITH = [sys.executable, "-m", "lotsmith.cli"]


def counted(instance: CyclicInstance, **settings: object) -> tuple[ScheduleFront, list[int]]:
    """A run with one job, and its evaluations up to each generation."""
    counts: list[int] = []
    result = schedule(
        instance,
        settings=ScheduleSettings(**settings),
        jobs=1,
        watch=lambda row, _: counts.append(int(row["plans"])),
    )
    return result, list(accumulate(counts))


def cost(file: Path) -> None:
    """The cheapest schedule with default settings."""
    instance, rows = read_cyclic(file), []
    for seed in range(5):
        (result, _), seconds = timed(partial(counted, instance, seed=seed))
        best = result.front[-1]
        rows.append([f"seed {seed}", f"{best.cost:.3f}", len(best.sequence), f"{seconds:.0f}"])
    baselines = [[f"`{name}`", f"{value:.3f}", "", ""] for name, value in result.baselines]
    print_table(["Bomberger", "cost a day", "lots", "s"], baselines + rows)


def speed(file: Path) -> None:
    """The function alone, and the whole command with its start-up."""
    counted(read_cyclic(file), generations=1)  # compiles
    with tempfile.TemporaryDirectory() as scratch:
        generated, rows = Path(scratch, "generated.json"), []
        write(generate_cyclic()[0], generated)

        def command(path: Path, has_folder: bool) -> None:
            flags = ["--population", "50", "--generations", "30"]
            flags += ["--out", tempfile.mkdtemp(dir=scratch)] * has_folder
            subprocess.run([*LOTSMITH, "schedule", path, *flags], check=True, capture_output=True)

        for path in (generated, file):
            function = partial(counted, read_cyclic(path), population=50, generations=30)
            ways = function, partial(command, path, False), partial(command, path, True)
            rows.append([path.stem, *(f"{timed(way, repeats=3)[1]:.1f}" for way in ways)])
    print_table(["seconds", "the function", "the command", "with `--out`, which draws"], rows)


def operators(file: Path) -> None:
    """Hypervolume of both kinds of operators. The paper's never get fewer evaluations."""
    rows = []
    for instance in (read_cyclic(file), *generate_cyclic(items=5), *generate_cyclic()):
        runs = []
        for seed in range(10):
            ours, counts = counted(instance, seed=seed, generations=30)
            paper = {"seed": seed, "operators": "paper"}
            short, short_counts = counted(instance, generations=30, **paper)
            long, long_counts = short, short_counts
            while long_counts[-1] < counts[-1]:  # duplicates are not evaluated
                generations = math.ceil(len(long_counts) * counts[-1] / long_counts[-1])
                long, long_counts = counted(instance, generations=generations, **paper)
            early = sum(count <= short_counts[-1] for count in counts) - 1
            runs.append([counted(instance, seed=seed, generations=early)[0], short, ours, long])
        fronts = [[np.array([s.objectives for s in run.front]) for run in four] for four in runs]
        points = np.vstack([front for four in fronts for front in four])
        low, span, volume = points.min(axis=0), np.ptp(points, axis=0), HV(ref_point=[1.1, 1.1])
        shares = np.array([[volume((f - low) / span) / 1.21 for f in four] for four in fronts])
        for column, budget in ((0, short_counts[-1]), (2, counts[-1])):
            mine, theirs = shares[:, column], shares[:, column + 1]
            figures = f"{mine.mean():.3f}", f"{theirs.mean():.3f}", (mine > theirs).sum()
            rows.append([instance.name, len(instance.items), budget, *figures])
    print_table(["instance", "items", "evaluations", "`memetic`", "`paper`", "seeds won"], rows)


def risk(file: Path) -> None:
    """The knee of cost-risk against the nominal optimum, on fresh realizations."""
    nominal, rows = read_cyclic(file), []
    for cv in (0.05, 0.1, 0.2):
        items = [item.replace(demand_cv=cv, setup_time_cv=0.2) for item in nominal.items]
        result, _ = counted(nominal.replace(items=items))
        pairs = (
            (e.cost, *e.fresh_objectives) for e in (result.cheapest, result.front[result.knee])
        )
        changes = (f"{a:.2f} → {b:.2f} ({b / a - 1:+.1%})" for a, b in zip(*pairs, strict=True))
        rows.append([cv, result.realizations.fresh.overloaded, *changes])
    columns = ["cost on nominal data", "expected cost", "CVaR 95%"]
    print_table(["`demand_cv`", "overloaded", *columns], rows)


if __name__ == "__main__":
    parts = {part.__name__: part for part in (cost, speed, operators, risk)}
    parts[sys.argv[1]](public("elsp/bomberger.csv"))
