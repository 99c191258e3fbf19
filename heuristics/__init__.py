"""Ways to make a plan: rules, the classics, the search and the MIP."""

from .methods import METHODS
from .policies.interface import Policy
from .policies.methods import POLICY_METHODS
from .policies.preparing import policy
from .request import SolverError
from .rules.builtin import builtin_rule
from .rules.export.export import export
from .rules.rule import Rule, read_rule, write_rule
from .solving import solve

__all__ = [
    "METHODS",
    "POLICY_METHODS",
    "Policy",
    "Rule",
    "SolverError",
    "builtin_rule",
    "export",
    "policy",
    "read_rule",
    "solve",
    "write_rule",
]
