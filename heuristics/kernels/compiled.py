"""The lot-sizing kernels' entry points as machine code. Importing this module imports numba."""

from . import annealing, balancing, batch, cycles, prices
from .machine_code import entry

find_prices = entry(prices.find_prices)
construct_all = entry(batch.construct_all)
fill_cycles = entry(cycles.fill_cycles)
anneal = entry(annealing.anneal)
balance = entry(balancing.balance)
