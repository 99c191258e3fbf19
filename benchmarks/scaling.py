"""The driver's serial share, the cost of a task, Dask against joblib, and a projection from them.

python benchmarks/scaling.py [--generations 27] [--population 200]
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
from statistics import fmean, median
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


class Generation(NamedTuple):
    """With one job: seconds in the driver and in tasks, and how often tasks were sent."""

    serial: float
    parallel: float
    calls: float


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


def island_efficiency(workers: int, count: int, durations: list[float], cost: float) -> float:
    """Each island goes to the first free worker. None of the driver's time is hidden by theirs."""
    draw, work, elapsed = random.Random(0), 0.0, 0.0
    for _ in range(50):
        ends = [0.0] * workers
        for duration in draw.choices(durations, k=count):
            heapq.heapreplace(ends, ends[0] + duration)
        work, elapsed = work + sum(ends), elapsed + max(ends) + count * cost
    return work / (workers * elapsed)


def project(one: Generation, costs: tuple[float, float], tasks: list[float], cost: float) -> None:
    print("\nprojected efficiency       64 workers  512 workers")
    total, (call, task) = one.serial + one.parallel, costs
    shares = [
        total / (one.parallel + workers * (one.serial + one.calls * (call + workers * task)))
        for workers in (64, 512)
    ]
    print(f"one population {shares[0]:22.0%} {shares[1]:12.0%}")
    for factor in (1, 5):
        for per_worker in (1, 2, 4):
            # An island's work grows with its population. Its cost is taken to do the same,
            # but for that of the bare task.
            durations, larger = [factor * each for each in tasks], task + factor * (cost - task)
            shares = [island_efficiency(w, per_worker * w, durations, larger) for w in (64, 512)]
            label = f"{per_worker} islands a worker, size x{factor}"
            print(f"{label:28} {shares[0]:8.0%} {shares[1]:12.0%}")


def measure(settings: Settings, generations: int, client: Client, folder: Path) -> None:
    data = gather([], settings, jobs=1, cache=None, progress=None)
    testbed, *sizes = data.testbed(settings)
    scorers = {"joblib": Scorer(testbed, 2), "Dask": Scorer(testbed, client)}
    runs = {name: GeneticProgramming(settings, scorer, *sizes) for name, scorer in scorers.items()}
    alone = Scorer(testbed, 1)
    watch = alone.workers = Stopwatch(1, testbed)
    setup, seconds, plans = islands.Setup(settings, *sizes), dict.fromkeys(runs, 0.0), 0.0
    singles, island_tasks = [], []
    # Both take turns at the same generations. The first two warm the workers up.
    for generation in range(generations + 1):
        if generation > 1 and generation % 4 == 3:
            island = islands._rescore(alone, setup, runs["joblib"].state())
            duration, (island, _) = timed(islands._advance, alone, setup, island, [], generation)
            island_tasks.append(duration)
            population = islands._awaken(alone, setup, island)
            watch.seconds, watch.calls = 0.0, 0
            total, _ = timed(step, population, generation + 1, folder)
            singles.append((total - watch.seconds, watch.seconds, watch.calls))
        for name, run in runs.items():
            duration, row = timed(step, run, generation, folder)
            seconds[name] += duration * (generation > 1)
        plans += row["plans"] * (generation > 1)
    one = Generation(*map(fmean, zip(*singles, strict=True)))
    share = one.serial / (one.serial + one.parallel)
    print(f"one job: {one.serial + one.parallel:.2f} s a generation in {one.calls:.0f} calls")
    print(f"serial share: {share:.1%} ({1000 * one.serial:.0f} ms)")
    costs = {name: task_costs(scorer.workers) for name, scorer in scorers.items()}
    for name, (call, task) in costs.items():
        speed = f"{plans / seconds[name]:,.0f} plans/s"
        print(f"{name}: {speed}, {1000 * call:.1f} ms a call, {1000 * task:.2f} ms a task")
    print(f"Dask's throughput: {seconds['joblib'] / seconds['Dask']:.0%} of joblib's")
    cost = island_cost(islands.Archipelago(settings, scorers["Dask"], *sizes), island, folder)
    print(f"an island's generation: {', '.join(f'{each:.1f}' for each in island_tasks)} s")
    print(f"its cost to the driver on Dask: {1000 * cost:.1f} ms")
    project(one, costs["Dask"], island_tasks, cost)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--generations", type=int, default=27, choices=range(3, 1000), metavar="N")
    parser.add_argument("--population", type=int, default=200)
    given = parser.parse_args()
    settings = Settings(population=given.population).resolved(has_instances=False)
    with tempfile.TemporaryDirectory() as folder, two_dask_workers(Path(folder)) as client:
        measure(settings, given.generations, client, Path(folder))


if __name__ == "__main__":
    main()
