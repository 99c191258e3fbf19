"""The cycle table as machine code. Importing this module imports numba."""

from ..jit.machine_code import entry
from . import cycle_table as cycles

fill_cycles = entry(cycles.fill_cycles)
