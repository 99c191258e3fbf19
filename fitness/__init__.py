"""Judging plans, schedules and rules: the checkers, references, scoring and comparisons."""

from typing import TYPE_CHECKING

from .checking.checker import Check, check
from .checking.violations import Violation
from .cyclic.walk import ScheduleCheck, check_schedule
from .lazy import lazy_names

if TYPE_CHECKING:
    from .best_known.cache import Reference
    from .best_known.computing import references
    from .best_known.reference_table import import_references
    from .checking.simulation import Simulation, simulate
    from .parallel.pool import WorkerError
    from .scoring.comparison import Comparison, compare
    from .scoring.scoring import score
else:
    # Checking a plan should not wait for joblib, SciPy and numba to load.
    __getattr__ = lazy_names(
        __name__,
        {
            "scoring.comparison": ["Comparison", "compare"],
            "best_known.cache": ["Reference"],
            "best_known.reference_table": ["import_references"],
            "best_known.computing": ["references"],
            "scoring.scoring": ["score"],
            "checking.simulation": ["Simulation", "simulate"],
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
