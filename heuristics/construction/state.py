"""A plan under construction, and the bookkeeping of making one more quantity."""

import math
from typing import NamedTuple

import numpy as np

from ..jit.basics import Buffer, kernel, positive
from ..plant.plant import Plant
from ..relaxation.duals import Duals

#: How many offers are scored at once.
LANES = 16
#: Positions in `State.totals`.
CLAIMED, CLAIMED_VALUE, IDLE, OPEN_LOTS, BORROWABLE, SETUP_SHARE, CARRY_GAIN = range(7)
#: Positions in `State.marks`.
FIRST_SHORT, SOURCES, CARRY_CANDIDATE, LETS_WAIT = range(4)


class State(NamedTuple):
    """Everything that changes while a plan is built."""

    lots: Buffer
    made: Buffer
    #: The plant's and the duals' arrays of these names, as the current period sees them.
    due: Buffer
    due_before: Buffer
    next_due: Buffer
    to_go: Buffer
    #: Unused capacity in each period so far; negative while the current period overflows.
    free: Buffer
    #: Per item: the first period not wholly made, and the part of the next demand already made.
    covered: Buffer
    part_made: Buffer
    #: Per item: the cost of making this period's lot before it is due.
    lot_holding: Buffer
    #: Per period: the load still to be made beyond capacity, and that summed from next period on.
    excess: Buffer
    shortage: Buffer
    #: Per period: the capacity that shortages before it need from the current period.
    reserved: Buffer
    #: Per period: the load expected from all items, each from the state in `booking`.
    booked: Buffer
    booking: Buffer
    #: Per item: the load that it means to add to the current period, and its score for that.
    claim: Buffer
    claim_value: Buffer
    #: Per period: capacity set aside because an earlier attempt failed there.
    margin: Buffer
    #: Per period: the overtime not yet added to `free`, and the item carried into it, or -1.
    overtime: Buffer
    carrier: Buffer
    totals: Buffer
    marks: Buffer
    #: Per lane: an offer and its score.
    offer_item: Buffer
    offer_last: Buffer
    offer_quantity: Buffer
    offer_overflow: Buffer
    offer_score: Buffer
    #: Per item: its place in the queue, and the step by which a sweep lowers it.
    priority: Buffer
    queue: Buffer
    order: Buffer
    #: Per earlier period: the cheapest way to move load there from the current period.
    route_cost: Buffer
    route_item: Buffer
    route_from: Buffer
    route_room: Buffer
    #: Earlier periods with free capacity that a route reaches, cheapest first. The horizon's end
    #: stands for the current period's overtime.
    sources: Buffer


class Offer(NamedTuple):
    """Making, in `period`, `quantity` more of an item for the periods `first` to `last`."""

    item: int
    period: int
    first: int
    last: int
    quantity: float
    #: The capacity that it takes, with the setup if the item has none yet.
    load: float
    #: The part of the load that earlier periods would have to take over.
    overflow: float
    opens: bool
    #: False where only a part of the demand of `last` is offered.
    is_whole: bool


def new_state(plant: Plant, duals: Duals) -> State:
    items, periods = plant.items, plant.periods
    return State(
        lots=np.zeros((items, periods)),
        made=np.zeros(items),
        due=plant.due.copy(),
        due_before=plant.due_before.copy(),
        next_due=plant.next_due.copy(),
        to_go=duals.to_go.copy(),
        free=np.zeros(periods),
        covered=np.zeros(items, dtype=np.int64),
        part_made=np.zeros(items),
        lot_holding=np.zeros(items),
        excess=np.zeros(periods + 1),
        shortage=np.zeros(periods + 1),
        reserved=np.zeros(periods + 1),
        booked=np.zeros(periods + 1),
        booking=np.zeros(items, dtype=np.int64),
        claim=np.zeros(items),
        claim_value=np.zeros(items),
        margin=np.zeros(periods),
        overtime=np.zeros(periods),
        carrier=np.full(periods + 1, -1, dtype=np.int64),
        totals=np.zeros(7),
        marks=np.full(4, -1, dtype=np.int64),
        offer_item=np.zeros(LANES, dtype=np.int64),
        offer_last=np.zeros(LANES, dtype=np.int64),
        offer_quantity=np.zeros(LANES),
        offer_overflow=np.zeros(LANES),
        offer_score=np.zeros(LANES),
        priority=np.zeros(items),
        queue=np.zeros(items, dtype=np.int64),
        order=np.zeros(items, dtype=np.int64),
        route_cost=np.zeros(periods + 1),
        route_item=np.zeros(periods, dtype=np.int64),
        route_from=np.zeros(periods, dtype=np.int64),
        route_room=np.zeros(periods + 1),
        sources=np.zeros(periods + 1, dtype=np.int64),
    )


@kernel
def deadline(plant: Plant, state: State, item: int, period: int) -> int:
    """The period by which the look-ahead wants the demand of `period` made."""
    if state.marks[LETS_WAIT] > 0 and plant.may_wait[item] > 0.0:
        return max(period, plant.periods - 1)
    return period


@kernel
def count_excess(plant: Plant, state: State, first_period: int) -> None:
    """The look-ahead counts each item's next setup, and a share of the later ones."""
    setup_share = state.totals[SETUP_SHARE]
    for period in range(first_period, plant.periods):
        state.excess[period] = state.margin[period] - plant.capacity[period]
        if plant.has_extensions:
            state.excess[period] -= plant.overtime_in_view[period]
    for item in range(plant.items):
        first = state.next_due[
            item, max(first_period, state.covered[item] * plant.has_lot_constraints)
        ]
        if plant.has_lot_constraints:
            part = plant.unit_time[item] * state.part_made[item]
            state.excess[deadline(plant, state, item, first)] -= part
        state.excess[deadline(plant, state, item, first)] += (1.0 - setup_share) * plant.setup_time[
            item
        ]
        for period in range(first, plant.periods):
            setup = setup_share * plant.setup_time[item] if state.due[item, period] > 0.0 else 0.0
            load = plant.unit_time[item] * state.due[item, period] + setup
            state.excess[deadline(plant, state, item, period)] += load


