"""The piecewise MIP as a method. Every plan from an approximation is made exact first."""

import numpy as np

from ....datasets import Instance
from ....datasets.model.arrays import Floats
from ...direct.constructive import best_construction
from ...direct.network import Network, network_of
from ...plans.costs import Draft
from ...plans.feasibility import if_feasible
from ...request import Request, Solution
from ...rules.rule import Rule
from ..machine import ALONE, Others
from .piecewise import Curves, PiecewiseModel

#: Where a plan cannot be made exact, the model is solved again with less of each item's leeway.
CAUTIONS = (0.0, 0.03, 0.15)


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


def made_exact(network: Network, draft: Draft, others: Others = ALONE) -> Draft | None:
    """The cheapest lots that meet the true service with the same setups, if any fit."""
    sized = PiecewiseModel(network, exact_totals(network, draft.lots), others).size(draft)
    return if_feasible(network.arrays, sized and Draft(sized.lots, sized.carried))


def resized_for_service(network: Network, request: Request, draft: Draft) -> Draft | None:
    """Like `made_exact`, but first spreads each item's leeway where it saves most."""
    if not network.is_per_cycle:
        model = PiecewiseModel(network)
        model.require_service()
        model.setups.fix(draft)
        if spread := model.solve(time_limit=request.mip_seconds):
            draft = Draft(spread.lots, spread.carried)
    return made_exact(network, draft)


def solve_piecewise(
    network: Network, request: Request, start: Draft | None = None, others: Others = ALONE
) -> tuple[Draft | None, bool]:
    """An exact plan, if one was found, and whether the approximation was solved to the end."""
    for caution in CAUTIONS:
        model = PiecewiseModel(network, others=others)
        model.require_service(caution)
        if network.risk.service.endswith("fill_rate") and network.risk.service_level.any():
            model.order_segments()
        found = model.solve(
            time_limit=0.9 * request.mip_seconds,
            seed=request.seed,
            start=start,
            nodes=request.nodes,
        )
        if found is None:
            break
        if draft := made_exact(network, Draft(found.lots, found.carried), others):
            return draft, found.proven
    return None, False


def constructed(network: Network, *rules: Rule) -> Draft | None:
    """The rules' best plan, if it happens to keep the ceilings on lots, which it does not know."""
    return if_feasible(network.arrays, best_construction(network.prepared, *rules))


def approximate_solution(network: Network, draft: Draft | None, is_finished: bool) -> Solution:
    if draft is None:
        raise network.failure(
            "the piecewise MIP found no plan; raise the time limit or add capacity"
        )
    note = "from the piecewise approximation, re-sized to the true service"
    if not is_finished:
        return Solution(*draft, note=f"{note}; stopped at the time limit")
    return Solution(*draft, note=note, status="approximate")


def piecewise_mip(instance: Instance, request: Request) -> Solution:
    network = network_of(instance)
    return approximate_solution(network, *solve_piecewise(network, request))
