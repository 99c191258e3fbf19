"""Changes to a sequence of lots."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from ...datasets.designs.drawing import Draw

#: The item of each lot, by its place in the instance.
Lots = tuple[int, ...]


@dataclass(frozen=True)
class Space:
    """The sequences that a search may visit."""

    items: int
    max_lots: int
    #: Without given stock, it makes no difference where a cycle starts.
    rotates: bool

    def repair(self, lots: Sequence[int], draw: Draw) -> Lots:
        """The sequence with every item and few enough lots, in its one standard spelling."""
        mended = list(lots)
        for item in sorted(set(range(self.items)).difference(mended)):
            mended.insert(below(draw, len(mended) + 1), item)
        while len(mended) > self.max_lots:
            _remove(mended, draw)
        return _standard(tuple(mended)) if self.rotates else tuple(mended)

    def neighbour(self, lots: Lots, draw: Draw) -> Lots:
        """A sequence one move away, or the same one if several tries find no other."""
        for _ in range(8):
            changed = list(lots)
            draw.one_of(*_MOVES)(changed, draw)
            if (repaired := self.repair(changed, draw)) != lots:
                return repaired
        return lots


def _standard(lots: Lots) -> Lots:
    """The least rotation, of one round if the sequence goes round several times."""
    starts = [place for place, item in enumerate(lots) if item == 0]
    rotations = [lots[start:] + lots[:start] for start in starts]
    least = min(rotations)
    return least[: len(lots) // rotations.count(least)]


def below(draw: Draw, count: int) -> int:
    return int(draw.unit() * count)


def spread(count: int, phase: float) -> list[float]:
    """Even places round a cycle of length 1."""
    return [(number + phase) / count for number in range(count)]


def _nearby(place: int, count: int, draw: Draw) -> int:
    distance = 1 + int(draw.unit() * draw.unit() * min(count, 12))
    return (place + draw.one_of(-distance, distance)) % count


def _shift(lots: list[int], draw: Draw) -> None:
    place = below(draw, len(lots))
    lots.insert(_nearby(place, len(lots), draw), lots.pop(place))


def _swap_nearby(lots: list[int], draw: Draw) -> None:
    first = below(draw, len(lots))
    second = _nearby(first, len(lots), draw)
    lots[first], lots[second] = lots[second], lots[first]


def swap(lots: list[int], draw: Draw) -> None:
    first, second = below(draw, len(lots)), below(draw, len(lots))
    lots[first], lots[second] = lots[second], lots[first]


def _insert(lots: list[int], draw: Draw) -> None:
    lots.insert(below(draw, len(lots) + 1), draw.one_of(*lots))


def _remove(lots: list[int], draw: Draw) -> None:
    if spare := [place for place, item in enumerate(lots) if lots.count(item) > 1]:
        del lots[draw.one_of(*spare)]


def _respace(lots: list[int], draw: Draw) -> None:
    """Spread one item's lots evenly again, often with another number of them."""
    item = below(draw, max(lots) + 1)
    count = lots.count(item)
    lots[:] = [other for other in lots if other != item]
    count = draw.one_of(
        count, count, count + 1, count + 1, count - 1, count - 1, 2 * count, count // 2
    )
    others = len(lots)
    for place in reversed(spread(max(count, 1), draw.unit())):
        lots.insert(math.ceil(place * others), item)


def _move_block(lots: list[int], draw: Draw) -> None:
    start = below(draw, len(lots))
    block = lots[start : start + 2 + below(draw, 4)]
    del lots[start : start + len(block)]
    place = below(draw, len(lots) + 1)
    lots[place:place] = block[:: draw.one_of(1, -1)]


def _double(lots: list[int], draw: Draw) -> None:
    """Go round twice, with one item made in the second round only."""
    item = draw.one_of(*lots)
    lots[:] = [other for other in lots if other != item] + lots


def _cut(lots: list[int], draw: Draw) -> None:
    """Leave out the stretch from one lot to the next of the same item."""
    start = below(draw, len(lots))
    if lots[start] in lots[start + 1 :]:
        del lots[start : lots.index(lots[start], start + 1)]


def _repeat(lots: list[int], draw: Draw) -> None:
    """Make the stretch from one lot to the next of the same item twice."""
    start = below(draw, len(lots))
    if lots[start] in lots[start + 1 :]:
        lots[start:start] = lots[start : lots.index(lots[start], start + 1)]


_SHARES: dict[Callable[[list[int], Draw], None], int] = {
    _shift: 10,
    _swap_nearby: 5,
    swap: 2,
    _insert: 3,
    _remove: 3,
    _respace: 4,
    _move_block: 2,
    _double: 1,
    _cut: 1,
    _repeat: 1,
}
_MOVES = [move for move, share in _SHARES.items() for _ in range(share)]
