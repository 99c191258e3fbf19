"""Judging cyclic schedules: the independent walk, realizations and objectives."""
