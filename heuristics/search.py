"""The anytime search: construct, anneal, and with seconds to spend recombine by MIP."""

import math

import numpy as np

from ..datasets import Instance, NoPlanError
from .annealer import Budget, Surroundings, anneal
from .balancer import balanced
from .constructive import best_construction
from .costs import Draft, cheaper, plan_cost, setups_of
from .kernels.patterns import MASK_BITS
from .parts import anneal_in_parts
from .problem import Problem
from .request import Request, Solution
from .rules.builtin import builtin_rule, shipped_rule_for
from .stochastic.network import Network

#: Without a limit the search makes this many moves per item and period, up to a ceiling.
DEFAULT_MOVES_PER_CELL, MOST_DEFAULT_MOVES = 2000, 8_000_000
#: From this time limit on, several annealing runs and a MIP over their setups beat one long run.
SECONDS_FOR_MIP, RUNS_BEFORE_MIP, MIP_SHARE = 1.0, 6, 0.4
#: The MIP's least time where the annealing found no plan.
FALLBACK_SECONDS = 10.0
#: A cost this close to the bound, relatively, is optimal.
PROVEN = 1e-7


def search(instance: Instance, request: Request) -> Solution:
    problem = Problem(instance.arrays)
    draft = best_construction(problem, request.rule or shipped_rule_for(instance.arrays))
    bound = None if instance.is_stochastic else problem.lower_bound
    if instance.is_stochastic:
        network = Network(instance, problem)
        bound = network.lower_bound(problem.relaxation.price)
        if draft is None:
            network.require_capacity()
    target = _target(bound)
    moves = request.iterations
    if moves is None and request.time_limit is None:
        moves = min(DEFAULT_MOVES_PER_CELL * problem.plant.due.size, MOST_DEFAULT_MOVES)
    budget, random = (
        Budget(request.seconds_left, moves),
        np.random.default_rng(request.seed % 2**64),
    )
    has_time_for_mip = moves is None and (request.time_limit or 0.0) >= SECONDS_FOR_MIP
    if max(instance.shape) > MASK_BITS:
        if draft is None:
            draft = best_construction(problem, builtin_rule("priced"), builtin_rule("dixon-silver"))
        half = None if moves is None else moves // 2
        if bound is not None and not (instance.is_stochastic or instance.floor_fields):
            found, raised = balanced(problem, Budget(request.seconds_left / 2, half))
            draft, bound = cheaper(instance.arrays, draft, found), max(bound, raised)
            budget, target = Budget(request.seconds_left, half), _target(bound)
        if draft is not None:
            draft = anneal_in_parts(problem, draft, budget, random, target)
    elif has_time_for_mip and not instance.is_stochastic:
        draft = _anneal_and_recombine(instance, problem, draft, request, random, target)
    else:
        draft = _anneal_whole(problem, draft, budget, random, target)
    if draft is None:
        return _fall_back(instance, request, bound)
    return Solution(*draft, bound, plan_cost(instance.arrays, *draft) <= target)


def _target(bound: float | None) -> float:
    return -math.inf if bound is None else bound + PROVEN * abs(bound)


def _anneal_whole(
    problem: Problem,
    draft: Draft | None,
    budget: Budget,
    random: np.random.Generator,
    target: float,
) -> Draft | None:
    prices = Surroundings(problem.relaxation.price, problem.relaxation.carry_price)
    if problem.plant.setup_variance.any():
        target = -math.inf  # the annealing's cost is then only an estimate
    found = anneal(problem.plant, prices, draft, budget, random, target=target)
    return cheaper(problem.arrays, draft, found)


def _anneal_and_recombine(
    instance: Instance,
    problem: Problem,
    draft: Draft | None,
    request: Request,
    random: np.random.Generator,
    target: float,
) -> Draft | None:
    """Anneal several times, then let the MIP choose among the setups of all the results."""
    from .mip import solve_mip

    start, seen = draft, np.zeros(instance.shape, dtype=bool)
    seconds = request.seconds_left * (1 - MIP_SHARE) / RUNS_BEFORE_MIP
    for _ in range(RUNS_BEFORE_MIP):
        found = _anneal_whole(problem, start, Budget(seconds, None), random, target)
        draft = cheaper(instance.arrays, draft, found)
        if found is not None:
            seen |= (found.lots > 0) | setups_of(*found)
            if plan_cost(instance.arrays, *found) <= target:
                return draft
    if draft is not None:
        try:
            limit = 0.8 * request.seconds_left  # HiGHS overruns a little
            mixed = solve_mip(instance, time_limit=limit, start=draft, allowed=seen)
            draft = cheaper(instance.arrays, draft, Draft(mixed.lots, mixed.carried))
        except NoPlanError:
            pass
    return _anneal_whole(problem, draft, Budget(request.seconds_left, None), random, target)


def _fall_back(instance: Instance, request: Request, bound: float | None) -> Solution:
    from .mip import mip

    seconds = max(request.time_limit or 0.0, FALLBACK_SECONDS)
    found = mip(instance, Request(time_limit=seconds, seed=request.seed))
    note = "the search found no plan, so the MIP made this one in time of its own"
    bounds = [each for each in (bound, found.lower_bound) if each is not None]
    return found._replace(lower_bound=max(bounds, default=None), note=note)
