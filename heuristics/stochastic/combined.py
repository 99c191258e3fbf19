"""The method `mip` under random demand: whichever of the models serve the instance."""

from contextlib import suppress

from ...datasets import Instance, NoPlanError
from ..costs import Draft, cheaper
from ..request import Request, Solution
from ..rules.builtin import builtin_rule
from .cycle_mip import solve_cycle_mip
from .fix_and_optimize import fix_and_optimize
from .mips import approximate_solution, constructed, made_exact, solve_piecewise
from .network import network_of

#: On a shop floor the cycle MIP only gives a start, in this share of the time.
CYCLE_SHARE = 0.6


def stochastic_mip(instance: Instance, request: Request) -> Solution:
    """The cycle MIP where it applies and finds a plan, else the piecewise model.

    Overtime and ceilings on lots make it pay to produce ahead, so on a shop floor both run.
    """
    network = network_of(instance)
    arrays, start = network.arrays, None
    bound = network.lower_bound(network.problem.relaxation.price)
    if network.is_per_cycle and not network.risk.backlog_cost.any():
        seconds = request.mip_seconds * (CYCLE_SHARE if arrays.floor else 1.0)
        start, proven = solve_cycle_mip(network, time_limit=seconds, seed=request.seed)
        if start and arrays.floor:
            start = cheaper(arrays, start, made_exact(network, start))
        elif start and proven:
            note = "no plan of minimal lots is 0.01% cheaper; one that produces ahead may be"
            return Solution(*start, bound, note=note, status="best-of-minimal-lots")
        elif start:
            return Solution(*start, bound, note="the cycle MIP stopped at the time limit")
    start = cheaper(arrays, start, constructed(network, builtin_rule("priced")))
    if start is None and arrays.floor:  # unaided, the piecewise model seldom finds a plan in time
        with suppress(NoPlanError):
            half = Request(time_limit=max(request.mip_seconds / 2, 0.1), seed=request.seed)
            start = Draft(*fix_and_optimize(instance, half)[:2])
    draft, is_finished = solve_piecewise(network, request, start)
    solution = approximate_solution(network, cheaper(arrays, draft, start), is_finished)
    return solution._replace(lower_bound=bound)
