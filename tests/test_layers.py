import ast
import re
from pathlib import Path

ROOT = Path(__file__).parent.parent
LAYERS = ["datasets", "heuristics", "fitness", "evolve", "cli"]
CHECKER = {
    "checker": {"overtime", "service", "setups", "violations"},
    "service": set(),
    "overtime": set(),
}


def imported_layers(file):
    package = file.relative_to(ROOT).parent.parts
    for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import | ast.ImportFrom):
            names = [getattr(node, "module", None) or alias.name for alias in node.names]
            level = getattr(node, "level", 0)
            assert level or not any(name.startswith("lotsmith") for name in names), file
            if level:
                start = package[: len(package) + 1 - level]
                yield from ((*start, *name.split("."))[0] for name in names)


def test_each_package_imports_only_from_those_before_it():
    for place, layer in enumerate(LAYERS):
        used = {name for file in (ROOT / layer).rglob("*.py") for name in imported_layers(file)}
        assert layer in used and used <= set(LAYERS[: place + 1]), layer


def test_the_checker_shares_no_code_with_the_methods():
    for name, own in CHECKER.items():
        file = ROOT / "fitness" / f"{name}.py"
        assert set(imported_layers(file)) <= {"datasets", "fitness"}
        assert set(re.findall(r"from \.(\w+) import", file.read_text(encoding="utf-8"))) == own
