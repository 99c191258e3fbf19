"""Simulating policies. Nothing here imports `heuristics`: a policy is only asked to decide."""