@kernel
def reset(plant: Plant, state: State, setup_share: float) -> None:
    state.totals[SETUP_SHARE], state.totals[IDLE] = setup_share, 0.0
    for period in range(plant.periods):
        state.free[period], state.booked[period] = plant.capacity[period], state.margin[period]
    for item in range(plant.items):
        state.covered[item], state.part_made[item], state.booking[item] = 0, 0.0, plant.periods
        state.made[item] = 0.0
        for period in range(plant.periods):
            state.lots[item, period] = 0.0
    count_excess(plant, state, 0)


@kernel
def first_due(plant: Plant, state: State, item: int) -> int:
    period: int = state.next_due[item, state.covered[item]]
    return period


@kernel
def opening_time(plant: Plant, state: State, item: int, period: int) -> float:
    """The setup time that comes and goes with a lot: none where a carry-over keeps it ready."""
    if plant.has_lot_constraints and (
        state.carrier[period] == item or state.carrier[period + 1] == item
    ):
        return 0.0
    return float(plant.setup_time[item])


@kernel
def headroom(plant: Plant, state: State, item: int, period: int) -> float:
    """How much the item's lot may grow."""
    if not plant.has_lot_constraints:
        return math.inf
    return float(plant.max_lot[item, period] - state.lots[item, period])


@kernel
def buy_overtime(state: State, period: int, wanted: float) -> None:
    bought = min(wanted, state.overtime[period])
    state.overtime[period] -= bought
    state.free[period] += bought


@kernel
def unmade(plant: Plant, state: State, item: int, first: int) -> float:
    """What is left to make of the item's next demand."""
    quantity: float = state.due[item, first] - state.part_made[item]
    return quantity


@kernel
def offer_at(plant: Plant, state: State, period: int, lane: int) -> Offer:
    item, last, quantity = (
        state.offer_item[lane],
        state.offer_last[lane],
        state.offer_quantity[lane],
    )
    first = first_due(plant, state, item)
    opens = state.lots[item, period] == 0.0
    load = plant.unit_time[item] * quantity + (plant.setup_time[item] if opens else 0.0)
    is_whole = last > first or quantity >= unmade(plant, state, item, first)
    overflow = state.offer_overflow[lane]
    return Offer(item, period, first, last, quantity, load, overflow, opens, is_whole)


@kernel
def produce(plant: Plant, state: State, item: int, period: int, quantity: float) -> None:
    """Add to the item's lot all or a part of its next demand."""
    first = first_due(plant, state, item)
    load = plant.unit_time[item] * quantity
    if state.lots[item, period] == 0.0:
        state.free[period] -= opening_time(plant, state, item, period)
        state.totals[OPEN_LOTS] += 1.0
    state.lots[item, period] += quantity
    state.made[item] += quantity
    state.free[period] -= load
    state.excess[deadline(plant, state, item, first)] -= load
    state.lot_holding[item] += quantity * (plant.rate[item, period] - plant.rate[item, first])
    if quantity < unmade(plant, state, item, first):
        state.part_made[item] += quantity
        state.booked[first] -= load
    else:
        state.booked[first] += plant.unit_time[item] * state.part_made[item]
        state.covered[item], state.part_made[item] = first + 1, 0.0
        state.excess[deadline(plant, state, item, first)] -= plant.setup_time[item]
        uncounted = (1.0 - state.totals[SETUP_SHARE]) * plant.setup_time[item]
        state.excess[deadline(plant, state, item, state.next_due[item, first + 1])] += uncounted


@kernel
def look_for_shortage(plant: Plant, state: State, period: int) -> None:
    """Sum what later periods cannot hold, and mark the first of them that falls short."""
    shortage, reserved, first_short = 0.0, 0.0, plant.periods
    for later in range(period + 1, plant.periods):
        shortage += state.excess[later]
        state.shortage[later], state.reserved[later] = shortage, reserved
        reserved = shortage if shortage > reserved else reserved
        first_short = min(first_short, later if shortage > plant.tolerance else plant.periods)
    state.reserved[plant.periods], state.marks[FIRST_SHORT] = reserved, first_short


@kernel
def book(
    plant: Plant, duals: Duals, state: State, item: int, period: int, start: int, claim: float
) -> None:
    """Expect the item to add `claim` to this period, and to go on from the state `start`."""
    state.totals[CLAIMED] += claim - state.claim[item]
    state.totals[CLAIMED_VALUE] -= state.claim_value[item]
    state.claim[item], state.claim_value[item] = claim, 0.0
    former = state.booking[item]
    if start != former:
        state.booking[item] = start
        for later in range(max(period + 1, min(start, former)), plant.periods):
            state.booked[later] += duals.load[item, start, later] - duals.load[item, former, later]


@kernel
def book_undecided(plant: Plant, duals: Duals, state: State, item: int, period: int) -> None:
    """Until an item's lot is decided, expect what the relaxation would do."""
    if state.lots[item, period] > 0.0:
        made = plant.setup_time[item] + plant.unit_time[item] * state.due[item, period]
        claim = positive(duals.load[item, period, period] - made)
        book(plant, duals, state, item, period, period, claim)
    else:
        book(plant, duals, state, item, period, state.covered[item], 0.0)
