"""The period-by-period construction: make what is due, extend lots, repair the look-ahead."""

import math

from .basics import HUGE, kernel, positive, snap
from .floor_steps import (
    apply_lot_rules,
    make_room_for_the_punctual,
    reset_floor,
    restate_outlook,
    top_up,
    unforeseen_overtime,
)
from .heap import pop, push
from .plant import Plant, crumb, deadline
from .prices import Outlook
from .program import BY_RANK, EAST, EXTEND, RANK, REPAIR, SOUTH, Program, score
from .requoting import requote
from .shifting import BORROWING_REACH, borrow, borrowable, relieve
from .state import (
    CLAIMED,
    CLAIMED_VALUE,
    FIRST_SHORT,
    IDLE,
    LANES,
    OPEN_LOTS,
    SOURCES,
    State,
    book,
    book_undecided,
    count_excess,
    first_due,
    headroom,
    look_for_shortage,
    offer_at,
    produce,
    reset,
    unmade,
)

#: Offers that lose more than this share of a priced setup are not worth scoring.
LOSS_LIMIT = 0.6
ATTEMPTS, STRICT_ATTEMPTS = 8, 5


@kernel
def look_ahead_again(
    plant: Plant, outlook: Outlook, state: State, rule: Program, period: int
) -> None:
    """Lot rules have changed what is due next, and what it costs to stop here."""
    for _ in range(2):
        count_excess(plant, state, period + 1)
        look_for_shortage(plant, state, period)
        if not make_room_for_the_punctual(plant, state, period):
            break
    if rule.reads_outlook:
        restate_outlook(plant, outlook, state, period)


@kernel
def make_what_is_due(
    plant: Plant, outlook: Outlook, state: State, rule: Program, period: int
) -> bool:
    """Open the period's unavoidable lots, and tell whether they could be made to fit."""
    if plant.is_random:
        requote(plant, outlook, state, period, rule.reads_outlook)
    state.totals[OPEN_LOTS], state.marks[SOURCES] = 0.0, -1
    state.totals[CLAIMED], state.totals[CLAIMED_VALUE] = 0.0, 0.0
    for item in range(plant.items):
        state.lot_holding[item], state.claim[item], state.claim_value[item] = 0.0, 0.0, 0.0
        if first_due(plant, state, item) == period:
            produce(plant, state, item, period, unmade(plant, state, item, period))
        state.covered[item] = max(state.covered[item], period + 1)
    if plant.has_lot_rules:
        apply_lot_rules(plant, outlook, state, period, rule.reads_outlook)
    if state.free[period] < -plant.tolerance and not relieve(plant, state, period):
        return False
    if plant.has_lot_rules:
        look_ahead_again(plant, outlook, state, rule, period)
    for item in range(plant.items if rule.reads_outlook else 0):
        book_undecided(plant, outlook, state, item, period)
    look_for_shortage(plant, state, period)
    return True


