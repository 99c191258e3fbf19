"""The cycle table as machine code. Importing this module imports numba."""

from . import cycles
from .machine_code import entry

fill_cycles = entry(cycles.fill_cycles)
