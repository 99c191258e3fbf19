"""Asking a policy for its lots, and checking each of its decisions."""

from typing import Any, Protocol

import numpy as np

from ...datasets import Instance
from ...datasets.errors import LotsmithError
from ...datasets.model.arrays import Floats
from ..checking.tolerances import tolerance
from ..checking.violations import Violation


class Decides(Protocol):
    """A policy. If it also has `decide_many(period, stocks)`, that is called for all paths."""

    def decide(self, period: int, stock: Any) -> Any: ...


class DecisionError(LotsmithError):
    """A policy chose lots that the plant cannot make. The message names the path and the period."""


def checked_lots(instance: Instance, policy: Decides, period: int, stocks: Floats) -> Floats:
    """The policy's lots as paths × items, once they are known to keep every limit."""
    seen = stocks.copy()  # a policy may write into its argument
    many = getattr(policy, "decide_many", None)
    answer = many(period, seen) if many else [policy.decide(period, stock) for stock in seen]
    label = instance.period_names[period]
    try:
        lots = np.array(answer, dtype=np.float64)
    except (TypeError, ValueError):
        lots = np.empty(0)
    if lots.shape != stocks.shape or not ((lots >= 0) & (lots <= 1e30)).all():
        raise DecisionError(
            f"{instance.name}: in period {label} the policy should give one lot from 0 to 1e30 "
            "for each item"
        )
    arrays, extensions = instance.arrays, instance.arrays.extensions_or_plain
    load = lots @ arrays.unit_time + (lots > 0) @ arrays.setup_time
    most, ceiling = arrays.most_capacity[period], extensions.max_lot[:, period]
    limit = "overtime_limit" if extensions.overtime_limit[period] else "capacity"
    for kind, amounts, size in ((limit, load, most), ("max_lot", lots, ceiling)):
        if (is_over := amounts - size > tolerance(size)).any():
            path, *item = place = np.argwhere(is_over)[0]
            name = instance.item_names[item[0]] if item else None
            violation = Violation(kind, label, name, float((amounts - size)[*place]))
            raise DecisionError(f"{instance.name}: on path {path + 1} of the policy, {violation}")
    return lots
