"""From genomes to the opcode arrays that the interpreter runs."""

from collections.abc import Sequence

import numpy as np

from ..construction.program import BY_RANK, EAST, SOUTH, SOUTH_EAST
from .batch import CONSTANT, Batch
from .expression import Expression, Token
from .interpreter import FUSED, OPCODES, OPERATORS
from .rule import Genome

SWEEPS = {None: BY_RANK, "east": EAST, "south": SOUTH, "south-east": SOUTH_EAST}
_ARITIES: dict[object, int] = {name: operator.arity for name, operator in OPERATORS.items()}
_ARITIES.update(dict.fromkeys(FUSED.values(), 3))
_Row = tuple[int, int, int, int]


def _fused(expression: Expression) -> list[Token]:
    """The tokens from last to first, with each "+" or "-" merged with a "*" on its right."""
    tokens: list[Token | None] = []
    roots: list[int] = []
    for token in reversed(expression):
        arguments = [roots.pop() for _ in range(_ARITIES.get(token, 0))]
        if isinstance(token, str) and token in FUSED and tokens[arguments[1]] == "*":
            token, tokens[arguments[1]] = FUSED[token], None
        roots.append(len(tokens))
        tokens.append(token)
    return [token for token in tokens if token is not None]


def _instructions(genome: Genome) -> tuple[list[_Row], list[float], list[tuple[int, int, int]]]:
    """Constants first, then each expression with every repeated term computed once."""
    tokens = genome.rank + genome.extend + genome.repair
    values = dict.fromkeys(token for token in tokens if not isinstance(token, str))
    constants = {value: row for row, value in enumerate(values)}
    code: list[_Row] = [(CONSTANT, 0, 0, 0)] * len(constants)
    sections = []
    for expression in genome.expressions:
        start, stack = len(code), []
        registers: dict[_Row, int] = {}
        for token in _fused(expression):
            if not isinstance(token, str):
                stack.append(constants[token])
                continue
            count = _ARITIES.get(token, 0)
            row = (
                OPCODES[token],
                stack.pop() if count > 0 else 0,
                stack.pop() if count > 1 else 0,
                stack.pop() if count > 2 else 0,
            )
            if row not in registers:
                registers[row] = len(code)
                code.append(row)
            stack.append(registers[row])
        sections.append((start, len(code), stack[0]))
    return code, [*constants] + [0.0] * (len(code) - len(constants)), sections


def assemble(genomes: Sequence[Genome]) -> Batch:
    codes, constants, sections = zip(*map(_instructions, genomes), strict=True)
    settings = [(SWEEPS[g.sweep], g.offers == "wide", g.reads_duals) for g in genomes]
    return Batch(
        rules=len(genomes),
        starts=np.cumsum([0, *map(len, codes)], dtype=np.int64),
        code=np.array([row for code in codes for row in code], dtype=np.int64),
        constants=np.array([value for values in constants for value in values], dtype=np.float64),
        sections=np.array(sections, dtype=np.int64),
        settings=np.array(settings, dtype=np.int64),
    )


def repeated(batch: Batch, times: int) -> Batch:
    """Copies of a single rule, each with constants of its own."""
    return Batch(
        rules=times,
        starts=np.arange(times + 1, dtype=np.int64) * len(batch.code),
        code=np.tile(batch.code, (times, 1)),
        constants=np.tile(batch.constants, times),
        sections=np.tile(batch.sections, (times, 1, 1)),
        settings=np.tile(batch.settings, (times, 1)),
    )
