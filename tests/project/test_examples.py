"""The shell and Python examples of the README and the manual."""

import os
import re
import shutil
import subprocess
import sys
import tomllib

import pytest
from manual_reader import ROOT, Reader, blocks, examples
from own_functions import nothing_stays_declared  # noqa: F401
from shown_output import agrees, for_the_page

from lotsmith.datasets import Split, load_suite
from lotsmith.evolve.rules import data, rule_run
from lotsmith.evolve.runs.settings_file import read_settings

TEXTS = {
    page.name: page.read_text(encoding="utf-8")
    for page in [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
}
#: These need a cluster, public data, and a copy of the source to change.
APART = ("cluster.md", "benchmarks.md", "adding-a-method.md")


@pytest.mark.parametrize(
    "page", [page for page in TEXTS if page not in APART and blocks("sh|python|py", TEXTS[page])]
)
def test_a_pages_examples_run_and_print_what_it_shows(page, command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(data, "load_suite", lambda name: Split(*(p[:3] for p in load_suite(name))))
    monkeypatch.setattr(rule_run, "DEFAULT_VARIANTS", 10)
    reader = Reader(command)
    for example in examples(TEXTS[page]):
        printed = reader.run(example)
        assert not example.shown or agrees(*example.shown.groups(), printed), (
            f"{example.code}printed\n{printed}run python tools/show_outputs.py {page}"
        )


def test_a_page_with_sample_output_says_that_its_figures_vary():
    samples = [text for text in TEXTS.values() if blocks("sample-output", text)]
    assert samples and all(re.search(r"\bvary\b", text) for text in samples)


PRINTED = "line: cost 12.5 (search, 3.1 ms)\n\nitem  W1  W2\nbolt  40   .\n"


@pytest.mark.parametrize(
    ("old", "new", "is_equal", "has_same_shape"),
    [
        ("3.1 ms", "1.2 s", True, True),
        ("12.5", "12.6", False, True),
        ("40   .", " .  40", False, True),
        ("cost", "price", False, False),
        ("  W2", "", False, False),
        (".\n", ".\n\nA new remark.\n", False, False),
    ],
)
def test_shown_output_notices_a_change(old, new, is_equal, has_same_shape):
    shown, changed = for_the_page(PRINTED), PRINTED.replace(old, new)
    assert agrees("output", shown, changed) == is_equal
    assert agrees("sample-output", shown, changed) == has_same_shape
    assert not agrees("sample-output", "", "done\n")


def test_the_settings_files_of_the_manual_are_valid(tmp_path):
    files = [code for text in TEXTS.values() for _, code in blocks("toml", text)]
    assert files
    for code in files:
        (tmp_path / "run.toml").write_text(code, encoding="utf-8")
        file = read_settings(tmp_path / "run.toml", {}, has_instances=False)
        assert bool(file.cluster) == ("cluster" in tomllib.loads(code))


CHECKS = """
import runpy
import numpy as np
from lotsmith.cli import main
from lotsmith.fitness import check

plant = read("examples/bottling.csv")
assert check(plant, plan).feasible
exported = runpy.run_path("rule.py")
assert exported["squash"](3.0) == 0.75
assert np.array_equal(exported["plan"](plant.to_dict())["lots"], plan.lots)
assert np.array_equal(solve(plant, method="lot-for-lot").lots, [i.demand for i in plant.items])
never, opening = (rule.replace(extend=extend) for extend in ("0 - 0.01", "setup_burden - 0.01"))
assert solve(plant, rule=never).lots != solve(plant, rule=opening).lots
"""


def test_a_feature_an_operator_and_a_method_are_each_added_in_one_place(tmp_path):
    """In a copy of the source, whose kernels run as plain Python to spare the compiling."""
    for folder in ("datasets", "heuristics", "fitness", "evolve", "cli"):
        ignore = shutil.ignore_patterns("__pycache__")
        shutil.copytree(ROOT / folder, tmp_path / "lotsmith" / folder, ignore=ignore)
    (tmp_path / "lotsmith" / "__init__.py").touch()
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    program = ""
    for _, code in blocks("python", TEXTS["adding-a-method.md"]):
        if code.startswith("# "):
            file = tmp_path / "lotsmith" / code.split()[1]
            file.write_text(f"{file.read_text(encoding='utf-8')}\n\n{code}", encoding="utf-8")
        else:
            program += code
    ((_, line),) = blocks("sh", TEXTS["adding-a-method.md"])
    program += f"{CHECKS}main({line.split()[1:]})"
    env = os.environ | {"NUMBA_DISABLE_JIT": "1"}
    ran = subprocess.run(
        [sys.executable, "-c", program], cwd=tmp_path, env=env, capture_output=True, text=True
    )
    assert ran.returncode == 0, ran.stderr
    assert "lot-for-lot" in ran.stdout
