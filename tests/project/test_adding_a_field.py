"""The guide to adding a field, followed in a copy of the source."""

import json
import os
import re
import shutil
import subprocess
import sys

import pytest
from manual_reader import ROOT, blocks

GUIDE = (ROOT / "docs" / "adding-a-field.md").read_text(encoding="utf-8")
STEPS = [blocks("diff", step) for step in re.split(r"^## ", GUIDE, flags=re.M)[1:4]]


def applied(tree, diffs):
    for _, diff in diffs:
        head, *lines = diff.splitlines(keepends=True)
        file = tree / "lotsmith" / head.split()[1]
        before, after = ("".join(x[1:] for x in lines if x[0] != other) for other in "+-")
        text = file.read_text(encoding="utf-8")
        assert text.count(before) == 1, diff
        file.write_text(text.replace(before, after), encoding="utf-8")


@pytest.fixture
def run(tmp_path):
    """The kernels run as plain Python, to spare the compiling."""
    for folder in ("datasets", "heuristics", "fitness", "evolve", "cli"):
        ignore = shutil.ignore_patterns("__pycache__")
        shutil.copytree(ROOT / folder, tmp_path / "lotsmith" / folder, ignore=ignore)
    shutil.copy(ROOT / "package" / "__init__.py", tmp_path / "lotsmith")
    (tmp_path / "two.csv").write_text(blocks("csv", GUIDE)[0][1])
    (tmp_path / "both.json").write_text('{"lots": [[0, 30], [0, 30]]}')
    env = os.environ | {"NUMBA_DISABLE_JIT": "1"}
    return lambda *words: subprocess.run(
        [sys.executable, *words], cwd=tmp_path, env=env, capture_output=True, text=True
    )


def test_a_declared_field_is_refused_until_it_is_checked_and_honoured(run, tmp_path):
    lotsmith = ("-m", "lotsmith.cli")
    applied(tmp_path, STEPS[0])
    program = """
from lotsmith.datasets import read, write
from lotsmith.heuristics import export
plant = read("two.csv")
assert plant.fingerprint != plant.replace(max_setups=None).fingerprint
write(plant, "two.xlsx"), write(read("two.xlsx"), "two.json"), export("small", out="rule.py")
assert read("two.json").max_setups == (1, 1)
"""
    assert (ran := run("-c", program)).returncode == 0, ran.stderr
    solving = (*lotsmith, "solve", "two.csv")
    checking = (*lotsmith, "check", "two.csv", "both.json")
    for words in (solving, checking, ("rule.py", "two.json")):
        ran = run(*words)
        assert ran.returncode == 2 and "cannot honour max_setups" in ran.stderr, ran.stderr

    applied(tmp_path, STEPS[1] + STEPS[2])
    assert "period W2 exceeds its max_setups by 1" in run(*checking).stdout
    assert "use the method mip" in run(*solving).stderr
    command, shown = blocks("console", GUIDE)[0][1].splitlines()
    printed = json.loads(run(*lotsmith, *command.split()[2:]).stdout)
    assert json.loads(shown).items() <= printed.items()


def test_the_guide_touches_only_the_table_the_checker_and_the_methods():
    places = [{diff.split()[1] for _, diff in step} for step in STEPS]
    assert places[0] == {"datasets/model/fields.py"}
    assert all(file.startswith("fitness/checking/") for file in places[1])
    assert all(file.startswith("heuristics/") for file in places[2])
