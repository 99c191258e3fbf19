"""Where the search calls a solver: to solve a tiny plant outright, and to size lots exactly.

The annealing sizes lots greedily. That is all but exact on a plain plant, but not where it pays
to make more than is due, to be late, or to spread a service level over the horizon.
"""

from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from ...datasets import InfeasibleError, Instance, NoPlanError
from ..plans.costs import Draft, cheaper, plan_cost, setups_of
from ..plans.feasibility import if_feasible
from ..request import RELATIVE_GAP, Request, Solution

if TYPE_CHECKING:
    from ..direct.prepared import PreparedInstance

#: The most items times periods that are tiny, with and without anything random.
TINY_RANDOM, TINY = 20, 24
#: The MIP slows with periods more than with items, so a short horizon may have more cells.
SHORT_HORIZON, TINY_IF_SHORT = 10, 40
#: From this time limit on, the MIP also pays on random plants of up to so many cells.
AMPLE_SECONDS, SMALL_RANDOM = 2.0, 60
#: The most cells that are sized by a solver.
SIZABLE, SIZABLE_RANDOM = 2000, 400
#: A limit on nodes, unlike one on time, leaves the plan the same on every machine.
QUICK_NODES = 100
#: Under a shorter time limit, merely building a model would take too much of it.
LEAST_SECONDS = 0.05


def is_tiny(instance: Instance, time_limit: float | None = None) -> bool:
    items, periods = instance.shape
    if instance.is_stochastic or "setup_time_cv" in instance.extension_fields:
        has_time = (time_limit or 0.0) >= AMPLE_SECONDS and needs_exact_sizing(instance)
        return items * periods <= (SMALL_RANDOM if has_time else TINY_RANDOM)
    return items * periods <= (TINY_IF_SHORT if periods <= SHORT_HORIZON else TINY)


def needs_exact_sizing(instance: Instance) -> bool:
    arrays = instance.arrays
    if arrays.demand.size > (SIZABLE_RANDOM if arrays.risk else SIZABLE) or instance.shape[1] > 200:
        return False
    if risk := arrays.risk:
        spreads_service = risk.service in ("fill_rate", "delta") and risk.service_level.any()
        if spreads_service or risk.backlog_cost.any():
            return True
    pays_to_make_early = (np.diff(arrays.unit_cost) > arrays.holding_cost[:, :-1]).any()
    return bool(pays_to_make_early or instance.extension_fields)


def calls_solver(instance: Instance) -> bool:
    return is_tiny(instance) or needs_exact_sizing(instance)


def has_time_for_solver(request: Request) -> bool:
    """A stated number of moves is all the work that the caller wants."""
    return request.iterations is None and (request.time_limit or LEAST_SECONDS) >= LEAST_SECONDS


def _quick(request: Request) -> Request:
    if request.time_limit is None:
        return replace(request.share(1.0), nodes=QUICK_NODES)
    return request.share(0.7)


def solved_outright(
    instance: Instance, request: Request, known: Solution | None
) -> Solution | None:
    """The better of a known plan and the MIP's, with the better bound."""
    from ..mip.mip import mip

    arrays, start = instance.arrays, known and Draft(known.lots, known.carried)
    try:
        found = mip(instance, _quick(request), start)
    except NoPlanError as error:
        if known is None and isinstance(error, InfeasibleError):
            raise
        return known
    draft = cheaper(arrays, start, if_feasible(arrays, Draft(found.lots, found.carried)), by=1e-9)
    if draft is None:
        return None
    bounds = [each.lower_bound for each in (known, found) if each]
    bound = max((each for each in bounds if each is not None), default=None)
    is_optimal = bound is not None and bound >= plan_cost(arrays, *draft) * (1 - RELATIVE_GAP)
    return Solution(*draft, bound, is_optimal, status=found.status)


def resized(
    instance: Instance, prepared: "PreparedInstance", request: Request, draft: Draft
) -> Draft:
    """The cheapest lots that the solver finds for the same setups."""
    from ..direct.network import Network
    from ..mip.mip import solve_mip
    from ..mip.stochastic.piecewise_method import resized_for_service

    found = None
    with suppress(NoPlanError):
        if instance.is_stochastic:
            found = resized_for_service(Network(instance, prepared), _quick(request), draft)
        else:
            allowed = (draft.lots > 0) | setups_of(*draft)
            root = replace(_quick(request), nodes=1)
            found = Draft(*solve_mip(instance, root, start=draft, allowed=allowed)[:2])
    return cheaper(instance.arrays, draft, if_feasible(instance.arrays, found), by=1e-9) or draft
