"""How large a table may be. All of it lies well above real use."""

from ...errors import InputError
from ...limits import MOST_ITEMS, MOST_LOTS, MOST_PERIODS

MOST_FILE_BYTES = 100_000_000
MOST_UNPACKED_BYTES = 400_000_000
MOST_CELLS = 20_000_000
#: The largest number that an instance holds. It stands for a period that has no limit.
NO_LIMIT = 1e30


def require_within(place: object, count: int, limit: int, what: str, remedy: str) -> None:
    if count > limit:
        raise InputError(f"{place}: has {count:,} {what}, and the limit is {limit:,}; {remedy}")


def require_size(place: object, items: int, periods: int) -> None:
    require_within(place, items, MOST_ITEMS, "items", "plan each line on its own")
    require_within(place, periods, MOST_PERIODS, "periods", "use longer periods")
    require_within(place, items * periods, MOST_LOTS, "items × periods", "use fewer of either")
