"""What every policy offers: one decision with checked input, and many decisions at once."""

from abc import ABC, abstractmethod
from numbers import Integral, Real

import numpy as np
from numpy.typing import ArrayLike

from ...datasets import InputError, Instance
from ...datasets.model.arrays import Floats

#: The largest stock or backlog. An instance's own amounts have the same limit.
MAX_STOCK = 1e30


class Policy(ABC):
    """A function from the period and the stock to the lots, prepared for one instance.

    Attributes:
        instance: The plant that the policy decides for.
        method: The name of the method that made the policy.
    """

    def __init__(self, instance: Instance, method: str) -> None:
        self.instance, self.method = instance, method

    def __repr__(self) -> str:
        return f"<Policy {self.method!r} for {self.instance.name!r}>"

    def decide(self, period: int, stock: ArrayLike) -> Floats:
        """Choose the lots of one period. The result depends on the arguments alone.

        Args:
            period: The period, counted from 0.
            stock: Each item's net stock at the start of the period. Backlog is negative.

        Returns:
            Each item's lot. The lots fit the period's capacity, setup times included.

        Raises:
            InputError: The period is outside the horizon, or the stock is not one finite number
                for each item.
        """
        stocks = self._checked_stock(stock, dimensions=1)[None]
        return self._decide(self._checked_period(period), stocks).reshape(-1)

    def decide_many(self, period: int, stocks: ArrayLike) -> Floats:
        """Choose the lots of one period on many paths, as `decide` would on each.

        Args:
            period: The period, counted from 0.
            stocks: The net stocks, as paths × items.

        Returns:
            The lots, as paths × items.

        Raises:
            InputError: As `decide` does.
        """
        return self._decide(self._checked_period(period), self._checked_stock(stocks, dimensions=2))

    @abstractmethod
    def _decide(self, period: int, stocks: Floats) -> Floats:
        """The lots for a checked period and a C-contiguous copy of the stocks."""

    def _checked_period(self, period: object) -> int:
        periods = self.instance.shape[1]
        if isinstance(period, Integral) and not isinstance(period, bool):
            number = int(period)
            if 0 <= number < periods:
                return number
        raise InputError(
            f"period: should be a whole number from 0 to {periods - 1}, because "
            f"{self.instance.name} has {periods} periods, got {period!r}",
            field="period",
        )

    def _checked_stock(self, stock: ArrayLike, dimensions: int) -> Floats:
        items = self.instance.shape[0]
        wanted = f"one number for each of the {items} items of {self.instance.name}"
        if dimensions == 2:
            wanted = f"a row for each path, with {wanted}"
        values = _numbers(stock)
        if values is None or values.ndim != dimensions:
            raise InputError(f"stock: should hold {wanted}", field="stock")
        if values.shape[-1] != items:
            raise InputError(f"stock: should hold {wanted}, got {values.shape[-1]}", field="stock")
        if not (is_sound := np.abs(values) <= MAX_STOCK).all():
            place = tuple(np.argwhere(~is_sound)[0])
            raise InputError(
                f"stock, item {self.instance.item_names[place[-1]]!r}: should be a finite number "
                f"of at most {MAX_STOCK:g} in size, got {values[place]}",
                field="stock",
            )
        return values


def _numbers(values: ArrayLike) -> Floats | None:
    """A copy as floats, or None where NumPy would have to read text or guess a shape."""
    try:
        given = np.asarray(values)
        if given.dtype.kind in "iuf" or all(isinstance(value, Real) for value in given.flat):
            return np.array(given, dtype=np.float64, order="C")
    except (ValueError, OverflowError):
        pass
    return None
