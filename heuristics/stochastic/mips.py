"""The MIP methods for random demand. Every plan from an approximation is made exact first."""

import numpy as np

from ...datasets import Instance
from ...datasets.arrays import Floats
from ..constructive import best_construction
from ..costs import Draft, cheaper, plan_cost, plan_load
from ..request import Request, Solution
from ..rules.builtin import abc_variants, builtin_rule
from .cycle_mip import solve_cycle_mip
from .network import Network, network_of
from .piecewise import Curves, PiecewiseModel

#: Where a plan cannot be made exact, the model is solved again with less of each item's leeway.
CAUTIONS = (0.0, 0.03, 0.15)
SIZING_SECONDS = 30.0


def exact_totals(network: Network, lots: Floats) -> Floats:
    """Totals that meet the true service with the setups of `lots`, and are near their totals."""
    risk, setups = network.risk, lots > 0
    totals = network.totals(setups, network.cycles.least)
    if network.is_per_cycle:
        return totals
    # One level for the whole horizon: move all of an item's totals by as many deviations.
    curves, made = Curves(network), np.cumsum(lots, axis=1)
    step = curves.deviation()[:, 1:, 0] + 0.1 * made[:, -1:] / network.periods
    step = np.maximum.accumulate(step * setups, axis=1)
    allowed = (1 - risk.service_level) * curves.wanted(risk.service)

    def moved(distance: Floats) -> Floats:
        return np.maximum.accumulate(np.maximum(made + distance[:, None] * step, 0.0), axis=1)

    low, high = np.full(network.items, -2.0), np.full(network.items, 64.0)
    for _ in range(40):
        middle = (low + high) / 2
        is_met = curves.lacking(risk.service, moved(middle)[..., None]).sum(axis=(1, 2)) <= allowed
        low, high = np.where(is_met, low, middle), np.where(is_met, middle, high)
    is_hopeless = high == 64.0
    return np.where((risk.service_level > 0)[:, None], moved(high) + is_hopeless[:, None], totals)


def made_exact(network: Network, lots: Floats) -> Floats | None:
    """The cheapest lots that meet the true service with the same setups, if any fit."""
    sizing = PiecewiseModel(network, at_least=exact_totals(network, lots))
    sizing.fix_setups(lots > 0)
    sized = sizing.solve(time_limit=SIZING_SECONDS)
    return None if sized is None else sized.lots


def solve_piecewise(
    network: Network, request: Request, start: Floats | None = None
) -> tuple[Floats | None, bool]:
    """Exact lots, if any were found, and whether the approximation was solved to the end."""
    for caution in CAUTIONS:
        model = PiecewiseModel(network)
        model.require_service(caution)
        if network.risk.service.endswith("fill_rate") and network.risk.service_level.any():
            model.order_segments()
        found = model.solve(time_limit=0.9 * request.mip_seconds, seed=request.seed, start=start)
        if found is None:
            break
        if (lots := made_exact(network, found.lots)) is not None:
            return lots, found.proven
    return None, False


def _solution(network: Network, lots: Floats | None, is_finished: bool) -> Solution:
    if lots is None:
        raise network.failure(
            "the piecewise MIP found no plan; raise the time limit or add capacity"
        )
    note = "from the piecewise approximation, re-sized to the true service"
    if not is_finished:
        return Solution(lots, note=f"{note}; stopped at the time limit")
    return Solution(lots, note=note, status="approximate")


def piecewise_mip(instance: Instance, request: Request) -> Solution:
    network = network_of(instance)
    return _solution(network, *solve_piecewise(network, request))


def stochastic_mip(instance: Instance, request: Request) -> Solution:
    """The cycle MIP where it applies and finds a plan, else the piecewise model."""
    network = network_of(instance)
    bound = network.lower_bound(network.problem.relaxation.price)
    if network.is_per_cycle and not network.risk.backlog_cost.any():
        lots, proven = solve_cycle_mip(network, time_limit=request.mip_seconds, seed=request.seed)
        if lots is not None and proven:
            note = "no plan of minimal lots is 0.01% cheaper; one that produces ahead may be"
            return Solution(lots, None, bound, note=note, status="best-of-minimal-lots")
        if lots is not None:
            return Solution(lots, None, bound, note="the cycle MIP stopped at the time limit")
    start = best_construction(network.problem, builtin_rule("priced"))
    lots, is_finished = solve_piecewise(network, request, start.lots if start else None)
    best = cheaper(network.arrays, None if lots is None else Draft(lots), start)
    solution = _solution(network, best.lots if best else None, is_finished)
    return solution._replace(lower_bound=bound)


def fix_and_optimize(instance: Instance, request: Request) -> Solution:
    """From ABC's plan, solve the piecewise model for one item at a time until none improves."""
    network = network_of(instance)
    arrays, items = network.arrays, network.items
    start = best_construction(network.problem, *abc_variants())
    if start is None:
        return _solution(network, *solve_piecewise(network, request))
    lots, item, unimproved, visits = start.lots, 0, 0, 0
    while unimproved < items and request.mip_seconds > 0.01:
        before = lots[[item]]
        own = arrays.of_items(np.array([item]))
        capacity = np.maximum(arrays.capacity - plan_load(arrays, lots), 0.0) + plan_load(
            own, before
        )
        part = Network(instance.replace(items=[instance.items[item]], capacity=capacity))
        # Every item gets a turn within the time limit.
        share = Request(time_limit=request.mip_seconds / max(items - visits, 2), seed=request.seed)
        after, _ = solve_piecewise(part, share, before)
        unimproved += 1
        if after is not None and plan_cost(own, after) < (1 - 1e-6) * plan_cost(own, before):
            lots[item], unimproved = after[0], 1
        item, visits = (item + 1) % items, visits + 1
    return Solution(lots, note=None if unimproved >= items else "stopped at the time limit")
