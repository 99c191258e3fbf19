"""The construction under many rules as machine code. Importing this module imports numba."""

from . import batch
from .machine_code import entry

construct_all = entry(batch.construct_all)
