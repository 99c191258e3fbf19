"""The search's loops as machine code. Importing this module imports numba."""

from ..jit.machine_code import entry
from . import annealing, balancing

anneal = entry(annealing.anneal)
balance = entry(balancing.balance)
