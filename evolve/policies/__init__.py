"""Evolving the rule of a policy, by simulation."""
