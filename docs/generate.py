"""The parts of the manual that come from the code. MkDocs calls this file as a hook.

The tables that people need without building the manual are also kept in their pages, and a test
fails until they are written anew: python docs/generate.py
"""

import inspect
import runpy
import shutil
from collections.abc import Iterable, Sequence
from pathlib import Path

from typer.main import get_command
from typer.testing import CliRunner

from lotsmith.cli.app import app
from lotsmith.heuristics import METHODS
from lotsmith.heuristics.policies.rules.features import FEATURES as POLICY_FEATURES
from lotsmith.heuristics.rules.interpreter import FEATURES, OPERATORS

DOCS = Path(__file__).parent
MARK = "<!-- The rest comes from docs/generate.py. -->\n"
PACKAGES = ("datasets", "heuristics", "fitness", "evolve")
GROUP_TITLES = {
    "item": "The item",
    "offer": "The offer",
    "period": "The period",
    "look-ahead": "Look-ahead: these need capacity prices",
    "uncertainty": "Random demand and yield: 0 where all is certain",
    "shop-floor": "The shop floor",
    "quantity": "For ABC's orders: never drawn by evolution",
}


def section(title: str, header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = (f"| {' | '.join(row)} |\n" for row in (header, ["---"] * len(header), *rows))
    return f"\n## {title}\n\n{''.join(lines)}"


def features() -> str:
    groups: dict[str, dict] = {title: {} for title in GROUP_TITLES.values()}
    for name, feature in FEATURES.items():
        title = GROUP_TITLES.get(feature.group, feature.group.capitalize())
        groups.setdefault(title, {})[name] = feature
    return "".join(
        section(
            title,
            ["name", "meaning"],
            ([f"`{name}`", _meaning(each.function)] for name, each in members.items()),
        )
        for title, members in {**groups, "Operators": OPERATORS}.items()
        if members
    )


def _meaning(function: object) -> str:
    return " ".join((inspect.getdoc(function) or "").split()).replace("|", r"\|")


def policy_features() -> str:
    rows = ([f"`{name}`", feature.meaning] for name, feature in POLICY_FEATURES.items())
    return section("All features", ["name", "meaning"], rows)


def support() -> str:
    certain = {name: method.fields for name, method in METHODS.items()}
    # A backlog cost is part of the model of random demand, so every method for that prices it.
    random = {
        name: method.random_fields | {"backlog_cost"}
        for name, method in METHODS.items()
        if method.takes_random_demand
    }
    fields = sorted(set().union(*certain.values(), *random.values()))
    tables = "".join(
        section(
            title,
            ["method", *(f"`{field}`" for field in fields)],
            (
                [f"`{name}`", *("yes" if field in honoured else "–" for field in fields)]
                for name, honoured in methods.items()
            ),
        )
        for title, methods in {"Certain demand": certain, "Random demand or yield": random}.items()
    )
    others = ", ".join(f"`{name}`" for name in certain if name not in random)
    return tables + (f"\nThese take certain demand only: {others}.\n" if others else "")


def commands() -> str:
    def help_of(name: str) -> str:
        return CliRunner().invoke(app, [name, "--help"], prog_name="lotsmith").output

    names = get_command(app).commands
    return "".join(f"\n## {name}\n\n```text\n{help_of(name)}```\n" for name in names)


def api() -> str:
    parts = runpy.run_path(str(DOCS.parent / "tools" / "interface.py"))["parts"]()
    options = "    options: {heading_level: 3, show_root_full_path: false}\n"
    return (
        "".join(f"\n::: lotsmith.{package}\n" for package in PACKAGES)
        + "\n## Parts of results\n\nTheir fields are public, but their names are not.\n"
        + "".join(f"\n::: {part.__module__}.{part.__name__}\n{options}" for part in parts)
    )


KEPT = {"features.md": features, "policy-rules.md": policy_features, "support.md": support}
BUILT = {**KEPT, "commands.md": commands, "api.md": api}


def completed(name: str, text: str) -> str:
    return text[: text.index(MARK)] + MARK + BUILT[name]()


def on_startup(**_: object) -> None:
    """mkdocstrings reads the source, and knows nothing of the package mapping in pyproject.toml."""
    tree = DOCS.parent / "build" / "api" / "lotsmith"
    shutil.rmtree(tree, ignore_errors=True)
    for package in PACKAGES:
        shutil.copytree(
            DOCS.parent / package, tree / package, ignore=shutil.ignore_patterns("__pycache__")
        )
    (tree / "__init__.py").touch()


def on_page_markdown(markdown: str, page, **_: object) -> str:
    name = page.file.src_uri
    return completed(name, markdown) if name in BUILT else markdown


if __name__ == "__main__":
    for name in KEPT:
        text = completed(name, (DOCS / name).read_text(encoding="utf-8"))
        (DOCS / name).write_text(text, encoding="utf-8", newline="\n")
