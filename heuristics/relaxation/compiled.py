"""The search for prices as machine code. Importing this module imports numba."""

from ..jit.machine_code import entry
from . import duals as prices

find_prices = entry(prices.find_prices)
