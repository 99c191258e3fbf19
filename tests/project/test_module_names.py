"""A module that is named in a text loads late, so a stale name would fail only in use."""

from importlib import import_module

import pytest

from lotsmith.cli.running.runs import VIEWS
from lotsmith.evolve.runs.resuming import KINDS
from lotsmith.heuristics import METHODS


@pytest.mark.parametrize("package", ["datasets", "heuristics", "fitness", "evolve", "cli"])
def test_every_public_name_loads(package):
    module = import_module(f"lotsmith.{package}")
    # A subfolder with the name of a function would take its place once it is imported.
    for name in module.__all__:
        assert not isinstance(getattr(module, name), type(module)), name


def test_every_kind_of_run_can_be_completed_and_shown():
    assert set(KINDS) == set(VIEWS) == {"rule", "policy", "study", "schedule"}
    for kind in KINDS:
        assert callable(import_module(KINDS[kind]).complete)
        assert callable(import_module(VIEWS[kind]).present)


@pytest.mark.parametrize("name", METHODS)
def test_every_method_has_its_solver(name):
    module, function = METHODS[name].solver.split(":")
    assert callable(getattr(import_module(f"lotsmith.heuristics.{module}"), function))
