"""Numbers that stand for "no limit" and "never", with NumPy alone so that it exports.

Planners write 999999999 or 1e30 for these. Taken at face value they swamp every mean, tolerance
and running sum, so the methods work on a tamed plant. It has the same useful plans, and none of
them costs more in it. A lower bound for the tamed plant therefore holds for the real one.
"""

import math
from typing import Any

import numpy as np

from ...datasets.model.arrays import Arrays, Floats
from .requirements import net_demand

#: A cost is prohibitive from this number on, if it is also so many times all ordinary costs.
LARGE_COST, PROHIBITIVE = 99_999.0, 1e3
#: Tamed costs stay within 64 times this multiple of the ordinary ones.
TAMED = 1e6
#: A capacity is no limit where it is this many times what a period could ever use.
UNLIMITED = 4.0
#: Beyond these ratios of the largest to the smallest, a solver's tolerances blur the smallest.
WIDE_COSTS, WIDE_QUANTITIES = 1e5, 1e6


def most_useful(arrays: Arrays) -> Floats:
    """For each item, a total that no sensible plan exceeds."""
    if not (risk := arrays.risk):
        return np.asarray(net_demand(arrays.demand, arrays.initial_inventory).sum(axis=1))
    # No cost or level asks for more than 20 deviations, of demand or of binomial yield.
    deviation = np.sqrt((risk.demand_sd * risk.demand_sd).sum(axis=1))
    good = arrays.demand.sum(axis=1) + 20.0 * deviation
    return np.asarray(np.where(risk.yield_ < 1, 2.0 * good + 400.0, good) / risk.yield_)


def without_idle_limits(arrays: Arrays) -> Arrays:
    """The same plant, with each limit that no plan comes near brought down or taken away."""
    most, extensions = most_useful(arrays), arrays.extensions
    if extensions and extensions.full_capacity_lots:  # there capacity is no limit but a lot's size
        return arrays
    setup_time = arrays.setup_time * (most > 0)
    overrun = (
        setup_time * extensions.setup_time_cv * (1.0 + extensions.setup_time_cv)
        if extensions
        else 0.0
    )
    ample = float((arrays.unit_time * most + setup_time + 40.0 * overrun).sum())
    if arrays.setup_time.max() > UNLIMITED * ample:  # of an item that is never made
        arrays = arrays._replace(setup_time=setup_time)
    if arrays.capacity.max() > UNLIMITED * ample:
        is_idle = arrays.capacity > UNLIMITED * ample
        arrays = arrays._replace(capacity=np.where(is_idle, ample, arrays.capacity))
    if extensions:
        max_lot = np.where(
            extensions.max_lot > PROHIBITIVE * most[:, None], math.inf, extensions.max_lot
        )
        limit = np.where(
            extensions.overtime_limit > UNLIMITED * ample, math.inf, extensions.overtime_limit
        )
        arrays = arrays._replace(
            extensions=extensions._replace(max_lot=max_lot, overtime_limit=limit)
        )
    return arrays


def cost_tables(arrays: Arrays) -> dict[str, tuple[Floats, Floats]]:
    """Each cost by name, with the quantity that it is typically charged on."""
    quantity = arrays.demand.mean(axis=1, keepdims=True)
    if arrays.risk:
        quantity = np.maximum(quantity, arrays.risk.demand_sd.mean(axis=1, keepdims=True))
    tables = {
        "setup_cost": (arrays.setup_cost, 1.0 * (quantity > 0)),
        "holding_cost": (arrays.holding_cost, quantity),
        "unit_cost": (arrays.unit_cost, quantity),
    }
    if extension := arrays.risk or arrays.extensions:
        tables["backlog_cost"] = extension.backlog_cost, quantity
    if arrays.extensions:
        load = (arrays.unit_time * quantity[:, 0] + arrays.setup_time * (quantity[:, 0] > 0)).mean()
        tables["overtime_cost"] = arrays.extensions.overtime_cost, np.array([load])
    return tables


def with_costs(arrays: Arrays, costs: dict[str, Floats]) -> Arrays:
    def changed(record: Any, *names: str) -> Any:
        return record and record._replace(**{name: costs[name] for name in names})

    own = ("overtime_cost",) if arrays.risk else ("overtime_cost", "backlog_cost")
    risk, extensions = changed(arrays.risk, "backlog_cost"), changed(arrays.extensions, *own)
    plain: Arrays = changed(arrays, "setup_cost", "holding_cost", "unit_cost")
    return plain._replace(risk=risk, extensions=extensions)


