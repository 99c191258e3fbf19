"""The anytime search: construct, anneal, and with seconds to spend recombine by MIP."""

import math

import numpy as np

from ...datasets import Instance, NoPlanError
from ...datasets.model.arrays import Arrays
from ..direct.constructive import best_by_rules, without_rule
from ..direct.network import Network
from ..direct.prepared import PreparedInstance
from ..plans.costs import Draft, cheaper, plan_cost, setups_of
from ..plans.feasibility import if_feasible
from ..request import Request, Solution
from ..rules.builtin import builtin_rule, reserve_rules_for, shipped_rule_for
from .annealing.cooling import Budget, Surroundings, anneal
from .annealing.patterns import MASK_BITS
from .augmented_lagrangian import balanced
from .decomposition import anneal_in_parts
from .finishing import has_time_for_solver, is_tiny, needs_exact_sizing, resized, solved_outright

#: Without a limit the search makes this many moves per item and period, up to a ceiling.
DEFAULT_MOVES_PER_CELL, MOST_DEFAULT_MOVES = 2000, 8_000_000
#: From this time limit on, several annealing runs and a MIP over their setups beat one long run.
SECONDS_FOR_MIP, RUNS_BEFORE_MIP, MIP_SHARE = 1.0, 6, 0.4
#: The share of a time limit that is kept for sizing the lots exactly.
SIZING_SHARE = 0.25
#: The share of a large plant's annealing that each of two first plans gets as a trial.
TRIAL_SHARE = 0.15
#: The MIP's least time where the annealing found no plan.
FALLBACK_SECONDS = 10.0
FALLBACK_NOTE = "the search found no plan, so the MIP made this one in time of its own"
#: A cost this close to the bound, relatively, is optimal.
PROVEN = 1e-7


def search(instance: Instance, request: Request) -> Solution:
    arrays, prepared = instance.arrays, PreparedInstance(instance.arrays)
    draft = _first_plan(prepared, request)
    bound = None if instance.is_stochastic else prepared.lower_bound
    if instance.is_stochastic:
        network = Network(instance, prepared)
        bound = network.lower_bound(prepared.relaxation.price)
        if draft is None:
            network.require_capacity()
    random = np.random.default_rng(request.seed % 2**64)
    if is_tiny(instance, request.time_limit) and has_time_for_solver(request):
        budget = Budget(request.seconds_left / 3, _default_moves(prepared))
        draft = _anneal_whole(prepared, draft, budget, random, _target(bound))
        found = _solution(arrays, draft, bound)
        if found is None or not found.optimal:
            found = solved_outright(instance, request, found)
        if found is not None and (found.optimal or found.status or request.time_limit is None):
            return found._replace(status=None)
        if found is not None:
            draft, bound = Draft(found.lots, found.carried), found.lower_bound
    draft, bound = _improve(instance, prepared, draft, bound, request, random)
    return _solution(arrays, draft, bound) or _fall_back(instance, request, bound)


def _first_plan(prepared: PreparedInstance, request: Request) -> Draft | None:
    arrays = prepared.arrays
    draft = best_by_rules(prepared, request.rule or shipped_rule_for(arrays))
    # Long random horizons are not annealed, so there the first plan is the last.
    if draft is None or (arrays.risk is not None and prepared.plant.periods > MASK_BITS):
        written = builtin_rule("priced"), builtin_rule("dixon-silver")
        others = best_by_rules(prepared, *written, *reserve_rules_for(arrays))
        draft = cheaper(arrays, draft, others)
    return draft or without_rule(prepared)


def _solution(arrays: Arrays, draft: Draft | None, bound: float | None) -> Solution | None:
    if (draft := if_feasible(arrays, draft)) is None:
        return None
    return Solution(*draft, bound, plan_cost(arrays, *draft) <= _target(bound))


def _default_moves(prepared: PreparedInstance) -> int:
    return min(DEFAULT_MOVES_PER_CELL * int(prepared.plant.due.size), MOST_DEFAULT_MOVES)


