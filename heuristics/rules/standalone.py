"""The part of an exported rule that reads an instance and runs the construction.

`export` copies these definitions, so they may use nothing but NumPy and the standard library.
"""

import json
import sys
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from ...datasets.arrays import Arrays, Floats, Risk
from ..costs import plan_cost
from ..kernels.basics import snap, views
from ..kernels.construction import construct
from ..kernels.cycles import make_cycles
from ..kernels.plant import make_plant
from ..kernels.prices import look_ahead, no_outlook
from ..kernels.program import Program
from ..kernels.random_plant import make_random_plant
from ..kernels.state import new_state, offer_at
from ..requirements import first_shortfall

#: Each field of an item, with its default where it has one.
ITEM_FIELDS = {
    "demand": None,
    "setup_cost": None,
    "holding_cost": None,
    "unit_cost": 0.0,
    "unit_time": 1.0,
    "setup_time": 0.0,
    "initial_inventory": 0.0,
    "demand_sd": 0.0,
    "backlog_cost": 0.0,
    "yield": 1.0,
    "service_level": 0.0,
}


class NoPlanError(Exception):
    """The rule found no feasible plan."""


def numbers(value: Any, place: str, periods: int | None) -> Floats:
    """One number, or with `periods` a row from one number or from one per period."""
    if value is None:
        raise ValueError(f"{place}: is required but missing")
    is_row = isinstance(value, list | tuple | np.ndarray)
    if is_row and len(value) != periods:
        raise ValueError(f"{place}: has {len(value)} values, but needs {periods or 1}")
    for entry in value if is_row else [value]:
        is_number = isinstance(entry, int | float | np.number) and not isinstance(entry, bool)
        if not is_number or not 0 <= entry <= 1e30:
            raise ValueError(f"{place}: should be a finite number, not negative, got {entry!r}")
    return np.full(periods or (), value, dtype=np.float64)


def refuse_unknown_keys(fields: Any, known: list[str], place: str) -> None:
    if not isinstance(fields, Mapping):
        raise ValueError(f"{place}: should be an object with keys")
    for key in fields:
        if key not in known:
            raise ValueError(
                f"{place}: this rule cannot honour {key!r}; it knows {', '.join(known)}"
            )


def risk_of(*columns: Floats, service: str) -> Risk | None:
    deviation, backlog_cost, good, level = columns
    if service not in ("cycle_fill_rate", "fill_rate", "delta", "no_stockout"):
        raise ValueError(f"service: unknown measure {service!r}")
    is_random, has_backlog_cost = deviation.any(axis=1) | (good < 1), backlog_cost.any(axis=1)
    faults = {
        "yield should be above 0 and at most 1": (good <= 0) | (good > 1),
        "service_level should be a share below 1, such as 0.95": level >= 1,
        "without a service_level, a backlog_cost goes with random demand or yield, "
        "and those need one": (level == 0) & (is_random != has_backlog_cost),
    }
    for fault, items in faults.items():
        if items.any():
            raise ValueError(f"item {items.argmax() + 1}: {fault}")
    is_stochastic = is_random.any() or level.any()
    return Risk(deviation, backlog_cost, good, level, service) if is_stochastic else None


def arrays_of(instance: Any) -> Arrays:
    known = ["format", "version", "name", "periods", "capacity", "service", "items"]
    refuse_unknown_keys(instance, known, "instance")
    items = instance.get("items")
    if not isinstance(items, list | tuple) or not items:
        raise ValueError("items: should be a list of at least one item")
    for number, item in enumerate(items, 1):
        refuse_unknown_keys(item, ["name", *ITEM_FIELDS], f"item {number}")
    values = [instance.get("periods"), instance.get("capacity")]
    values += [value for item in items for value in item.values()]
    periods = next((len(row) for row in values if isinstance(row, list | tuple | np.ndarray)), 0)
    if periods == 0:
        raise ValueError("the number of periods is unknown; give demand as a list")
    columns = {"capacity": numbers(instance.get("capacity"), "capacity", periods)}
    for field, default in ITEM_FIELDS.items():
        width = periods if field.startswith("demand") or field.endswith("_cost") else None
        rows = [
            numbers(item.get(field, default), f"item {number}, {field}", width)
            for number, item in enumerate(items, 1)
        ]
        columns[field] = np.array(rows)
    random = [columns.pop(field) for field in list(ITEM_FIELDS)[-4:]]
    risk = risk_of(*random, service=instance.get("service", "cycle_fill_rate"))
    return Arrays(**columns, risk=risk, floor=None)


def scorer_of(*parts: tuple[Callable[..., float], list[Callable[..., float]]]) -> Any:
    """What scores offers, from rank, extend and repair, each with the features that it reads."""

    def scorer(
        rule: Program, part: int, plant: Any, outlook: Any, state: Any, period: int, count: int
    ) -> None:
        function, features = parts[part]
        for lane in range(count):
            offer = offer_at(plant, state, period, lane)
            values = [read(plant, outlook, state, offer) for read in features]
            state.offer_score[lane] = snap(function(*values))

    return scorer


def is_feasible(arrays: Arrays, lots: Floats) -> bool:
    """A last check that relies on nothing in the construction."""
    stock = arrays.initial_inventory[:, None] + np.cumsum(lots - arrays.demand, axis=1)
    used = arrays.unit_time @ lots + arrays.setup_time @ (lots > 0)
    is_met = stock >= -1e-9 * arrays.demand.sum(axis=1, keepdims=True)
    if arrays.risk:  # stock may then run out, and `lotsmith check` verifies the service
        is_met[:] = True
    return bool(is_met.all() and (used <= arrays.capacity + 1e-9 * arrays.capacity.max()).all())


def plan_with(rule: Program, instance: Any) -> dict[str, Any]:
    fields = instance.to_dict() if hasattr(instance, "to_dict") else instance
    arrays = arrays_of(fields)
    if not arrays.risk and (shortfall := first_shortfall(arrays)):
        period, needed, available = shortfall
        raise NoPlanError(f"by period {period + 1}, capacity falls short by {needed - available:g}")
    if arrays.risk:
        plant = make_random_plant(arrays, arrays.risk, make_cycles(arrays, arrays.risk))
    else:
        plant = make_plant(arrays)
    outlook = look_ahead(arrays, plant) if rule.reads_outlook else no_outlook(plant)
    state = new_state(plant, outlook)
    is_complete = construct(views(plant), views(outlook), views(state), rule)
    if not is_complete or not is_feasible(arrays, state.lots):
        raise NoPlanError("the rule found no plan that fits capacity")
    return {
        "format": "lotsmith-plan",
        "version": 1,
        "name": fields.get("name"),
        "method": "evolved",
        "feasible": True,
        "cost": plan_cost(arrays, state.lots),
        "lots": state.lots.tolist(),
    }


def run_as_script(rule: Program, paths: list[str]) -> int:
    """Print a plan for each JSON file. Exit status: 0 done, 1 no plan, 2 bad input."""
    if not paths or paths[0] in ("-h", "--help"):
        print("usage: python rule.py INSTANCE.json...", file=sys.stderr)
        return 0 if paths else 2
    for path in paths:
        try:
            print(json.dumps(plan_with(rule, json.loads(Path(path).read_bytes()))))
        except (NoPlanError, ValueError, OSError) as error:
            print(f"error: {path}: {error}", file=sys.stderr)
            return 1 if isinstance(error, NoPlanError) else 2
    return 0
