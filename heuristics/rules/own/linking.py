"""Putting the address of a user's compiled function in the place of its opcode."""

import dis
import threading
from collections.abc import Callable
from typing import Any

from ....datasets import InputError
from ...construction.program import Program
from ...construction.state import State, offer_at
from ...jit.basics import address, views
from ...jit.links import LINKED
from ...jit.own_code import cause_of, unannounced, unstored_entry
from ...jit.snapshots import Snapshot, codes_in
from ...plant.plant import Plant
from ...relaxation.duals import Duals
from ..batch import Batch
from ..instructions import FIRST_OWN, own_opcode
from ..interpreter import FEATURES, OPERATORS, own_entries
from .trial import try_out

Records = tuple[Plant, Duals, State, Program]
_lock = threading.RLock()


def _over_lanes(function: Callable[..., float], arity: int | None) -> list[Callable[..., Any]]:
    """One instruction with the interpreter's arguments, then its helpers. Features lack arity."""

    def feature(rule: Any, row: int, plant: Any, duals: Any, state: Any, at: int, n: int) -> None:
        for lane in range(n):
            offer = offer_at(plant, state, at, lane)
            rule.registers[row, lane] = function(plant, duals, state, offer)

    def one(first: float, second: float, third: float) -> float:
        return function(first)

    def two(first: float, second: float, third: float) -> float:
        return function(first, second)

    apply: Any = {1: one, 2: two}.get(arity or 0, function)

    def operator(rule: Any, row: int, plant: Any, duals: Any, state: Any, at: int, n: int) -> None:
        code, values = rule.code, rule.registers
        for lane in range(n):
            values[row, lane] = apply(
                values[code[row, 1], lane], values[code[row, 2], lane], values[code[row, 3], lane]
            )

    return [operator if arity else feature, one, two]


class _Code:
    """The machine code of one state of a function. It lives on, as its address may be in use."""

    def __init__(self, name: str, snapshot: Snapshot) -> None:
        self.name, self.snapshot = name, snapshot
        self.kind = "feature" if name in FEATURES else "operator"
        for function in snapshot.functions.values():
            steps = (s for code in codes_in(function.__code__) for s in dis.get_instructions(code))
            if any(step.opname == "RAISE_VARARGS" for step in steps):
                raise InputError(
                    f"{self.kind} {name}: {function.__name__} has a raise or an assert, which "
                    "cannot stop machine code; return a number instead"
                )
        try_out(self.kind, name, snapshot.function)
        arity = OPERATORS[name].arity if self.kind == "operator" else None
        lanes, *helpers = _over_lanes(snapshot.function, arity)

        def locate(plant: Plant, duals: Duals, state: State, space: Program) -> Any:
            return address(lanes, (views(space), 0, views(plant), views(duals), views(state), 0, 0))

        self._lanes = lanes
        self._locate = unstored_entry(locate, [*snapshot.functions.values(), lanes, *helpers])

    def address(self, records: Records) -> int:
        try:
            with unannounced():
                found = self._locate(*records)
        except Exception as error:  # numba raises errors of many kinds
            raise InputError(
                f"{self.kind} {self.name}: numba cannot compile it: {cause_of(error)}; "
                "keep to numbers, loops, math and single cells of arrays"
            ) from None
        place = found if isinstance(found, int) else id(found)  # where numba is switched off
        LINKED[place] = self._lanes
        return place


_compiled: dict[str, list[_Code]] = {}


def _code_of(name: str) -> _Code:
    function = (FEATURES.get(name) or OPERATORS[name]).function
    with _lock:
        known = _compiled.setdefault(name, [])
        for code in reversed(known):
            if code.snapshot.original is function and code.snapshot.is_current:
                return code
        known.append(_Code(name, Snapshot(function)))
        return known[-1]


def linked(batch: Batch, records: Records) -> Batch:
    """The batch as the interpreter can run it on these records, in this process."""
    opcodes = batch.code[:, 0]
    if opcodes.max() < FIRST_OWN:
        return batch
    code, names = batch.code.copy(), {own_opcode(name): name for name in own_entries()}
    for opcode in set(opcodes[opcodes >= FIRST_OWN].tolist()):
        if opcode not in names:
            raise InputError(
                "a rule has an own feature or operator that did not reach this process; "
                "it may read only numbers, arrays and functions"
            )
        code[opcodes == opcode, 0] = _code_of(names[opcode]).address(records)
    return batch._replace(code=code)
