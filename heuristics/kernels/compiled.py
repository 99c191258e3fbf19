"""The search's loops as machine code. Importing this module imports numba."""

from . import annealing, balancing
from .machine_code import entry

anneal = entry(annealing.anneal)
balance = entry(balancing.balance)
