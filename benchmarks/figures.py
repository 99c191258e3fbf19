"""Measure every figure of the manual: python benchmarks/figures.py [STUDY...]

Each study's output is kept in benchmarks/results. Those files alone fill the marked places in the
benchmarks page and the README, and draw the plots. With --render, nothing is measured.
"""

import argparse
import re
import subprocess
import sys
from pathlib import Path

import plots
from common import read_tables, table_text

FOLDER = Path(__file__).parent
RESULTS = FOLDER / "results"
PAGES = (
    FOLDER.parent / "docs" / "benchmarks.md",
    FOLDER.parent / "README.md",
    FOLDER.parent / "docs" / "policies.md",
)
#: Each study is a script, or a script and one of its parts.
STUDIES = (
    "quality",
    "time_only",
    "evolution",
    *(f"with_deap.{part}" for part in ("speed", "operators")),
    "gap_against_time",
    "large_plants",
    "fitness_speed",
    *(f"stochastic.{part}" for part in ("quality", "tables", "practice", "fitness")),
    *(f"policies.{part}" for part in ("quality", "unlike", "speed")),
    "shop_floor",
    "backlog_models",
    "uncertain_setups",
    "overtime_error",
    *(f"schedules.{part}" for part in ("cost", "speed", "operators", "pymoo", "breeding", "risk")),
    "scaling",
    "memory",
    "table_loading",
    "policy_yields",
    *(f"static_dynamic.{part}" for part in ("enumeration", "speed")),
)
_MARKED = re.compile(r"(<!-- figures: (\S+) -->\n).*?(<!-- end -->)", re.S)


def measure(study: str) -> None:
    script, *part = study.split(".")
    print(f"measuring {study}", file=sys.stderr, flush=True)
    command = [sys.executable, FOLDER / f"{script}.py", *part]
    output = subprocess.run(command, check=True, stdout=subprocess.PIPE, encoding="utf-8").stdout
    (RESULTS / f"{study}.md").write_text(output.strip() + "\n", encoding="utf-8", newline="\n")


def result(study: str) -> str:
    derived = {"headline": headline, "policy_headline": policy_headline}
    return derived[study]() if study in derived else (RESULTS / f"{study}.md").read_text("utf-8")


def policy_headline() -> str:
    sizes = ("2 items", "5 items", "10 items")
    rows = [
        [row["method"], *(row[f"{size}: above the bound %"] + "%" for size in sizes)]
        for row in read_tables(result("policies.quality"))[0]
        if row["method"] not in ("`exact`", "the bound")
    ]
    return table_text(["method", *sizes], rows)


def headline() -> str:
    ignored, _, counted, _ = read_tables(result("quality"))

    def cell(row: dict[str, str]) -> str:
        return f"{float(row['mean gap %'].split()[0]):.2f}% in {row['ms']} ms"

    rows = [[a["method"], cell(a), cell(b)] for a, b in zip(ignored, counted, strict=True)]
    rows = [row for row in rows if row[0] not in ("small rule", "long rule")]
    return table_text(["method", "setup times ignored", "with setup times"], rows)


def filled(text: str) -> str:
    return _MARKED.sub(lambda mark: f"{mark[1]}\n{result(mark[2])}\n{mark[3]}", text)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("studies", nargs="*", metavar="STUDY", help=", ".join(STUDIES))
    parser.add_argument("--render", action="store_true")
    given = parser.parse_args()
    if unknown := set(given.studies) - set(STUDIES):
        parser.error(f"no study is named {', '.join(unknown)}; see --help")
    for study in () if given.render else given.studies or STUDIES:
        measure(study)
    for page in PAGES:
        page.write_text(filled(page.read_text("utf-8")), encoding="utf-8", newline="\n")
    plots.gap_against_time(result("gap_against_time"), PAGES[0].with_name("gap-against-time.svg"))


if __name__ == "__main__":
    main()
