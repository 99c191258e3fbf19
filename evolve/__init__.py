"""Evolving rules, policies and cyclic schedules, in run folders that survive any stop."""

from typing import TYPE_CHECKING

from ..fitness.lazy import lazy_names
from ..fitness.plugins.functions import plugin
from .runs.resuming import resume
from .runs.run_status import Status, status
from .runs.watching import Generation, Survivor
from .settings import Settings

if TYPE_CHECKING:
    from .cyclic.front import ScheduleFront
    from .cyclic.mating import ScheduleCrossover, ScheduleMutation, ScheduleSampling
    from .cyclic.problem import ScheduleProblem
    from .cyclic.run import read_front, schedule
    from .cyclic.settings import ScheduleSettings
    from .policies.policy_run import PolicyRun, evolve_policy, read_policy_run
    from .policies.settings import PolicySettings
    from .rules.evaluator import Evaluator, primitive_set
    from .rules.rule_run import Run, evolve, read_run
    from .studies.studies import Study, read_study, study
else:
    # Looking at a run's status should not wait for DEAP and numba to load.
    __getattr__ = lazy_names(
        __name__,
        {
            "cyclic.front": ["ScheduleFront"],
            "cyclic.mating": ["ScheduleCrossover", "ScheduleMutation", "ScheduleSampling"],
            "cyclic.problem": ["ScheduleProblem"],
            "cyclic.run": ["read_front", "schedule"],
            "cyclic.settings": ["ScheduleSettings"],
            "policies.policy_run": ["PolicyRun", "evolve_policy", "read_policy_run"],
            "policies.settings": ["PolicySettings"],
            "rules.evaluator": ["Evaluator", "primitive_set"],
            "rules.rule_run": ["Run", "evolve", "read_run"],
            "studies.studies": ["Study", "read_study", "study"],
        },
    )

__all__ = [
    "Evaluator",
    "Generation",
    "PolicyRun",
    "PolicySettings",
    "Run",
    "ScheduleCrossover",
    "ScheduleFront",
    "ScheduleMutation",
    "ScheduleProblem",
    "ScheduleSampling",
    "ScheduleSettings",
    "Settings",
    "Status",
    "Study",
    "Survivor",
    "evolve",
    "evolve_policy",
    "plugin",
    "primitive_set",
    "read_front",
    "read_policy_run",
    "read_run",
    "read_study",
    "resume",
    "schedule",
    "status",
    "study",
]
