"""The scripts in examples/, run against a wheel that is installed read-only."""

import os
import re
import runpy
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

import numpy as np
import pytest
from manual_reader import ROOT
from numba.core.caching import _CacheLocator
from own_functions import nothing_stays_declared  # noqa: F401
from try_installs import PACKAGES, make_read_only, output_of, uv

from lotsmith import heuristics
from lotsmith.datasets import load_suite
from lotsmith.heuristics import read_rule, solve


def files_in(folder):
    return {file: file.stat().st_mtime_ns for file in folder.rglob("*")}


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    """Runs a script in a folder, and returns what it printed.

    The libraries are this environment's. So is the stored machine code, whose names hold a hash of
    its source, so a wheel with other source would compile. `make test-installs` shares neither.
    """
    scratch = tmp_path_factory.mktemp("wheel")
    source, environment, code = scratch / "source", scratch / "environment", scratch / "code"
    for name in (*PACKAGES, "package"):
        shutil.copytree(ROOT / name, source / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, source)
    uv("build", "--wheel", "--python", sys.executable, source, "--out-dir", scratch)
    uv("venv", "--python", sys.executable, environment)
    options = ["--no-deps", "--link-mode", "copy", "--compile-bytecode"]
    uv("pip", "install", "--python", environment, *options, *scratch.glob("*.whl"))
    (package,) = environment.glob("[lL]ib/**/site-packages/lotsmith")
    # A folder that is added in this way brings no editable install along.
    (package.parent / "libraries.pth").write_text(sysconfig.get_path("purelib"))
    tested = Path(heuristics.__file__).parents[1]
    for file in (tested / "heuristics").rglob("*.nbc"):
        module = package / file.parents[1].relative_to(tested) / "__init__.py"
        folder = code / _CacheLocator.get_suitable_cache_subpath(str(module))
        folder.mkdir(parents=True, exist_ok=True)
        shutil.copy(file, folder)
    make_read_only(environment)
    python = shutil.which("python", path=environment / ("Scripts" if os.name == "nt" else "bin"))
    before = files_in(environment)

    def run(script, folder):
        env = os.environ | {"NUMBA_CACHE_DIR": str(code), "PYTHONPATH": ""}
        return output_of(python, script, cwd=folder, env=env)

    where = [python, "-c", "import lotsmith.datasets as found; print(found.__file__)"]
    assert str(package) in subprocess.check_output(where, cwd=scratch, text=True)
    yield run
    assert files_in(environment) == before


def beats_the_classic(printed, _):
    classic, evolved = map(float, re.findall(r"test gap of .*: ([\d.]+)%", printed))
    assert evolved < classic


def exports_what_it_evolved(printed, folder):
    runpy.run_path(str(ROOT / "examples" / "own_feature.py"))
    rule, plant = read_rule(folder / "own-run" / "rule.json"), load_suite("standard").test[0]
    assert "groff" in rule.genome.features and rule.extend in printed
    assert rule.origin["fitness"] == "cautious"
    exported = runpy.run_path(str(folder / "own_rule.py"))["plan"](plant.to_dict())
    assert np.array_equal(exported["lots"], solve(plant, rule=rule).lots)


def finds_feasible_schedules(printed, _):
    assert re.findall(r"feasible: (\w+)", printed) == ["True"] * 3


CHECKS = {
    "own_feature.py": exports_what_it_evolved,
    "deap_algorithm.py": beats_the_classic,
    "pymoo_schedules.py": finds_feasible_schedules,
}


@pytest.mark.parametrize("name", sorted(file.name for file in ROOT.glob("examples/*.py")))
def test_a_script_does_what_it_says(name, installed, tmp_path):
    CHECKS[name](installed(ROOT / "examples" / name, tmp_path), tmp_path)
