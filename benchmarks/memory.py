"""Memory and checkpoint size over a long run with one job."""

import tempfile
from pathlib import Path

import psutil
from common import print_table

from lotsmith.evolve import Settings, evolve

GENERATIONS, EVERY = 100, 25


def main() -> None:
    rows = []
    with tempfile.TemporaryDirectory() as folder:

        def watch(row: dict[str, float], _: float) -> None:
            if row["generation"] % EVERY == 0:
                memory = psutil.Process().memory_info().rss / 1e6
                checkpoint = Path(folder, "checkpoint.json").stat().st_size / 1e3
                rows.append([row["generation"], row["size"], round(memory), round(checkpoint)])

        evolve(out=folder, settings=Settings(generations=GENERATIONS), jobs=1, watch=watch)
    print_table(["generation", "rule size", "memory MB", "checkpoint kB"], rows)


if __name__ == "__main__":
    main()
