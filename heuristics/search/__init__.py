"""Improving a plan within a budget of seconds or moves."""
