import tomllib
from pathlib import Path

import lotsmith

PROJECT = tomllib.loads((Path(__file__).parents[2] / "pyproject.toml").read_text())["project"]


def test_the_package_and_the_command_know_the_version(command):
    assert lotsmith.__version__ == PROJECT["version"]
    assert command("--version")[:2] == (0, f"lotsmith {PROJECT['version']}\n")
    assert not hasattr(lotsmith, "version")


def test_every_test_has_a_time_limit(pytestconfig):
    assert float(pytestconfig.getini("timeout")) > 0
