"""The part of an exported rule that runs the construction.

`export` copies these definitions, so they may use nothing but NumPy and the standard library.
"""

import inspect
import json
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

from ...construction.construction import construct
from ...construction.honoured import CONSTRUCTION_FIELDS, CONSTRUCTION_RANDOM_FIELDS
from ...construction.last_resort import last_resort
from ...construction.program import Program
from ...construction.state import new_state, offer_at
from ...jit.basics import snap, views
from ...plans.costs import carried_by, plan_cost, setups_of
from ...plans.extremes import tamed
from ...plans.feasibility import broken_constraint
from ...plans.requirements import first_shortfall, least_made
from ...plant.cycle_table import make_cycles
from ...plant.shop_floor_plant import plant_of
from ...relaxation.duals import find_duals, no_duals
from .standalone_reader import arrays_of


class NoPlanError(Exception):
    """The rule found no feasible plan."""


class InfeasibleError(NoPlanError):
    """No plan is feasible, whatever the rule."""


def program_of(
    parts: list[Callable[..., float]],
    local: list[Callable[..., float]],
    priced: list[Callable[..., float]],
    sweep: int,
    wide_offers: bool,
) -> Program:
    """The rule of rank, extend and repair, whose parameters get the features of their names."""
    known, bound = {feature.__name__: feature for feature in local + priced}, []
    for part in parts:
        names = list(inspect.signature(part).parameters)
        for name in (name for name in names if name not in known):
            raise ValueError(f"{part.__name__}: no feature is named {name!r}")
        for name in (name for name in part.__code__.co_names if name in known):
            raise ValueError(f"{part.__name__}: to use {name!r}, add it to the parameters")
        bound.append((part, [known[name] for name in names]))
    is_priced = any(feature in priced for _, features in bound for feature in features)
    return Program(scorer_of(*bound), sweep, wide_offers, wide_offers or is_priced)


def scorer_of(*parts: tuple[Callable[..., float], list[Callable[..., float]]]) -> Any:
    """What scores offers, from rank, extend and repair, each with the features that it reads."""

    def scorer(
        rule: Program, part: int, plant: Any, duals: Any, state: Any, period: int, count: int
    ) -> None:
        function, features = parts[part]
        for lane in range(count):
            offer = offer_at(plant, state, period, lane)
            values = [read(plant, duals, state, offer) for read in features]
            state.offer_score[lane] = snap(function(*values))

    return scorer


def plan_head(fields: Any) -> dict[str, Any]:
    return {
        "format": "lotsmith-plan",
        "version": 1,
        "name": fields.get("name"),
        "method": "evolved",
    }


def plan_with(rule: Program, instance: Any) -> dict[str, Any]:
    fields = instance.to_dict() if hasattr(instance, "to_dict") else instance
    arrays = arrays_of(fields)
    honoured = CONSTRUCTION_RANDOM_FIELDS if arrays.risk else CONSTRUCTION_FIELDS
    if unhonoured := " and ".join(sorted(arrays.extension_fields - honoured)):
        random = " under random demand" if arrays.risk else ""
        raise ValueError(f"a rule cannot honour {unhonoured}{random}; use lotsmith's mip")
    if not arrays.risk and (lacking := least_made(arrays)[:, 0]).any():
        raise InfeasibleError(f"item {lacking.argmax() + 1} cannot meet its demand within max_lot")
    if not arrays.risk and (shortfall := first_shortfall(arrays)):
        period, needed, available = shortfall
        raise InfeasibleError(
            f"by period {period + 1}, capacity falls short by {needed - available:g}"
        )
    plant, _ = plant_of(workable := tamed(arrays), make_cycles)
    duals = find_duals(workable, plant) if rule.reads_duals else no_duals(plant)
    state = new_state(plant, duals)
    is_complete = construct(views(plant), views(duals), views(state), rule)
    if not is_complete and (found := last_resort(plant)):
        state, is_complete = state._replace(lots=found[0], carrier=found[1]), True
    carried = carried_by(state.lots, state.carrier)
    if not is_complete or broken_constraint(arrays, state.lots, carried):
        raise NoPlanError("the rule found no plan that fits capacity")
    marks = {"setups": setups_of(state.lots, carried), "carry_over": carried}
    return {
        **plan_head(fields),
        "feasible": True,
        "cost": plan_cost(arrays, state.lots, carried),
        "lots": state.lots.tolist(),
        **{key: (marks[key] * 1).tolist() for key in marks if fields.get("carry_over")},
    }


def run_as_script(rule: Program, paths: list[str]) -> int:
    """Print a plan for each JSON file. Exit status: 0 done, 1 no plan for some, 2 bad input."""
    if not paths or paths[0] in ("-h", "--help"):
        print("usage: python rule.py INSTANCE.json...", file=sys.stderr)
        return 0 if paths else 2
    status = 0
    for path in paths:
        try:
            fields = json.loads(Path(path).read_bytes())
            fields = {"name": Path(path).stem, **fields} if isinstance(fields, dict) else fields
            print(json.dumps(plan_with(rule, fields)))
        except (NoPlanError, ValueError, OSError) as error:
            print(f"error: {path}: {error}", file=sys.stderr)
            if not isinstance(error, NoPlanError):
                return 2
            cause = "infeasible" if isinstance(error, InfeasibleError) else "no-plan"
            failure = {"feasible": False, "status": cause, "note": str(error)}
            print(json.dumps({**plan_head(fields), **failure, "cost": None, "lots": None}))
            status = 1
    return status
