"""Under random demand, what a lot must hold depends on the period in which it is made.

So each period restates what is due, and the construction goes on as if that were certain.
"""

from ..jit.basics import kernel
from ..plant.plant import Plant, cycle_extra, cycle_need
from ..relaxation.duals import Duals
from .state import State, count_excess


@kernel
def update_due(plant: Plant, state: State, item: int, period: int) -> None:
    made, first = state.made[item], state.next_due[item, state.covered[item]]
    if period == 0:
        first = plant.next_due[item, 0]
    state.booked[first] += plant.unit_time[item] * state.part_made[item]
    # Two cycles that meet their service with the same total also meet it as one.
    enough = made * (1.0 + 1e-12)
    while first < plant.periods and cycle_need(plant, item, period, first + 1) <= enough:
        first += 1
    state.covered[item], state.part_made[item] = first, 0.0
    for end in range(plant.periods, period - 1, -1):
        state.due_before[item, end] = cycle_need(plant, item, period, end) if end > first else made
        if end < plant.periods:
            due = state.due_before[item, end + 1] - state.due_before[item, end]
            state.due[item, end] = due if end == first or due > 1e-12 * made else 0.0
            is_due = state.due[item, end] > 0.0
            state.next_due[item, end] = end if is_due else state.next_due[item, end + 1]


@kernel
def update_duals(plant: Plant, duals: Duals, state: State, item: int, period: int) -> None:
    """Add to each state's cost the cycle that would reach it from this period."""
    first = state.covered[item]
    for end in range(plant.periods, max(first, period + 1) - 1, -1):
        cost = duals.to_go[item, end] + cycle_extra(plant, duals.price, item, period, end)
        if end < plant.periods and end == first:
            rate = plant.rate[item, end] + duals.price[end] * plant.unit_time[item]
            cost += rate * (cycle_need(plant, item, period, end) - state.made[item])
        elif end < plant.periods and state.due[item, end] == 0.0:
            cost = min(cost, state.to_go[item, end + 1])
        state.to_go[item, end] = cost


@kernel
def update_requirements(
    plant: Plant, duals: Duals, state: State, period: int, reads_duals: bool
) -> None:
    for item in range(plant.items):
        update_due(plant, state, item, period)
        if reads_duals:
            update_duals(plant, duals, state, item, period)
    count_excess(plant, state, period)
