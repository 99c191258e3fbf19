"""A plant's numbers for policies, and the typical sizes that free features of units."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from ....datasets import InputError, Instance
from ....datasets.model.arrays import Arrays, Floats
from ...plans.extremes import tamed, with_ordinary_costs

#: The most items times periods. Each takes about 20 kB while a policy is prepared.
MAX_CELLS = 100_000
#: Where demand must be on time, a late unit costs this many times the dearest way to avoid it.
LATENESS = 100.0


@dataclass(frozen=True, eq=False)
class Model:
    """The instance's arrays, with the backlog costs that steer the policy."""

    arrays: Arrays
    backlog_cost: Floats
    good_share: Floats
    failure_rate: Floats

    @classmethod
    def of(cls, instance: Instance) -> Self:
        """An item that has neither a backlog cost nor a service level is due on time."""
        if (cells := math.prod(instance.shape)) > MAX_CELLS:
            raise InputError(
                f"{instance.name}: a policy can have {MAX_CELLS:,} items times periods, got "
                f"{cells:,}; shorten the horizon, or make a fixed plan with solve"
            )
        arrays = tamed(instance.arrays)
        risk = arrays.risk_or_certainty
        given = (arrays.risk or arrays.extensions_or_plain).backlog_cost
        failure_rate = -np.log1p(-arrays.interruption_chance)
        model = cls(arrays, given, risk.yield_, failure_rate)
        is_due = ~given.any(axis=1) & (risk.service_level == 0)
        dearest = model.unit_value + model.ordinary.unit_cost.max(axis=1)
        dearest += model.ordinary.extensions_or_plain.overtime_cost.max() * arrays.unit_time
        steering = np.where(is_due[:, None], LATENESS * dearest[:, None], given)
        return cls(arrays, steering, risk.yield_, failure_rate)

    @cached_property
    def ordinary(self) -> Arrays:
        """For typical sizes, which a prohibitive cost would swamp."""
        return with_ordinary_costs(self.arrays)

    @property
    def demand_sd(self) -> Floats:
        return self.arrays.risk_or_certainty.demand_sd

    @cached_property
    def rate(self) -> Floats:
        """Each item's typical demand in a period. It is above zero."""
        mean = np.maximum(self.arrays.demand.mean(axis=1), 0.4 * self.demand_sd.mean(axis=1))
        return np.where(mean > 0, mean, 1e-9)

    @cached_property
    def cover(self) -> Floats:
        """The periods that each item's economic lot lasts."""
        holding = self.ordinary.holding_cost.mean(axis=1) * self.rate
        setup, periods = self.ordinary.setup_cost.mean(axis=1), self.arrays.demand.shape[1]
        return np.asarray(np.clip(np.sqrt(2 * setup / np.maximum(holding, 1e-200)), 1, periods))

    @cached_property
    def unit_value(self) -> Floats:
        """The cost of setups and holding for each unit of an item's demand. It is above zero."""
        holding = self.ordinary.holding_cost.mean(axis=1) * self.cover
        setup = self.ordinary.setup_cost.mean(axis=1) / (self.cover * self.rate)
        value = np.maximum(holding, setup)
        return np.where(value > 0, value, max(value.max(), self.backlog_cost.max() / 10) or 1.0)

    @cached_property
    def lot(self) -> Floats:
        """Each item's economic lot, as far as it is worth starting."""
        lasting = 1 / np.maximum(self.failure_rate, 1e-200)
        return np.asarray(np.minimum(self.rate * self.cover / self.good_share, lasting))

    @cached_property
    def good_per_lot(self) -> Floats:
        failures = np.maximum(self.failure_rate * self.lot, 1e-200)
        return np.asarray(self.lot * self.good_share * -np.expm1(-failures) / failures)

    @cached_property
    def lot_load(self) -> Floats:
        return self.arrays.setup_time + self.arrays.unit_time * self.lot

    @cached_property
    def item_load(self) -> Floats:
        """Each item's mean load in a period, setups included."""
        return self.lot_load * self.rate / self.good_per_lot

    @cached_property
    def mean_load(self) -> float:
        return float(self.item_load.sum()) or 1.0

    @cached_property
    def load_variance(self) -> float:
        """The variance of the load that one period's random demand and yield call for."""
        # With few failures, a lot's variance is two thirds of its lost share times its square.
        lost = np.maximum(1 - self.good_per_lot / (self.lot * self.good_share), 0.0)
        of_yield = self.rate * (1 - self.good_share + 2 / 3 * lost * self.good_per_lot)
        variance = np.square(self.demand_sd).mean(axis=1) + of_yield
        unit_load = self.arrays.unit_time * self.lot / self.good_per_lot
        return float((unit_load * unit_load * variance).sum())

    @cached_property
    def load_deviation(self) -> float:
        """The standard deviation of a period's load, if the items ignored each other."""
        fitting = np.minimum(self.lot_load, self.arrays.capacity.mean())
        lumps = self.item_load * np.maximum(fitting - self.item_load, 0.0)
        return math.sqrt(float(lumps.sum()) + self.load_variance)

    @cached_property
    def load_unit(self) -> float:
        """The load of a typical lot."""
        fitting = np.minimum(self.lot_load, self.arrays.most_capacity.mean())
        return float((fitting * self.item_load).sum()) / self.mean_load or 1.0

    @cached_property
    def price_unit(self) -> float:
        """The cost of setups and holding for each unit of load."""
        return float((self.unit_value * self.rate).sum()) / self.mean_load

    @property
    def cost_unit(self) -> float:
        """The cost of setups and holding that goes with a typical lot."""
        return self.price_unit * self.load_unit

    @property
    def lots_per_period(self) -> float:
        return max(1.0, self.mean_load / self.load_unit)

    @property
    def price_swing(self) -> float:
        """How far chance moves the worth of capacity. Many lots in a period even each other out."""
        return self.price_unit / math.sqrt(self.lots_per_period)

    def payable(self, prices: Floats) -> Floats:
        """The nearest prices that can occur: nobody pays more than unlimited overtime costs."""
        extensions = self.arrays.extensions_or_plain
        ceiling = np.where(np.isinf(extensions.overtime_limit), extensions.overtime_cost, np.inf)
        return np.asarray(np.clip(prices, 0.0, ceiling))

    def capacity_worth(self, prices: Floats) -> Floats:
        """What each period's capacity and overtime earn at payable prices."""
        extensions = self.arrays.extensions_or_plain
        limit = np.where(np.isinf(extensions.overtime_limit), 0.0, extensions.overtime_limit)
        return np.asarray(
            prices * self.arrays.capacity + limit * np.maximum(prices - extensions.overtime_cost, 0)
        )
