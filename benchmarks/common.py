"""What the benchmarks of lot sizing share."""

import os
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path

from lotsmith.datasets import Instance, read_all
from lotsmith.fitness import Reference
from lotsmith.fitness.comparison import Result
from lotsmith.fitness.reference import ReferenceCache


def trigeiro(*, setup_times: bool) -> tuple[list[Instance], list[Reference]]:
    """The public files that have a reference plan in the cache, with their references."""
    if not os.environ.get("LOTSMITH_BENCHMARKS"):
        sys.exit("set LOTSMITH_BENCHMARKS to the folder that holds trigeiro/")
    instances = read_all(Path(os.environ["LOTSMITH_BENCHMARKS"], "trigeiro"))
    instances = instances if setup_times else [i.without_setup_times() for i in instances]
    known = list(map(ReferenceCache().get, instances))
    if None in known:
        sys.exit("compute the references first, as docs/benchmarks.md describes")
    pairs = [(i, r) for i, r in zip(instances, known, strict=True) if r and r.cost is not None]
    return [instance for instance, _ in pairs], [reference for _, reference in pairs]


def planned(results: Iterable[Result]) -> list[Result]:
    """A plan that the search left to the MIP took far longer, so it counts as a failure."""
    return [r for r in results if r.cost is not None and "found no plan" not in (r.note or "")]


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    for row in (header, ["---"] * len(header), *rows):
        print("|", " | ".join(map(str, row)), "|")
    print(flush=True)
