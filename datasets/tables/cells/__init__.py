"""Cells, the series that they form, and the options and notes of one read."""
