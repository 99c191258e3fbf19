"""Each item's plan as a path through its cycles."""

from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ...datasets import InfeasibleError, Instance, NoPlanError
from ...datasets.model.arrays import Arrays, Floats
from ..plans.extremes import tamed
from ..plant.compiled import fill_cycles
from ..plant.cycle_table import Cycles, make_cycles, sums_before
from ..plant.random_plant import linear_costs, up_to_each_end
from .prepared import PreparedInstance

Setups = NDArray[np.bool_]


def _with_risk(arrays: Arrays) -> Arrays:
    """Certain demand as a case of random demand, whose backlog costs are part of the risk."""
    risk, extensions = arrays.risk_or_certainty, arrays.extensions
    if extensions and not arrays.risk:
        risk = risk._replace(backlog_cost=extensions.backlog_cost)
        extensions = extensions._replace(backlog_cost=np.zeros(arrays.demand.shape))
    return arrays._replace(risk=risk, extensions=extensions)


def _for_construction(arrays: Arrays) -> Arrays:
    """Without the fields that a construction from the cycle table cannot honour."""
    if extensions := arrays.extensions:
        extensions = extensions._replace(
            max_lot=np.full(arrays.demand.shape, np.inf), carry_over=False
        )
    return arrays._replace(extensions=extensions)


