"""A small model builder over HiGHS that never trusts an unchecked status."""

import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import highspy
import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.sparse import csc_array

from ...datasets import InputError
from ...datasets.model.arrays import Floats
from ..request import RELATIVE_GAP, SolverError

Indices = NDArray[np.int64]
SETTINGS = {"solver": f"HiGHS {highspy.Highs().version()}", "threads": 1, "gap": RELATIVE_GAP}
#: A model may have this many cells in its largest table. HiGHS then needs several gigabytes.
MOST_CELLS = 12_000_000
#: With a `cost_level`, no cost is more than this many times that level.
COST_CEILING = 1e4
#: In a loosened row: the least and the greatest coefficient, and the room added, by its size.
FAINT, STEEP, ROOM = 1e-7, 1e4, 1e-7
_STATUS = highspy.HighsModelStatus
#: No model here is unbounded.
_INFEASIBLE = (_STATUS.kInfeasible, _STATUS.kUnboundedOrInfeasible)
_ANSWERS = (*_INFEASIBLE, _STATUS.kOptimal, _STATUS.kTimeLimit, _STATUS.kSolutionLimit)


class ModelTooLargeError(InputError):
    """The instance is within lotsmith's limits, but this MIP of it is not."""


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
        #: Costs are measured by this, and cut at `COST_CEILING` times it. That relaxes a model
        #: whose negative costs only ever take back positive ones. By default nothing is cut.
        self.cost_level: float | None = None
        self.presolves = True
        self._entries: list[tuple[Any, ...]] = []
        self._loose_size = np.empty(0)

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

    def loosen(self, rows: Indices, size: float) -> None:
        """Relax limits of about this size, so that no coefficient is near a solver's tolerance."""
        self._loose_size = np.pad(
            self._loose_size, (0, self.row_upper.size - self._loose_size.size)
        )
        self._loose_size[rows] = size

    def exclude(self, values: Floats, but: Indices) -> None:
        """Cut off the solutions that have this one's binaries, whatever they have in `but`."""
        binaries = np.setdiff1d(np.flatnonzero(self.is_integer), but)
        is_on = values[binaries] > 0.5
        row = self.add_rows(1, upper=is_on.sum() - 1.0)
        self.add_entries(row, binaries, np.where(is_on, 1.0, -1.0))

    def solve(
        self,
        *,
        time_limit: float,
        seed: int = 0,
        start: tuple[Indices, Floats] | None = None,
        gap: float = RELATIVE_GAP,
        nodes: int | None = None,
    ) -> Outcome:
        """Solve, then fix the integers and solve again so that no tolerance leaks into values.

        Raises `SolverError` where HiGHS ends with neither an answer nor a limit reached.
        """
        deadline, (cost, scale) = time.perf_counter() + time_limit, self._scaled_costs()
        lp = self._as_lp(cost, self.offset / scale)
        # HiGHS refuses any thread count but that of the process's first solve, which 0 stands for.
        for threads, presolves in ((1, self.presolves), (0, self.presolves), (0, False)):
            highs = _loaded(lp)
            _set(highs, threads=threads, presolve="choose" if presolves else "off")
            _set(highs, mip_rel_gap=gap, mip_feasibility_tolerance=self.tolerance)
            _set(highs, time_limit=max(deadline - time.perf_counter(), 1e-3))
            _set(highs, random_seed=seed % 2**31, mip_max_nodes=nodes or highspy.kHighsIInf)
            if start is not None:
                highs.setSolution(start[0].size, start[0].astype(np.int32), start[1])
            with _interruptible(highs):
                highs.run()
            if (status := highs.getModelStatus()) in _ANSWERS:
                break
        else:
            raise SolverError(
                f"the solver HiGHS failed with the status {highs.modelStatusToString(status)!r}"
            )
        info = highs.getInfo()
        bound = info.mip_dual_bound * scale
        if info.primal_solution_status != highspy.kSolutionStatusFeasible:
            return Outcome(None, bound, status in _INFEASIBLE)
        effort = info.mip_node_count, info.simplex_iteration_count
        return Outcome(self._polish(highs), bound, status == _STATUS.kOptimal, *effort)

    def _scaled_costs(self) -> tuple[Floats, float]:
        if self.cost_level is not None:
            ceiling, scale = (
                COST_CEILING * self.cost_level,
                power_of_two_near(self.cost_level / 4096),
            )
            return np.clip(self.cost, -ceiling, ceiling) / scale, scale
        sizes = np.abs(self.cost)
        # A few prohibitive costs must not push all the others below the solver's tolerance.
        typical = min(sizes.mean(), 256 * np.median(sizes[sizes > 0])) if sizes.any() else 0.0
        scale = power_of_two_near(max(typical / 256, sizes.max() / 1e15))
        return self.cost / scale, scale

    def _as_lp(self, cost: Floats, offset: float) -> Any:
        rows, columns, values = (np.concatenate(part) for part in zip(*self._entries, strict=True))
        size = np.pad(self._loose_size, (0, self.row_upper.size - self._loose_size.size))
        if size.any():
            most = np.where(size > 0, STEEP * size, np.inf)[rows]
            values = np.clip(values, -most, most) * (np.abs(values) >= FAINT * size[rows])
        matrix = csc_array((values, (rows, columns)), shape=(self.row_lower.size, self.cost.size))
        matrix.eliminate_zeros()
        lp = highspy.HighsLp()
        lp.num_row_, lp.num_col_ = matrix.shape
        lp.col_cost_, lp.offset_ = cost, offset
        lp.col_lower_, lp.col_upper_ = np.zeros(self.cost.size), self.upper
        lp.row_lower_, lp.row_upper_ = self.row_lower, self.row_upper + ROOM * size
        lp.a_matrix_.start_, lp.a_matrix_.index_ = matrix.indptr, matrix.indices
        lp.a_matrix_.value_ = matrix.data
        kinds = (highspy.HighsVarType.kContinuous, highspy.HighsVarType.kInteger)
        lp.integrality_ = [kinds[flag] for flag in self.is_integer.tolist()]
        return lp

    def _polish(self, highs: Any) -> Floats:
        values = np.array(highs.getSolution().col_value)
        integers = np.flatnonzero(self.is_integer).astype(np.int32)
        values[integers] = fixed = np.round(values[integers])
        highs.changeColsIntegrality(integers.size, integers, np.zeros(integers.size, np.uint8))
        highs.changeColsBounds(integers.size, integers, fixed, fixed)
        _set(highs, time_limit=np.inf, primal_feasibility_tolerance=1e-10)
        highs.clearSolver()
        highs.run()
        if highs.getModelStatus() == _STATUS.kOptimal:
            return np.array(highs.getSolution().col_value)
        return values


def require_buildable(cells: int, model: str) -> None:
    """Refuse at once a model that would exhaust the memory."""
    if cells > MOST_CELLS:
        raise ModelTooLargeError(
            f"the {model} would have {cells:,} cells, and the limit is {MOST_CELLS:,}; "
            "use the method search, or plan fewer periods"
        )


def power_of_two_near(size: Any) -> Any:
    """A scale, or one for each size, that brings it near 1 without any rounding error."""
    return 2.0 ** np.frexp(size)[1]


def _loaded(lp: Any) -> Any:
    highs = highspy.Highs()
    _set(highs, output_flag=False)
    if highs.passModel(lp) == highspy.HighsStatus.kError:
        raise SolverError("the solver HiGHS refused the model, whose numbers differ too widely")
    return highs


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
