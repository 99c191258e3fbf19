"""The dynamic programs as machine code. Importing this module imports numba."""

from ...jit.machine_code import entry
from . import recursion

look_back = entry(recursion.look_back)
relax = entry(recursion.relax)
