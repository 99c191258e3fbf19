"""The facility-location model: which period makes which share of each period's demand."""

import numpy as np

from ....datasets.model.arrays import Arrays, Flags, Floats
from ...plans.costs import Draft, net_stock
from ...plans.requirements import net_demand
from ...request import RELATIVE_GAP
from ..highs import Indices, Model, Outcome, require_buildable
from ..machine import ROW_SIZE, Setups
from ..random_capacity import capacity_for
from .result import Result


def unit_costs(arrays: Arrays) -> Floats:
    """What a unit costs from making to use: items × periods made × periods used.

    Each is summed by itself, as a difference of running sums loses all beside a prohibitive cost.
    """
    from_here_on = np.triu(np.ones((arrays.demand.shape[1],) * 2))

    def carried(cost: Floats) -> Floats:
        sums = np.cumsum(cost[:, None, :-1] * from_here_on[:, :-1], axis=2)
        return np.pad(sums, ((0, 0), (0, 0), (1, 0)))

    cost = carried(arrays.holding_cost) + arrays.unit_cost[:, :, None]
    if arrays.extensions:
        cost += carried(arrays.extensions.backlog_cost).transpose(0, 2, 1)
    return cost


class FacilityModel:
    """`allowed` marks the periods that may have a lot."""

    def __init__(self, arrays: Arrays, allowed: Flags | None = None) -> None:
        extensions, due = (
            arrays.extensions_or_plain,
            net_demand(arrays.demand, arrays.initial_inventory),
        )
        require_buildable(due.size * due.shape[1], "facility-location MIP")
        allowed = np.ones(due.shape, dtype=bool) if allowed is None else allowed
        allowed = allowed & (extensions.max_lot > 0)
        in_time = np.triu(np.ones((due.shape[1],) * 2, dtype=bool))
        in_time = in_time | np.reshape(extensions.backlog_cost.any(axis=1), (-1, 1, 1))
        may_serve = allowed[:, :, None] & in_time & (due > 0)[:, None, :]
        item, made, used = np.nonzero(may_serve)
        self.item, self.made, self.used, self.quantity = item, made, used, due[item, used]
        cost = unit_costs(arrays)
        least = np.where(may_serve.any(axis=1), cost.min(1, initial=np.inf, where=may_serve), 0.0)
        extra = cost[item, made, used] - least[item, used]
        opening_stock = np.maximum(net_stock(arrays, np.zeros(due.shape)), 0.0)
        #: What every plan costs: the initial inventory, and each unit made in its cheapest period.
        self.base_cost = float((least * due + arrays.holding_cost * opening_stock).sum())

        self.model = model = Model()
        self.setups = Setups(model, arrays, allowed)
        self.shares = shares = model.add_columns(extra * self.quantity, upper=1.0)
        must_meet = (due > 0).ravel().astype(float)
        demand_rows = model.add_rows(due.size, lower=must_meet, upper=must_meet).reshape(due.shape)
        model.add_entries(demand_rows[item, used], shares, 1.0)
        linking_rows = model.add_rows(shares.size, upper=0.0)
        model.add_entries(linking_rows, shares, 1.0)
        model.add_entries(linking_rows, self.setups.ready[item, made], -1.0)
        self.capacity = capacity_for(model, arrays, self.setups)
        self.capacity.charge(made, shares, arrays.unit_time[item] * self.quantity)
        if self.setups.carried is not None:
            self._serve_once_per_setup(self.setups.carried)
        self._limit_lots(extensions.max_lot)

    def _serve_once_per_setup(self, carried: Indices) -> None:
        """Else half a setup, carried over, would make a whole demand: half in each period."""
        model, ready, item, made = self.model, self.setups.ready, self.item, self.made
        place = np.full((*ready.shape, ready.shape[1]), -1)
        place[item, made, self.used] = self.shares
        earlier = place[item, made - 1, self.used]
        is_pair = (made > 0) & (earlier >= 0)
        item, made = item[is_pair], made[is_pair]
        rows = model.add_rows(item.size, upper=0.0)
        for columns in (self.shares[is_pair], earlier[is_pair], carried[item, made]):
            model.add_entries(rows, columns, 1.0)
        for columns in (ready[item, made - 1], ready[item, made]):
            model.add_entries(rows, columns, -1.0)

    def _limit_lots(self, max_lot: Floats) -> None:
        can_bind = self._summed(self.quantity) > max_lot
        rows = np.zeros(max_lot.shape, dtype=np.int64)
        rows[can_bind] = self.lot_rows = self.model.add_rows(int(can_bind.sum()), upper=0.0)
        self.model.add_entries(rows[can_bind], self.setups.ready[can_bind], -1.0)
        chosen = can_bind[self.item, self.made]
        cells = self.item[chosen], self.made[chosen]
        filled = self.quantity[chosen] / max_lot[cells]
        self.model.add_entries(rows[cells], self.shares[chosen], filled)

    def loosen(self) -> None:
        """Make this a relaxation that a solver's tolerances cannot get wrong."""
        self.model.loosen(self.capacity.rows, ROW_SIZE)
        self.model.loosen(self.lot_rows, 1.0)

    def _summed(self, per_share: Floats) -> Floats:
        lots = np.zeros(self.setups.ready.shape)
        np.add.at(lots, (self.item, self.made), per_share)
        return lots

    def result(self, outcome: Outcome) -> Result:
        values = outcome.values
        if values is None:
            return Result(None, outcome.bound + self.base_cost, outcome)
        is_ready = values[self.setups.ready][self.item, self.made] > 0.5
        share = np.where(is_ready & (values[self.shares] > 1e-11), values[self.shares], 0.0)
        # Shares that miss 1 by a tolerance would leave a remnant of stock or backlog.
        demand = self.item * self.setups.ready.shape[1] + self.used
        share /= np.maximum(np.bincount(demand, share), 1e-11)[demand]
        lots = self._summed(share * self.quantity)
        lots = np.where(np.abs(lots - np.round(lots)) < 1e-12 * lots, np.round(lots), lots)
        return Result(self.setups.draft(lots, values), outcome.bound + self.base_cost, outcome)

    def solve(
        self,
        time_limit: float,
        seed: int,
        start: Draft | None = None,
        gap: float = RELATIVE_GAP,
        nodes: int | None = None,
    ) -> Result:
        hint = None if start is None else self.setups.hint(start)
        return self.result(
            self.model.solve(time_limit=time_limit, seed=seed, start=hint, gap=gap, nodes=nodes)
        )
