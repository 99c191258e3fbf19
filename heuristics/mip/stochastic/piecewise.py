"""The model with piecewise-linear expected backlog, for all four measures of service."""

from typing import NamedTuple

import numpy as np

from ....datasets.model.arrays import Flags, Floats
from ...direct.network import Network
from ...plans.costs import Draft, expected_backlog, setups_of
from ...plant.cycle_table import sums_before
from ...plant.random_plant import linear_costs
from ..highs import Model, Outcome, power_of_two_near, require_buildable
from ..machine import ALONE, Others, Setups
from ..random_capacity import capacity_for

#: Where segments end, in deviations from the mean of all demand up to a period.
KNOTS = (-2.5, -1.5, -0.8, -0.3, 0.2, 0.7, 1.3, 2.0, 3.0)
#: And up to the period before, where a period's own backorders level off.
EARLIER_KNOTS = (-1.5, 0.0)
PIECEWISE_GAP = 1e-4
#: About how many entries the segments of one item and period have.
SEGMENT_CELLS = 100
#: With a shop floor's rows, HiGHS can take a feasible model for infeasible at a finer tolerance.
SHOP_FLOOR_TOLERANCE = 1e-6


class Approximation(NamedTuple):
    lots: Floats
    carried: Flags | None
    #: Each segment's share that is used: items × periods × segments.
    filled: Floats
    proven: bool


class Curves:
    """Exact expectations for any totals, given as items × periods × points."""

    def __init__(self, network: Network) -> None:
        arrays, risk = network.arrays, network.risk
        self.good = risk.yield_[:, None, None]
        self.demand_before = sums_before(arrays.demand)
        self.due = (self.demand_before - arrays.initial_inventory[:, None])[..., None]
        self.variance = sums_before(risk.demand_sd * risk.demand_sd)[..., None]

    def backlog(self, made: Floats, *, before_demand: bool = False) -> Floats:
        elapsed = slice(None, -1) if before_demand else slice(1, None)
        variance = self.variance[:, elapsed] + made * self.good * (1 - self.good)
        return expected_backlog(self.good * made - self.due[:, elapsed], variance)

    def lacking(self, service: str, made: Floats) -> Floats:
        """What the measure counts in each period: its backlog, or its new backorders."""
        waiting = 0.0 if service == "delta" else self.backlog(made, before_demand=True)
        return self.backlog(made) - waiting

    def wanted(self, service: str) -> Floats:
        """What the measure divides by, over the whole horizon."""
        before = self.demand_before
        return np.asarray(before.sum(axis=1) if service == "delta" else before[:, -1])

    def deviation(self) -> Floats:
        mean = np.maximum(self.due, 0.0)
        return np.asarray(np.sqrt(self.variance + mean * (1 - self.good)) / self.good)

    def knots(self, most: Floats) -> Floats:
        """The ends of all segments, from nothing made up to `most`."""
        mean, deviation = self.due / self.good, self.deviation()
        own = mean[:, 1:] + deviation[:, 1:] * np.array(KNOTS)
        earlier = mean[:, :-1] + deviation[:, :-1] * np.array(EARLIER_KNOTS)
        top = np.broadcast_to(most[:, None, None], own[..., :1].shape)
        inner = np.clip(np.concatenate([earlier, own], axis=2), 0.0, top)
        return np.sort(np.concatenate([top * 0.0, inner, top], axis=2), axis=2)


