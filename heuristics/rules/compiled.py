"""The construction under many rules as machine code. Importing this module imports numba."""

from ..jit.machine_code import entry
from . import batch

construct_all = entry(batch.construct_all)
