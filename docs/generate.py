"""Write docs/features.md from the declarations in the code: python docs/generate.py"""

import inspect
from pathlib import Path

from lotsmith.heuristics.kernels.interpreter import FEATURES, OPERATORS

PAGE = Path(__file__).with_name("features.md")
HEAD = """# Features and operators

<!-- Written by docs/generate.py. Edit the docstrings in heuristics/kernels instead. -->

A feature describes an offer to make more of one item in the current period. Costs count in mean
setup costs, and loads in the mean load of one item's demand in one period. A share of capacity is
a share of the mean capacity. "The next periods" are the next eight.
"""
GROUPS = {
    "item": "The item",
    "offer": "The offer",
    "period": "The period",
    "look-ahead": "Look-ahead: these need capacity prices",
    "uncertainty": "Random demand and yield: 0 where all is certain",
    "quantity": "For ABC's orders: never drawn by evolution",
}


def section(title: str, functions: dict) -> str:
    rows = "".join(f"| `{name}` | {inspect.getdoc(each)} |\n" for name, each in functions.items())
    return f"\n## {title}\n\n| name | meaning |\n| --- | --- |\n{rows}"


def page() -> str:
    sections = [
        section(title, {name: f.function for name, f in FEATURES.items() if f.group == group})
        for group, title in GROUPS.items()
    ]
    operators = {name: operator.function for name, operator in OPERATORS.items()}
    return HEAD + "".join(sections) + section("Operators", operators)


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
