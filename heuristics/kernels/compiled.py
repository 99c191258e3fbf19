"""The lot-sizing kernels' entry points as machine code. Importing this module imports numba."""

from . import annealing, batch, prices
from .machine_code import entry

find_prices = entry(prices.find_prices)
construct_all = entry(batch.construct_all)
anneal = entry(annealing.anneal)
