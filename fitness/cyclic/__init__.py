"""Judging cyclic schedules: the independent walk, realizations and objectives."""

from .walk import ScheduleCheck, check_schedule

__all__ = ["ScheduleCheck", "check_schedule"]
