"""Planning an instance with any method."""

import importlib
import math
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np

from ..datasets import InputError, Instance, Item, NoPlanError, Plan
from ..datasets.files import PathLike
from ..datasets.model.plain_values import takes_numpy
from ..datasets.record import require_kind
from .methods import METHODS, choose_method, require_honoured
from .plans.costs import plan_cost, setups_of
from .plans.extremes import is_extreme, without_idle_limits
from .plans.feasibility import broken_constraint
from .plans.requirements import require_capacity
from .plans.waiting import restatements
from .request import RELATIVE_GAP, Request, Solution, SolverError
from .rules.builtin import find_rule
from .rules.rule import Rule
from .search.annealing.patterns import MASK_BITS
from .search.finishing import calls_solver

Solver = Callable[[Instance, Request], Solution]


@cache
def prepare(method: str, is_stochastic: bool = False, is_large: bool = False) -> Solver:
    """Import and compile a method by running it once, so that no time limit pays for that."""
    module, function = METHODS[method].solver.split(":")
    solver: Any = getattr(importlib.import_module(f".{module}", __package__), function)
    if is_large:
        prepare(method)
    level = 0.99 if is_stochastic else None
    items = [
        Item(demand=[4, n, 5], setup_cost=9, holding_cost=1, service_level=level) for n in (3, 4)
    ]
    with suppress(NoPlanError):
        copies = MASK_BITS if is_large else 1
        solver(Instance(capacity=11 * copies, items=items * copies), Request(iterations=2))
    return solver  # type: ignore[no-any-return]


def prepare_for(instance: Instance, method: str) -> Solver:
    if method == "mip":
        from .mip.mip import needs_start

        if needs_start(instance):
            prepare("priced")
    if method == "search" and calls_solver(instance):
        prepare("mip", instance.is_stochastic)
    is_large = method == "search" and max(instance.shape) > MASK_BITS
    is_stochastic = instance.is_stochastic and METHODS[method].takes_random_demand
    return (
        prepare(method, is_stochastic, is_large) if is_stochastic or is_large else prepare(method)
    )


def _with_true_claims(instance: Instance, solution: Solution, cost: float) -> Solution:
    """Without any claim that the plan's cost on the instance's own numbers does not bear out."""
    bound = solution.lower_bound
    if bound is not None and not bound <= cost * (1 + RELATIVE_GAP):
        return solution._replace(lower_bound=None, optimal=False)
    if not solution.optimal:
        return solution
    if bound is None:
        return solution._replace(optimal=not is_extreme(without_idle_limits(instance.arrays)))
    return solution._replace(optimal=bound >= cost * (1 - 2 * RELATIVE_GAP))


def _with_waiting(solver: Solver, instance: Instance, request: Request) -> Solution:
    """The cheapest plan of the restated plants. Their bounds and proofs do not carry over."""
    plants, found, failures = restatements(instance), [], []
    for done, plant in enumerate(plants):
        share = request.share(1 / (len(plants) - done)) if request.time_limit else request
        try:
            solution = solver(plant, replace(share, started=time.perf_counter()))
            found.append(Solution(solution.lots, solution.carried, note=solution.note))
        except NoPlanError as error:
            failures.append(error)
    if not found:
        raise failures[0]
    arrays = instance.arrays
    return min(
        found,
        key=lambda each: (
            bool(broken_constraint(arrays, each.lots, each.carried)),
            plan_cost(arrays, each.lots, each.carried),
        ),
    )


@takes_numpy
def solve(
    instance: Instance,
    *,
    method: str | None = None,
    rule: Rule | PathLike | None = None,
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
) -> Plan:
    """Make a feasible plan for an instance.

    Args:
        instance: The plant and its demand.
        method: A name in `METHODS`. The default is `search`, or `evolved` if `rule` is given
            without `iterations`.
        rule: For `search` and `evolved`: a rule, its file, its run folder or its built-in name. The
            default is the shipped rule that suits the instance.
        time_limit: The seconds that `search` or a method with a MIP may take. Compiling does not
            count. A MIP gets 60 seconds by default.
        iterations: The most moves that `search` makes. The default depends on the instance's size.
        seed: It fixes the random choices. Without a time limit, `search` repeats exactly for a
            seed.

    Returns:
        The plan with its cost, and with a lower bound if the method gives one. Its `optimal` is
            True only where that is proven.

    Raises:
        InputError: An option is wrong or does not suit the method, or the method cannot honour a
            field of the instance.
        NoPlanError: The method found no plan. Another method may find one.
        InfeasibleError: No plan exists. This is a kind of `NoPlanError`.
        SolverError: The MIP solver failed. This is a kind of `NoPlanError` too.
    """
    require_kind(instance, Instance)
    rule = None if rule is None else find_rule(rule)
    name = choose_method(method, rule, iterations)
    if time_limit is not None and not 0 < time_limit < math.inf:
        raise InputError(f"time limit: should be a positive number of seconds, got {time_limit}")
    if iterations is not None and iterations < 0:
        raise InputError(f"iterations: should not be negative, got {iterations}")
    require_honoured(instance, name)
    if not instance.is_stochastic:  # there the methods do it, from their cycle table
        require_capacity(instance)
    solver = prepare_for(instance, name)
    request = Request(rule, time_limit, iterations, seed)
    try:
        if "max_wait" in instance.extension_fields:
            solution = _with_waiting(solver, instance, request)
        else:
            solution = solver(instance, request)
    except SolverError as error:
        raise SolverError(f"{instance.name}: {error}; try another method") from None
    seconds = time.perf_counter() - request.started
    if field := broken_constraint(instance.arrays, solution.lots, solution.carried):
        raise NoPlanError(
            f"{instance.name}: the plan of {name} does not keep to {field}, so it is withheld; "
            "try another method"
        )
    cost = plan_cost(instance.arrays, solution.lots, solution.carried)
    solution = _with_true_claims(instance, solution, cost)
    bound, carried = solution.lower_bound, solution.carried
    if instance.carry_over and carried is None:
        carried = np.zeros(instance.shape, dtype=bool)
    return Plan(
        name=instance.name,
        method=name,
        feasible=True,
        cost=cost,
        lower_bound=None if bound is None else max(0.0, min(bound, cost)),
        optimal=solution.optimal,
        status=solution.status,
        seconds=seconds,
        note=solution.note,
        lots=solution.lots + 0.0,  # no negative zeros
        setups=setups_of(solution.lots, carried) if instance.carry_over else None,
        carry_over=carried if instance.carry_over else None,
    )
