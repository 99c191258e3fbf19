"""The interpreter of priority rules, which runs an instruction at a time over all lanes."""

from ..construction.state import offer_at
from ..jit.basics import snap
from ..jit.links import call_linked
from .features.feature import FEATURES, Feature
from .instructions import FUNCTIONS, InstructionSet
from .operators import OPERATORS, Operator

# Importing a file declares its features, and what a seed evolves depends on their order.
# isort: off
from .features import shop_floor_features  # noqa: F401
from .features import local_features  # noqa: F401
from .features import look_ahead_features  # noqa: F401
from .features import uncertainty_features  # noqa: F401
from .features import setup_time_features  # noqa: F401
# isort: on

__all__ = ["FEATURES", "INSTRUCTIONS", "OPERATORS", "interpret", "is_own", "own_entries"]

INSTRUCTIONS = InstructionSet(FUNCTIONS, {name: each.function for name, each in FEATURES.items()})
interpret = INSTRUCTIONS.interpreter(
    "rule, part, plant, duals, state, period, count",
    "range(rule.sections[part, 0], rule.sections[part, 1])",
    feature_arguments="plant, duals, state, offer_at(plant, state, period, lane)",
    otherwise="call_linked(opcode, (rule, row, plant, duals, state, period, count))",
    ending=[
        "for lane in range(count):",
        "  state.offer_score[lane] = snap(registers[rule.sections[part, 2], lane])",
    ],
    names={"offer_at": offer_at, "snap": snap, "call_linked": call_linked},
)


def is_own(token: object) -> bool:
    """Whether this is a feature or an operator that the user has declared."""
    return token not in INSTRUCTIONS.opcodes and (token in FEATURES or token in OPERATORS)


def own_entries() -> dict[str, Feature | Operator]:
    """The features and operators that the user has declared."""
    entries: dict[str, Feature | Operator] = {**FEATURES, **OPERATORS}
    return {name: each for name, each in entries.items() if name not in INSTRUCTIONS.opcodes}