class Network:
    """The cycles of an instance with their exact costs: items × starts × ends."""

    def __init__(
        self,
        instance: Instance,
        prepared: PreparedInstance | None = None,
        arrays: Arrays | None = None,
    ) -> None:
        self.instance, self.arrays = instance, arrays or tamed(_with_risk(instance.arrays))
        self.risk, self.extensions = self.arrays.risk_or_certainty, self.arrays.extensions_or_plain
        self.prepared = prepared or PreparedInstance(_for_construction(self.arrays))
        self.items, self.periods = instance.shape
        #: Whether service holds in each cycle by itself. Otherwise the table only suffices for it.
        self.is_per_cycle = self.risk.service in ("cycle_fill_rate", "no_stockout")
        self.is_per_cycle |= not self.risk.service_level.any()
        #: Where a period has deviation and next to no mean demand, a cycle of such periods meets
        #: a fill rate both with ample stock and deep in backlog. The table knows only the first.
        demand, risk = self.arrays.demand, self.risk
        self.is_idle = demand <= 1e-6 * demand.sum(axis=1, keepdims=True)
        self.is_idle &= (risk.service_level > 0)[:, None] & (risk.service == "cycle_fill_rate")
        #: Whether no plan serves a cycle with less than the table's least total.
        self.is_exact = self.is_per_cycle and not (self.is_idle & (risk.demand_sd > 0)).any()

    @cached_property
    def is_cycle(self) -> Setups:
        return np.triu(np.ones((self.periods, self.periods + 1), dtype=bool), 1)

    @property
    def _is_whole(self) -> bool:
        """Whether the prepared table holds all cycles, as it does up to some length of horizon."""
        return self.prepared.plant.reach == self.periods

    @cached_property
    def cycles(self) -> Cycles:
        """The table of all cycles, by their ends and not by their lengths."""
        table = self.prepared.cycles
        if table is None or not self._is_whole:
            table = make_cycles(self.arrays, self.risk, fill_cycles, self.periods)
        starts = np.arange(self.periods)[:, None]
        # A negative length reads one that would pass the horizon's end, where the table holds 0.
        lengths = np.arange(self.periods + 1) - starts
        return Cycles(*(np.ascontiguousarray(each[:, starts, lengths]) for each in table))

    def of_item(self, item: int, capacity: Floats) -> "Network":
        """One item in the capacity left to it, which is negative where others work overtime."""
        instance = self.instance.replace(items=[self.instance.items[item]])
        part = Network(instance, arrays=self.arrays.of_items(np.array([item])))
        part.arrays = part.arrays._replace(capacity=capacity)
        return part

    @cached_property
    def cost(self) -> Floats:
        """Each cycle's exact share of the expected cost."""
        rate, fixed = linear_costs(self.arrays, self.risk)
        linear = self.cycles.need * (rate[:, :-1, None] - rate[:, None, :])
        cost = linear + fixed[:, None, :] - fixed[:, :-1, None] + self.cycles.penalty
        cost += self.arrays.setup_cost[:, :, None]
        return np.where(self.is_cycle, cost, np.inf)

    @cached_property
    def opening(self) -> Floats:
        """The cost of the periods before a first setup in each period; infinite if that is late."""
        idle = sums_before(np.diagonal(self.cycles.penalty, axis1=1, axis2=2))
        cost = idle + linear_costs(self.arrays, self.risk)[1]
        return np.where(self.cycles.least[:, 0] > 0, np.inf, cost)

    @cached_property
    def unavoidable(self) -> Floats:
        """The least total of any cycle from each start that lasts at least up to each end."""
        busy = sums_before(~self.is_idle)
        is_busy = busy[:, None, :] > busy[:, :-1, None]
        least = np.where(self.is_cycle, self.cycles.least * is_busy, np.inf)
        reaching = np.minimum.accumulate(least[:, :, ::-1], axis=2)[:, :, ::-1]
        return np.where(self.is_cycle, reaching, np.inf)

    def priced_cost(self, price: Floats) -> Floats:
        """A cycle pays for its total at its own price, and gets the next cycle's price back."""
        rise = price[:, None] - np.append(price, 0.0)
        load_cost = self.arrays.unit_time[:, None, None] * self.cycles.need * rise
        return np.asarray(
            self.cost + load_cost + np.outer(self.arrays.setup_time, price)[..., None]
        )

    def cheapest_lots(self, cost: Floats) -> Floats:
        """Each item's shortest path, among those whose every cycle needs more than the last.

        A cycle that earlier production already covers would have no lot. It is part of a longer
        cycle then, which the network holds too, so leaving it out loses no plan.
        """
        need, rows = self.cycles.need, np.arange(self.items)
        best, previous = np.full(cost.shape, np.inf), np.zeros(cost.shape, dtype=np.int64)
        for start in range(self.periods):
            # The last entry stands for having made nothing so far.
            reached = np.column_stack([best[:, :start, start], self.opening[:, start]])
            made = np.column_stack([need[:, :start, start], np.zeros(self.items)])
            grows = made[:, :, None] < need[:, start, None, start + 1 :]
            ways = np.where(grows, reached[:, :, None], np.inf)
            previous[:, start, start + 1 :] = ways.argmin(axis=1)
            best[:, start, start + 1 :] = ways.min(axis=1) + cost[:, start, start + 1 :]
        lots = np.zeros(self.instance.shape)
        last_starts = np.column_stack([best[:, :, -1], self.opening[:, -1]]).argmin(axis=1)
        for item, start in zip(rows.tolist(), last_starts.tolist(), strict=True):
            end = self.periods
            while start < end:
                before = int(previous[item, start, end])
                lots[item, start] = need[item, start, end] - need[item, before, start]
                start, end = before, start
        return lots

    def totals(self, setups: Setups, table: Floats) -> Floats:
        """What `table` asks to be made by each period, under these setups."""
        periods = np.arange(self.periods)
        start = np.maximum.accumulate(setups * periods, axis=1)
        following = np.where(np.roll(setups, -1, axis=1), periods + 1, self.periods)
        end = np.minimum.accumulate(following[:, ::-1], axis=1)[:, ::-1]
        return np.maximum.accumulate(table[np.arange(self.items)[:, None], start, end], axis=1)

    def lower_bound(self, price: Floats) -> float | None:
        """The Lagrangian bound over all plans, those that produce ahead included, where one holds.

        Making more than a cycle needs saves at most its penalty, and no faster than `relief`.
        Ceilings on lots and random setup times only add cost, but carry-over would save some.
        """
        extensions = self.extensions
        if not (self.is_exact and self._is_whole) or extensions.carry_over:
            return None
        cycles = self.cycles
        if (cycles.need != cycles.least).any() or self.risk.backlog_cost.any():
            return None
        has_limit = np.isfinite(extensions.overtime_limit)
        price = np.where(has_limit, price, np.minimum(price, extensions.overtime_cost))
        limit = np.where(has_limit, extensions.overtime_limit, 0.0)
        sold = (
            price @ self.arrays.capacity + np.maximum(price - extensions.overtime_cost, 0.0) @ limit
        )
        rate = linear_costs(self.arrays, self.risk)[0]
        rate[:, :-1] += np.outer(self.arrays.unit_time, price)
        rise = rate[:, :-1, None] - rate[:, None, :]
        saved = np.clip(1.0 - rise / np.maximum(cycles.relief, 1e-200), 0.0, 1.0)
        # Where making more only gets cheaper, merging with the next cycle is better still.
        cost = np.where(rise < 0, np.inf, self.priced_cost(price) - cycles.penalty * saved)
        to_go = np.zeros((self.items, self.periods + 1))
        for start in reversed(range(self.periods)):
            to_go[:, start] = (cost[:, start] + to_go).min(axis=1)
        return float((self.opening + to_go).min(axis=1).sum() - sold)

    @cached_property
    def least_made(self) -> Floats:
        """What every plan that is served cycle by cycle has made by the end of each period."""
        if self._is_whole:
            return np.asarray(self.unavoidable.min(axis=1)[:, 1:])
        arrays, risk, table = self.arrays, self.risk, self.prepared.cycles
        assert table is not None
        # Backorders are at least the demand that the mean stock lacks.
        served = risk.service_level[:, None] * np.cumsum(arrays.demand, axis=1) * (1 - 1e-5)
        made = np.maximum(served - arrays.initial_inventory[:, None], 0.0) / risk.yield_[:, None]
        is_rate = (risk.service_level > 0) & (risk.service != "no_stockout")
        return np.where(is_rate[:, None], made, up_to_each_end(table.least, 1)[:, 1:])

    def tightest_period(self) -> tuple[int, float, float]:
        """The first period by which no choice of cycles fits, or else the nearest to that."""
        made = self.least_made
        needed = self.arrays.unit_time @ made + self.arrays.setup_time @ (made > 0)
        available = np.cumsum(self.arrays.most_capacity)
        period = int(np.minimum(needed / np.maximum(available, 1e-200), 1 + 1e-9).argmax())
        return period, float(needed[period]), float(available[period])

    def require_capacity(self) -> None:
        period, needed, available = self.tightest_period()
        if self.is_per_cycle and needed > available * (1 + 1e-9):
            raise InfeasibleError(
                f"{self.instance.name}: the service levels cannot be met by period "
                f"{self.instance.period_names[period]}: they need a load of {needed:.6g} "
                f"up to then, but capacity is {available:.6g}, "
                f"a shortfall of {needed - available:.4g}; "
                "add capacity or initial inventory, or lower the levels"
            )

    def require_lots(self) -> None:
        made = self.least_made
        is_short = made > np.cumsum(self.extensions.max_lot, axis=1) * (1 + 1e-9)
        if self.is_per_cycle and is_short.any():
            period, item = np.argwhere(is_short.T)[0]
            raise InfeasibleError(
                f"{self.instance.name}: item {self.instance.item_names[item]!r} needs "
                f"{made[item, period]:.6g} by period {self.instance.period_names[period]}, "
                "more than lots of max_lot make; raise max_lot or add initial inventory"
            )

    def failure(self, cause: str) -> NoPlanError:
        period = self.instance.period_names[self.tightest_period()[0]]
        return NoPlanError(
            f"{self.instance.name}: {cause}; capacity is tightest up to period {period}"
        )


def network_of(instance: Instance) -> Network:
    network = Network(instance)
    network.require_capacity()
    network.require_lots()
    return network
