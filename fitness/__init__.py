"""Judging plans, policies, schedules and rules: checkers, references and comparisons."""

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
    from .policies.comparison import PolicyComparison, compare_policies
    from .policies.decisions import DecisionError
    from .policies.simulator import PolicySimulation, simulate_policy
    from .scoring.comparison import compare
    from .scoring.results import Comparison
    from .scoring.scoring import score
else:
    # Checking a plan should not wait for joblib, SciPy and numba to load.
    __getattr__ = lazy_names(
        __name__,
        {
            "scoring.comparison": ["compare"],
            "scoring.results": ["Comparison"],
            "best_known.cache": ["Reference"],
            "best_known.reference_table": ["import_references"],
            "best_known.computing": ["references"],
            "scoring.scoring": ["score"],
            "checking.simulation": ["Simulation", "simulate"],
            "parallel.pool": ["WorkerError"],
            "policies.comparison": ["PolicyComparison", "compare_policies"],
            "policies.decisions": ["DecisionError"],
            "policies.simulator": ["PolicySimulation", "simulate_policy"],
        },
    )

__all__ = [
    "Check",
    "Comparison",
    "DecisionError",
    "PolicyComparison",
    "PolicySimulation",
    "Reference",
    "ScheduleCheck",
    "Simulation",
    "Violation",
    "WorkerError",
    "check",
    "check_schedule",
    "compare",
    "compare_policies",
    "import_references",
    "references",
    "score",
    "simulate",
    "simulate_policy",
]
