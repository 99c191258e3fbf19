"""The figures of a checked plan that its workbook and its report show."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..datasets import Instance, Plan
from ..datasets.arrays import Floats
from ..fitness import Check


def gap_to_bound(plan: Plan) -> float | None:
    """Rounded up, so that "at most" holds as printed."""
    if not (plan.lower_bound and plan.cost):
        return None
    return math.ceil((plan.cost / plan.lower_bound - 1) * 1e4 - 1e-6) / 1e4


@dataclass(frozen=True)
class PlanView:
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
    def setup_time(self) -> Floats:
        return self.instance.arrays.setup_time @ (self.plan.array > 0)

    @cached_property
    def item_costs(self) -> dict[str, Floats]:
        """Each item's part of the checker's costs."""
        arrays, lots = self.instance.arrays, self.plan.array
        held, backlog = np.maximum(self.stock, 0.0), np.zeros(lots.shape)
        if arrays.risk:
            from ..fitness.service import expectation

            held, backlog, _ = (part[0] for part in expectation(arrays, arrays.risk, lots[None]))
        return {
            "setups": (arrays.setup_cost * (lots > 0)).sum(axis=1),
            "holding": (arrays.holding_cost * held).sum(axis=1),
            "production": (arrays.unit_cost * lots).sum(axis=1),
            "backlog": (arrays.risk_or_certainty.backlog_cost * backlog).sum(axis=1),
        }

    @property
    def costs(self) -> dict[str, float]:
        """Setups, holding, and whichever other kinds there are."""
        checked = self.checked
        others = {"production": checked.production_cost, "backlog": checked.backlog_cost}
        present = {kind: cost for kind, cost in others.items() if cost}
        return {"setups": checked.setup_cost, "holding": checked.holding_cost, **present}
