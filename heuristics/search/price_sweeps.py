"""Items take turns to re-plan, under prices that answer at once to the load of all others."""

from typing import NamedTuple

from ..jit.basics import Buffer, kernel, positive, views
from ..plant.plant import Plant
from ..relaxation.relaxation import lot_load, plan_item


class Balance(NamedTuple):
    price: Buffer
    #: The price that an item meets: higher where the others overload the period just now.
    augmented_price: Buffer
    excess: Buffer
    #: Each lot's load, or -1 where there is no setup.
    load: Buffer
    to_go: Buffer
    successor: Buffer


@kernel
def take_turn(plant: Plant, work: Balance, item: int, stiffness: float) -> None:
    for period in range(plant.periods):
        work.augmented_price[period] = positive(
            work.price[period] + stiffness * work.excess[period]
        )
    plan_item(plant, item, work.augmented_price, work.to_go, work.successor)
    uncovered = 0
    for period in range(plant.periods):
        load = -1.0
        if period >= uncovered and work.successor[item, period] > period:
            uncovered = work.successor[item, period]
            load = lot_load(plant, item, period, uncovered)
        work.excess[period] += positive(load) - positive(work.load[item, period])
        work.load[item, period] = load


@kernel
def balance(coarse: Plant, plant: Plant, work: Balance, stiffness: float, sweeps: int) -> float:
    """Sweep over the unit-free plant, and return the exact one's lower bound at the last prices."""
    rough, exact, view = views(coarse), views(plant), views(work)
    for _ in range(sweeps):
        for item in range(rough.items):
            take_turn(rough, view, item, stiffness)
        for period in range(rough.periods):
            view.price[period] = positive(
                view.price[period] + 0.3 * stiffness * view.excess[period]
            )
    bound = exact.base_cost
    for period in range(exact.periods):
        view.augmented_price[period] = view.price[period] * exact.cost_unit / exact.load_unit
        bound -= view.augmented_price[period] * exact.capacity[period]
    for item in range(exact.items):
        plan_item(exact, item, view.augmented_price, view.to_go, view.successor)
        bound += view.to_go[item, 0]
    return bound
