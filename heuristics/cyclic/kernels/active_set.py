"""The cheapest times for a sequence, by an active-set Newton method on Dinkelbach's function.

That function is cost per cycle − best objective so far × cycle time. Some columns of the tableau
are free to move; the others rest, most of them on a bound.
"""

import math
from typing import NamedTuple

from ...jit.basics import HUGE, Buffer, kernel
from .sequence_model import Cycle, Goal, apply_hessian, note_pieces, objective
from .tableau import (
    COLUMNS,
    SAFE_PIVOT,
    Tableau,
    add_to_direction,
    advance,
    clear_direction,
    downhill,
    exchange,
    fastest,
    find_slopes,
    longest_step,
    row_of,
    variable_count,
)

#: Slopes below this share of the objective count as level.
LEVEL = 1e-7
#: A column's status. A free one is measured once its row of the Hessian is up to date.
_RESTING, _FREED, _MEASURED = 0, 1, 2


class Newton(NamedTuple):
    #: The free columns.
    free: Buffer
    # By column:
    status: Buffer
    hessian: Buffer
    # By place in `free`:
    factor: Buffer
    pivots: Buffer
    gradient: Buffer
    step: Buffer
    #: By lot: the quadratic piece of the cost for which `hessian` holds.
    pieces: Buffer


@kernel
def _factorise(cycle: Cycle, tableau: Tableau, newton: Newton, goal: Goal, place: int) -> None:
    """Add one free column to the LDL' factors, with a positive pivot so that steps go downhill."""
    column = newton.free[place]
    if newton.status[column] == _FREED:
        clear_direction(tableau)
        add_to_direction(tableau, column, 1.0)
        apply_hessian(cycle, tableau, goal, tableau.direction)
        find_slopes(tableau)
        for other in range(tableau.size[COLUMNS]):
            newton.hessian[column, other] = tableau.slope[other]
        newton.status[column] = _MEASURED
    pivot = newton.hessian[column, column]
    for earlier in range(place):
        entry = newton.hessian[column, newton.free[earlier]]
        for inner in range(earlier):
            entry -= newton.step[inner] * newton.factor[earlier, inner]
        newton.step[earlier] = entry
        newton.factor[place, earlier] = entry / newton.pivots[earlier]
        pivot -= entry * newton.factor[place, earlier]
    flat = 1e-9 * (abs(newton.hessian[column, column]) + 1e-6 * goal.steepness)
    newton.pivots[place] = max(abs(pivot), flat)


@kernel
def _aim(tableau: Tableau, newton: Newton, count: int) -> float:
    """Set `direction` to the Newton step of the free columns. Returns the slope along it."""
    for place in range(count):
        newton.step[place] = -newton.gradient[place]
        for earlier in range(place):
            newton.step[place] -= newton.factor[place, earlier] * newton.step[earlier]
    for place in range(count):
        newton.step[place] /= newton.pivots[place]
    clear_direction(tableau)
    slope = 0.0
    for place in range(count - 1, -1, -1):
        amount = newton.step[place]
        for earlier in range(place):
            newton.step[earlier] -= newton.factor[place, earlier] * amount
        add_to_direction(tableau, newton.free[place], amount)
        slope += amount * newton.gradient[place]
    return slope


@kernel
def _best_step(cycle: Cycle, tableau: Tableau, goal: Goal, slope: float) -> float:
    """Where quadratic cost over linear time is least along `direction`."""
    apply_hessian(cycle, tableau, goal, tableau.direction)
    curvature = 0.0
    for variable in range(variable_count(tableau)):
        curvature += tableau.linear[variable] * tableau.direction[variable]
        tableau.linear[variable] = 0.0
    growth = tableau.direction[3 * goal.lots] / tableau.value[3 * goal.lots]
    square = curvature * (curvature - 2.0 * growth * slope)
    if square < 0.0 or curvature + math.sqrt(square) <= 0.0:
        return HUGE
    return -2.0 * slope / (curvature + math.sqrt(square))


