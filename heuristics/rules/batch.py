"""Many rules on one instance in a single call."""

from typing import NamedTuple

from ..construction.construction import construct
from ..construction.program import Program
from ..construction.state import LANES, State
from ..jit.basics import Buffer, address, kernel, views
from ..plant.plant import Plant
from ..relaxation.duals import Duals
from .instructions import CONSTANT
from .interpreter import interpret


class Batch(NamedTuple):
    """Programs laid end to end."""

    rules: int
    #: Where each rule's instructions start, and where the last one's end.
    starts: Buffer
    code: Buffer
    #: The value of each `CONSTANT` instruction.
    constants: Buffer
    sections: Buffer
    #: Per rule: `sweep`, `wide_offers` and `reads_duals`.
    settings: Buffer


class Results(NamedTuple):
    """Per rule: its lots, the item carried into each period or -1, and whether it finished."""

    lots: Buffer
    carrier: Buffer
    completed: Buffer


@kernel
def load_rule(batch: Batch, number: int, space: Program, scorer: int) -> Program:
    for row in range(batch.starts[number + 1] - batch.starts[number]):
        source = batch.starts[number] + row
        for column in range(4):
            space.code[row, column] = batch.code[source, column]
        for lane in range(LANES if batch.code[source, 0] == CONSTANT else 0):
            space.registers[row, lane] = batch.constants[source]
    for part in range(3):
        for column in range(3):
            space.sections[part, column] = batch.sections[number, part, column]
    sweep = batch.settings[number, 0]
    is_wide, reads_duals = batch.settings[number, 1] > 0, batch.settings[number, 2] > 0
    return Program(scorer, sweep, is_wide, reads_duals, space.code, space.sections, space.registers)


@kernel
def construct_all(
    plant: Plant, duals: Duals, state: State, batch: Batch, space: Program, results: Results
) -> None:
    state_view, out = views(state), views(results)
    scorer = address(interpret, (views(space), 0, views(plant), views(duals), state_view, 0, 0))
    for number in range(batch.rules):
        rule = views(load_rule(views(batch), number, views(space), scorer))
        out.completed[number] = construct(views(plant), views(duals), state_view, rule)
        for period in range(plant.periods):
            out.carrier[number, period] = state_view.carrier[period]
        for item in range(plant.items):
            for period in range(plant.periods):
                out.lots[number, item, period] = state_view.lots[item, period]
