"""What the studies share."""

import os
import re
import sys
import time
from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np

from lotsmith.datasets import Instance, NoPlanError, read_all
from lotsmith.fitness import Reference, references
from lotsmith.fitness.best_known.cache import Attempt, ReferenceCache, reference_from
from lotsmith.fitness.gap import estimate
from lotsmith.fitness.scoring.results import Result
from lotsmith.heuristics import solve
from lotsmith.heuristics.direct.constructive import LAST_RESORT_NOTE
from lotsmith.heuristics.search.search import FALLBACK_NOTE

#: The search's moves for a reference, which take about half a second and two seconds.
MOVES, MOVES_WITH_SETUP_TIMES = 2_500_000, 8_000_000


def public(name: str) -> Path:
    if not os.environ.get("LOTSMITH_BENCHMARKS"):
        sys.exit(f"set LOTSMITH_BENCHMARKS to the folder that holds {name}")
    return Path(os.environ["LOTSMITH_BENCHMARKS"], name)


def searched(instance: Instance) -> Reference:
    """The cached reference, after a long search that repeats on any machine."""
    moves = MOVES_WITH_SETUP_TIMES if instance.has_setup_times else MOVES
    attempt, cache = Attempt(method="search", settings={"iterations": moves}), ReferenceCache()
    if (known := cache.get(instance)) and attempt in known.attempts:
        return known
    try:
        plan = solve(instance, method="search", iterations=moves)
    except NoPlanError:
        return references([instance], jobs=1)[0]
    return cache.put(instance, reference_from(instance, plan, attempt))


def trigeiro(*, setup_times: bool) -> tuple[list[Instance], list[Reference]]:
    """The public files that have a plan, with references: computed once, and then cached."""
    instances = read_all(public("trigeiro"))
    instances = instances if setup_times else [i.without_setup_times() for i in instances]
    known = [searched(instance) for instance in instances]
    pairs = [(i, r) for i, r in zip(instances, known, strict=True) if r.cost is not None]
    return [instance for instance, _ in pairs], [reference for _, reference in pairs]


def planned(results: Iterable[Result]) -> list[Result]:
    """A plan that a method left to its fallback is not its own, so it counts as a failure."""
    fallbacks = (FALLBACK_NOTE, LAST_RESORT_NOTE)
    return [r for r in results if r.cost is not None and r.note not in fallbacks]


def with_margin(values: Sequence[float], digits: int = 2) -> str:
    """The mean, and half the width of its 95% interval."""
    mean, margin = estimate(np.asarray(values))
    return f"{mean:.{digits}f} ± {margin:.{digits}f}"


def timed(function, *arguments, repeats: int = 1):
    """The result, and the median of the seconds that it took."""
    seconds = []
    for _ in range(repeats):
        started = time.perf_counter()
        result = function(*arguments)
        seconds.append(time.perf_counter() - started)
    return result, float(np.median(seconds))


def table_text(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = (header, ["---"] * len(header), *rows)
    return "".join(f"| {' | '.join(map(str, line))} |\n" for line in lines)


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    print(table_text(header, rows), flush=True)


def read_tables(text: str) -> list[list[dict[str, str]]]:
    """The tables that were printed, each as its rows by column."""
    tables = []
    for block in re.findall(r"(?:^\|.*\n)+", text, re.M):
        header, _, *rows = (line[2:-2].split(" | ") for line in block.splitlines())
        tables.append([dict(zip(header, row, strict=True)) for row in rows])
    return tables
