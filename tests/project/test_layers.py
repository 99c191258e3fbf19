"""What may import what, and how large a folder may grow, as docs/architecture.md explains."""

import ast
import re
from collections import Counter
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
LAYERS = ["datasets", "heuristics", "fitness", "evolve", "cli"]
#: The parts of `heuristics` for a single resource. Each imports only from those before it.
CHAIN = ["jit", "plans", "plant", "relaxation", "construction", "rules", "request", "direct"]
CHAIN += ["mip", "search"]
MAY_IMPORT = {part: CHAIN[:place] for place, part in enumerate(CHAIN)} | {
    "cyclic": ["jit"],
    "methods": CHAIN[: CHAIN.index("direct")],
    "solving": [*CHAIN, "methods"],
    "policies": [*CHAIN, "methods", "solving"],
    "plugins": [*CHAIN, "policies"],
}
MOST_MODULES = 12


def sources(folder):
    return sorted((ROOT / folder).rglob("*.py"))


def imports(file):
    """Each imported name as its path, from imports inside functions too."""
    package = file.relative_to(ROOT).parent.parts
    for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
        for alias in node.names if isinstance(node, ast.Import | ast.ImportFrom) else ():
            module, level = getattr(node, "module", None), getattr(node, "level", 0)
            start = ("lotsmith", *package[: len(package) + 1 - level]) if level else ()
            path = (*start, *(module.split(".") if module else ()), *alias.name.split("."))
            assert level or path[0] != "lotsmith", f"{file}: use a relative import"
            yield path


def own_imports(*files):
    return {path[1:] for file in files for path in imports(file) if path[0] == "lotsmith"}


@pytest.mark.parametrize("layer", LAYERS)
def test_each_package_imports_only_from_those_before_it(layer):
    used = {path[0] for path in own_imports(*sources(layer))} - {"__version__"}
    assert layer in used and used <= set(LAYERS[: LAYERS.index(layer) + 1])


def test_each_part_of_heuristics_imports_only_from_those_before_it():
    for file in set(sources("heuristics")) - {ROOT / "heuristics" / "__init__.py"}:
        part = file.relative_to(ROOT / "heuristics").parts[0].removesuffix(".py")
        used = {path[1] for path in own_imports(file) if path[0] == "heuristics"}
        assert used <= {part, *MAY_IMPORT[part]}, file


@pytest.mark.parametrize("judge", ["checking", "cyclic/walk.py", "policies"])
def test_the_checkers_share_no_code_with_the_methods(judge):
    used = own_imports(*sources(f"fitness/{judge}") or [ROOT / "fitness" / judge])
    others = {path[1] for path in used if path[0] != "datasets"}
    assert used and others <= {"checking", "gap", judge}
    assert "heuristics" not in {path[0] for path in used}
    assert {path[0] for path in own_imports(ROOT / "fitness" / "gap.py")} <= {"datasets"}


def test_only_the_compiler_support_imports_numba():
    for layer in LAYERS:
        for file in sources(layer):
            if any(path[0] in ("numba", "llvmlite") for path in imports(file)):
                assert file.parent == ROOT / "heuristics" / "jit", file


def test_a_subfolders_init_imports_nothing():
    inits = [file for layer in LAYERS for file in (ROOT / layer).glob("*/**/__init__.py")]
    assert inits and [file for file in inits if any(imports(file))] == []


def test_no_folder_is_a_heap_and_the_manual_shows_each():
    files = [file for layer in LAYERS for file in sources(layer) if file.stem != "__init__"]
    sizes = Counter(file.parent.relative_to(ROOT) for file in files)
    assert {folder: size for folder, size in sizes.items() if size > MOST_MODULES} == {}
    shown = re.findall(r"(\w+)/", (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8"))
    assert [folder for folder in sizes if folder.name not in shown] == []
