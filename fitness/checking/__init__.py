"""Checking and simulating fixed plans. Nothing here imports `heuristics`."""
