"""The cheapest run and idle times for a sequence. Importing this module imports numba."""

import math
import threading
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ...datasets.model.arrays import Floats
from ...datasets.model.cyclic import Rates
from ..jit.basics import HUGE
from ..jit.machine_code import entry
from .kernels import timing
from .kernels.active_set import Newton
from .kernels.sequence_model import Cycle
from .kernels.tableau import Tableau
from .moves import Lots

_time_sequence = entry(timing.time_sequence)


class Timing(NamedTuple):
    """A timed sequence."""

    run_times: Floats
    idle_times: Floats
    initial_inventory: Floats
    cycle_time: float
    #: Infinite if the sequence has no times, or was cut off.
    cost: float
    #: The time by which the given stock is missed.
    shortfall: float = 0.0


@lru_cache(maxsize=32)
def _workspace(lots: int, thread: int) -> tuple[Cycle, Tableau, Newton]:
    """Room for the kernel, which allocates nothing. No two threads share it."""
    size = 3 * lots + 1
    successor, rows, columns, free, status, pieces = np.zeros((6, size), np.int64)
    entries, hessian, factor = np.zeros((3, size, size))
    load, setup_time, holding, backlog, initial, final, pivots, gradient, step = np.zeros((9, size))
    return (
        Cycle(load, setup_time, holding, backlog, successor, initial, final),
        Tableau(np.zeros(2, np.int64), entries, rows, columns, *np.zeros((5, size))),
        Newton(free, status, hessian, factor, pivots, gradient, step, pieces),
    )


def time_lots(
    rates: Rates, lots: Lots, *, stretch: float = 1.0, cutoff: float = math.inf
) -> Timing:
    """Time a sequence in which every item appears.

    The cycle time is about `stretch` times the cheapest one, as far as the setups allow.
    A repeating schedule that is sure to cost more than `cutoff` is not timed.
    """
    count = len(lots)
    times = np.empty(2 * count + len(rates.setup_cost))
    work = _workspace((count | 15) + 1, threading.get_ident())
    cycle_time, cost, shortfall = _time_sequence(
        rates, np.array(lots, np.int64), stretch, cutoff, work, times
    )
    return Timing(
        times[:count],
        times[count : 2 * count],
        times[2 * count :],
        cycle_time,
        math.inf if cost == HUGE else cost,
        shortfall,
    )
