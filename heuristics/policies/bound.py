"""A lower bound on the expected cost of every policy."""

from ...datasets import Instance
from ...datasets.record import require_kind
from .methods import POLICY_METHODS

POINTS = 256


def lagrangian_bound(instance: Instance) -> float | None:
    """The least expected cost if capacity had to hold on average only.

    The bound is computed on a grid of stock levels, and so is good to about half a percent.
    It leaves service levels out.

    Args:
        instance: The plant.

    Returns:
        The bound. It is None where an item has no backlog cost, or where the instance has a
        field that the method `priced` cannot honour.

    Raises:
        InputError: The instance is too large for a policy.
    """
    from .programs.grid import Grid
    from .programs.model import Model
    from .programs.prices import find_prices

    require_kind(instance, Instance)
    backlog_cost = (instance.arrays.risk or instance.arrays.extensions_or_plain).backlog_cost
    if POLICY_METHODS["priced"].unhonoured(instance) or not backlog_cost.any(axis=1).all():
        return None
    model = Model.of(instance)
    return max(0.0, Grid(model, POINTS).relax(find_prices(model)[None])[0])
