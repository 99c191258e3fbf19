"""Instances and plans as validated values, and the table of their fields."""
