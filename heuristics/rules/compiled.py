"""The construction under many rules as machine code. Importing this module imports numba."""

from ..construction.program import Program
from ..construction.state import State
from ..jit.machine_code import entry
from ..plant.plant import Plant
from ..relaxation.duals import Duals
from . import batch
from .batch import Batch, Results
from .own.linking import linked

_construct_all = entry(batch.construct_all)


def construct_all(
    plant: Plant, duals: Duals, state: State, rules: Batch, space: Program, results: Results
) -> None:
    _construct_all(plant, duals, state, linked(rules, (plant, duals, state, space)), space, results)
