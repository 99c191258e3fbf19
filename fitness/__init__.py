"""Judging plans, schedules and rules: the checkers, references, scoring and comparisons."""

from typing import TYPE_CHECKING

from .checker import Check, check
from .cyclic.walk import ScheduleCheck, check_schedule
from .lazy import lazy_names
from .violations import Violation

if TYPE_CHECKING:
    from .comparison import Comparison, compare
    from .parallel.pool import WorkerError
    from .reference import Reference
    from .reference_table import import_references
    from .referencing import references
    from .scoring import score
    from .simulation import Simulation, simulate
else:
    # Checking a plan should not wait for joblib, SciPy and numba to load.
    __getattr__ = lazy_names(
        __name__,
        {
            "comparison": ["Comparison", "compare"],
            "reference": ["Reference"],
            "reference_table": ["import_references"],
            "referencing": ["references"],
            "scoring": ["score"],
            "simulation": ["Simulation", "simulate"],
            "parallel.pool": ["WorkerError"],
        },
    )

__all__ = [
    "Check",
    "Comparison",
    "Reference",
    "ScheduleCheck",
    "Simulation",
    "Violation",
    "WorkerError",
    "check",
    "check_schedule",
    "compare",
    "import_references",
    "references",
    "score",
    "simulate",
]
