"""Public names whose modules load only when the name is first used."""

from collections.abc import Callable, Mapping, Sequence
from importlib import import_module


def lazy_names(package: str, modules: Mapping[str, Sequence[str]]) -> Callable[[str], object]:
    """Let a package load each of some modules when one of its names is first used.

    Args:
        package: The package's full name.
        modules: For each module, named relative to the package, the public names that it holds.

    Returns:
        The package's `__getattr__`, which raises AttributeError for any other name.
    """
    homes = {name: module for module, names in modules.items() for name in names}

    def find(name: str) -> object:
        if name not in homes:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        return getattr(import_module(f".{homes[name]}", package), name)

    return find
