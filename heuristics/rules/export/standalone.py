"""The part of an exported rule that runs the construction.

`export` copies these definitions, so they may use nothing but NumPy and the standard library.
"""

import inspect
import json
import sys
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from ....datasets.model.arrays import Arrays
from ...construction.construction import construct
from ...construction.honoured import CONSTRUCTION_FIELDS, CONSTRUCTION_RANDOM_FIELDS
from ...construction.last_resort import last_resort
from ...construction.program import Program
from ...construction.state import State, new_state
from ...jit.basics import Buffer, views
from ...jit.exported import expect_work, run
from ...plans.costs import carried_by, plan_cost, setups_of
from ...plans.extremes import tamed
from ...plans.feasibility import broken_constraint
from ...plans.requirements import first_shortfall, least_made
from ...plant.cycle_table import fill_cycles, make_cycles
from ...plant.plant import Plant
from ...plant.shop_floor_plant import plant_of
from ...relaxation.duals import Duals, find_duals, find_prices, no_duals
from .standalone_reader import IS_PLAIN, arrays_of

#: Roughly what plain Python takes for an item and period, to find prices or to build a plan.
SECONDS_PER_CELL = 3e-4


class NoPlanError(Exception):
    """The rule found no feasible plan."""


class InfeasibleError(NoPlanError):
    """No plan is feasible, whatever the rule."""


def features_read(formula: Callable[..., float], known: Mapping[str, Any]) -> list[str]:
    """The formula's parameters, each of which gets the feature of its name."""
    names = list(inspect.signature(formula).parameters)
    for name in (name for name in names if name not in known):
        raise ValueError(f"{formula.__name__}: no feature is named {name!r}")
    for name in (name for name in formula.__code__.co_names if name in known):
        raise ValueError(f"{formula.__name__}: to use {name!r}, add it to the parameters")
    return names


def source_of_score(formulas: Mapping[str, Sequence[str]]) -> str:
    """The kernel `score`, as source because numba compiles only calls of functions that it knows.

    `formulas` has each member's rank, extend and repair, with the function for each parameter.
    """
    lines = [
        "def score(rule: Program, part, plant: Plant, duals: Duals, state: State, period, count):",
        '    """Evaluate one of the formulas for the first `count` offers."""',
        f"    formula = {'3 * rule.scorer + part' if len(formulas) > 3 else 'part'}",
        "    for lane in range(count):",
        "        offer = offer_at(plant, state, period, lane)",
    ]
    for number, (name, reads) in enumerate(formulas.items()):
        test = f"{'elif' if number else 'if'} formula == {number}"
        values = ", ".join(f"{feature}(plant, duals, state, offer)" for feature in reads)
        lines.append(f"        {test if number + 1 < len(formulas) else 'else'}:")
        lines.append(f"            value = {name}({values})")
    return "\n".join([*lines, "        state.offer_score[lane] = snap(value)\n"])


def team_of(members: list[tuple[Any, ...]], local: list[Any], priced: list[Any]) -> list[Program]:
    """Define `score` for the members: each a rank, extend, repair, sweep and width of offers."""
    known = {feature.__name__.removeprefix("own_"): feature for feature in local + priced}
    team, formulas = list[Program](), dict[str, list[str]]()
    for *parts, sweep, wide_offers in members:
        reads_duals = wide_offers
        for part in parts:
            names = features_read(part, known)
            reads_duals = reads_duals or any(known[name] in priced for name in names)
            globals()[alias := f"formula_{len(formulas)}"] = part
            formulas[alias] = [known[name].__name__ for name in names]
        team.append(Program(len(team), sweep, wide_offers, reads_duals))
    exec(source_of_score(formulas), globals())
    return team


def is_priced(team: list[Program]) -> bool:
    return any(rule.reads_duals for rule in team)


def build(plant: Plant, duals: Duals, state: State, rule: Program) -> bool:
    return construct(views(plant), views(duals), views(state), rule)


def carried_in(plant: Plant, lots: Buffer, carrier: Buffer) -> Buffer:
    return carried_by(lots, carrier) if plant.has_lot_constraints else None