def has_large_costs(arrays: Arrays) -> bool:
    costs = [arrays.setup_cost, arrays.holding_cost, arrays.unit_cost]
    costs += [arrays.risk.backlog_cost] if arrays.risk else []
    costs += (
        [arrays.extensions.backlog_cost, arrays.extensions.overtime_cost]
        if arrays.extensions
        else []
    )
    return any(cost.max() >= LARGE_COST for cost in costs)


def ordinary_charge(arrays: Arrays) -> float:
    """The highest typical charge that is not prohibitive, or 0 where nothing costs anything."""
    tables = cost_tables(arrays).values()
    charges = np.concatenate([(cost * quantity).ravel() for cost, quantity in tables])
    is_large = np.concatenate([cost.ravel() >= LARGE_COST for cost, _ in tables])
    highest = float(charges[~is_large].max(initial=0.0))
    for charge in np.unique(charges[is_large & (charges > highest)]).tolist():
        if highest and charge > PROHIBITIVE * highest:
            break
        highest = charge
    return highest


def with_ordinary_costs(arrays: Arrays) -> Arrays:
    """For means and scales: each prohibitive cost is replaced by the dearest other in its row."""
    if not has_large_costs(arrays) or not (highest := ordinary_charge(arrays)):
        return arrays
    costs, is_changed = {}, False
    for name, (cost, quantity) in cost_tables(arrays).items():
        is_prohibitive = (cost * quantity > highest) | (cost >= LARGE_COST) & (quantity == 0)
        dearest = np.where(is_prohibitive, 0.0, cost).max(axis=-1, keepdims=True)
        stand_in = highest / np.where(quantity > 0, quantity, math.inf)
        stand_in = np.where(is_prohibitive.all(axis=-1, keepdims=True), stand_in, dearest)
        costs[name] = np.where(is_prohibitive, stand_in, cost)
        is_changed |= bool(is_prohibitive.any())
    return with_costs(arrays, costs) if is_changed else arrays


def with_tamed_costs(arrays: Arrays) -> Arrays:
    """Prohibitive costs stay prohibitive and in their order, but leave digits for the others."""
    if not has_large_costs(arrays) or not (highest := ordinary_charge(arrays)):
        return arrays
    costs = {}
    for name, (cost, quantity) in cost_tables(arrays).items():
        unit = np.maximum(TAMED * highest / np.where(quantity > 0, quantity, math.inf), LARGE_COST)
        steps = np.minimum(np.log10(np.maximum(cost / unit, 1.0)), 32.0)
        costs[name] = np.where(cost > 64.0 * unit, unit * (32.0 + steps), cost)
    return with_costs(arrays, costs)


def tamed(arrays: Arrays) -> Arrays:
    """The plant that the methods work on. Taming it again changes nothing."""
    return with_tamed_costs(without_idle_limits(arrays))


def spread(*sizes: Floats) -> float:
    """The ratio of the largest finite size to the smallest positive one."""
    flat = np.concatenate([np.ravel(size) for size in sizes])
    flat = flat[(flat > 0) & (flat < math.inf)]
    return float(flat.max() / flat.min()) if flat.size else 1.0


def has_wide_costs(arrays: Arrays) -> bool:
    return (
        spread(*(cost * quantity for cost, quantity in cost_tables(arrays).values())) > WIDE_COSTS
    )


def has_wide_quantities(arrays: Arrays) -> bool:
    """Whether some loads, or some quantities of one item, are dwarfed by others."""
    due, extensions = (
        net_demand(arrays.demand, arrays.initial_inventory),
        arrays.extensions_or_plain,
    )
    quantities = np.hstack([due, extensions.max_lot, arrays.risk_or_certainty.demand_sd])
    loads = arrays.unit_time[:, None] * np.where(quantities < math.inf, quantities, 0.0)
    widest = spread(loads, arrays.setup_time, arrays.capacity, extensions.overtime_limit)
    return max(widest, *map(spread, quantities[arrays.unit_time == 0]), 1.0) > WIDE_QUANTITIES


def is_extreme(arrays: Arrays) -> bool:
    """Whether a solver's proof needs a check on the plant's own numbers before it counts."""
    return has_wide_costs(arrays) or has_wide_quantities(arrays)
