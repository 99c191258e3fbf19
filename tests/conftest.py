import os
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from lotsmith.datasets import read_all

settings.register_profile(
    "quick",
    max_examples=60,
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("quick")

#: Two programs that between them call every compiled kernel.
COMPILING = [
    """
from lotsmith.datasets import generate
from lotsmith.heuristics import solve
for design, items in ("trigeiro", 3), ("tempelmeier-kirste", 3), ("trigeiro", 70):
    solve(generate(design, items=items, periods=4, load=0.5)[0], iterations=1)
""",
    """
from lotsmith.datasets import generate_cyclic
from lotsmith.evolve import ScheduleSettings, schedule
schedule(generate_cyclic()[0], settings=ScheduleSettings(generations=0), jobs=1)
""",
]


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_setupnodes():
    """Compile before the workers start, or each would, and they would race for numba's cache."""
    for process in [subprocess.Popen([sys.executable, "-c", code]) for code in COMPILING]:
        process.wait()


@pytest.fixture(autouse=True)
def private_cache(tmp_path_factory, monkeypatch):
    folder = tmp_path_factory.mktemp("cache")
    monkeypatch.setenv("LOTSMITH_CACHE", str(folder))
    return folder


@pytest.fixture(scope="session")
def benchmarks():
    if not os.environ.get("LOTSMITH_BENCHMARKS"):
        pytest.skip("LOTSMITH_BENCHMARKS does not name a folder of public benchmark files")
    return Path(os.environ["LOTSMITH_BENCHMARKS"])


@pytest.fixture(scope="session")
def trigeiro(benchmarks):
    return {instance.name: instance for instance in read_all(benchmarks / "trigeiro")}


@pytest.fixture
def command(capsys):
    """Run the command line in this process, and return its status, stdout and stderr."""
    from lotsmith.cli import main

    def run(*arguments):
        with pytest.raises(SystemExit) as ended:
            main([str(argument) for argument in arguments])
        return (ended.value.code or 0, *capsys.readouterr())

    return run
