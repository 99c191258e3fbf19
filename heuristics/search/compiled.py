"""The search's loops as machine code. Importing this module imports numba."""

from ..jit.machine_code import entry
from . import price_sweeps as balancing
from .annealing import metropolis as annealing

anneal = entry(annealing.anneal)
balance = entry(balancing.balance)
