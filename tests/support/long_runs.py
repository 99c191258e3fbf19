"""A tiny run, and the ways in which the tests of long runs disturb it."""

import os
import threading
from functools import cache
from pathlib import Path

from tasks import die

from lotsmith.datasets import generate, write
from lotsmith.evolve import Settings, evolve, resume

PLANTS = generate("trigeiro", count=10, seed=8, items=5, periods=8, load=0.9, setup_times=False)
TINY = Settings(population=12, generations=6, seed=3, evolve="all", features="local")
TINY_FLAGS = ["--population", 12, "--seed", 3, "--features", "local"]
ENDLESS = ["--generations", 1_000_000]
_PATHS = [str(Path(__file__).parent), os.environ.get("PYTHONPATH")]
IMPORTABLE = {"PYTHONPATH": os.pathsep.join(filter(None, _PATHS))}


class Lab:
    """Instance files with their references cached, and undisturbed runs to compare with."""

    def __init__(self, folder):
        self.folder, self.cache, self.plants = folder, folder / "cache", folder / "plants"
        for instance in PLANTS:
            write(instance, self.plants / f"{instance.name}.json")
        self.flags = [self.plants, "--cache", self.cache, *TINY_FLAGS]
        self._results = {}

    def evolve(self, out, *, jobs=1, watch=None, **changes):
        settings = TINY.replace(**changes)
        return evolve(PLANTS, out=out, settings=settings, jobs=jobs, cache=self.cache, watch=watch)

    def undisturbed(self, **changes):
        key = repr(sorted(changes.items()))
        if key not in self._results:
            run = self.evolve(self.folder / f"run-{len(self._results)}", **changes)
            self._results[key] = result_of(run.folder)
        return self._results[key]


@cache
def lab_in(base):
    return Lab(base / "lab")


def result_of(folder):
    """All that equal runs have in common: the rule's bytes, the front, and the history."""
    rows = [line.split(",") for line in (folder / "history.csv").read_text().splitlines()]
    files = [(folder / name).read_bytes() for name in ("rule.json", "front.json")]
    return [*files, [row[:1] + row[2:] for row in rows]]


def stop_after(generation):
    def watch(row, _):
        if row["generation"] >= generation:
            raise KeyboardInterrupt

    return watch


def resume_and_die_after(folder, seconds, *, from_the_start):
    """Gets at most three generations further, however slow the timer's thread is."""
    timer, rows = threading.Timer(seconds, die), []

    def watch(row, _):
        rows.append(row)
        if len(rows) == 1 and not from_the_start:
            timer.start()
        if len(rows) == 3:
            timer.join()

    if from_the_start:
        timer.start()
    resume(folder, jobs=1, watch=watch)


def resume_and_die_in_checkpoint(folder, step):
    """Dies before the given one of the syncs and renames that follow a first generation."""
    steps = iter(range(step))

    def fatal(function):
        return lambda *arguments: die() if next(steps, None) is None else function(*arguments)

    def watch(*_):
        os.fsync, Path.replace = fatal(os.fsync), fatal(Path.replace)

    resume(folder, jobs=1, watch=watch)
