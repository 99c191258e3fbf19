"""Evolving a front of cyclic schedules with NSGA-II."""
