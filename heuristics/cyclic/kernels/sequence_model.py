"""The equations and the cost of a cyclic schedule whose sequence is fixed.

Stock is measured in time, as quantity ÷ demand rate. Lot j of m has three variables: the idle time
after it (j), its item's stock when its run starts (m + j), and its size (2m + j). Variable 3m is
the cycle time. A run takes `load` × size, and raises the stock by (1 − `load`) × size.
"""

from typing import NamedTuple

from ...jit.basics import HUGE, Buffer, kernel
from .tableau import Tableau, impose, reset


class Cycle(NamedTuple):
    """A sequence's numbers by lot."""

    load: Buffer
    setup_time: Buffer
    #: The cost of stock and of backlog, times demand rate ÷ (1 − load). No backlog if that is 0.
    holding: Buffer
    backlog: Buffer
    #: The next lot of the same item, going round.
    successor: Buffer
    #: At an item's last lot, its given stock at the start and the end. Otherwise NaN.
    initial: Buffer
    final: Buffer


class Goal(NamedTuple):
    """Minimise (`fixed_cost` + cost of stock) ÷ cycle time + `time_price` × cycle time."""

    lots: int
    fixed_cost: float
    time_price: float
    #: About what a unit of cycle time adds to the average cost of stock.
    steepness: float


@kernel
def _add_time_between(cycle: Cycle, tableau: Tableau, lots: int, first: int, count: int) -> float:
    """Add the runs and idle times of some lots to an equation. Returns the setups after them."""
    setups = 0.0
    for offset in range(count):
        lot = first + offset if first + offset < lots else first + offset - lots
        tableau.linear[lot] += 1.0
        tableau.linear[2 * lots + lot] += cycle.load[lot]
        setups += cycle.setup_time[lot + 1 if lot + 1 < lots else 0]
    return setups


@kernel
def state_equations(cycle: Cycle, tableau: Tableau, lots: int, shortest_cycle: float) -> None:
    reset(tableau, 3 * lots + 1)
    tableau.lower[3 * lots] = shortest_cycle
    tableau.linear[3 * lots] = -1.0
    impose(tableau, -_add_time_between(cycle, tableau, lots, 0, lots), 3 * lots)
    for lot in range(lots - 1, -1, -1):
        # Stock at the next run = stock at this one + size − the time between them.
        successor = cycle.successor[lot]
        between = successor - lot if successor > lot else successor - lot + lots
        total = -_add_time_between(cycle, tableau, lots, lot, between)
        tableau.linear[lots + successor] += 1.0
        tableau.linear[lots + lot] -= 1.0
        tableau.linear[2 * lots + lot] -= 1.0
        if cycle.initial[lot] >= 0.0:
            total += cycle.initial[lot] - cycle.final[lot]
        impose(tableau, total, 2 * lots + lot)
        if cycle.backlog[lot] > 0.0:
            tableau.lower[lots + lot] = -2.0 * HUGE
    for lot in range(lots):
        if cycle.initial[lot] >= 0.0:
            first = cycle.successor[lot]
            setups = cycle.setup_time[0] + _add_time_between(cycle, tableau, lots, 0, first)
            tableau.linear[lots + first] += 1.0
            impose(tableau, cycle.initial[lot] - setups, lots + first)


@kernel
def _bend(cycle: Cycle, lot: int, stock: float) -> float:
    """The second derivative of the cost that accrues while stock moves from 0 to `stock`."""
    is_backlog = stock <= 0.0 and cycle.backlog[lot] > 0.0
    return -cycle.backlog[lot] if is_backlog else cycle.holding[lot]  # type: ignore[no-any-return]


@kernel
def _peak(cycle: Cycle, point: Buffer, lots: int, lot: int) -> float:
    rise: float = (1.0 - cycle.load[lot]) * point[2 * lots + lot]
    return point[lots + lot] + rise  # type: ignore[no-any-return]


@kernel
def objective(cycle: Cycle, value: Buffer, goal: Goal) -> float:
    """Stock passes every level between a run's start and its peak twice: rising and falling."""
    lots, total = goal.lots, goal.fixed_cost
    for lot in range(lots):
        start, peak = value[lots + lot], _peak(cycle, value, lots, lot)
        total += 0.5 * _bend(cycle, lot, peak) * peak * peak
        total -= 0.5 * _bend(cycle, lot, start) * start * start
    cycle_time: float = value[3 * lots]
    return total / cycle_time + goal.time_price * cycle_time


@kernel
def apply_hessian(cycle: Cycle, tableau: Tableau, goal: Goal, vector: Buffer) -> None:
    """Set `linear` to the Hessian of the cost per cycle, times a vector.

    Each piece of that cost is a quadratic form, so for the current point this is the gradient.
    """
    lots, value = goal.lots, tableau.value
    for lot in range(lots):
        at_peak = _bend(cycle, lot, _peak(cycle, value, lots, lot)) * _peak(
            cycle, vector, lots, lot
        )
        at_start = _bend(cycle, lot, value[lots + lot]) * vector[lots + lot]
        tableau.linear[lots + lot] = at_peak - at_start
        tableau.linear[2 * lots + lot] = at_peak * (1.0 - cycle.load[lot])
    tableau.linear[3 * lots] = 2.0 * goal.time_price * vector[3 * lots]


@kernel
def note_pieces(cycle: Cycle, value: Buffer, lots: int, pieces: Buffer) -> bool:
    """Record on which side of zero each run starts and ends. Returns whether any has changed."""
    has_changed = False
    for lot in range(lots):
        if cycle.backlog[lot] > 0.0:
            piece = int(value[lots + lot] > 0.0) + 2 * int(_peak(cycle, value, lots, lot) > 0.0)
            has_changed = has_changed or piece != pieces[lot]
            pieces[lot] = piece
    return has_changed