@kernel
def _move(
    cycle: Cycle, tableau: Tableau, goal: Goal, slope: float, before: float
) -> tuple[float, int]:
    """Go along `direction`. Returns the new objective, and the variable that met its bound."""
    step, blocker = longest_step(tableau, 1e-12 * tableau.value[3 * goal.lots], True)
    # A step over a change between stock and backlog meets other curvature, so it is kept in reach.
    reach = 1e3 * tableau.value[3 * goal.lots] / fastest(tableau)
    wanted = min(_best_step(cycle, tableau, goal, slope), reach)
    if wanted < step:
        step, blocker = wanted, -1
    advance(tableau, step)
    after = objective(cycle, tableau.value, goal)
    for _ in range(60):
        if after <= before + 0.01 * step * slope / tableau.value[3 * goal.lots] + 1e-12 * before:
            break
        step, blocker = 0.5 * step, -1
        advance(tableau, -step)
        after = objective(cycle, tableau.value, goal)
    return after, blocker


@kernel
def _giving_way(tableau: Tableau, newton: Newton, count: int, blocker: int) -> int:
    """The place of the free column that a variable at its bound takes, or -1 if none is safe."""
    row, chosen, largest = row_of(tableau, blocker), -1, SAFE_PIVOT
    for place in range(count):
        column = newton.free[place]
        if tableau.column_variable[column] == blocker:
            return place
        if row >= 0 and abs(tableau.entries[row, column]) > largest:
            chosen, largest = place, abs(tableau.entries[row, column])
    return chosen


@kernel
def _steepest(tableau: Tableau, newton: Newton, lots: int, least: float, early: bool) -> int:
    """The resting column that is steepest, and more so than `least`, or -1."""
    entering = -1
    for column in range(tableau.size[COLUMNS]):
        variable = tableau.column_variable[column]
        is_allowed = early or variable < lots or tableau.lower[variable] < 0.0
        if is_allowed and newton.status[column] == _RESTING and downhill(tableau, column) > least:
            entering, least = column, downhill(tableau, column)
    return entering


@kernel
def minimise(cycle: Cycle, tableau: Tableau, newton: Newton, goal: Goal) -> None:
    """Improve a feasible point until no direction goes downhill.

    At first no run may start before its item's stock is gone. That problem is convex, so its
    optimum is exact. Then runs may also start early, which leads to a local optimum below it.
    """
    count = factorised = 0
    for column in range(tableau.size[COLUMNS]):
        newton.status[column] = _RESTING
        if tableau.lower[tableau.column_variable[column]] < 0.0:
            newton.free[count], newton.status[column] = column, _FREED
            count += 1
    early = was_blocked = is_stale = False
    best = objective(cycle, tableau.value, goal)
    for _ in range(100 + 30 * goal.lots):
        apply_hessian(cycle, tableau, goal, tableau.value)
        tableau.linear[3 * goal.lots] -= best
        find_slopes(tableau)
        unsettled, level = 0.0, LEVEL * best
        for place in range(count):
            unsettled = max(unsettled, abs(tableau.slope[newton.free[place]]))
        if unsettled <= level or not was_blocked:
            entering = _steepest(tableau, newton, goal.lots, max(level, 3.0 * unsettled), early)
            if entering >= 0:
                newton.free[count], newton.status[entering] = entering, _FREED
                count += 1
            elif unsettled <= level:
                if early:
                    break
                early = True
                continue
        for place in range(count):
            newton.gradient[place] = tableau.slope[newton.free[place]]
        if note_pieces(cycle, tableau.value, goal.lots, newton.pieces) or is_stale:
            factorised, is_stale = 0, False
            for place in range(count):
                newton.status[newton.free[place]] = _FREED
        for place in range(factorised, count):
            _factorise(cycle, tableau, newton, goal, place)
        factorised = count
        best, blocker = _move(cycle, tableau, goal, _aim(tableau, newton, count), best)
        was_blocked = blocker >= 0
        if was_blocked:
            tableau.value[blocker] = tableau.lower[blocker]
            factorised = _giving_way(tableau, newton, count, blocker)
            if factorised < 0:  # only with lots of size zero, which a sequence is better without
                break
            newton.status[newton.free[factorised]] = _RESTING
            is_stale = row_of(tableau, blocker) >= 0
            if is_stale:
                exchange(tableau, row_of(tableau, blocker), newton.free[factorised])
            count -= 1
            for place in range(factorised, count):
                newton.free[place] = newton.free[place + 1]
