"""The second step of a period: lots grow to cover later demand, as the rule decides."""

import math

from ..jit.basics import HUGE, kernel, snap
from ..plant.plant import Plant, quantity_tolerance, splits_first_cycle
from ..relaxation.duals import Duals
from .heap import pop, push
from .program import BY_RANK, EAST, EXTEND, RANK, SOUTH, Program, score
from .shifting import BORROWING_REACH, borrow, borrowable
from .state import (
    CLAIMED_VALUE,
    LANES,
    State,
    book,
    deadline,
    first_due,
    headroom,
    look_for_shortage,
    offer_at,
    produce,
    unmade,
)

#: Offers that lose more than this share of a priced setup are not worth scoring.
LOSS_LIMIT = 0.6


@kernel
def list_offers(
    plant: Plant, duals: Duals, state: State, rule: Program, item: int, period: int
) -> int:
    """Fill the lanes with the extensions of one item that fit, and return their number."""
    is_open = state.lots[item, period] > 0.0
    if not (is_open or rule.wide_offers) or splits_first_cycle(plant, item, period):
        return 0
    unit_time, setup_time = plant.unit_time[item], plant.setup_time[item]
    first = first_due(plant, state, item)
    rate = plant.rate[item, period] + duals.price[period] * unit_time
    priced_setup = plant.setup_cost[item, period] + duals.price[period] * setup_time
    stopping_cost = state.to_go[item, state.covered[item]] - (0.0 if is_open else priced_setup)
    stopping_cost -= rate * state.part_made[item]
    count, quantity, load = 0, -state.part_made[item], 0.0 if is_open else setup_time
    room, most = state.free[period], headroom(plant, state, item, period)
    if plant.has_lot_constraints:
        most += quantity_tolerance(plant, item)
        due_by = deadline(plant, state, item, period)
        room -= state.reserved[due_by] if due_by > period else 0.0
    last = first
    while last < plant.periods and count < LANES:
        # What this demand takes from the period must not be owed to an earlier shortage.
        made_before = unit_time * quantity if last > first else 0.0
        room = min(room, state.free[period] - state.reserved[last] + made_before)
        quantity += state.due[item, last]
        if quantity > most:
            break
        saving = stopping_cost - rate * quantity - state.to_go[item, last + 1]
        is_hopeless = saving < -LOSS_LIMIT * priced_setup - 1e-9 * plant.cost_unit
        if not is_hopeless or (is_open and last == first):
            overflow = load + unit_time * quantity - room
            if overflow <= plant.tolerance:
                overflow = 0.0
            elif (
                not rule.wide_offers
                or overflow > borrowable(plant, state, period) + plant.tolerance
            ):
                break
            state.offer_item[count], state.offer_last[count] = item, last
            state.offer_quantity[count], state.offer_overflow[count] = quantity, overflow
            count += 1
        extra = (rate - plant.rate[item, last] - duals.price[last] * unit_time) * state.due[
            item, last
        ]
        if not rule.wide_offers or (
            is_hopeless and snap((extra - 0.5 * priced_setup) / plant.cost_unit) > 0.0
        ):
            break
        last = state.next_due[item, last + 1]
    return count


@kernel
def propose(
    plant: Plant, duals: Duals, state: State, rule: Program, item: int, period: int
) -> float:
    """Put the item's best offer in the first lane and return its `extend` score."""
    count = list_offers(plant, duals, state, rule, item, period)
    best, value = 0, -HUGE
    if count > 0:
        score(rule, EXTEND, plant, duals, state, period, count)
        for lane in range(1, count):
            best = lane if state.offer_score[lane] > state.offer_score[best] else best
        value = state.offer_score[best]
        state.offer_last[0], state.offer_quantity[0] = (
            state.offer_last[best],
            state.offer_quantity[best],
        )
        state.offer_overflow[0] = state.offer_overflow[best]
    if rule.reads_duals and value >= 0.0:
        offer = offer_at(plant, state, period, 0)
        book(plant, duals, state, item, period, offer.last + 1, offer.load)
        state.claim_value[item] = min(value, 1e6)
        state.totals[CLAIMED_VALUE] += state.claim_value[item]
    elif rule.reads_duals:
        book(plant, duals, state, item, period, state.covered[item], 0.0)
    return value


@kernel
def accept(plant: Plant, duals: Duals, state: State, rule: Program, period: int) -> bool:
    """Make the offer in the first lane, unless the capacity to borrow proves not to be there."""
    offer = offer_at(plant, state, period, 0)
    fits = True
    if offer.overflow > 0.0:
        wanted_free = state.free[period] + offer.overflow
        fits = borrow(plant, state, period, wanted_free, max(0, period - BORROWING_REACH), math.inf)
        if fits and not offer.opens and state.lots[offer.item, period] == 0.0:
            fits = False  # the lot to be extended has itself moved back
    while fits and state.covered[offer.item] <= offer.last:
        quantity = unmade(plant, state, offer.item, first_due(plant, state, offer.item))
        produce(plant, state, offer.item, period, quantity)
    if rule.reads_duals:
        book(plant, duals, state, offer.item, period, state.covered[offer.item], 0.0)
    look_for_shortage(plant, state, period)
    return fits


@kernel
def rank_item(
    plant: Plant, duals: Duals, state: State, rule: Program, item: int, period: int, size: int
) -> int:
    """Queue the item if it has an offer to make, and return the queue's size."""
    if propose(plant, duals, state, rule, item, period) < 0.0:
        return size
    score(rule, RANK, plant, duals, state, period, 1)
    state.priority[item] = state.offer_score[0]
    return push(state.queue, size, state.priority, item)


@kernel
def start_sweep(plant: Plant, state: State, size: int, sweep: int) -> float:
    """Rank by place in the queue, and return how many places an extension sets an item back."""
    remaining = size
    for place in range(size):
        state.order[place], remaining = pop(state.queue, remaining, state.priority)
    for place in range(size):
        state.priority[state.order[place]] = -float(place)
        state.queue[place] = state.order[place]
    if sweep == EAST:
        return 0.0
    return float(plant.items) if sweep == SOUTH else 1.0 + 1.0 / (plant.periods + 1)


@kernel
def extend_lots(plant: Plant, duals: Duals, state: State, rule: Program, period: int) -> None:
    size = 0
    for item in range(plant.items):
        size = rank_item(plant, duals, state, rule, item, period, size)
    setback = 0.0 if rule.sweep == BY_RANK else start_sweep(plant, state, size, rule.sweep)
    while size > 0:
        item, size = pop(state.queue, size, state.priority)
        # Other lots have grown since the item was queued, so it chooses afresh.
        if propose(plant, duals, state, rule, item, period) < 0.0:
            continue
        if not accept(plant, duals, state, rule, period):
            continue
        if rule.sweep != BY_RANK:
            state.priority[item] -= setback
            size = push(state.queue, size, state.priority, item)
        elif not rule.wide_offers:
            size = rank_item(plant, duals, state, rule, item, period, size)