def cheapest_plan(team: list[Program], arrays: Arrays) -> tuple[Buffer, Buffer]:
    """The lots and carry-overs of the best member's plan. Of equal costs, the first wins."""
    expect_work(SECONDS_PER_CELL * arrays.demand.size * (1 + len(team)))
    plant, _ = plant_of(arrays, partial(make_cycles, solver=partial(run, fill_cycles)))
    duals = (
        find_duals(arrays, plant, partial(run, find_prices)) if is_priced(team) else no_duals(plant)
    )
    state, plans = new_state(plant, duals), []
    for rule in team:
        if run(build, plant, duals, state, rule):
            carried = carried_in(plant, state.lots, state.carrier)
            plans.append((plan_cost(arrays, state.lots, carried), state.lots.copy(), carried))
    if not plans and (found := last_resort(plant)):
        return found[0], carried_in(plant, found[0], found[1])
    if not plans:
        raise NoPlanError("the rule found no plan that fits capacity")
    least = min(each[0] for each in plans)
    return next((each for each in plans if each[0] <= least * (1 + 1e-10)), plans[0])[1:]


def plan_head(fields: Any) -> dict[str, Any]:
    return {
        "format": "lotsmith-plan",
        "version": 1,
        "name": fields.get("name"),
        "method": "evolved",
    }


def plan_with(team: list[Program], instance: Any) -> dict[str, Any]:
    fields = instance.to_dict() if hasattr(instance, "to_dict") else instance
    arrays = arrays_of(fields)
    honoured = CONSTRUCTION_RANDOM_FIELDS if arrays.risk else CONSTRUCTION_FIELDS
    if not IS_PLAIN and (unhonoured := " and ".join(sorted(arrays.extension_fields - honoured))):
        random = " under random demand" if arrays.risk else ""
        raise ValueError(f"a rule cannot honour {unhonoured}{random}; use lotsmith's mip")
    if arrays.extensions and not arrays.risk and (lacking := least_made(arrays)[:, 0]).any():
        raise InfeasibleError(f"item {lacking.argmax() + 1} cannot meet its demand within max_lot")
    if not arrays.risk and (shortfall := first_shortfall(arrays)):
        period, needed, there = shortfall
        raise InfeasibleError(f"by period {period + 1}, capacity falls short by {needed - there:g}")
    lots, carries = cheapest_plan(team, tamed(arrays))
    carried = carries if arrays.extensions else None
    if broken_constraint(arrays, lots, carried):
        raise NoPlanError("the rule found no plan that fits capacity")
    cost = plan_cost(arrays, lots, carried)
    result = {**plan_head(fields), "feasible": True, "cost": cost, "lots": lots.tolist()}
    if arrays.extensions and fields.get("carry_over"):
        carried = lots < 0 if carried is None else carried
        result["setups"] = (setups_of(lots, carried) * 1).tolist()
        result["carry_over"] = (carried * 1).tolist()
    return result


def run_as_script(team: list[Program], paths: list[str]) -> int:
    """Print a plan for each JSON file. Exit status: 0 done, 1 no plan for some, 2 bad input."""
    if not paths or paths[0] in ("-h", "--help"):
        print("usage: python rule.py INSTANCE.json...", file=sys.stderr)
        return 0 if paths else 2
    status = 0
    for path in paths:
        try:
            fields = json.loads(Path(path).read_bytes())
            fields = {"name": Path(path).stem, **fields} if isinstance(fields, dict) else fields
            print(json.dumps(plan_with(team, fields)))
        except (NoPlanError, ValueError, OSError) as error:
            print(f"error: {path}: {error}", file=sys.stderr)
            if not isinstance(error, NoPlanError):
                return 2
            cause, status = "infeasible" if isinstance(error, InfeasibleError) else "no-plan", 1
            failure = {"feasible": False, "status": cause, "note": str(error)}
            print(json.dumps({**plan_head(fields), **failure, "cost": None, "lots": None}))
    return status