def _improve(
    instance: Instance,
    prepared: PreparedInstance,
    draft: Draft | None,
    bound: float | None,
    request: Request,
    random: np.random.Generator,
) -> tuple[Draft | None, float | None]:
    """The best plan and bound that the budget allows."""
    moves = request.iterations
    if moves is None and request.time_limit is None:
        moves = _default_moves(prepared)
    resizes = needs_exact_sizing(instance) and has_time_for_solver(request)
    share = 1 - SIZING_SHARE * resizes
    if max(instance.shape) > MASK_BITS:
        if bound is not None and not (instance.is_stochastic or instance.extension_fields):
            moves = None if moves is None else moves // 2
            found, raised = balanced(prepared, Budget(request.seconds_left / 2, moves))
            raised = prepared.safe_bound(raised, prepared.relaxation.price)
            bound, best = max(bound, raised), cheaper(instance.arrays, draft, found)
            if draft is not None and found is not None and best is draft:
                # A balanced plan often anneals further than a rule's, though it starts dearer.
                trial = None if moves is None else int(TRIAL_SHARE * moves)
                budget = Budget(TRIAL_SHARE * request.seconds_left, trial)
                one, other = (
                    anneal_in_parts(prepared, start, budget, random, _target(bound))
                    for start in (draft, found)
                )
                best = cheaper(instance.arrays, one, other)
                moves = None if moves is None or trial is None else moves - 2 * trial
            draft = best
        if draft is not None:
            budget = Budget(share * request.seconds_left, moves)
            draft = anneal_in_parts(prepared, draft, budget, random, _target(bound))
    elif (
        moves is None
        and (request.time_limit or 0.0) >= SECONDS_FOR_MIP
        and not instance.is_stochastic
    ):
        draft = _anneal_and_recombine(instance, prepared, draft, request, random, _target(bound))
        return draft, bound
    else:
        budget = Budget(share * request.seconds_left, moves)
        draft = _anneal_whole(prepared, draft, budget, random, _target(bound))
    if resizes and draft is not None and plan_cost(instance.arrays, *draft) > _target(bound):
        draft = resized(instance, prepared, request, draft)
    return draft, bound


def _target(bound: float | None) -> float:
    return -math.inf if bound is None else bound + PROVEN * abs(bound)


def _anneal_whole(
    prepared: PreparedInstance,
    draft: Draft | None,
    budget: Budget,
    random: np.random.Generator,
    target: float,
) -> Draft | None:
    prices = Surroundings(prepared.relaxation.price, prepared.relaxation.carry_price)
    if prepared.plant.setup_variance.any():
        target = -math.inf  # the annealing's cost is then only an estimate
    found = anneal(prepared.plant, prices, draft, budget, random, target=target)
    return cheaper(prepared.arrays, draft, found)


def _anneal_and_recombine(
    instance: Instance,
    prepared: PreparedInstance,
    draft: Draft | None,
    request: Request,
    random: np.random.Generator,
    target: float,
) -> Draft | None:
    """Anneal several times, then let the MIP choose among the setups of all the results."""
    from ..mip.mip import solve_mip

    start, seen = draft, np.zeros(instance.shape, dtype=bool)
    seconds = request.seconds_left * (1 - MIP_SHARE) / RUNS_BEFORE_MIP
    for _ in range(RUNS_BEFORE_MIP):
        found = _anneal_whole(prepared, start, Budget(seconds, None), random, target)
        draft = cheaper(instance.arrays, draft, found)
        if found is not None:
            seen |= (found.lots > 0) | setups_of(*found)
            if plan_cost(instance.arrays, *found) <= target:
                return draft
    if draft is not None:
        try:
            most = request.share(0.8)  # HiGHS overruns a little
            mixed = solve_mip(instance, most, start=draft, allowed=seen)
            draft = cheaper(instance.arrays, draft, Draft(mixed.lots, mixed.carried))
        except NoPlanError:
            pass
    return _anneal_whole(prepared, draft, Budget(request.seconds_left, None), random, target)


def _fall_back(instance: Instance, request: Request, bound: float | None) -> Solution:
    from ..mip.highs import ModelTooLargeError
    from ..mip.mip import mip

    seconds = max(request.time_limit or 0.0, FALLBACK_SECONDS)
    try:
        found = mip(instance, Request(time_limit=seconds, seed=request.seed))
    except ModelTooLargeError:
        raise NoPlanError(
            f"{instance.name}: the search found no plan, and the plant is too large for the MIP; "
            "add capacity or initial inventory"
        ) from None
    bounds = [each for each in (bound, found.lower_bound) if each is not None]
    return found._replace(lower_bound=max(bounds, default=None), note=FALLBACK_NOTE)
