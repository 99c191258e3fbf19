"""The three models of Sharma, Kumar and Khan (2017) for one item with backlog.

A1 lets a lot have any size. A2 and A3 make every lot fill its period, which is another problem.
"""

from typing import Literal

import numpy as np

from ....datasets.model.arrays import Arrays, Flags, Floats
from ...plans.costs import Draft
from ...request import RELATIVE_GAP
from ..highs import Indices, Model, power_of_two_near
from ..machine import Capacity, Setups
from .result import Result

Formulation = Literal["A1", "A2", "A3"]


class SingleItemModel:
    """Each lot is a sum of `parts`: columns, one per period, times what a 1 in them makes."""

    def __init__(
        self, arrays: Arrays, formulation: Formulation, allowed: Flags | None = None
    ) -> None:
        self.arrays, self.extensions, self.model = arrays, arrays.extensions_or_plain, Model()
        self.unit = power_of_two_near(float(arrays.demand.mean()) / 1024)
        self.setups = Setups(self.model, arrays, allowed)
        capacity = Capacity(self.model, arrays, self.setups)
        self.allowed = True if allowed is None else allowed[0]
        self.parts = self._free_lots(capacity) if formulation == "A1" else self._full_lots()
        # What a lot makes beyond all demand is charged to it, to keep huge lots out of the rows.
        held, most = np.cumsum(arrays.holding_cost[0][::-1])[::-1], arrays.demand.sum() + self.unit
        for columns, size in self.parts:
            self.model.cost[columns] += arrays.unit_cost[0] * size
            self.model.cost[columns] += held * np.maximum(size - most, 0.0)
        self.counted = [(columns, np.minimum(size, most)) for columns, size in self.parts]
        self.stock = self.model.add_columns(arrays.holding_cost[0] * self.unit, upper=np.inf)
        self.most_backlog = np.full(
            self.stock.size, np.inf if self.extensions.backlog_cost.any() else 0
        )
        self.most_backlog[-1] = 0
        self.due = arrays.demand[0].copy()
        self.due[0] -= arrays.initial_inventory[0]
        if formulation == "A3":
            self._eliminate_backlog()
        else:
            self._balance()

    def _free_lots(self, capacity: Capacity) -> list[tuple[Indices, Floats]]:
        arrays, model = self.arrays, self.model
        size = np.full(arrays.capacity.size, self.unit)
        most = np.minimum(self.extensions.max_lot[0], arrays.demand.sum()) * self.allowed
        if arrays.unit_time[0]:
            most = np.minimum(most, arrays.most_capacity / arrays.unit_time[0])
        lots = model.add_columns(0 * size, upper=np.inf)
        rows = model.add_rows(size.size, upper=0.0)
        model.add_entries(rows, lots, 1.0)
        model.add_entries(rows, self.setups.ready[0], -most / self.unit)
        capacity.charge(np.arange(size.size), lots, arrays.unit_time[0] * size)
        return [(lots, size)]

    def _full_lots(self) -> list[tuple[Indices, Floats]]:
        """A lot after a setup is smaller than one that is carried into."""
        arrays, model, setups = self.arrays, self.model, self.setups
        whole = arrays.capacity / arrays.unit_time[0]
        after_setup = np.maximum(arrays.capacity - arrays.setup_time[0], 0.0) / arrays.unit_time[0]
        parts = [(setups.ready[0], after_setup)]
        if setups.carried is not None:
            has_lot = model.add_columns(0 * whole, upper=self.allowed, integer=True)
            rows = model.add_rows(whole.size, upper=0.0)
            model.add_entries(rows, has_lot, 1.0)
            setups.add_to(rows, -1.0)
            parts = [(has_lot, after_setup), (setups.carried[0], whole)]
        for columns, size in parts:
            model.upper[columns] *= size <= self.extensions.max_lot[0] * (1 + 1e-12)
        return parts

    def _balance(self) -> None:
        """Equation (2): lot + new backlog − new stock = demand."""
        model, due = self.model, self.due / self.unit
        backlog = model.add_columns(
            self.extensions.backlog_cost[0] * self.unit, upper=self.most_backlog
        )
        rows = model.add_rows(due.size, lower=due, upper=due)
        for columns, size in self.counted:
            model.add_entries(rows, columns, size / self.unit)
        for columns, sign in ((backlog, 1.0), (self.stock, -1.0)):
            model.add_entries(rows, columns, sign)
            model.add_entries(rows[1:], columns[:-1], -sign)

    def _eliminate_backlog(self) -> None:
        """Equation (9): backlog is demand so far + stock − lots so far.

        The paper leaves out the rows that keep this at 0 or more, so that it would pay to produce.
        """
        model, due, cost = self.model, np.cumsum(self.due), self.extensions.backlog_cost[0]
        least = -due / self.unit
        rows = model.add_rows(due.size, lower=least, upper=least + self.most_backlog)
        model.add_entries(rows, self.stock, 1.0)
        model.cost[self.stock] += cost * self.unit
        model.offset = float(cost @ due)
        period, made = np.tril_indices(due.size)
        for columns, size in self.counted:
            model.add_entries(rows[period], columns[made], -size[made] / self.unit)
            model.cost[columns] -= size * np.cumsum(cost[::-1])[::-1]

    def solve(
        self,
        time_limit: float,
        seed: int = 0,
        start: Draft | None = None,
        gap: float = RELATIVE_GAP,
    ) -> Result:
        hint = None if start is None else self.setups.hint(start)
        outcome = self.model.solve(time_limit=time_limit, seed=seed, start=hint, gap=gap)
        if (values := outcome.values) is None:
            return Result(None, outcome.bound, outcome)
        lots = np.sum([values[columns] * size for columns, size in self.parts], axis=0)
        lots = np.where((values[self.setups.ready] > 0.5) & (lots > 1e-9 * self.unit), lots, 0.0)
        return Result(self.setups.draft(lots, values), outcome.bound, outcome)
