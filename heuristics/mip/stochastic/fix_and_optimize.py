"""Fix-and-optimize after Helber and Sahling: the piecewise model for one item at a time."""

import numpy as np

from ....datasets import Instance
from ...direct.network import Network, network_of
from ...plans.costs import Draft, item_costs, plan_cost, plan_load, setups_of
from ...request import Request, Solution
from ...rules.builtin import abc_variants
from ..machine import Others
from ..random_capacity import setup_moments
from .piecewise_method import approximate_solution, constructed, made_exact, solve_piecewise


def with_all_setups(network: Network) -> Draft | None:
    """A plan that may have a lot in every period, near the mean demand."""
    arrays = network.arrays
    made = np.cumsum(arrays.demand, axis=1) - arrays.initial_inventory[:, None]
    lots = np.diff(np.maximum(made, 0.0), prepend=0.0) / network.risk.yield_[:, None]
    return made_exact(network, Draft(np.maximum(lots, 1e-12 * lots.max())))


def replanned(network: Network, draft: Draft, item: int, request: Request) -> Draft | None:
    """A cheaper plan that differs in this item alone, if the piecewise model finds one."""
    arrays, is_own = network.arrays, np.arange(network.items)[:, None] == item
    carried = np.zeros(draft.lots.shape, dtype=bool) if draft.carried is None else draft.carried
    own, before = arrays.of_items(np.array([item])), Draft(draft.lots[[item]], carried[[item]])
    free = np.maximum(
        arrays.capacity - plan_load(arrays, *draft), -network.extensions.overtime_limit
    )
    (variance, scale), done = setup_moments(arrays), setups_of(*draft) & ~is_own
    others = Others(variance @ done, (variance * scale) @ done, np.any(carried & ~is_own, axis=0))
    part = network.of_item(item, free + plan_load(own, *before))
    after, _ = solve_piecewise(part, request, before, others)
    if after is None:
        return None
    changed = Draft(
        np.where(is_own, after.lots, draft.lots),
        None if after.carried is None else np.where(is_own, after.carried, carried),
    )
    cost = plan_cost(arrays, *draft)
    noise = 1e-6 * item_costs(own, *before)[0] + 1e-12 * cost
    return changed if plan_cost(arrays, *changed) < cost - noise else None


def fix_and_optimize(instance: Instance, request: Request) -> Solution:
    """From ABC's plan, or else from all setups on, re-plan each item until none improves."""
    network = network_of(instance)
    draft = constructed(network, *abc_variants())
    if draft is None and network.arrays.extensions:
        draft = with_all_setups(network)
    if draft is None:
        return approximate_solution(network, *solve_piecewise(network, request))
    items, unimproved, visits = network.items, 0, 0
    while unimproved < items and request.mip_seconds > 0.01:
        # Every item gets a turn within the time limit.
        share = request.share(1 / max(items - visits, 2))
        better = replanned(network, draft, visits % items, share)
        draft, unimproved = (better, 1) if better else (draft, unimproved + 1)
        visits += 1
    return Solution(*draft, note=None if unimproved >= items else "stopped at the time limit")
