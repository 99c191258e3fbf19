"""What must be made, and whether capacity can hold it at all."""

import numpy as np

from ...datasets import InfeasibleError, Instance
from ...datasets.model.arrays import Arrays, Floats


def net_demand(demand: Floats, initial_inventory: Floats) -> Floats:
    """The demand that initial inventory leaves uncovered."""
    uncovered = np.cumsum(demand, axis=1) - initial_inventory[:, None]
    # Rounding must not leave a crumb of demand that would force a setup.
    is_due = uncovered > 1e-12 * initial_inventory[:, None]
    was_due = np.zeros(is_due.shape, dtype=bool)
    was_due[:, 1:] = is_due[:, :-1]
    return np.where(was_due, demand, np.where(is_due, uncovered, 0.0))


def least_made(arrays: Arrays) -> Floats:
    """What every plan for certain demand has made after 0, 1, 2... periods.

    Backlog lets it come later, and a ceiling on lots forces it earlier. It is positive after 0
    periods where the ceilings leave no plan.
    """
    due = net_demand(arrays.demand, arrays.initial_inventory)
    least = np.zeros((len(due), due.shape[1] + 1))
    least[:, 1:] = np.cumsum(due, axis=1)
    if extensions := arrays.extensions:
        least[extensions.backlog_cost.any(axis=1), :-1] = 0.0
        for period in reversed(range(due.shape[1])):
            forced = least[:, period + 1] - extensions.max_lot[:, period]
            is_forced = forced > least[:, period] + 1e-12 * least[:, -1]
            least[:, period] = np.where(is_forced, forced, least[:, period])
    return least


def first_shortfall(arrays: Arrays) -> tuple[int, float, float] | None:
    """The first period whose cumulative demand cannot be made, with the load and the capacity.

    Without setup times and ceilings on lots, an instance that has none is feasible.
    """
    due = least_made(arrays)[:, 1:]
    needed = (arrays.unit_time[:, None] * due + arrays.setup_time[:, None] * (due > 0)).sum(axis=0)
    available = np.cumsum(arrays.most_capacity)
    short = np.flatnonzero(needed - available > 1e-12 * available)
    return (int(short[0]), needed[short[0]], available[short[0]]) if short.size else None


def require_capacity(instance: Instance) -> None:
    if instance.arrays.extensions and (lacking := least_made(instance.arrays)[:, 0]).any():
        item = int(np.flatnonzero(lacking)[0])
        raise InfeasibleError(
            f"{instance.name}: item {instance.item_names[item]!r} falls short by "
            f"{lacking[item]:.6g} even with lots of max_lot in every period; "
            "raise max_lot or add initial inventory"
        )
    if shortfall := first_shortfall(instance.arrays):
        period, needed, available = shortfall
        setups = " with one setup of each item" if instance.has_setup_times else ""
        overtime = "" if instance.overtime_cost is None else " with all overtime"
        raise InfeasibleError(
            f"{instance.name}: not enough capacity by period {instance.period_names[period]}: "
            f"demand up to then needs {needed:.10g}{setups}, but there is "
            f"{available:.10g}{overtime}, a shortfall of {needed - available:.6g}; "
            "add capacity, overtime or initial inventory, or give items a backlog_cost"
        )
