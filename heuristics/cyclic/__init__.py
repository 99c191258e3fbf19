"""Cyclic schedules: times for a sequence, bounds, starting sequences and changes to them."""
