"""The search for prices as machine code. Importing this module imports numba."""

from . import prices
from .machine_code import entry

find_prices = entry(prices.find_prices)
