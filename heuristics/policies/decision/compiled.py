"""Decisions as machine code. Importing this module imports numba."""

from ...jit.machine_code import entry
from . import deciding, reordering, rollouts

decide_all = entry(deciding.decide_all)
reorder_all = entry(reordering.reorder_all)
roll_out = entry(rollouts.roll_out)
