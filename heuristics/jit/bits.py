"""Finding bits in a mask. Compiled code does each in one instruction; see `spans`."""


def lowest_bit(mask: int) -> int:
    return (mask & -mask).bit_length() - 1


def highest_bit(mask: int) -> int:
    return mask.bit_length() - 1
