"""The period-by-period construction: make what is due, extend lots, repair the look-ahead."""

from ..jit.basics import kernel, positive
from ..plant.plant import Plant
from ..relaxation.duals import Duals
from .extending import extend_lots
from .falling_short import cut_lots
from .program import Program
from .random_requirements import update_requirements
from .repairing import postpone, repair_shortages
from .shifting import relieve
from .shop_floor_steps import (
    apply_lot_constraints,
    make_room_for_the_punctual,
    reset_shop_floor,
    restate_duals,
    top_up,
    unforeseen_overtime,
)
from .state import (
    CLAIMED,
    CLAIMED_VALUE,
    IDLE,
    OPEN_LOTS,
    SOURCES,
    State,
    book_undecided,
    count_excess,
    first_due,
    look_for_shortage,
    produce,
    reset,
    unmade,
)

ATTEMPTS, STRICT_ATTEMPTS = 8, 5


@kernel
def look_ahead_again(plant: Plant, duals: Duals, state: State, rule: Program, period: int) -> None:
    """The lot constraints have changed what is due next, and what it costs to stop here."""
    for _ in range(2):
        count_excess(plant, state, period + 1)
        look_for_shortage(plant, state, period)
        if not make_room_for_the_punctual(plant, state, period):
            break
    if rule.reads_duals:
        restate_duals(plant, duals, state, period)


@kernel
def make_what_is_due(
    plant: Plant, duals: Duals, state: State, rule: Program, period: int, may_cut: bool
) -> bool:
    """Open the period's unavoidable lots, and tell whether they could be made to fit."""
    if plant.is_random:
        update_requirements(plant, duals, state, period, rule.reads_duals)
    state.totals[OPEN_LOTS], state.marks[SOURCES] = 0.0, -1
    state.totals[CLAIMED], state.totals[CLAIMED_VALUE] = 0.0, 0.0
    for item in range(plant.items):
        state.lot_holding[item], state.claim[item], state.claim_value[item] = 0.0, 0.0, 0.0
        if first_due(plant, state, item) == period:
            produce(plant, state, item, period, unmade(plant, state, item, period))
        state.covered[item] = max(state.covered[item], period + 1)
    if plant.has_lot_constraints:
        apply_lot_constraints(plant, duals, state, period, rule.reads_duals)
    overflows = state.free[period] < -plant.tolerance and not relieve(plant, state, period)
    if overflows and not (may_cut and cut_lots(plant, state, period)):
        return False
    if plant.has_lot_constraints:
        look_ahead_again(plant, duals, state, rule, period)
    for item in range(plant.items if rule.reads_duals else 0):
        book_undecided(plant, duals, state, item, period)
    look_for_shortage(plant, state, period)
    return True


@kernel
def attempt(plant: Plant, duals: Duals, state: State, rule: Program, number: int) -> bool:
    """Build one plan. Where a period overflows, give up and leave a margin for the next attempt.

    Much overtime that was not in view counts as overflowing, except in the last attempts.
    One more attempt may follow them, in which lots for random demand can fall short.
    """
    if plant.has_extensions:
        reset_shop_floor(plant, duals, state, number)
    may_cut = plant.may_fall_short and number == ATTEMPTS
    for period in range(plant.periods if may_cut else 0):
        state.margin[period] = 0.0
    reset(plant, state, 0.0 if may_cut else number / (ATTEMPTS - 1))
    for period in range(plant.periods):
        if not make_what_is_due(plant, duals, state, rule, period, may_cut):
            state.margin[period] += positive(-state.free[period])
            return False
        if plant.has_extensions and period > 0 and number < STRICT_ATTEMPTS:
            load = unforeseen_overtime(plant, state, period, 2.0 + number)
            if load > 0.0:
                state.margin[period] += load
                return False
        # Where capacity has a price, items that stood back for others get a second turn.
        for _ in range(2 if rule.wide_offers and duals.price[period] > 0.0 else 1):
            extend_lots(plant, duals, state, rule, period)
        repair_shortages(plant, duals, state, rule, period)
        top_up(plant, duals, state, period)
        state.totals[IDLE] += state.free[period]
    # With cheap setups, idle time is wasted while there is stock. The classics stay as published.
    if plant.postpones and rule.wide_offers:
        for period in range(plant.periods - 1, 0, -1):
            postpone(plant, state, period)
    return True


@kernel
def construct(plant: Plant, duals: Duals, state: State, rule: Program) -> bool:
    """Build a plan in `state.lots`, and tell whether it is feasible.

    Only setup times, random demand and ceilings on lots can make all attempts fail.
    """
    for period in range(plant.periods):
        state.margin[period] = 0.0
    attempts = ATTEMPTS + 1 if plant.may_fall_short else ATTEMPTS
    for number in range(attempts):  # noqa: SIM110  (numba has no generators)
        if attempt(plant, duals, state, rule, number):
            return True
    return False
