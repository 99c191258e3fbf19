"""The one interpreter that runs every rule, an instruction at a time over all lanes."""

from collections.abc import Callable
from typing import Any

from ..construction.state import offer_at
from ..jit.basics import kernel, snap
from .features.feature import FEATURES
from .operators import OPERATORS

# Importing a file declares its features, and what a seed evolves depends on their order.
# isort: off
from .features import shop_floor_features  # noqa: F401
from .features import local_features  # noqa: F401
from .features import look_ahead_features  # noqa: F401
from .features import uncertainty_features  # noqa: F401
# isort: on

__all__ = ["FEATURES", "FUSED", "OPCODES", "OPERATORS", "interpret"]

#: Operators work on this many lanes at a time, in use or not, which makes one vector instruction.
BLOCK = 4


@kernel
def add_product(total: float, left: float, right: float) -> float:
    return total + left * right


@kernel
def subtract_product(total: float, left: float, right: float) -> float:
    return total - left * right


#: Rules are mostly weighted sums, so a sum with a product on its right is one instruction.
FUSED = {"+": "+*", "-": "-*"}
_FUNCTIONS = {name: operator.function for name, operator in OPERATORS.items()}
_FUNCTIONS |= {"+*": add_product, "-*": subtract_product}
#: Opcodes are never stored: rule files hold names.
OPCODES = {name: opcode for opcode, name in enumerate([*_FUNCTIONS, *FEATURES])}


def _operator_case(opcode: int, arity: int) -> list[str]:
    """All loads come before all stores, so the compiler need not fear that they overlap."""
    lanes = [f"lane + {offset}" for offset in range(BLOCK)]
    calls = [", ".join(f"registers[in{n}, {lane}]" for n in range(arity)) for lane in lanes]
    return [
        *(f"value{n} = case{opcode}({arguments})" for n, arguments in enumerate(calls)),
        *(f"registers[row, {lane}] = value{n}" for n, lane in enumerate(lanes)),
        f"lane += {BLOCK}",
    ]


def _feature_case(opcode: int) -> list[str]:
    offer = "offer_at(plant, state, period, lane)"
    return [f"registers[row, lane] = case{opcode}(plant, duals, state, {offer})", "lane += 1"]


def _write_interpreter() -> Callable[..., None]:
    """Generate the switch over all declared operators and features; no rule text enters it."""
    names: dict[str, Any] = {"offer_at": offer_at, "snap": snap}
    lines = [
        "def interpret(rule, part, plant, duals, state, period, count):",
        "  code, registers = rule.code, rule.registers",
        "  for row in range(rule.sections[part, 0], rule.sections[part, 1]):",
        "    opcode, in0, in1, in2 = code[row, 0], code[row, 1], code[row, 2], code[row, 3]",
        "    lane = 0",
    ]
    for name, opcode in OPCODES.items():
        if name in FEATURES:
            names[f"case{opcode}"], body = FEATURES[name].function, _feature_case(opcode)
        else:
            names[f"case{opcode}"] = _FUNCTIONS[name]
            body = _operator_case(opcode, _FUNCTIONS[name].__code__.co_argcount)
        lines += [f"    {'elif' if opcode else 'if'} opcode == {opcode}:", "      while True:"]
        lines += [f"        {line}" for line in (*body, "if lane >= count: break")]
    lines += [
        "  for lane in range(count):",
        "    state.offer_score[lane] = snap(registers[rule.sections[part, 2], lane])",
    ]
    exec("\n".join(lines), names)
    return kernel(names["interpret"])  # type: ignore[no-any-return]


interpret = _write_interpreter()
