"""A small model builder over HiGHS that never trusts an unchecked status."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import highspy
import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.sparse import csc_array

from ..datasets.arrays import Floats

Indices = NDArray[np.int64]
RELATIVE_GAP = 1e-6
SETTINGS = {"solver": f"HiGHS {highspy.Highs().version()}", "threads": 1, "gap": RELATIVE_GAP}


@dataclass(frozen=True)
class Outcome:
    """`values` is None where no solution was found; `proven` then means that none exists."""

    values: Floats | None
    bound: float
    proven: bool
    nodes: int = 0
    iterations: int = 0


class Model:
    """A minimisation over variables from 0 up, built from whole blocks of columns and rows."""

    def __init__(self) -> None:
        self.cost, self.upper = np.empty(0), np.empty(0)
        self.is_integer = np.empty(0, dtype=bool)
        self.row_lower, self.row_upper = np.empty(0), np.empty(0)
        #: A constant cost, which relative gaps depend on.
        self.offset = 0.0
        #: How far the search may miss a row or a whole number.
        self.tolerance = 1e-8
        self._entries: list[tuple[Any, ...]] = []

    def add_columns(self, cost: Floats, *, upper: ArrayLike, integer: bool = False) -> Indices:
        first = self.cost.size
        self.cost = np.append(self.cost, cost)
        self.upper = np.append(self.upper, np.full(cost.size, upper))
        self.is_integer = np.append(self.is_integer, np.full(cost.size, integer))
        return np.arange(first, self.cost.size)

    def add_block(self, cost: Floats, *, upper: ArrayLike, integer: bool = False) -> Indices:
        """Columns in the shape of `cost`."""
        bounds = np.broadcast_to(upper, cost.shape).ravel()
        return self.add_columns(cost.ravel(), upper=bounds, integer=integer).reshape(cost.shape)

    def add_rows(self, count: int, *, lower: ArrayLike = -np.inf, upper: ArrayLike) -> Indices:
        first = self.row_lower.size
        self.row_lower = np.append(self.row_lower, np.full(count, lower))
        self.row_upper = np.append(self.row_upper, np.full(count, upper))
        return np.arange(first, first + count)

    def add_entries(self, rows: Indices, columns: Indices, values: ArrayLike) -> None:
        self._entries.append(
            tuple(part.ravel() for part in np.broadcast_arrays(rows, columns, values))
        )

    def solve(
        self,
        *,
        time_limit: float,
        seed: int = 0,
        start: tuple[Indices, Floats] | None = None,
        gap: float = RELATIVE_GAP,
    ) -> Outcome:
        """Solve, then fix the integers and solve again so that no tolerance leaks into values."""
        scale = power_of_two_near(float(np.abs(self.cost).mean()) / 256)
        highs = self._load(scale)
        # One thread always: the first solve in a process fixes the count for all later ones.
        _set(highs, threads=1, mip_rel_gap=gap, random_seed=seed % 2**31)
        _set(highs, time_limit=max(float(time_limit), 1e-3))
        _set(highs, mip_feasibility_tolerance=self.tolerance)
        if start is not None:
            highs.setSolution(start[0].size, start[0].astype(np.int32), start[1])
        with _interruptible(highs):
            highs.run()
        status, info = highs.getModelStatus(), highs.getInfo()
        bound = info.mip_dual_bound * scale
        if info.primal_solution_status != highspy.kSolutionStatusFeasible:
            return Outcome(None, bound, status == highspy.HighsModelStatus.kInfeasible)
        effort = info.mip_node_count, info.simplex_iteration_count
        is_optimal = status == highspy.HighsModelStatus.kOptimal
        return Outcome(self._polish(highs), bound, is_optimal, *effort)

    def _load(self, scale: float) -> Any:
        rows, columns, values = (np.concatenate(part) for part in zip(*self._entries, strict=True))
        matrix = csc_array((values, (rows, columns)), shape=(self.row_lower.size, self.cost.size))
        matrix.eliminate_zeros()
        lp = highspy.HighsLp()
        lp.num_row_, lp.num_col_ = matrix.shape
        lp.col_cost_, lp.offset_ = self.cost / scale, self.offset / scale
        lp.col_lower_, lp.col_upper_ = np.zeros(self.cost.size), self.upper
        lp.row_lower_, lp.row_upper_ = self.row_lower, self.row_upper
        lp.a_matrix_.start_, lp.a_matrix_.index_ = matrix.indptr, matrix.indices
        lp.a_matrix_.value_ = matrix.data
        kinds = (highspy.HighsVarType.kContinuous, highspy.HighsVarType.kInteger)
        lp.integrality_ = [kinds[flag] for flag in self.is_integer.tolist()]
        highs = highspy.Highs()
        _set(highs, output_flag=False)
        if highs.passModel(lp) == highspy.HighsStatus.kError:
            raise RuntimeError("HiGHS refused the model")
        return highs

    def _polish(self, highs: Any) -> Floats:
        values = np.array(highs.getSolution().col_value)
        integers = np.flatnonzero(self.is_integer).astype(np.int32)
        values[integers] = fixed = np.round(values[integers])
        highs.changeColsIntegrality(integers.size, integers, np.zeros(integers.size, np.uint8))
        highs.changeColsBounds(integers.size, integers, fixed, fixed)
        _set(highs, time_limit=np.inf, primal_feasibility_tolerance=1e-10)
        highs.clearSolver()
        highs.run()
        if highs.getModelStatus() == highspy.HighsModelStatus.kOptimal:
            return np.array(highs.getSolution().col_value)
        return values


def power_of_two_near(size: float) -> float:
    """A scale that brings `size` near 1 without any rounding error."""
    return float(2.0 ** np.frexp(size)[1])


def _set(highs: Any, **options: object) -> None:
    for name, value in options.items():
        if highs.setOptionValue(name, value) != highspy.HighsStatus.kOk:
            raise RuntimeError(f"HiGHS refused the option {name} = {value!r}")


@contextmanager
def _interruptible(highs: Any) -> Iterator[None]:
    """Let Ctrl-C end a solve, which HiGHS would otherwise finish first."""
    in_main_thread = threading.current_thread() is threading.main_thread()
    if not in_main_thread or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield
        return
    pressed = threading.Event()
    highs.cbMipInterrupt.subscribe(lambda event: event.interrupt(pressed.is_set()))
    signal.signal(signal.SIGINT, lambda *_: pressed.set())
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)
    if pressed.is_set():
        raise KeyboardInterrupt
