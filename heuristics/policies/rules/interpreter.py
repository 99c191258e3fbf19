"""The interpreter of policy rules: the operators of every rule, and one of its own."""

import math

from ...jit.basics import kernel
from ...rules.instructions import FUNCTIONS, InstructionSet


@kernel
def soften(value: float, blur: float) -> float:
    """About the mean of the value's positive part, if chance adds a variance of `blur` to it."""
    return 0.5 * (value + math.sqrt(value * value + blur))


#: A decision writes the features into registers itself, so they need no opcodes.
INSTRUCTIONS = InstructionSet({**FUNCTIONS, "soften": soften}, {})
evaluate = INSTRUCTIONS.interpreter("rule, count", "range(rule.start, rule.stop)")
