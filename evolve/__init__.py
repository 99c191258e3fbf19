"""Evolving rules and cyclic schedules, in run folders that survive any stop."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .resuming import resume
from .run_status import Status, status
from .settings import Settings

if TYPE_CHECKING:
    from .cyclic.front import ScheduleFront
    from .cyclic.run import read_front, schedule
    from .cyclic.settings import ScheduleSettings
    from .rule_run import Run, evolve, read_run
    from .studies import Study, read_study, study

__all__ = [
    "Run",
    "ScheduleFront",
    "ScheduleSettings",
    "Settings",
    "Status",
    "Study",
    "evolve",
    "read_front",
    "read_run",
    "read_study",
    "resume",
    "schedule",
    "status",
    "study",
]
# Looking at a run's status should not wait for DEAP and numba to load.
_LAZY = {
    "cyclic.front": ("ScheduleFront",),
    "cyclic.run": ("read_front", "schedule"),
    "cyclic.settings": ("ScheduleSettings",),
    "rule_run": ("Run", "evolve", "read_run"),
    "studies": ("Study", "read_study", "study"),
}


def __getattr__(name: str) -> Any:
    for module, names in _LAZY.items():
        if name in names:
            return getattr(import_module(f".{module}", __name__), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
