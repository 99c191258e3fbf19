"""From genomes to the opcode arrays that the interpreter runs."""

from collections.abc import Sequence

import numpy as np

from ...datasets import InputError
from ..construction.program import BY_RANK, EAST, SOUTH, SOUTH_EAST
from .batch import Batch
from .expression import arity
from .interpreter import INSTRUCTIONS, own_entries
from .rule import Genome

SWEEPS = {None: BY_RANK, "east": EAST, "south": SOUTH, "south-east": SOUTH_EAST}


def assemble(genomes: Sequence[Genome]) -> Batch:
    for genome in genomes if own_entries() else ():
        if any(sum(map(arity, part)) != len(part) - 1 for part in genome.expressions):
            raise InputError("an operator now has other parameters than when the rule was made")
    assembled = (INSTRUCTIONS.assemble(genome.expressions) for genome in genomes)
    codes, constants, sections = zip(*assembled, strict=True)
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