class PiecewiseModel:
    """Lots, setups, and the total made so far as a sum of partly filled segments."""

    def __init__(
        self, network: Network, at_least: Floats | None = None, others: Others = ALONE
    ) -> None:
        arrays, self.network, self.curves = network.arrays, network, Curves(network)
        self.model = model = Model()
        shape = arrays.demand.shape
        require_buildable(SEGMENT_CELLS * arrays.demand.size, "piecewise MIP")
        ample = (self.curves.due / self.curves.good + 4 * self.curves.deviation())[:, -1, 0]
        most = np.maximum(ample, network.cycles.need.max(axis=(1, 2)))
        most = most if at_least is None else np.maximum(most, at_least[:, -1])
        self.unit = np.array([[power_of_two_near(total / shape[1] / 64)] for total in most])
        self.knots = self.curves.knots(most)
        self.width = np.diff(self.knots) / self.unit[..., None]

        weight = (arrays.holding_cost + network.risk.backlog_cost)[..., None]
        rate, fixed = linear_costs(arrays, network.risk)
        backlog_cost = weight * self.curves.backlog(self.knots)
        model.offset = float(fixed[:, -1].sum() + backlog_cost[..., 0].sum())
        self.setups = Setups(model, arrays, others=others)
        self.lots = self.model.add_block(rate[:, :-1] * self.unit, upper=np.inf)
        self.filled = self.model.add_block(np.diff(backlog_cost), upper=1.0)

        balance = model.add_rows(self.lots.size, lower=0.0, upper=0.0).reshape(shape)
        model.add_entries(balance[..., None], self.filled, self.width)
        model.add_entries(balance[:, 1:, None], self.filled[:, :-1], -self.width[:, :-1])
        model.add_entries(balance, self.lots, -1.0)
        setup_time = arrays.setup_time[:, None] * (not network.extensions.carry_over)
        room = np.maximum(arrays.most_capacity - setup_time, 0.0)
        takes_time = arrays.unit_time[:, None] > 0
        fitting = np.where(
            takes_time, room / np.where(takes_time, arrays.unit_time[:, None], 1), np.inf
        )
        linking = model.add_rows(self.lots.size, upper=0.0).reshape(shape)
        model.add_entries(linking, self.lots, 1.0)
        largest = np.minimum(np.minimum(fitting, most[:, None]), network.extensions.max_lot)
        model.add_entries(linking, self.setups.ready, -largest / self.unit)
        self.capacity = capacity_for(model, arrays, self.setups, others)
        self.capacity.charge(np.arange(shape[1]), self.lots, arrays.unit_time[:, None] * self.unit)
        if at_least is not None:
            self._require_totals(at_least)

    def _require_totals(self, totals: Floats) -> None:
        rows = self.model.add_rows(totals.size, lower=(totals / self.unit).ravel(), upper=np.inf)
        self.model.add_entries(rows.reshape(totals.shape)[..., None], self.filled, self.width)

    def order_segments(self) -> None:
        """Backorders are not convex, so left free the model fills the steepest segments first.

        Van Pelt and Fransoo (2017) point this out. A binary opens each segment after a full one.
        """
        is_open = self.model.add_block(
            np.zeros(self.filled[..., 1:].shape), upper=1.0, integer=True
        )
        for smaller, larger in ((self.filled[..., 1:], is_open), (is_open, self.filled[..., :-1])):
            rows = self.model.add_rows(is_open.size, upper=0.0).reshape(is_open.shape)
            self.model.add_entries(rows, smaller, 1.0)
            self.model.add_entries(rows, larger, -1.0)

    def require_service(self, caution: float = 0.0) -> None:
        """Hold each item to its level, with the share `caution` of its leeway unused."""
        network, model, risk = self.network, self.model, self.network.risk
        has_level = (risk.service_level > 0) & (risk.service != "no_stockout")
        self._require_totals(network.cycles.least[:, 0, 1:] * ~has_level[:, None])
        if not has_level.any():
            return
        curve = (
            self.curves.lacking(risk.service, self.knots)[has_level] / self.unit[has_level, None]
        )
        lacking = self.model.add_block(np.zeros(curve.shape[:2]), upper=np.inf)
        rows = model.add_rows(lacking.size, upper=-curve[..., 0].ravel()).reshape(lacking.shape)
        model.add_entries(rows[..., None], self.filled[has_level], np.diff(curve))
        model.add_entries(rows, lacking, -1.0)
        leeway = ((1 - risk.service_level) * (1 - caution) / self.unit[:, 0])[has_level]
        if not network.is_per_cycle:
            allowed = leeway * self.curves.wanted(risk.service)[has_level]
            model.add_entries(model.add_rows(len(allowed), upper=allowed)[:, None], lacking, 1.0)
            return
        require_buildable(network.items * network.periods**3, "piecewise MIP")
        # Every stretch from a setup on meets the rate, and so does the one from the first period.
        start, end = np.nonzero(network.is_cycle)
        before = self.curves.demand_before[has_level]
        allowed = leeway[:, None] * (before[:, end] - before[:, start] + 1e-7 * before[:, -1:])
        worst = sums_before(np.maximum(curve.max(axis=2), 0.0))
        excuse = np.maximum(worst[:, end] - worst[:, start] - allowed, 0.0) * (start > 0)
        rows = model.add_rows(allowed.size, upper=(allowed + excuse).ravel()).reshape(allowed.shape)
        model.add_entries(rows, self.setups.ready[has_level][:, start], excuse)
        periods = np.arange(network.periods)
        stretch, period = np.nonzero((start[:, None] <= periods) & (periods < end[:, None]))
        model.add_entries(rows[:, stretch], lacking[:, period], 1.0)
        self._cut_off_token_setups()

    def _cut_off_token_setups(self) -> None:
        """Valid inequalities: what a period needs is there earlier, or a setup comes between.

        Without them the relaxation pays for only a small share of each setup.
        """
        model, periods = self.model, np.arange(self.network.periods)
        needed = self.network.unavoidable.min(axis=1)
        needed[:, 0] = 0.0
        needed = np.maximum.accumulate(needed, axis=1) / self.unit
        self._require_totals(needed[:, 1:] * self.unit)
        start, end = np.nonzero(self.network.is_cycle)
        rows = model.add_rows(needed[:, end].size, lower=needed[:, end].ravel(), upper=np.inf)
        rows, later = rows.reshape(len(needed), -1), start > 0
        before = start[later] - 1
        model.add_entries(rows[:, later, None], self.filled[:, before], self.width[:, before])
        stretch, period = np.nonzero((start[:, None] <= periods) & (periods < end[:, None]))
        model.add_entries(
            rows[:, stretch],
            self.setups.ready[:, period],
            needed[:, end[stretch]] - needed[:, period],
        )

    def solve(
        self,
        *,
        time_limit: float,
        seed: int = 0,
        start: Draft | None = None,
        nodes: int | None = None,
    ) -> Approximation | None:
        self.capacity.add_estimate(start)
        if self.network.arrays.extensions:
            self.model.tolerance = SHOP_FLOOR_TOLERANCE
        hint = None if start is None else self.setups.hint(start)
        outcome = self.model.solve(
            time_limit=time_limit, seed=seed, start=hint, gap=PIECEWISE_GAP, nodes=nodes
        )
        return self._read(outcome)

    def size(self, draft: Draft) -> Approximation | None:
        """Solve with the setups of `draft`."""
        self.setups.fix(draft)
        if draft.carried is not None:  # a lot at a setup that has none would start a new cycle
            self.model.upper[self.lots[draft.lots <= 0]] = 0.0
        return self._read(self.capacity.solve_fixed(setups_of(*draft)))

    def _read(self, outcome: Outcome) -> Approximation | None:
        if (values := outcome.values) is None:
            return None
        lots = values[self.lots]
        is_lot = (values[self.setups.ready] > 0.5) & (lots > 1e-9)
        draft = self.setups.draft(lots * is_lot * self.unit, values)
        return Approximation(*draft, values[self.filled], outcome.proven)
