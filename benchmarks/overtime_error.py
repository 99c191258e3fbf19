"""The worst error of expected overtime at unequal scales, against numerical convolution."""

import runpy
from pathlib import Path

from common import print_table

RANGES, PERIODS = ((0.1, 1, 10), (0.05, 3, 100), (0.05, 10, 100)), 500


def main() -> None:
    errors = runpy.run_path(
        str(Path(__file__).parent.parent / "tests/heuristics/plans/test_overtime.py")
    )["errors"]
    rows = []
    for least, most, ratio in RANGES:
        absolute, near, far = errors(least, most, ratio, count=PERIODS)
        rows.append([f"{least} to {most}", ratio, f"{absolute:.3f}", f"{near:.1%}", f"{far:.0%}"])
    columns = ["error, in deviations", "relative, spare time up to 1", "up to 3"]
    print_table(["`setup_time_cv`", "longest ÷ shortest setup, up to", *columns], rows)


if __name__ == "__main__":
    main()
