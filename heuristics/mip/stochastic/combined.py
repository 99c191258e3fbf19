"""The method `mip` under random demand: whichever of the models serve the instance."""

from contextlib import suppress

from ....datasets import Instance, NoPlanError
from ...direct.network import network_of
from ...plans.costs import Draft, cheaper
from ...plans.extremes import is_extreme
from ...plans.feasibility import if_feasible
from ...request import Request, Solution, SolverError
from ...rules.builtin import builtin_rule
from .cycle_mip import solve_cycle_mip
from .fix_and_optimize import fix_and_optimize
from .piecewise_method import approximate_solution, constructed, made_exact, solve_piecewise

#: On a shop floor the cycle MIP only gives a start, in this share of the time.
CYCLE_SHARE = 0.6


def stochastic_mip(instance: Instance, request: Request, known: Draft | None = None) -> Solution:
    """The cycle MIP where it applies and finds a plan, else the piecewise model.

    Overtime and ceilings on lots make it pay to produce ahead, so on a shop floor both run.
    """
    network = network_of(instance)
    arrays, start = network.arrays, None
    bound = network.lower_bound(network.prepared.relaxation.price)
    if network.is_per_cycle and not network.risk.backlog_cost.any():
        with suppress(SolverError):  # the piecewise model reports it, if it fails too
            share = request.share(CYCLE_SHARE if arrays.extensions else 1.0)
            start, proven = solve_cycle_mip(network, share)
        start = if_feasible(arrays, start)
        if start and arrays.extensions:
            start = cheaper(arrays, start, made_exact(network, start))
        elif start and is_extreme(arrays):
            pass  # its proof is not to be trusted, so the plan is only a start
        elif start and proven:
            note = "no plan of minimal lots is 0.01% cheaper; one that produces ahead may be"
            return Solution(*start, bound, note=note, status="best-of-minimal-lots")
        elif start:
            return Solution(*start, bound, note="the cycle MIP stopped at the time limit")
    start = cheaper(arrays, start, known or constructed(network, builtin_rule("priced")))
    if (
        start is None and arrays.extensions
    ):  # unaided, the piecewise model seldom finds a plan in time
        with suppress(NoPlanError):
            start = Draft(*fix_and_optimize(instance, request.share(0.5))[:2])
    try:
        draft, is_finished = solve_piecewise(network, request, start)
    except SolverError as error:
        if start is None:
            raise
        return Solution(*start, bound, note=f"{error}, so this is the plan that it started from")
    solution = approximate_solution(network, cheaper(arrays, draft, start), is_finished)
    return solution._replace(lower_bound=bound)
