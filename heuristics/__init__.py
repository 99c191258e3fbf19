"""Ways to make a plan: rules, the classics, the search and the MIP."""

from .methods import METHODS
from .plugins import feature, operator
from .policies.bound import lagrangian_bound
from .policies.export.export import export
from .policies.interface import Policy
from .policies.methods import POLICY_METHODS
from .policies.preparing import policy
from .policies.rules.rule import PolicyRule, read_policy_rule, write_policy_rule
from .request import SolverError
from .rules.builtin import builtin_rule
from .rules.rule import Rule, read_rule, write_rule
from .solving import solve

__all__ = [
    "METHODS",
    "POLICY_METHODS",
    "Policy",
    "PolicyRule",
    "Rule",
    "SolverError",
    "builtin_rule",
    "export",
    "feature",
    "lagrangian_bound",
    "operator",
    "policy",
    "read_policy_rule",
    "read_rule",
    "solve",
    "write_policy_rule",
    "write_rule",
]
