"""Expressions as instructions on registers, and the interpreters that run them over many lanes.

Each kind of rule has its own features, and all kinds share what is here.
"""

import hashlib
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

from ..jit.basics import kernel
from .operators import OPERATORS

#: Operators work on this many lanes at a time, in use or not, which makes one vector instruction.
BLOCK = 4
#: The opcode of a register that no instruction writes.
CONSTANT = -1
#: The opcodes of a user's own features and operators start here.
FIRST_OWN = 1 << 62
Functions = Mapping[str, Callable[..., float]]
#: The opcode, then the registers of up to three arguments.
Row = tuple[int, int, int, int]


@kernel
def add_product(total: float, left: float, right: float) -> float:
    return total + left * right


@kernel
def subtract_product(total: float, left: float, right: float) -> float:
    return total - left * right


#: Rules are mostly weighted sums, so a sum with a product on its right is one instruction.
FUSED = {"+": "+*", "-": "-*"}
FUNCTIONS = {name: operator.function for name, operator in OPERATORS.items()}
FUNCTIONS |= {"+*": add_product, "-*": subtract_product}


def own_opcode(name: str) -> int:
    """It depends on the name alone, so that it means the same in every worker."""
    return FIRST_OWN + int.from_bytes(hashlib.blake2b(name.encode(), digest_size=7).digest())


class Instructions(NamedTuple):
    code: list[Row]
    #: What each register holds at the start.
    constants: list[float]
    #: For each expression: its first row, the row after its last, and the row of its result.
    sections: list[tuple[int, int, int]]


class InstructionSet:
    """The functions, and then the features, that have an opcode. Opcodes are never stored."""

    def __init__(self, functions: Functions, features: Functions) -> None:
        self.functions, self.features = functions, features
        self.opcodes = {name: opcode for opcode, name in enumerate([*functions, *features])}
        self._arities: dict[object, int] = {
            name: function.__code__.co_argcount for name, function in functions.items()
        }

    def _arity(self, token: object) -> int:
        if token in self._arities:
            return self._arities[token]
        return OPERATORS[token].arity if isinstance(token, str) and token in OPERATORS else 0

    def assemble(
        self, expressions: Sequence[Sequence[str | float]], inputs: Sequence[str] = ()
    ) -> Instructions:
        """The `inputs`, the constants, then each expression with repeated terms computed once."""
        numbers = (token for each in expressions for token in each if not isinstance(token, str))
        values = list(dict.fromkeys(numbers))
        given: dict[object, int] = {token: row for row, token in enumerate([*inputs, *values])}
        code: list[Row] = [(CONSTANT, 0, 0, 0)] * len(given)
        sections = []
        for expression in expressions:
            start, stack = len(code), []
            registers: dict[Row, int] = {}
            for token in self._fused(expression):
                if token in given:
                    stack.append(given[token])
                    continue
                count, name = self._arity(token), str(token)
                row = (
                    self.opcodes[name] if name in self.opcodes else own_opcode(name),
                    stack.pop() if count > 0 else 0,
                    stack.pop() if count > 1 else 0,
                    stack.pop() if count > 2 else 0,
                )
                if row not in registers:
                    registers[row] = len(code)
                    code.append(row)
                stack.append(registers[row])
            sections.append((start, len(code), stack[0]))
        constants = [0.0] * len(inputs) + values + [0.0] * (len(code) - len(given))
        return Instructions(code, constants, sections)

    def _fused(self, expression: Sequence[str | float]) -> list[str | float]:
        """The tokens from last to first, with each "+" or "-" merged with a "*" on its right."""
        tokens: list[str | float | None] = []
        roots: list[int] = []
        for token in reversed(expression):
            arguments = [roots.pop() for _ in range(self._arity(token))]
            if isinstance(token, str) and token in FUSED and tokens[arguments[1]] == "*":
                token, tokens[arguments[1]] = FUSED[token], None
            roots.append(len(tokens))
            tokens.append(token)
        return [token for token in tokens if token is not None]

    def interpreter(
        self,
        parameters: str,
        rows: str,
        *,
        feature_arguments: str = "",
        otherwise: str = "",
        ending: Sequence[str] = (),
        names: Mapping[str, Any] | None = None,
    ) -> Callable[..., None]:
        """Generate the kernel that switches over all opcodes. No text of a rule enters it.

        Args:
            parameters: Of the kernel. `rule` has `code` and `registers`, and `count` the lanes.
            rows: The range of instructions to run.
            feature_arguments: What a feature is called with, for the lane `lane`.
            otherwise: The line that runs for any other opcode.
            ending: Lines that run after the last instruction.
            names: What else these texts refer to.
        """
        known = dict(names or {})
        lines = [
            f"def interpret({parameters}):",
            "  code, registers = rule.code, rule.registers",
            f"  for row in {rows}:",
            "    opcode, in0, in1, in2 = code[row, 0], code[row, 1], code[row, 2], code[row, 3]",
            "    lane = 0",
        ]
        for name, opcode in self.opcodes.items():
            if name in self.features:
                known[f"case{opcode}"] = self.features[name]
                body = [f"registers[row, lane] = case{opcode}({feature_arguments})", "lane += 1"]
            else:
                known[f"case{opcode}"] = self.functions[name]
                body = _operator_case(opcode, self._arities[name])
            lines += [f"    {'elif' if opcode else 'if'} opcode == {opcode}:", "      while True:"]
            lines += [f"        {line}" for line in (*body, "if lane >= count: break")]
        lines += ["    else:", f"      {otherwise}"] if otherwise else []
        exec("\n".join([*lines, *(f"  {line}" for line in ending)]), known)
        return kernel(known["interpret"])  # type: ignore[no-any-return]


def _operator_case(opcode: int, arity: int) -> list[str]:
    """All loads come before all stores, so the compiler need not fear that they overlap."""
    lanes = [f"lane + {offset}" for offset in range(BLOCK)]
    calls = [", ".join(f"registers[in{n}, {lane}]" for n in range(arity)) for lane in lanes]
    return [
        *(f"value{n} = case{opcode}({arguments})" for n, arguments in enumerate(calls)),
        *(f"registers[row, {lane}] = value{n}" for n, lane in enumerate(lanes)),
        f"lane += {BLOCK}",
    ]
