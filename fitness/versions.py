"""The software on which results depend."""

import hashlib
import platform
from functools import cache
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path

_LIBRARIES = ("lotsmith", "deap", "highspy", "numba", "numpy", "pymoo", "scipy")
_PACKAGES = ("datasets", "heuristics", "fitness", "evolve")


@cache
def versions() -> dict[str, str]:
    """Each library's version. `source` tells apart two checkouts that share a version number.

    Raises RuntimeError if lotsmith's source is not where this module expects it.
    """
    found = {name: _installed(name) for name in _LIBRARIES}
    python = ".".join(platform.python_version_tuple()[:2])
    return {**found, "python": python, "source": _source_hash(Path(__file__).parents[1])}


def differences(expected: dict[str, str]) -> str:
    """How the versions here differ from those expected, or "" where they do not."""
    return ", ".join(
        f"{name} {ours} instead of {expected[name]}"
        for name, ours in versions().items()
        if expected.get(name, ours) != ours
    )


def _installed(name: str) -> str:
    try:
        return version(name)
    except PackageNotFoundError:
        return "missing"


def _source_hash(root: Path) -> str:
    digest = hashlib.sha256()
    for package in _PACKAGES:
        files = sorted((root / package).rglob("*.py"), key=Path.as_posix)
        if not files:
            raise RuntimeError(f"{root / package}: holds no source, so versions cannot be compared")
        for file in files:
            digest.update(file.read_text(encoding="utf-8").encode())
    return digest.hexdigest()[:12]
