"""Memory and checkpoint size over a long run with one job.

python benchmarks/memory.py [--minutes 20]
"""

import argparse
import tempfile
from pathlib import Path

import psutil

from lotsmith.evolve import Settings, evolve

LINES = 10


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--minutes", type=float, default=20.0)
    minutes = parser.parse_args().minutes
    printed = -1
    print("minutes  generation  rule size  memory MB  checkpoint kB")
    with tempfile.TemporaryDirectory() as folder:

        def watch(row: dict[str, float], share: float) -> None:
            nonlocal printed
            if int(share * LINES) > printed:
                printed = int(share * LINES)
                memory = psutil.Process().memory_info().rss / 1e6
                checkpoint = Path(folder, "checkpoint.json").stat().st_size / 1e3
                print(
                    f"{row['seconds'] / 60:7.1f}  {row['generation']:10}  {row['size']:9}  "
                    f"{memory:9.1f}  {checkpoint:13.1f}",
                    flush=True,
                )

        evolve(out=folder, settings=Settings(time_limit=60 * minutes), jobs=1, watch=watch)


if __name__ == "__main__":
    main()
