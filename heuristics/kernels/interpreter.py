"""The one interpreter that runs every rule, an instruction at a time over all lanes."""

from collections.abc import Callable
from typing import Any

from .basics import kernel, snap
from .feature import FEATURES
from .local_features import __name__ as _  # importing a file of features declares them
from .look_ahead_features import __name__ as _  # noqa: F811
from .operators import OPERATORS
from .state import offer_at
from .uncertainty_features import __name__ as _  # noqa: F401, F811

__all__ = ["FEATURES", "OPCODES", "OPERATORS", "interpret"]

#: Opcodes are never stored: rule files hold names.
OPCODES = {name: opcode for opcode, name in enumerate([*OPERATORS, *FEATURES])}


def _write_interpreter() -> Callable[..., None]:
    """Generate the switch over all declared operators and features; no rule text enters it."""
    names: dict[str, Any] = {"offer_at": offer_at, "snap": snap}
    lines = [
        "def interpret(rule, part, plant, outlook, state, period, count):",
        "  code, registers = rule.code, rule.registers",
        "  for row in range(rule.sections[part, 0], rule.sections[part, 1]):",
        "    opcode, in0, in1, in2 = code[row, 0], code[row, 1], code[row, 2], code[row, 3]",
        "    lane = 0",
    ]
    for name, opcode in OPCODES.items():
        if name in OPERATORS:
            names[f"case{opcode}"] = OPERATORS[name].function
            arguments = ", ".join(f"registers[in{n}, lane]" for n in range(OPERATORS[name].arity))
        else:
            names[f"case{opcode}"] = FEATURES[name].function
            arguments = "plant, outlook, state, offer_at(plant, state, period, lane)"
        lines += [
            f"    {'elif' if opcode else 'if'} opcode == {opcode}:",
            "      while lane < count:",
            f"        registers[row, lane] = case{opcode}({arguments})",
            "        lane += 1",
        ]
    lines += [
        "  for lane in range(count):",
        "    state.offer_score[lane] = snap(registers[rule.sections[part, 2], lane])",
    ]
    exec("\n".join(lines), names)
    return kernel(names["interpret"])  # type: ignore[no-any-return]


interpret = _write_interpreter()
