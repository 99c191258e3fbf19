"""Plants whose lots are set by the time that setups take, and not by what they cost."""

import numpy as np

from ...datasets.model.arrays import Arrays
from ..plans.extremes import with_ordinary_costs
from .plant import Plant

#: Setups cost next to nothing below these shares of holding a period's demand for a period: on
#: average, and for a single item. Lot-for-lot is the economic choice up to a share of a half.
NEGLIGIBLE_MEAN, NEGLIGIBLE = 0.25, 0.125


def is_time_only(arrays: Arrays) -> bool:
    """Whether setups take time and cost next to nothing, under certain demand."""
    if arrays.risk or not arrays.setup_time.any():
        return False
    costs = with_ordinary_costs(arrays)
    holding = costs.holding_cost.sum(axis=1) @ costs.demand.sum(axis=1) / costs.demand.shape[1]
    # The margin keeps a plant that lies just on the limit on one side of it in any units.
    return bool(costs.setup_cost.sum() < NEGLIGIBLE_MEAN * holding * (1 - 1e-9))


def with_cheap_setups(plant: Plant, arrays: Arrays) -> Plant:
    """The plant with its flags for cheap setups, and a unit of cost that suits them."""
    if not plant.setup_time.any():
        return plant
    setup, holding = plant.mean_setup_cost, plant.mean_holding
    if is_time_only(arrays):
        # At its price, the time of a setup is worth about as much as the stock that saves one.
        unit = max(plant.cost_unit, float(holding.mean()))
        plant = plant._replace(is_time_only=True, cost_unit=unit)
    postpones = plant.is_time_only or (setup < NEGLIGIBLE * holding * (1 - 1e-9)).any()
    if arrays.extensions:  # where setups may run long, one more is not free even in idle time
        postpones &= not arrays.extensions.setup_time_cv.any()
    elif not postpones:  # economic lots that do not fit show that time counts for more than cost
        economic = plant.periods * np.sqrt(holding / np.maximum(2.0 * setup, 1e-100))
        setups = np.minimum(economic, (plant.due > 0).sum(axis=1))
        load = plant.setup_time @ setups + plant.unit_time @ plant.due_before[:, -1]
        postpones = load > plant.capacity.sum() * (1 + 1e-9)
    return plant._replace(postpones=True) if postpones else plant
