"""Prices at which the items' expected load fits each period's capacity."""

from collections.abc import Iterator
from operator import itemgetter

import numpy as np
from scipy.signal import lfilter

from ....datasets.model.arrays import Floats
from .grid import Grid
from .model import Model

#: Prices hardly depend on the grid, and a coarse one is four times as quick.
POINTS, STEPS, FURTHER_STEPS = 64, 40, 20
STEP_SIZE, MOMENTUM = 0.2, 0.8
#: A small difference between two prices moves whole lots, so a price alone takes short steps.
OWN_SHARE = 0.1
#: How much of a period's excess load also moves the price of the next period and the last one.
REACH = 0.8
#: A period of vast capacity pulls prices down no harder than one with so many mean loads to spare.
DEEPEST_SLACK = 2.0


def spread_out(values: Floats, reach: float = REACH) -> Floats:
    """Each period's sum of all values, which count for less the further away they are."""
    forward, backward = (lfilter([1.0], [1.0, -reach], row) for row in (values, values[::-1]))
    return np.asarray(forward + backward[::-1] - values)


def find_prices(model: Model) -> Floats:
    """The steady prices that maximise the Lagrangian bound."""
    steps = _steps(model, np.zeros(len(model.arrays.capacity)), np.zeros((1, 1)), STEPS)
    return max(steps, key=itemgetter(0))[1]


def find_random_prices(model: Model, start: Floats, swing: Floats) -> Floats:
    """A high and a low price for each period, at which the expected load still fits.

    A random price changes how much the items make ahead, so the steady prices are only a start.
    """
    swings = np.array([swing, -swing])
    *_, (_, centre) = _steps(model, start, swings, FURTHER_STEPS)
    return model.payable(centre + swings)


def _steps(
    model: Model, prices: Floats, swings: Floats, count: int
) -> Iterator[tuple[float, Floats]]:
    """Subgradient steps with momentum, each as the Lagrangian function and its prices.

    One price alone only moves load to its neighbours, so the steps are also spread over time.
    """
    grid, extensions = Grid(model, POINTS), model.arrays.extensions_or_plain
    velocity, weights = np.zeros(len(prices)), spread_out(np.ones(len(prices)))
    for step in range(count):
        value, relaxed = grid.relax(model.payable(prices + swings))
        yield value, prices
        overtime = np.where(prices > extensions.overtime_cost, extensions.overtime_limit, 0.0)
        excess = (relaxed.load - model.arrays.capacity - overtime) / model.mean_load
        is_stuck = model.payable(prices + np.sign(excess) * model.price_unit) == prices
        excess = np.where(is_stuck, 0.0, np.maximum(excess, -DEEPEST_SLACK))
        if not excess.any():
            return
        # An overloaded plant has prices far above the usual, which need longer steps.
        stride = model.price_unit + 0.35 * spread_out(prices) / weights
        own = OWN_SHARE * model.price_unit * excess
        velocity = MOMENTUM * velocity + own + stride * spread_out(excess)
        fading = min(1.0, 2 * (1 - step / count))
        prices = model.payable(prices + STEP_SIZE * fading * fading * velocity)
