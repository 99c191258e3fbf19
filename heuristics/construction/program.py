"""A rule as the construction sees it."""

from typing import Any, NamedTuple

from ..jit.basics import Buffer, call, kernel
from ..plant.plant import Plant
from ..relaxation.duals import Duals
from .state import State

RANK, EXTEND, REPAIR = range(3)
BY_RANK, EAST, SOUTH, SOUTH_EAST = range(4)


class Program(NamedTuple):
    #: What evaluates the expressions: the interpreter, or an export's own functions.
    scorer: Any
    sweep: int
    wide_offers: bool
    reads_duals: bool
    #: A row per instruction: the opcode, then the registers of up to three arguments.
    code: Buffer = None
    #: Per expression: its first instruction, the one after its last, and its result's register.
    sections: Buffer = None
    #: Each instruction's result in each lane. Constants sit in rows that no section covers.
    registers: Buffer = None


@kernel
def score(
    rule: Program, part: int, plant: Plant, duals: Duals, state: State, period: int, count: int
) -> None:
    """Evaluate one of the rule's expressions for the first `count` lanes, into `offer_score`."""
    call(rule.scorer, (rule, part, plant, duals, state, period, count))
