"""The serial share, the cost of a task, Dask against joblib, and a projection from them."""

import heapq
import random
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

from common import print_table, timed
from distributed import Client

from lotsmith.evolve import Settings
from lotsmith.evolve.genetic import islands
from lotsmith.evolve.genetic.programming import GeneticProgramming
from lotsmith.evolve.rules.data import gather
from lotsmith.evolve.runs.checkpoints import Checkpoint
from lotsmith.evolve.runs.run_folder import RunFolder
from lotsmith.fitness.parallel.workers import Workers
from lotsmith.fitness.scoring.scoring import Scorer

GENERATIONS, ECHOED_ISLANDS = 5, 256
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
    _, call = timed(workers.map, echo, [(0,)] * 2, repeats=21)
    return call, timed(workers.map, echo, [(0,)] * 256, repeats=3)[1] / 256


def save(folder: Path, algorithm: Any) -> None:
    RunFolder(folder).checkpoints.write(Checkpoint("", {}, 0.0, 0, algorithm.state()))


def step(population: GeneticProgramming, generation: int, folder: Path) -> dict[str, float]:
    row = population.step(generation)
    save(folder, population)
    return row


def island_cost(archipelago: islands.Archipelago, island: islands.Island, folder: Path) -> float:
    """Seconds to send one island out, take it back and save it, if its generation took none."""
    archipelago.islands, seconds = timed(
        archipelago.scorer.workers.map, echo, [(island,)] * ECHOED_ISLANDS
    )
    return (seconds + timed(save, folder, archipelago)[1]) / ECHOED_ISLANDS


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
    print_table(
        ["projected efficiency", *(f"{workers} workers" for workers in WORKERS)],
        ([label, *(f"{share:.1%}" for share in shares)] for label, shares in rows.items()),
    )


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
            row, duration = timed(step, run, generation, folder)
            seconds[name] += duration
        plans += row["plans"]
    costs = {name: task_costs(scorer.workers) for name, scorer in scorers.items()}
    print_table(
        ["two workers", "plans a second", "ms to send a round of tasks", "ms for each task"],
        (
            [name, f"{plans / seconds[name]:,.0f}", f"{1e3 * call:.1f}", f"{1e3 * task:.1f}"]
            for name, (call, task) in costs.items()
        ),
    )

    alone, setup = Scorer(testbed, 1), islands.Setup(settings, *sizes)
    watch = alone.workers = Stopwatch(1, testbed)
    island = islands._rescore(alone, setup, runs["joblib"].state())
    population = islands._awaken(alone, setup, island)
    watch.seconds, watch.calls = 0.0, 0
    row, total = timed(step, population, generations + 1, folder)
    one = Generation(total - watch.seconds, watch.seconds, watch.calls)
    _, thawing = timed(lambda: islands._frozen(islands._awaken(alone, setup, island)))
    cost = island_cost(islands.Archipelago(settings, scorers["Dask"], *sizes), island, folder)
    figures = {
        "plans a second": f"{row['plans'] / total:,.0f}",
        "seconds": f"{total:.1f}",
        "rounds of tasks": one.calls,
        "the driver's serial share": f"{one.serial / total:.1%}",
        "as an island: more ms on its worker": f"{1e3 * thawing:.0f}",
        "as an island: ms on the driver": f"{1e3 * cost:.1f}",
    }
    print_table(["the next generation, with one job", ""], figures.items())
    project(one, costs["Dask"], thawing, cost)


def main() -> None:
    settings = Settings().resolved(has_instances=False)
    with tempfile.TemporaryDirectory() as folder, two_dask_workers(Path(folder)) as client:
        measure(settings, GENERATIONS, client, Path(folder))


if __name__ == "__main__":
    main()
