"""Evolve lot-sizing heuristics, and plan with them.

The functions are in `lotsmith.datasets`, `lotsmith.heuristics`, `lotsmith.fitness` and
`lotsmith.evolve`.
"""

#: The installed release, such as "0.1.0".
__version__: str


def _find(name: str) -> str:
    if name != "__version__":
        raise AttributeError(f"module 'lotsmith' has no attribute {name!r}")
    from importlib.metadata import version

    return version("lotsmith")


# Reading the metadata on import would slow every command. Type checkers do not see this line,
# or they would take any misspelt name for a string.
globals()["__getattr__"] = _find
