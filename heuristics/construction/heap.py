"""A priority queue of items: the highest score first, and of equal scores the first item."""

from ..jit.basics import Buffer, kernel


@kernel
def precedes(scores: Buffer, item: int, other: int) -> bool:
    is_first: bool = scores[item] > scores[other] or (
        scores[item] == scores[other] and item < other
    )
    return is_first


@kernel
def push(queue: Buffer, size: int, scores: Buffer, item: int) -> int:
    """Add an item and return the new size."""
    position = size
    while position > 0 and precedes(scores, item, queue[(position - 1) >> 1]):
        queue[position] = queue[(position - 1) >> 1]
        position = (position - 1) >> 1
    queue[position] = item
    return size + 1


@kernel
def pop(queue: Buffer, size: int, scores: Buffer) -> tuple[int, int]:
    """Remove the first item, and return it with the new size."""
    first, moved = queue[0], queue[size - 1]
    size -= 1
    position = 0
    while 2 * position + 1 < size:
        child = 2 * position + 1
        if child + 1 < size and precedes(scores, queue[child + 1], queue[child]):
            child += 1
        if not precedes(scores, queue[child], moved):
            break
        queue[position] = queue[child]
        position = child
    queue[position] = moved
    return first, size
