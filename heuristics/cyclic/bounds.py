"""Lower bounds on the cost of a repeating schedule, from each item's own economic cycle."""

import math

from ...datasets.model.cyclic import CyclicInstance, CyclicItem


def steepness(item: CyclicItem) -> float:
    """What a unit of time between equal lots adds to the item's average cost of stock."""
    rate = item.holding_cost
    if item.backlog_cost:
        rate *= item.backlog_cost / (item.holding_cost + item.backlog_cost)
    return rate * item.demand_rate * (1 - item.load) / 2


def economic_cycles(instance: CyclicInstance, price: float) -> list[float]:
    """Each item's best time between lots, were it alone and setup time cost `price` a unit."""
    return [
        math.sqrt((item.setup_cost + price * item.setup_time) / steepness(item))
        if item.holding_cost
        else math.inf
        for item in instance.items
    ]


def setup_time_price(instance: CyclicInstance) -> float:
    """The least price at which the setups of economic cycles fit into the time left by runs."""

    def fits(price: float) -> bool:
        cycles = zip(instance.items, economic_cycles(instance, price), strict=True)
        shares = (
            item.setup_time / cycle if cycle else math.inf
            for item, cycle in cycles
            if item.setup_time
        )
        return math.fsum(shares) <= 1 - instance.load

    if fits(0.0):
        return 0.0
    # This price would be exact if no setup had a cost, and setup costs only lower it.
    roots = math.fsum(math.sqrt(item.setup_time * steepness(item)) for item in instance.items)
    low, high = 0.0, (roots / (1 - instance.load)) * (roots / (1 - instance.load))
    for _ in range(60):
        middle = (low + high) / 2
        low, high = (low, middle) if fits(middle) else (middle, high)
    return high


def lower_bound(instance: CyclicInstance, price: float) -> float:
    """The Lagrangian bound at a price of setup time. At 0 it is the independent solution."""
    costs = (
        2 * math.sqrt((item.setup_cost + price * item.setup_time) * steepness(item))
        for item in instance.items
    )
    return math.fsum(costs) - price * (1 - instance.load)
