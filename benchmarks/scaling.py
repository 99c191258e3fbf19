"""The driver's serial share, the cost of a task, Dask against joblib, and a projection from them.

python benchmarks/scaling.py [--generations 5] [--population 200]
"""

import argparse
import heapq
import random
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from statistics import median
from typing import Any, NamedTuple

from distributed import Client

from lotsmith.evolve import Settings, islands
from lotsmith.evolve.checkpoints import Checkpoint, Checkpoints
from lotsmith.evolve.data import gather
from lotsmith.evolve.own_random import own_random
from lotsmith.evolve.programming import GeneticProgramming
from lotsmith.fitness.scoring import Scorer
from lotsmith.fitness.workers import Workers

ECHOED_ISLANDS = 256
WORKERS = (8, 64, 512)
#: An assumption: islands hold different rules, so a generation takes up to this much more or less.
SPREAD = 0.3


class Generation(NamedTuple):
    """With one job: seconds in the driver and in tasks, and how often tasks were sent."""

    serial: float
    parallel: float
    calls: int


class Stopwatch(Workers):
    seconds, calls = 0.0, 0

    def run(self, function: Any, tasks: Any) -> Any:
        started = time.perf_counter()
        results = list(super().run(function, tasks))
        self.seconds += time.perf_counter() - started
        self.calls += 1
        return iter(results)


def timed(function: Callable[..., Any], *arguments: Any) -> tuple[float, Any]:
    started = time.perf_counter()
    result = function(*arguments)
    return time.perf_counter() - started, result


def echo(_: Any, value: Any) -> Any:
    return value


@contextmanager
def two_dask_workers(folder: Path) -> Iterator[Client]:
    file = str(folder / "scheduler.json")
    common = ["--scheduler-file", file, "--host", "127.0.0.1", "--no-dashboard"]
    common += ["--dashboard-address", "127.0.0.1:0"]
    commands = [["scheduler", "--port", "0"], *[["worker", "--nthreads", "1", "--no-nanny"]] * 2]
    processes = [
        subprocess.Popen([sys.executable, "-m", "dask", *words, *common], stderr=subprocess.DEVNULL)
        for words in commands
    ]
    try:
        with Client(scheduler_file=file, set_as_default=False) as client:
            client.wait_for_workers(2)
            yield client
    finally:
        for process in processes:
            process.kill()
            process.wait()


def task_costs(workers: Workers) -> tuple[float, float]:
    """Seconds for a call with two empty tasks, and for each task of a long call."""
    call = median(timed(workers.map, echo, [(0,)] * 2)[0] for _ in range(21))
    return call, median(timed(workers.map, echo, [(0,)] * 256)[0] for _ in range(3)) / 256


def save(folder: Path, algorithm: Any) -> None:
    Checkpoints(folder).write(Checkpoint("", {}, 0.0, 0, algorithm.state()))


def step(population: GeneticProgramming, generation: int, folder: Path) -> dict[str, float]:
    with own_random():
        row = population.step(generation)
    save(folder, population)
    return row


def island_cost(archipelago: islands.Archipelago, island: islands.Island, folder: Path) -> float:
    """Seconds to send one island out, take it back and save it, if its generation took none."""
    seconds, archipelago.islands = timed(
        archipelago.scorer.workers.map, echo, [(island,)] * ECHOED_ISLANDS
    )
    return (seconds + timed(save, folder, archipelago)[0]) / ECHOED_ISLANDS


def island_efficiency(workers: int, count: int, duration: float, cost: float) -> float:
    """Each island goes to the first free worker. None of the driver's time is hidden by theirs."""
    draw, work, elapsed = random.Random(0), 0.0, 0.0
    for _ in range(50):
        ends = [0.0] * workers
        for _ in range(count):
            heapq.heapreplace(ends, ends[0] + duration * draw.uniform(1 - SPREAD, 1 + SPREAD))
        work, elapsed = work + sum(ends), elapsed + max(ends) + count * cost
    return work / (workers * elapsed)


def project(one: Generation, costs: tuple[float, float], thawing: float, cost: float) -> None:
    total, (call, task) = one.serial + one.parallel, costs
    rows = {
        "one population": [
            total / (one.parallel + workers * (one.serial + one.calls * (call + workers * task)))
            for workers in WORKERS
        ]
    }
    for each in (1, 2, 4):
        busy = [island_efficiency(w, each * w, total + thawing, cost) for w in WORKERS]
        rows[f"islands per worker: {each}"] = [share * total / (total + thawing) for share in busy]
    print(f"\n{'projected efficiency':22}", *(f"{workers:4} workers" for workers in WORKERS))
    for label, shares in rows.items():
        print(f"{label:22}", *(f"{share:12.1%}" for share in shares))


def measure(settings: Settings, generations: int, client: Client, folder: Path) -> None:
    data = gather([], settings, jobs=1, cache=None, progress=None)
    testbed, *sizes = data.testbed(settings)
    scorers = {"joblib": Scorer(testbed, 2), "Dask": Scorer(testbed, client)}
    runs = {name: GeneticProgramming(settings, scorer, *sizes) for name, scorer in scorers.items()}
    seconds, plans = dict.fromkeys(runs, 0.0), 0.0
    for run in runs.values():
        step(run, 0, folder)  # warms the workers up
    # Both take turns at the same generations, so they do the same work under the same noise.
    for generation in range(1, generations + 1):
        for name, run in runs.items():
            duration, row = timed(step, run, generation, folder)
            seconds[name] += duration
        plans += row["plans"]
    costs = {name: task_costs(scorer.workers) for name, scorer in scorers.items()}
    for name, (call, task) in costs.items():
        speed = f"{plans / seconds[name]:,.0f} plans/s"
        print(f"{name}: {speed}, {1000 * call:.1f} ms a call, {1000 * task:.2f} ms a task")
    print(f"Dask's throughput: {seconds['joblib'] / seconds['Dask']:.0%} of joblib's")

    alone, setup = Scorer(testbed, 1), islands.Setup(settings, *sizes)
    watch = alone.workers = Stopwatch(1, testbed)
    island = islands._rescore(alone, setup, runs["joblib"].state())
    population = islands._awaken(alone, setup, island)
    watch.seconds, watch.calls = 0.0, 0
    total, row = timed(step, population, generations + 1, folder)
    one = Generation(total - watch.seconds, watch.seconds, watch.calls)
    print(f"one job: {row['plans'] / total:,.0f} plans/s, {total:.1f} s in {one.calls} calls")
    print(f"serial share: {one.serial / total:.1%} ({1000 * one.serial:.0f} ms)")
    thawing, _ = timed(lambda: islands._frozen(islands._awaken(alone, setup, island)))
    cost = island_cost(islands.Archipelago(settings, scorers["Dask"], *sizes), island, folder)
    print(
        f"an island: {1000 * thawing:.0f} ms more on its worker, {1000 * cost:.1f} ms on the driver"
    )
    project(one, costs["Dask"], thawing, cost)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--generations", type=int, default=5)
    parser.add_argument("--population", type=int, default=200)
    given = parser.parse_args()
    settings = Settings(population=given.population).resolved(has_instances=False)
    with tempfile.TemporaryDirectory() as folder, two_dask_workers(Path(folder)) as client:
        measure(settings, given.generations, client, Path(folder))


if __name__ == "__main__":
    main()
