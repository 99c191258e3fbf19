"""Annealing a plant that is too large for bit masks, a few items and periods at a time."""

import time

import numpy as np

from ...datasets.model.arrays import Arrays, Floats
from ..direct.prepared import PreparedInstance
from ..plans.costs import Draft, cheaper, plan_cost, plan_load, setups_of
from .annealing.cooling import Budget, Surroundings, anneal
from .annealing.patterns import MASK_BITS

PART_ITEMS, PART_PERIODS, PART_MOVES_PER_CELL = 58, 52, 8
#: The share of the usual temperatures, as a part's plan is good already.
PART_HEAT = 0.05


def anneal_in_parts(
    prepared: PreparedInstance,
    draft: Draft,
    budget: Budget,
    random: np.random.Generator,
    target: float,
) -> Draft:
    """Each part is improved in the capacity that the rest of the plan leaves it."""
    items, periods = draft.lots.shape
    if prepared.arrays.risk and periods > MASK_BITS:
        return draft  # what a cycle needs depends on all periods before it, so no window can be cut
    whole, width = _Whole(prepared, draft), periods if periods <= MASK_BITS else PART_PERIODS
    deadline, moves_left = time.perf_counter() + budget.seconds, budget.moves
    while (
        whole.cost > target and moves_left != 0 and (seconds := deadline - time.perf_counter()) > 0
    ):
        rows = np.sort(random.choice(items, min(items, PART_ITEMS), replace=False))
        first = int(np.clip(random.integers(-width // 2, periods - width // 2), 0, periods - width))
        moves = PART_MOVES_PER_CELL * rows.size * width
        if moves_left is not None:
            moves = min(moves, moves_left)
            moves_left -= moves
        whole.improve(rows, slice(first, first + width), Budget(seconds, moves), random)
    return Draft(whole.lots, whole.carried if whole.carried.any() else None)


class _Whole:
    """The plan, and what it leaves free."""

    def __init__(self, prepared: PreparedInstance, draft: Draft) -> None:
        self.prepared, self.arrays, self.lots = prepared, prepared.arrays, draft.lots
        self.carried = np.zeros(self.lots.shape, bool) if draft.carried is None else draft.carried
        self.free = self.arrays.capacity - plan_load(self.arrays, *draft)
        self.cost = plan_cost(self.arrays, *draft)

    def improve(
        self, rows: np.ndarray, window: slice, budget: Budget, random: np.random.Generator
    ) -> None:
        carried = np.pad(self.carried, ((0, 0), (0, 1)))
        # An item that is carried across an edge of the window stays as it is.
        rows = rows[~carried[rows, window.start] & ~carried[rows, window.stop]]
        if not rows.size:
            return
        before = Draft(self.lots[rows, window], self.carried[rows, window])
        part = _part(self.arrays, self.lots, rows, window)
        capacity = self.free[window] + plan_load(part, *before)
        part = _with_capacity(part, capacity)
        plant, duals, variance = PreparedInstance(part).plant, self.prepared.relaxation, 0.0
        if plant.has_extensions:
            setups = setups_of(self.lots, self.carried)
            setups[rows] = False
            variance = self.prepared.plant.setup_variance @ setups[:, window]
            plant.carry_slots[:-1] *= ~np.delete(self.carried, rows, axis=0)[:, window].any(axis=0)
        carry_price = np.append(duals.carry_price[window], 0.0) * plant.carry_slots
        surroundings = Surroundings(duals.price[window], carry_price, variance)
        after = anneal(plant, surroundings, before, budget, random, heat=PART_HEAT)
        if after is None:
            return
        if plant.has_extensions:  # overtime depends on all items, so only the whole plan tells
            self._put(rows, window, after)
            cost = plan_cost(self.arrays, self.lots, self.carried)
            if cost >= self.cost * (1 - 1e-12):
                self._put(rows, window, before)
                return
        elif cheaper(part, before, after) is after:
            self._put(rows, window, after)
            cost = self.cost + plan_cost(part, *after) - plan_cost(part, *before)
        else:
            return
        self.cost, self.free[window] = cost, capacity - plan_load(part, *after)

    def _put(self, rows: np.ndarray, window: slice, draft: Draft) -> None:
        self.lots[rows, window] = draft.lots
        self.carried[rows, window] = False if draft.carried is None else draft.carried


def _with_capacity(part: Arrays, capacity: Floats) -> Arrays:
    """Where the other items work overtime already, less of it is left."""
    if not (extensions := part.extensions):
        return part._replace(capacity=capacity)
    limit = np.maximum(extensions.overtime_limit + np.minimum(capacity, 0.0), 0.0)
    return part._replace(
        capacity=np.maximum(capacity, 0.0), extensions=extensions._replace(overtime_limit=limit)
    )


def _part(arrays: Arrays, lots: Floats, rows: np.ndarray, window: slice) -> Arrays:
    """Some items in a window, as a plant that starts and ends with the plan's stock."""
    own = arrays.of_items(rows)
    if own.risk:
        return own
    change = np.cumsum(lots[rows] - own.demand, axis=1)
    stock = own.initial_inventory[:, None] + np.pad(change, ((0, 0), (1, 0)))
    noise = 1e-13 * own.demand.sum(axis=1, keepdims=True)
    backlog = np.where(stock < -noise, -stock, 0.0)
    stock = np.where(stock > noise, stock, 0.0)
    demand = own.demand[:, window].copy()
    demand[:, -1] += stock[:, window.stop]
    if extensions := own.extensions:
        # Backlog that enters the window is due at once, and what leaves it is not due in it.
        due = backlog[:, [window.start]] + np.cumsum(demand, axis=1)
        due = np.minimum(due, np.maximum(due[:, -1:] - backlog[:, [window.stop]], 0.0))
        demand = np.diff(due, prepend=0.0)
        demand *= demand > noise
        extensions = extensions._replace(
            backlog_cost=extensions.backlog_cost[:, window],
            max_lot=extensions.max_lot[:, window],
            overtime_cost=extensions.overtime_cost[window],
            overtime_limit=extensions.overtime_limit[window],
        )
    return own._replace(
        demand=demand,
        setup_cost=own.setup_cost[:, window],
        holding_cost=own.holding_cost[:, window],
        unit_cost=own.unit_cost[:, window],
        initial_inventory=stock[:, window.start],
        extensions=extensions,
    )
