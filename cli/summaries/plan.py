"""The figures of a checked plan that the terminal, its workbook and its report show."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ...datasets import Instance, Plan
from ...datasets.model.arrays import Flags, Floats
from ...fitness import Check
from ...fitness.checking.setups import paid_setups

#: The signs beside a lot.
CARRIED, EMPTY_SETUP = "[c]", "[s]"


def gap_to_bound(plan: Plan) -> float | None:
    """Rounded up, so that "at most" holds as printed."""
    if not (plan.lower_bound and plan.cost):
        return None
    return math.ceil((plan.cost / plan.lower_bound - 1) * 1e4 - 1e-6) / 1e4


@dataclass(frozen=True)
class PlanFigures:
    instance: Instance
    plan: Plan
    checked: Check

    @cached_property
    def stock(self) -> Floats:
        """At each period's end, with shortage below zero. Under random demand, the mean."""
        arrays = self.instance.arrays
        good = arrays.risk_or_certainty.yield_[:, None] * self.plan.array
        stock = arrays.initial_inventory[:, None] + np.cumsum(good - arrays.demand, axis=1)
        is_noise = np.abs(stock) <= 1e-9 * arrays.demand.sum(axis=1, keepdims=True)
        return np.where(is_noise, 0.0, stock)

    @cached_property
    def run_time(self) -> Floats:
        return self.instance.arrays.unit_time @ self.plan.array

    @cached_property
    def setups(self) -> Flags:
        return paid_setups(self.instance, self.plan)

    @cached_property
    def setup_time(self) -> Floats:
        return self.instance.arrays.setup_time @ self.setups

    @cached_property
    def load(self) -> Floats:
        return self.run_time + self.setup_time

    @cached_property
    def marks(self) -> NDArray[np.str_]:
        """The signs of each item and period."""
        carried = np.where(self.plan.carry_over_array, CARRIED, "")
        empty = np.where(self.setups & (self.plan.array == 0), EMPTY_SETUP, "")
        return np.asarray(np.strings.add(carried, empty))

    @property
    def is_expected(self) -> bool:
        """Whether the cost is a mean over what may happen."""
        return self.instance.is_stochastic or "setup_time_cv" in self.instance.extension_fields

    @cached_property
    def _held_and_backlog(self) -> tuple[Floats, Floats]:
        arrays = self.instance.arrays
        if not arrays.risk:
            return np.maximum(self.stock, 0.0), np.maximum(-self.stock, 0.0)
        from ...fitness.checking.service import expectation

        held, backlog, _ = expectation(arrays, arrays.risk, self.plan.array[None])
        return held[0], backlog[0]

    @cached_property
    def period_totals(self) -> dict[str, Floats]:
        """Backlog and overtime, as far as the instance prices them."""
        instance, totals = self.instance, {}
        if "backlog_cost" in instance.extension_fields:
            totals["backlog"] = self._held_and_backlog[1].sum(axis=0)
        if self.checked.overtime is not None:
            over = self.load - instance.arrays.capacity
            totals["overtime"] = np.where(over > 1e-9 * self.load, over, 0.0)
        if "setup_time_cv" in instance.extension_fields:
            expected = np.array(self.checked.overtime)
            totals["expected overtime"] = np.where(expected > 1e-6 * self.load, expected, 0.0)
        return totals

    @cached_property
    def item_costs(self) -> dict[str, Floats]:
        """Each item's part of `costs`. Overtime belongs to no item."""
        arrays, (held, backlog) = self.instance.arrays, self._held_and_backlog
        parts = {
            "setups": arrays.setup_cost * self.setups,
            "holding": arrays.holding_cost * held,
            "production": arrays.unit_cost * self.plan.array,
            "backlog": (arrays.risk or arrays.extensions_or_plain).backlog_cost * backlog,
        }
        return {kind: part.sum(axis=1) for kind, part in parts.items() if kind in self.costs}

    @cached_property
    def costs(self) -> dict[str, float]:
        """Setups, holding, and whichever other kinds there are."""
        checked = self.checked
        others = {
            "production": checked.production_cost,
            "backlog": checked.backlog_cost,
            "overtime": checked.overtime_cost,
        }
        present = {kind: cost for kind, cost in others.items() if cost > 1e-12 * checked.cost}
        return {"setups": checked.setup_cost, "holding": checked.holding_cost, **present}