@kernel
def list_offers(
    plant: Plant, outlook: Outlook, state: State, rule: Program, item: int, period: int
) -> int:
    """Fill the lanes with the extensions of one item that fit, and return their number."""
    is_open = state.lots[item, period] > 0.0
    if not (is_open or rule.wide_offers):
        return 0
    unit_time, setup_time = plant.unit_time[item], plant.setup_time[item]
    first = first_due(plant, state, item)
    rate = plant.rate[item, period] + outlook.price[period] * unit_time
    priced_setup = plant.setup_cost[item, period] + outlook.price[period] * setup_time
    stopping_cost = state.to_go[item, state.covered[item]] - (0.0 if is_open else priced_setup)
    stopping_cost -= rate * state.part_made[item]
    count, quantity, load = 0, -state.part_made[item], 0.0 if is_open else setup_time
    room, most = state.free[period], headroom(plant, state, item, period)
    if plant.has_lot_rules:
        most += crumb(plant, item)
        room -= state.reserved[deadline(plant, item, period)] * plant.may_wait[item]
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
        extra = (rate - plant.rate[item, last] - outlook.price[last] * unit_time) * state.due[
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
    plant: Plant, outlook: Outlook, state: State, rule: Program, item: int, period: int
) -> float:
    """Put the item's best offer in the first lane and return its `extend` score."""
    count = list_offers(plant, outlook, state, rule, item, period)
    best, value = 0, -HUGE
    if count > 0:
        score(rule, EXTEND, plant, outlook, state, period, count)
        for lane in range(1, count):
            best = lane if state.offer_score[lane] > state.offer_score[best] else best
        value = state.offer_score[best]
        state.offer_last[0], state.offer_quantity[0] = (
            state.offer_last[best],
            state.offer_quantity[best],
        )
        state.offer_overflow[0] = state.offer_overflow[best]
    if rule.reads_outlook and value >= 0.0:
        offer = offer_at(plant, state, period, 0)
        book(plant, outlook, state, item, period, offer.last + 1, offer.load)
        state.claim_value[item] = min(value, 1e6)
        state.totals[CLAIMED_VALUE] += state.claim_value[item]
    elif rule.reads_outlook:
        book(plant, outlook, state, item, period, state.covered[item], 0.0)
    return value


@kernel
def accept(plant: Plant, outlook: Outlook, state: State, rule: Program, period: int) -> bool:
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
    if rule.reads_outlook:
        book(plant, outlook, state, offer.item, period, state.covered[offer.item], 0.0)
    look_for_shortage(plant, state, period)
    return fits


@kernel
def rank_item(
    plant: Plant, outlook: Outlook, state: State, rule: Program, item: int, period: int, size: int
) -> int:
    """Queue the item if it has an offer to make, and return the queue's size."""
    if propose(plant, outlook, state, rule, item, period) < 0.0:
        return size
    score(rule, RANK, plant, outlook, state, period, 1)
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
def extend_lots(plant: Plant, outlook: Outlook, state: State, rule: Program, period: int) -> None:
    size = 0
    for item in range(plant.items):
        size = rank_item(plant, outlook, state, rule, item, period, size)
    setback = 0.0 if rule.sweep == BY_RANK else start_sweep(plant, state, size, rule.sweep)
    while size > 0:
        item, size = pop(state.queue, size, state.priority)
        # Other lots have grown since the item was queued, so it chooses afresh.
        if propose(plant, outlook, state, rule, item, period) < 0.0:
            continue
        if not accept(plant, outlook, state, rule, period):
            continue
        if rule.sweep != BY_RANK:
            state.priority[item] -= setback
            size = push(state.queue, size, state.priority, item)
        elif not rule.wide_offers:
            size = rank_item(plant, outlook, state, rule, item, period, size)


@kernel
def repair_quantity(plant: Plant, state: State, item: int, period: int) -> float:
    """How much of the item's next demand would help against the first shortage, and fit."""
    first, first_short = first_due(plant, state, item), state.marks[FIRST_SHORT]
    if deadline(plant, item, first) > first_short or plant.unit_time[item] == 0.0:
        return 0.0
    setup = plant.setup_time[item] if state.lots[item, period] == 0.0 else 0.0
    most = headroom(plant, state, item, period) * plant.unit_time[item]
    load = min(state.shortage[first_short], state.free[period] - setup, most)
    if load <= plant.tolerance:
        return 0.0
    whole = unmade(plant, state, item, first)
    if load >= whole * plant.unit_time[item] - plant.tolerance:
        return whole
    part: float = load / plant.unit_time[item]
    # Under random demand a new lot starts a cycle, which must meet the service level by itself.
    is_too_small = plant.is_random and state.made[item] + part < plant.need[item, period, first]
    return 0.0 if is_too_small and state.lots[item, period] == 0.0 else part


