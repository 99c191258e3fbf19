"""The method `replan`: a new fixed plan in each period, of which the first period is made."""

import math

import numpy as np

from ....datasets import Instance
from ....datasets.model.arrays import Arrays, Floats
from ...plans.extremes import tamed
from ..interface import Policy
from ..programs.model import Model
from .fixed_plans import in_whole_units, plannable, planned_lots

#: A plan looks this many of the longest economic cycles ahead, and at least so many periods.
CYCLES_AHEAD, LEAST_AHEAD = 2, 12
#: The annealing's moves for each item and period, and in all.
MOVES_PER_CELL, MOST_MOVES = 500, 20_000
#: Later plans will answer later demand, so deviations beyond an item's cycle count by this share.
LATER_DOUBT = 0.5


class ReplanPolicy(Policy):
    def __init__(self, instance: Instance) -> None:
        super().__init__(instance, "replan")
        self.model = model = Model.of(instance)
        risk, arrays = model.arrays.risk_or_certainty, plannable(model)
        own, level = arrays.risk_or_certainty, risk.service_level
        # Where the levels are out of reach, a newsvendor's backlog cost steers toward them.
        steering = np.where(level > 0, model.unit_value / (1 - level), 0.0)[:, None]
        risks = [own._replace(backlog_cost=np.maximum(own.backlog_cost, steering))]
        if level.any():
            risks.insert(0, own._replace(service_level=level, service=risk.service))
        self.plants = [arrays._replace(risk=each) for each in risks]
        self.ahead = max(LEAST_AHEAD, math.ceil(CYCLES_AHEAD * model.cover.max()))

    def _decide(self, period: int, stocks: Floats) -> Floats:
        distinct, places = np.unique(stocks, axis=0, return_inverse=True)
        lots = np.array([self._first_lots(period, stock) for stock in distinct])
        return np.asarray(lots.reshape(distinct.shape)[places.ravel()])

    def _first_lots(self, period: int, stock: Floats) -> Floats:
        for plant in self.plants:
            rest = tamed(self._rest(plant, period, stock))
            if (lots := planned_lots(rest, MOVES_PER_CELL, MOST_MOVES)) is not None:
                return in_whole_units(self.instance.arrays, period, lots[:, 0])
        return np.zeros(len(stock))

    def _rest(self, arrays: Arrays, period: int, stock: Floats) -> Arrays:
        """The periods ahead, with the backlog as part of the first one's demand."""
        window, risk = slice(period, period + self.ahead), arrays.risk_or_certainty

        def ahead(values: Floats) -> Floats:
            return values[..., window].copy()

        demand, sd = ahead(arrays.demand), ahead(risk.demand_sd)
        # A backlog beyond what the line can ever make changes nothing, but costs digits.
        demand[:, 0] += np.clip(-stock, 0.0, 1e6 * self.model.rate * self.ahead)
        sd[np.arange(sd.shape[1]) >= np.ceil(self.model.cover)[:, None]] *= LATER_DOUBT
        extensions = arrays.extensions and arrays.extensions._replace(
            backlog_cost=ahead(arrays.extensions.backlog_cost),
            max_lot=ahead(arrays.extensions.max_lot),
            overtime_cost=ahead(arrays.extensions.overtime_cost),
            overtime_limit=ahead(arrays.extensions.overtime_limit),
        )
        return arrays._replace(
            capacity=ahead(arrays.capacity),
            demand=demand,
            setup_cost=ahead(arrays.setup_cost),
            holding_cost=ahead(arrays.holding_cost),
            unit_cost=ahead(arrays.unit_cost),
            initial_inventory=np.maximum(stock, 0.0),
            risk=risk._replace(demand_sd=sd, backlog_cost=ahead(risk.backlog_cost)),
            extensions=extensions,
        )
