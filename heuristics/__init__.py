"""Ways to make a plan: rules, the classics, the search and the MIP."""

from .methods import METHODS
from .rules.builtin import builtin_rule
from .rules.export import export
from .rules.rule import Rule, read_rule, write_rule
from .solving import solve

__all__ = ["METHODS", "Rule", "builtin_rule", "export", "read_rule", "solve", "write_rule"]
