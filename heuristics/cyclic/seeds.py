"""Good sequences to start from."""

import math

from ...datasets.designs.drawing import Draw
from ...datasets.model.cyclic import CyclicInstance
from .bounds import economic_cycles, setup_time_price
from .moves import Lots, spread


def common_cycle(instance: CyclicInstance) -> Lots:
    """Every item once. Those whose given stock runs out first come first."""

    def runs_out(place: int) -> tuple[bool, float]:
        item = instance.items[place]
        lasts = item.given_stock[0] / item.demand_rate if item.given_stock else math.inf
        return item.backlog_cost is not None and item.given_stock is not None, lasts

    return tuple(sorted(range(len(instance.items)), key=runs_out))


class Seeder:
    """Draws sequences in which each item comes about as often as its economic cycle asks."""

    def __init__(self, instance: CyclicInstance, max_lots: int) -> None:
        self._instance, self._max_lots = instance, max_lots
        cycles = economic_cycles(instance, setup_time_price(instance))
        ordinary = [cycle for cycle in cycles if 0 < cycle < math.inf] or [1.0]
        self._longest = max(ordinary)
        shortest = min(ordinary) / 4
        self._wishes = [self._longest / max(cycle, shortest) for cycle in cycles]

    def draw(self, draw: Draw) -> Lots:
        is_nested = draw.unit() < 0.7
        counts = self._counts(draw, is_nested)
        lots = self._pack(counts, draw) if is_nested else _interleave(counts, draw)
        if self._instance.has_given_stock and draw.unit() < 0.5:
            # An opening round in the order of urgency keeps the given stock from running out.
            return common_cycle(self._instance) + lots[len(counts) :]
        return lots

    def _counts(self, draw: Draw, is_nested: bool) -> list[int]:
        wishes = [wish * draw.spread(1.15) for wish in self._wishes]
        scale = draw.between(0.1, 1.6)
        while True:
            rounded = _power_of_two if is_nested else round
            counts = [rounded(max(wish * scale, 1.0)) for wish in wishes]
            if sum(counts) <= self._max_lots:
                return counts
            scale *= draw.between(0.5, 0.95)

    def _pack(self, counts: list[int], draw: Draw) -> Lots:
        """Dobson's method: lots go to evenly spaced periods, the longest to the least loaded."""
        horizon = self._longest * max(counts) / max(self._wishes)
        lengths = [
            (item.setup_time + item.load * horizon / count) * draw.spread(1.2)
            for item, count in zip(self._instance.items, counts, strict=True)
        ]
        periods: list[list[int]] = [[] for _ in range(max(counts))]
        loads = [0.0] * len(periods)
        for item in sorted(range(len(counts)), key=lambda item: (-counts[item], -lengths[item])):
            gap = len(periods) // counts[item]
            first = min((max(loads[start::gap]), start) for start in range(gap))[1]
            for period in range(first, len(periods), gap):
                periods[period].append(item)
                loads[period] += lengths[item]
        return tuple(item for period in periods for item in period)


def _power_of_two(count: float) -> int:
    """The nearest one, by ratio."""
    return 1 << (math.frexp(count * math.sqrt(2))[1] - 1)


def _interleave(counts: list[int], draw: Draw) -> Lots:
    places = [(p, item) for item, count in enumerate(counts) for p in spread(count, draw.unit())]
    return tuple(item for _, item in sorted(places))
