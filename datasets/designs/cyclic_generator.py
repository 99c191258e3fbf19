"""Seeded cyclic instances, from the ranges of Capa and Akgunduz."""

import math

from ..errors import InputError
from ..limits import require_cyclic_size, require_generated_size
from ..model.cyclic import CyclicInstance, CyclicItem
from ..model.plain_values import takes_numpy
from .drawing import Draw


@takes_numpy
def generate_cyclic(
    *,
    count: int = 1,
    seed: int = 0,
    items: int = 10,
    load: float = 0.7,
    demand_cv: float = 0.0,
    setup_time_cv: float = 0.0,
    setup_times: bool = True,
) -> list[CyclicInstance]:
    """Draw random cyclic instances.

    The ranges of Capa and Akgunduz overload the machine, so all demand rates are scaled by one
    factor.

    Args:
        count: The number of instances.
        seed: It fixes all draws. A larger `count` with the same seed only adds instances.
        items: The number of items in each instance.
        load: The share of the machine's time that production takes without setups, from 0.01 to
            0.999.
        demand_cv: The standard deviation of each demand rate, as a share of its mean.
        setup_time_cv: The standard deviation of each setup time, as a share of its mean.
        setup_times: With False, every setup time is zero.

    Returns:
        The instances, named by seed and number.

    Raises:
        InputError: A value is out of its range, or the instances would be beyond the limits of
            size.
    """
    for option, value in (("count", count), ("items", items)):
        if value < 1:
            raise InputError(f"{option}: should be at least 1, got {value}")
    if not 0.01 <= load <= 0.999:
        raise InputError(f"load: should be a share from 0.01 to 0.999, such as 0.85, got {load}")
    require_cyclic_size(items)
    require_generated_size(count, items)
    instances = []
    for number in range(1, count + 1):
        name = f"cyclic-{seed}-{number:04}"
        draw = Draw(name)
        drawn = [
            CyclicItem(
                production_rate=round(draw.between(1500, 5000)),
                demand_rate=draw.between(150, 1200),
                setup_time=round(draw.between(0.1, 0.4), 3) * setup_times,
                setup_cost=round(draw.between(40, 160)),
                holding_cost=round(draw.between(0.003, 0.01), 5),
                demand_cv=demand_cv,
                setup_time_cv=setup_time_cv,
            )
            for _ in range(items)
        ]
        scale = load / math.fsum(item.load for item in drawn)
        scaled = [
            item.replace(name=place, demand_rate=item.demand_rate * scale)
            for place, item in enumerate(drawn, 1)
        ]
        instances.append(CyclicInstance(name=name, items=scaled))
    return instances
