"""Every public function says what its parameters mean, what it returns and what it raises."""

import builtins
import inspect
import re
from importlib import import_module

import pytest

from lotsmith.datasets import LotsmithError

PACKAGES = ["datasets", "heuristics", "fitness", "evolve"]
PUBLIC = {
    f"{package}.{name}": value
    for package in PACKAGES
    for name in import_module(f"lotsmith.{package}").__all__
    if callable(value := getattr(import_module(f"lotsmith.{package}"), name))
}
FUNCTIONS = {name: value for name, value in PUBLIC.items() if not inspect.isclass(value)}
METHODS = {
    f"{owner}.{name}": getattr(kind, name)
    for owner, kind in PUBLIC.items()
    if inspect.isclass(kind)
    for name, member in vars(kind).items()
    if not name.startswith("_") and inspect.isroutine(member) and callable(getattr(kind, name))
}
CALLABLES = FUNCTIONS | METHODS


def section(function, title):
    """The lines under a heading such as `Args:`."""
    found = re.search(rf"^{title}:\n((?: {{4}}.*\n?)+)", inspect.getdoc(function) or "", re.M)
    return found[1] if found else ""


def entries(function, title):
    return re.findall(r"^ {4}\**(\w+): \S", section(function, title), re.M)


def parameters(function):
    return [name for name in inspect.signature(function).parameters if name != "self"]


@pytest.mark.parametrize("name", PUBLIC | METHODS)
def test_it_has_a_docstring_of_its_own(name):
    written = (PUBLIC | METHODS)[name].__doc__ or ""
    # Data classes and named tuples make one up from their signature.
    assert written.strip()
    assert not written.startswith(f"{name.rpartition('.')[2]}(")


@pytest.mark.parametrize("name", CALLABLES)
def test_each_parameter_is_explained_in_its_order(name):
    assert entries(CALLABLES[name], "Args") == parameters(CALLABLES[name])


@pytest.mark.parametrize("name", [name for name, each in CALLABLES.items() if parameters(each)])
def test_a_result_is_explained_where_there_is_one(name):
    has_result = inspect.signature(CALLABLES[name]).return_annotation not in (None, "None")
    assert bool(section(CALLABLES[name], "Returns")) == has_result


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_function_lists_errors_that_its_caller_can_import(name):
    errors = {
        each.__name__
        for each in PUBLIC.values()
        if inspect.isclass(each) and issubclass(each, LotsmithError)
    }
    listed = entries(FUNCTIONS[name], "Raises")
    assert listed
    assert set(listed) <= errors | set(vars(builtins))
