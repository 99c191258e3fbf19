"""Judging plans and rules: the checker, references, scoring and comparisons."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .checker import Check, check
from .violations import Violation

if TYPE_CHECKING:
    from .comparison import Comparison, compare
    from .reference import Reference
    from .reference_table import import_references
    from .referencing import references
    from .scoring import score
    from .simulation import Simulation, simulate

__all__ = [
    "Check",
    "Comparison",
    "Reference",
    "Simulation",
    "Violation",
    "check",
    "compare",
    "import_references",
    "references",
    "score",
    "simulate",
]
# Checking a plan should not wait for joblib, SciPy and numba to load.
_LAZY = {
    "Comparison": "comparison",
    "compare": "comparison",
    "Reference": "reference",
    "import_references": "reference_table",
    "references": "referencing",
    "score": "scoring",
    "Simulation": "simulation",
    "simulate": "simulation",
}


def __getattr__(name: str) -> Any:
    if name not in _LAZY:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f".{_LAZY[name]}", __name__), name)
