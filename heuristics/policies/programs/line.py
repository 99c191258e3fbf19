"""The plant as policy kernels read it, and what becomes of a lot under random yield."""

import math
from typing import Any, NamedTuple

from ...jit.basics import Buffer, kernel

#: An interrupted lot is cut into this many stretches in which the process may go wrong.
STRETCHES = 4
OUTCOMES = STRETCHES + 2


class Line(NamedTuple):
    """Costs and limits are items × periods. Each item's stock has a grid of `points` levels."""

    items: int
    periods: int
    points: int
    lowest: Buffer
    step: Buffer
    setup_cost: Buffer
    unit_cost: Buffer
    unit_time: Buffer
    setup_time: Buffer
    #: The chance that a unit is good, under binomial yield.
    good_share: Buffer
    #: Under interrupted yield, a lot's first k units are good with the chance exp(-k × this).
    failure_rate: Buffer
    #: The largest lot that `max_lot` and the period's capacity allow.
    largest_lot: Buffer
    capacity: Buffer
    overtime_cost: Buffer
    overtime_limit: Buffer


@kernel
def has_random_yield(line: Line, item: int) -> bool:
    return line.good_share[item] < 1.0 or line.failure_rate[item] > 0.0  # type: ignore[no-any-return]


@kernel
def makeable(line: Line, item: int, lot: float) -> float:
    """Yield is drawn unit by unit, so a lot with random yield is rounded down."""
    return lot // 1.0 if has_random_yield(line, item) else lot


@kernel
def list_outcomes(line: Line, work: Any, item: int, lot: float) -> int:
    """Stand in for a lot's good units by a few `work.good`, each with its `work.chance`."""
    share, rate = line.good_share[item], line.failure_rate[item]
    count, survival = 0, 1.0
    if rate > 0.0 and lot > 0.0:
        width = lot / STRETCHES
        growth = math.expm1(min(rate * width, 700.0))
        # The mean of a geometric count, given that it ends within the stretch.
        within = 1.0 / math.expm1(min(rate, 700.0)) - width / growth
        for stretch in range(STRETCHES):
            work.good[count] = share * (stretch * width + min(max(within, 0.0), width))
            work.chance[count] = survival * growth / (1.0 + growth)
            survival /= 1.0 + growth
            count += 1
    mean = share * lot
    spread = min(math.sqrt(mean * (1.0 - share)), mean)
    if spread == 0.0:
        work.good[count], work.chance[count] = mean, survival
        return count + 1
    work.good[count], work.chance[count] = mean - spread, 0.5 * survival
    work.good[count + 1], work.chance[count + 1] = mean + spread, 0.5 * survival
    return count + 2
