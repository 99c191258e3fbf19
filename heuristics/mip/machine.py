"""What every model says about the machine: setups, carry-over, capacity and overtime."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ...datasets.model.arrays import Arrays, Flags, Floats
from ..plans.costs import Draft, setups_of
from .highs import Indices, Model, Outcome, power_of_two_near

SIZING_SECONDS = 30.0
#: Each period's time is counted in a unit of its own, in which its capacity is about this.
ROW_SIZE = 1024.0


class Others(NamedTuple):
    """What items outside a model do in each period. Their mean load is taken off its capacity."""

    #: The summed variance of their setup times, and half the summed third central moment.
    variance: Floats | float = 0.0
    skew: Floats | float = 0.0
    is_carried: Flags | bool = False


ALONE = Others()


class Setups:
    """`ready` is 1 where an item may have a lot. That takes a setup unless it is `carried` too."""

    def __init__(
        self, model: Model, arrays: Arrays, allowed: Flags | None = None, others: Others = ALONE
    ) -> None:
        self.model, cost = model, arrays.setup_cost
        self.carried: Indices | None = None
        allowed = np.ones(cost.shape, dtype=bool) if allowed is None else allowed
        if not arrays.extensions_or_plain.carry_over:
            self.ready = model.add_block(cost, upper=allowed, integer=True)
            return
        may_carry = allowed & np.logical_not(others.is_carried)
        may_carry[:, 0] = False
        # A setup needs no lot of its own to be carried into the next period.
        may_be_ready = allowed | np.roll(may_carry, -1, axis=1)
        self.ready = model.add_block(cost, upper=may_be_ready, integer=True)
        self.carried = carried = model.add_block(-cost, upper=may_carry, integer=True)
        # c[t + 1] ≤ y[t] − c[t], which also keeps c[t] ≤ y[t].
        rows = model.add_rows(cost.size, lower=0.0, upper=np.inf).reshape(cost.shape)
        self.add_to(rows, 1.0)
        model.add_entries(rows[:, :-1], carried[:, 1:], -1.0)
        model.add_entries(model.add_rows(cost.shape[1], upper=1.0), carried, 1.0)

    def add_to(self, rows: Indices, values: ArrayLike) -> None:
        """Add `values` to `rows` for each setup. Both broadcast against items × periods."""
        self.model.add_entries(rows, self.ready, values)
        if self.carried is not None:
            self.model.add_entries(rows, self.carried, np.negative(values))

    def done(self, values: Floats) -> Flags:
        """Where a solution has a setup."""
        is_ready = values[self.ready] > 0.5
        return is_ready if self.carried is None else is_ready & (values[self.carried] < 0.5)

    def draft(self, lots: Floats, values: Floats) -> Draft:
        if self.carried is None:
            return Draft(lots)
        return Draft(lots, (values[self.carried] > 0.5) & (lots > 0))

    def hint(self, draft: Draft) -> tuple[Indices, Floats]:
        """The columns and their values in a plan."""
        has_lot = draft.lots > 0
        if self.carried is None:
            return self.ready.ravel(), has_lot.ravel().astype(float)
        carried = has_lot & (False if draft.carried is None else draft.carried)
        carried &= ~np.roll(carried, -1, axis=1)  # a period with a setup needs no carry-over
        ready = setups_of(draft.lots, carried) | carried
        return np.append(self.ready, self.carried), np.append(ready, carried).astype(float)

    def fix(self, draft: Draft) -> None:
        columns, values = self.hint(draft)
        rows = self.model.add_rows(columns.size, lower=values, upper=values)
        self.model.add_entries(rows, columns, 1.0)


class Capacity:
    """Each period's time, with overtime at mean setup times. A model charges its lots to it."""

    def __init__(self, model: Model, arrays: Arrays, setups: Setups | None) -> None:
        self.model = model
        load = (arrays.unit_time @ arrays.demand + arrays.setup_time.sum()).mean()
        size = np.maximum(np.abs(arrays.capacity), np.minimum(arrays.most_capacity, load))
        # A closed period has no size of its own, and must refuse even the least load.
        loads = np.append(arrays.unit_time[:, None] * arrays.demand, arrays.setup_time)
        least = loads[loads > 0].min(initial=load)
        self.unit: Floats = power_of_two_near(np.where(size > 0, size, least) / ROW_SIZE)
        self.rows = self._add_rows(arrays)
        if setups is not None:
            # A setup that can never fit is barred just as well by a smaller number.
            barred = 2.0 * arrays.most_capacity + ROW_SIZE * self.unit
            setups.add_to(self.rows, np.minimum(arrays.setup_time[:, None], barred) / self.unit)

    def _add_rows(self, arrays: Arrays) -> Indices:
        extensions, unit = arrays.extensions_or_plain, self.unit
        rows = self.model.add_rows(len(arrays.capacity), upper=arrays.capacity / unit)
        if extensions.overtime_limit.any():
            cost, limit = extensions.overtime_cost * unit, extensions.overtime_limit / unit
            self.model.add_entries(rows, self.model.add_columns(cost, upper=limit), -1.0)
        return rows

    def charge(self, periods: Indices, columns: Indices, time: Floats) -> None:
        self.model.add_entries(self.rows[periods], columns, time / self.unit[periods])

    def add_estimate(self, near: Draft | None) -> None:
        """Price what random setup times add to overtime, which here is nothing."""

    def solve_fixed(self, done: Flags) -> Outcome:
        """Solve a model whose setups are fixed at `done`, with overtime at its true cost."""
        return self.model.solve(time_limit=SIZING_SECONDS)
