"""Tempelmeier and Kirste's column generation: choose one whole plan for each item."""

import numpy as np
from scipy.optimize import linprog
from scipy.sparse import csr_array

from ....datasets import Instance
from ....datasets.model.arrays import Floats
from ...direct.constructive import best_construction
from ...direct.network import Network, network_of
from ...direct.prepared import PreparedInstance
from ...plans.costs import item_costs, plan_load
from ...request import Request, Solution
from ...rules.builtin import abc_variants
from ..highs import Model, power_of_two_near

MOST_ROUNDS = 500
#: What the master pays for a unit of load beyond capacity, in mean setup costs.
OVERLOAD_COST = 1e4


class Master:
    """The plans found so far, and the share of each in the linear relaxation."""

    def __init__(self, network: Network, request: Request) -> None:
        self.network, self.arrays, plant = network, network.arrays, network.prepared.plant
        self.time_unit, self.cost_unit = power_of_two_near(plant.load_unit), plant.cost_unit
        self.item, self.cost = np.empty(0, dtype=np.int64), np.empty(0)
        self.lots, self.load = np.empty((0, network.periods)), np.empty((0, network.periods))
        abc = best_construction(network.prepared, *abc_variants())
        self.abc = abc.lots if abc else None
        everything = np.ones(network.items, dtype=bool)
        if self.abc is not None:
            self._add(self.abc, everything)
        self._add(network.cheapest_lots(network.cost), everything)
        for _ in range(MOST_ROUNDS):
            self.share, self.price, worth = self._relax()
            lots = network.cheapest_lots(network.priced_cost(self.price))
            reduced = item_costs(self.arrays, lots) + self._loads(lots) @ self.price - worth
            is_better = reduced < -1e-6 * self.cost_unit
            if not is_better.any() or request.seconds_left < (request.time_limit or 0.0) / 2:
                break
            self._add(lots, is_better)

    def _loads(self, lots: Floats) -> Floats:
        return self.arrays.unit_time[:, None] * lots + self.arrays.setup_time[:, None] * (lots > 0)

    def _add(self, lots: Floats, chosen: np.ndarray) -> None:
        self.item = np.append(self.item, np.flatnonzero(chosen))
        self.cost = np.append(self.cost, item_costs(self.arrays, lots)[chosen])
        self.lots = np.vstack([self.lots, lots[chosen]])
        self.load = np.vstack([self.load, self._loads(lots)[chosen]])

    def _relax(self) -> tuple[Floats, Floats, Floats]:
        """The plans' shares, and the dual prices of capacity and of each item."""
        count, periods = self.load.shape
        one_each = (np.ones(count), (self.item, np.arange(count)))
        solved = linprog(
            np.append(self.cost / self.cost_unit, np.full(periods, OVERLOAD_COST)),
            A_ub=np.hstack([self.load.T / self.time_unit, -np.eye(periods)]),
            b_ub=self.arrays.capacity / self.time_unit,
            A_eq=csr_array(one_each, shape=(self.network.items, count + periods)),
            b_eq=np.ones(self.network.items),
        )
        if not solved.success:
            raise self.network.failure(f"the master problem failed: {solved.message}")
        price = np.maximum(-solved.ineqlin.marginals, 0.0) * self.cost_unit / self.time_unit
        return solved.x[:count], price, solved.eqlin.marginals * self.cost_unit

    def solution(self, lots: Floats | None) -> Solution:
        if lots is None:
            raise self.network.failure("column generation found no plan; try the method search")
        return Solution(lots, lower_bound=self.network.lower_bound(self.price))


def column_generation(instance: Instance, request: Request) -> Solution:
    """Keep the plans that the relaxation chose whole, and plan the other items with ABC."""
    master = Master(network_of(instance), request)
    whole = np.flatnonzero(master.share > 1 - 1e-6)
    lots, arrays = np.zeros(instance.shape), master.arrays
    lots[master.item[whole]] = master.lots[whole]
    rest = np.setdiff1d(np.arange(len(lots)), master.item[whole])
    free = arrays.capacity - plan_load(arrays, lots)
    if (free < -1e-12 * arrays.capacity.max()).any():
        return master.solution(master.abc)
    if rest.size:
        remainder = PreparedInstance(arrays.of_items(rest)._replace(capacity=np.maximum(free, 0.0)))
        if (found := best_construction(remainder, *abc_variants())) is None:
            note = "the remaining items did not fit, so this is ABC's plan for all items"
            return master.solution(master.abc)._replace(note=note)
        lots[rest] = found.lots
    return master.solution(lots)


def integer_master(instance: Instance, request: Request) -> Solution:
    """Choose among all generated plans by MIP."""
    master, model = Master(network_of(instance), request), Model()
    plans = model.add_columns(master.cost, upper=1.0, integer=True)
    model.add_entries(
        model.add_rows(len(instance.items), lower=1.0, upper=1.0)[master.item], plans, 1.0
    )
    capacity = model.add_rows(instance.shape[1], upper=master.arrays.capacity / master.time_unit)
    plan, period = np.nonzero(master.load)
    model.add_entries(capacity[period], plans[plan], master.load[plan, period] / master.time_unit)
    start = None if master.abc is None else (plans, (plans < len(instance.items)).astype(float))
    outcome = model.solve(time_limit=request.mip_seconds, seed=request.seed, start=start, gap=1e-4)
    if outcome.values is None:
        return master.solution(master.abc)
    chosen = np.flatnonzero(outcome.values > 0.5)
    return master.solution(master.lots[chosen[np.argsort(master.item[chosen])]])
