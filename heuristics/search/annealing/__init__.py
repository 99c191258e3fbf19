"""Simulated annealing over the patterns of setups."""
