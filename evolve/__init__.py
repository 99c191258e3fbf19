"""Evolving rules by genetic programming, in run folders."""

from .rule_run import Run, evolve, read_run
from .settings import Settings

__all__ = ["Run", "Settings", "evolve", "read_run"]