@kernel
def queue_repairs(
    plant: Plant,
    outlook: Outlook,
    state: State,
    rule: Program,
    period: int,
    start: int,
    end: int,
    size: int,
) -> tuple[int, float]:
    """Queue the items from `start` up to `end`; return the queue's size and the largest load."""
    count, largest = 0, 0.0
    for item in range(start, end):
        quantity = repair_quantity(plant, state, item, period)
        if quantity > 0.0:
            state.offer_item[count], state.offer_last[count] = item, first_due(plant, state, item)
            state.offer_quantity[count], state.offer_overflow[count] = quantity, 0.0
            largest = max(largest, quantity * plant.unit_time[item])
            count += 1
        if count == LANES or (item == end - 1 and count > 0):
            score(rule, REPAIR, plant, outlook, state, period, count)
            for lane in range(count):
                state.priority[state.offer_item[lane]] = state.offer_score[lane]
                size = push(state.queue, size, state.priority, state.offer_item[lane])
            count = 0
    return size, largest


@kernel
def repair_shortages(
    plant: Plant, outlook: Outlook, state: State, rule: Program, period: int
) -> None:
    """Produce ahead what later periods cannot hold."""
    size, largest, scored_for = 0, 0.0, -1
    while state.marks[FIRST_SHORT] < plant.periods and state.free[period] > plant.tolerance:
        first_short = state.marks[FIRST_SHORT]
        # While no offer is cut short, the others' scores stand; that keeps large plants fast.
        uncut = min(state.shortage[first_short], state.free[period]) > largest + plant.tolerance
        if size == 0 or first_short != scored_for or not uncut:
            size, largest = queue_repairs(plant, outlook, state, rule, period, 0, plant.items, 0)
            scored_for = first_short
            if size == 0:
                break
        item, size = pop(state.queue, size, state.priority)
        quantity = repair_quantity(plant, state, item, period)
        if quantity > 0.0:
            produce(plant, state, item, period, quantity)
            if rule.reads_outlook:
                book(plant, outlook, state, item, period, state.covered[item], 0.0)
            look_for_shortage(plant, state, period)
            if state.marks[FIRST_SHORT] == first_short:
                size, load = queue_repairs(
                    plant, outlook, state, rule, period, item, item + 1, size
                )
                largest = max(largest, load)


@kernel
def attempt(plant: Plant, outlook: Outlook, state: State, rule: Program, number: int) -> bool:
    """Build one plan. Where a period overflows, give up and leave a margin for the next attempt.

    Much overtime that was not in view counts as overflowing, except in the last attempts.
    """
    if plant.has_floor:
        reset_floor(plant, outlook, state)
    reset(plant, state, number / (ATTEMPTS - 1))
    for period in range(plant.periods):
        if not make_what_is_due(plant, outlook, state, rule, period):
            state.margin[period] += positive(-state.free[period])
            return False
        if plant.has_floor and period > 0 and number < STRICT_ATTEMPTS:
            load = unforeseen_overtime(plant, state, period, 2.0 + number)
            if load > 0.0:
                state.margin[period] += load
                return False
        # Where capacity has a price, items that stood back for others get a second turn.
        for _ in range(2 if rule.wide_offers and outlook.price[period] > 0.0 else 1):
            extend_lots(plant, outlook, state, rule, period)
        repair_shortages(plant, outlook, state, rule, period)
        top_up(plant, outlook, state, period)
        state.totals[IDLE] += state.free[period]
    return True


@kernel
def construct(plant: Plant, outlook: Outlook, state: State, rule: Program) -> bool:
    """Build a plan in `state.lots`, and tell whether it is feasible.

    Only setup times, random demand and ceilings on lots can make all attempts fail.
    """
    for period in range(plant.periods):
        state.margin[period] = 0.0
    for number in range(ATTEMPTS):  # noqa: SIM110  (numba has no generators)
        if attempt(plant, outlook, state, rule, number):
            return True
    return False
