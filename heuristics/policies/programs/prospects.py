"""What each item expects of the future on prices, and what it would expect on other prices."""

from typing import NamedTuple

import numpy as np

from ....datasets.model.arrays import Floats
from .grid import Grid
from .model import Model
from .prices import find_prices, find_random_prices, spread_out

POINTS = 128
#: How far the random price lies from its centre where a period holds one lot, in typical swings.
SWING = 0.7


class Scenario(NamedTuple):
    """Prices that differ from the expected ones for some time."""

    #: The items' values after each decision.
    values: Floats
    #: For each period, how much more the capacity of the later ones then earns.
    earnings: Floats


class Prospects:
    """The items' values where each period's price is high or low by chance.

    At a steady price each item counts on a free line whenever it needs one, and then the items
    collide. A random price makes it use a cheap period while it has one.
    """

    def __init__(self, model: Model) -> None:
        self.model, self.grid = model, Grid(model, POINTS)
        self.prices = find_prices(model)
        self.bound, relaxed = self.grid.relax(self.prices[None])
        self._usual = relaxed.reached
        crowding = _crowding(model, relaxed.load)
        swing = SWING * crowding * model.price_swing / model.lots_per_period**0.25
        self.random_prices = find_random_prices(model, self.prices, swing)
        self.values = self.grid.values(self.random_prices)
        # Where capacity never binds, no scenario differs, and so no rule changes a decision.
        self._swing = model.price_swing * float(crowding.max())
        self._scenarios: dict[tuple[float, float, int], Scenario] = {}

    def scenario(self, swings: float, persistence: float, delay: int = 0) -> Scenario:
        """The prices are so many typical swings higher from `delay` periods after the next one.

        After each such period they stay so with the chance `persistence`.
        """
        if (key := (swings, persistence, delay)) not in self._scenarios:
            if delay:
                afterwards = self.scenario(swings, persistence, delay - 1)
                self._scenarios[key] = self._followed_by(afterwards, 0.0, 0.0)
            else:
                usual = Scenario(self.values.after, np.zeros(len(self.prices)))
                self._scenarios[key] = self._followed_by(usual, swings, persistence)
        return self._scenarios[key]

    def _followed_by(self, afterwards: Scenario, swings: float, persistence: float) -> Scenario:
        worth = self.model.capacity_worth
        prices = self.model.payable(self.random_prices + swings * self._swing)
        change = (worth(prices) - worth(self.random_prices)).mean(axis=0)
        earnings = np.zeros(len(change))
        for period in range(len(change) - 1, 0, -1):
            later = persistence * earnings[period] + (1 - persistence) * afterwards.earnings[period]
            earnings[period - 1] = change[period] + later
        return Scenario(self.grid.values(prices, persistence, afterwards.values).after, earnings)

    def burden(self, scenario: Scenario) -> Floats:
        """What each item would pay more, in cost units."""
        return (scenario.values - self.values.after) / self.model.cost_unit

    def shares(self, scenario: Scenario) -> Floats:
        """Their sum over the items is how far the scenario would raise the Lagrangian bound.

        That is the change of price, times the load beyond capacity that meets it.
        """
        each = scenario.earnings / (self.model.cost_unit * self.grid.line.items)
        return self.burden(scenario) - each[:, None, None]

    def against_usual(self, table: Floats) -> Floats:
        """The table, less its mean over the stocks that the items usually reach."""
        return np.asarray(table - (table * self._usual).sum(axis=2, keepdims=True))


def _crowding(model: Model, load: Floats) -> Floats:
    """For each period, 1 where the expected load fills it, and near 0 where any load fits."""
    capacity = model.arrays.capacity
    slack = spread_out(np.maximum(capacity - load, 0.0), 0.5) / spread_out(np.ones(len(load)), 0.5)
    distance = np.minimum(slack / max(model.load_deviation, 1e-9 * model.mean_load), 40.0)
    return np.asarray(np.exp(-0.5 * distance * distance))
