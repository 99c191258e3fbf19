"""A first run of a user's function in plain Python, since machine code checks no index."""

import logging
from collections.abc import Callable
from functools import cache
from itertools import product
from typing import Any

import numpy as np

from ....datasets import InputError, Instance, Item
from ...construction.construction import construct
from ...construction.program import BY_RANK, Program
from ...construction.state import new_state, offer_at
from ...jit.basics import views
from ...plant.plant import Plant, make_plant
from ...relaxation.compiled import find_prices
from ...relaxation.duals import Duals, find_duals

log = logging.getLogger("lotsmith")
_VALUES = (0.0, 1.0, -1.0, 0.5, -1e3, 1e3)


class _Guarded:
    """An array that allows only what machine code can do safely: reading a cell inside it."""

    def __init__(self, name: str, array: Any) -> None:
        self.name, self.array = name, np.array(array)

    def __getitem__(self, index: Any) -> Any:
        steps, shape = index if isinstance(index, tuple) else (index,), self.array.shape
        if len(steps) != len(shape) or not all(isinstance(s, int | np.integer) for s in steps):
            indices = "one whole number" if len(shape) == 1 else f"{len(shape)} whole numbers"
            raise TypeError(f"{self.name} takes {indices} in one pair of brackets, got {index!r}")
        if not all(0 <= step < length for step, length in zip(steps, shape, strict=True)):
            raise IndexError(f"{self.name}{list(steps)} lies outside an array of shape {shape}")
        return self.array[index].item()

    def __setitem__(self, index: Any, value: Any) -> None:
        raise TypeError(f"{self.name} may only be read")

    def __getattr__(self, name: str) -> Any:
        raise AttributeError(f"{self.name} has no {name}; loop over its cells instead")

    def __iter__(self, *_: Any, **__: Any) -> Any:
        raise TypeError(f"{self.name} can only be indexed; loop over a range instead")

    __len__ = __array__ = __iter__


def _guarded(name: str, record: Any) -> Any:
    return type(record)._make(
        _Guarded(f"{name}.{key}", value) if isinstance(value, memoryview) else value
        for key, value in record._asdict().items()
    )


@cache
def _offers() -> list[tuple[Any, ...]]:
    """The arguments that a feature gets while two small, tight plants are planned."""
    met: list[tuple[Any, ...]] = []

    def scorer(_: Any, __: int, plant: Plant, duals: Duals, state: Any, at: int, n: int) -> None:
        records = _guarded("plant", plant), _guarded("duals", duals), _guarded("state", state)
        for lane in range(n):
            met.append((*records, offer := offer_at(plant, state, at, lane)))
            state.offer_score[lane] = 2.0 - (offer.last - offer.period)

    demands = [[4, 0, 9, 3, 8], [0, 6, 2, 9, 5], [5, 3, 0, 9, 1]]
    for time, rows in (1, demands), (0, [row[:2] for row in demands]):
        items = [Item(demand=row, setup_cost=9, holding_cost=1, setup_time=time) for row in rows]
        arrays = Instance(capacity=20, items=items).arrays
        plant = make_plant(arrays, None)
        duals = find_duals(arrays, plant, find_prices)
        state = views(new_state(plant, duals))
        construct(views(plant), views(duals), state, Program(scorer, BY_RANK, True, True))
    return met


def try_out(kind: str, name: str, function: Callable[..., Any]) -> None:
    """Refuse a feature or an operator that fails on simple input."""
    cases: Any = _offers()
    if kind == "operator":
        cases = product(_VALUES, repeat=function.__code__.co_argcount)
    slips = []
    for case in cases:
        try:
            with np.errstate(all="ignore"):
                value, again = function(*case), function(*case)
        except (ArithmeticError, ValueError) as error:
            slips.append(f"{error} for {case if kind == 'operator' else case[-1]}")
            continue
        except Exception as error:
            raise InputError(f"{kind} {name}: {type(error).__name__}: {error}") from error
        if not isinstance(value, int | float | np.number | np.bool_):
            raise InputError(f"{kind} {name}: should return a number, got {value!r}")
        if repr(value) != repr(again):
            raise InputError(
                f"{kind} {name}: gives {value} and then {again} for the same input, so no plan or "
                "run could be repeated; leave out random numbers and counters"
            )
    if slips:
        log.warning(
            "%s %s: %s; machine code goes on with inf or NaN there, but an export may stop",
            kind, name, slips[0],
        )  # fmt: skip
