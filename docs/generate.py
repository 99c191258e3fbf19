"""The parts of the manual that come from the code. MkDocs calls this file as a hook.

The tables that people need without building the manual are also kept in their pages, and a test
fails until they are written anew: python docs/generate.py
"""

import inspect
import json
import re
import runpy
import shutil
from collections.abc import Iterable, Sequence
from pathlib import Path

from typer.main import get_command
from typer.testing import CliRunner

from lotsmith.cli.app import app
from lotsmith.datasets.model.arrays import Arrays, Extensions, Risk
from lotsmith.datasets.model.fields import FIELDS
from lotsmith.heuristics import METHODS
from lotsmith.heuristics.policies.rules.features import FEATURES as POLICY_FEATURES
from lotsmith.heuristics.rules.interpreter import FEATURES, OPERATORS

DOCS = Path(__file__).parent
MARK = "<!-- The rest comes from docs/generate.py. -->\n"
#: A part in the middle of a page, with the name of the function that makes it.
MARKED = re.compile(r"(<!-- From docs/generate.py: (\w+) -->\n).*?(<!-- end -->)", re.S)
PACKAGES = ("datasets", "heuristics", "fitness", "evolve")
GROUP_TITLES = {
    "item": "The item",
    "offer": "The offer",
    "period": "The period",
    "look-ahead": "Look-ahead: these need capacity prices",
    "uncertainty": "Random demand and yield: 0 where all is certain",
    "shop-floor": "The shop floor",
    "time-only": "Where setups cost only time: drawn by evolution only for such plants",
    "quantity": "For ABC's orders: never drawn by evolution",
}


def section(
    title: str, header: Sequence[str], rows: Iterable[Sequence[str]], *, level: int = 2
) -> str:
    lines = (f"| {' | '.join(row)} |\n" for row in (header, ["---"] * len(header), *rows))
    return f"\n{'#' * level} {title}\n\n{''.join(lines)}"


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


def fields() -> str:
    def row(key: str, field) -> list[str]:
        by_period = "yes" if field.kind == "per period" else "no"
        return [f"`{key}`", by_period, _default(field), field.meaning.replace("|", r"\|")]

    tables = (
        section(
            f"Fields of {title}",
            ["key", "varies by period", "default", "meaning"],
            (row(key, field) for key, field in FIELDS.items() if field.owner == owner),
            level=3,
        )
        for owner, title in {"instance": "the instance", "item": "an item"}.items()
    )
    return "".join(tables) + "\n"


def _default(field) -> str:
    if field.is_required:
        return "required"
    if field.default is None:
        return "no limit" if field.is_limit else "none"
    if isinstance(field.default, str | bool):
        return f"`{json.dumps(field.default)}`"
    return f"{field.default:g}"


def support() -> str:
    certain = {name: method.fields for name, method in METHODS.items()}
    # A backlog cost is part of the model of random demand, so every method for that prices it.
    random = {
        name: method.random_fields | {"backlog_cost"}
        for name, method in METHODS.items()
        if method.takes_random_demand
    }
    # A new field gets a column, even if no method honours it.
    known = {*Arrays._fields, *Risk._fields, *Extensions._fields}
    further = {key for key, field in FIELDS.items() if field.attribute not in known}
    columns = sorted(further.union(*certain.values(), *random.values()))
    tables = "".join(
        section(
            title,
            ["method", *(f"`{field}`" for field in columns)],
            (
                [f"`{name}`", *("yes" if field in honoured else "–" for field in columns)]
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


#: What ends a page, and what stands in the middle of one.
ENDINGS = {
    "features.md": features,
    "policy-rules.md": policy_features,
    "support.md": support,
    "commands.md": commands,
    "api.md": api,
}
PARTS = {"fields": fields}
KEPT = ("features.md", "policy-rules.md", "support.md", "formats.md")


def completed(name: str, text: str) -> str:
    text = MARKED.sub(lambda mark: mark[1] + PARTS[mark[2]]() + mark[3], text)
    return text[: text.index(MARK)] + MARK + ENDINGS[name]() if name in ENDINGS else text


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
    return completed(page.file.src_uri, markdown)


if __name__ == "__main__":
    for name in KEPT:
        text = completed(name, (DOCS / name).read_text(encoding="utf-8"))
        (DOCS / name).write_text(text, encoding="utf-8", newline="\n")
