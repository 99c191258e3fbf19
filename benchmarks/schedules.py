"""The figures of docs/schedules.md: python benchmarks/schedules.py cost|speed|operators|risk"""

import argparse
import math
import os
import statistics
import subprocess
import sys
import tempfile
import time
import timeit
from functools import partial
from itertools import accumulate
from pathlib import Path

import numpy as np
from pymoo.indicators.hv import HV

from lotsmith.datasets import CyclicInstance, generate_cyclic, read_cyclic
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
    instance = read_cyclic(file)
    print(counted(instance, generations=0)[0].baselines)
    for seed in range(5):
        started = time.perf_counter()
        best = counted(instance, seed=seed)[0].front[-1]
        seconds = time.perf_counter() - started
        print(f"seed {seed}: {best.cost:.3f} with {len(best.sequence)} lots in {seconds:.1f} s")


def speed(file: Path) -> None:
    """The whole command at the paper's size, start-up included, and then the function alone."""
    with tempfile.TemporaryDirectory() as scratch:
        generated = Path(scratch, "generated.json")
        subprocess.run([*LOTSMITH, "generate", "cyclic", "--out", generated], check=True)
        for path, has_folder in ((generated, False), (file, False), (generated, True)):
            seconds = []
            for seed in range(6):
                flags = ["--population", "50", "--generations", "30", "--seed", str(seed)]
                flags += ["--out", f"{scratch}/{seed}"] * has_folder
                started = time.perf_counter()
                subprocess.run(
                    [*LOTSMITH, "schedule", path, *flags], check=True, capture_output=True
                )
                seconds.append(time.perf_counter() - started)
            timed = seconds[1:]  # the first may compile
            median = statistics.median(timed)
            print(f"{path.stem}{' --out' * has_folder}: {median:.2f} s, at most {max(timed):.2f} s")
        for path in (generated, file):
            instance = read_cyclic(path)
            seconds = timeit.repeat(partial(counted, instance, generations=30), number=1, repeat=4)
            print(f"{path.stem}, the function: {statistics.median(seconds[1:]):.2f} s")


def operators(file: Path) -> None:
    """Hypervolume of both kinds of operators. The paper's never get fewer evaluations."""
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
            print(
                f"{instance.name}, {len(instance.items)} items, {budget} evaluations: "
                f"{mine.mean():.3f} against {theirs.mean():.3f}, {(mine > theirs).sum()} wins of 10"
            )


def risk(file: Path) -> None:
    """The knee of cost-risk against the nominal optimum, on fresh realizations."""
    nominal = read_cyclic(file)
    for cv in (0.05, 0.1, 0.2):
        items = [item.replace(demand_cv=cv, setup_time_cv=0.2) for item in nominal.items]
        started = time.perf_counter()
        result, _ = counted(nominal.replace(items=items))
        print(f"demand_cv {cv}, {time.perf_counter() - started:.0f} s: {result.realizations}")
        for label, entry in (("nominal", result.cheapest), ("knee", result.front[result.knee])):
            figures = ", ".join(f"{x:.2f}" for x in (entry.cost, *entry.fresh_objectives))
            print(f"  {label}, {len(entry.sequence)} lots: nominal, expected, CVaR {figures}")


if __name__ == "__main__":
    studies = {study.__name__: study for study in (cost, speed, operators, risk)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("study", choices=studies)
    study = studies[parser.parse_args().study]
    if not os.environ.get("LOTSMITH_BENCHMARKS"):
        sys.exit("set LOTSMITH_BENCHMARKS to the folder that holds elsp/bomberger.csv")
    study(Path(os.environ["LOTSMITH_BENCHMARKS"], "elsp", "bomberger.csv"))
