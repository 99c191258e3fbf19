"""Fixed plans for a policy's model, from today's construction and annealing."""

import math

import numpy as np

from ....datasets.model.arrays import Arrays, Floats, Risk, no_extensions
from ...direct.constructive import best_construction
from ...direct.prepared import PreparedInstance
from ...plans.costs import cheaper
from ...rules.builtin import builtin_rule, shipped_rule_for
from ...search.annealing.cooling import Budget, Surroundings, anneal
from ...search.annealing.patterns import MASK_BITS
from ..programs.model import Model


def plannable(model: Model) -> Arrays:
    """The plant with backlog costs alone, and an interrupted yield as the nearest binomial one.

    Every item has a deviation, because only then may it fall short, so a plan always exists.
    """
    arrays, share = model.arrays, model.good_per_lot / model.lot
    # With few failures, a lot's variance is two thirds of its lost share times its square.
    lost = np.maximum(1 - share, 0.0) * (model.failure_rate > 0)
    variance = model.demand_sd**2 + (2 / 3 * lost * model.lot)[:, None] * arrays.demand
    sd = np.maximum(np.sqrt(variance), 1e-7 * model.rate[:, None])
    share = np.where(model.failure_rate > 0, share, model.good_share)
    risk = Risk(sd, model.backlog_cost, share, np.zeros(len(sd)), "cycle_fill_rate")
    extensions = None
    if arrays.extensions and "overtime_cost" in arrays.extension_fields:
        plain = no_extensions(*sd.shape)
        extensions = arrays.extensions._replace(
            backlog_cost=plain.backlog_cost, max_lot=plain.max_lot
        )
    fields = arrays.extension_fields & {"overtime_cost", "setup_time_cv"}
    return arrays._replace(risk=risk, extensions=extensions, others={}, extension_fields=fields)


def planned_lots(arrays: Arrays, moves_per_cell: int, most_moves: int) -> Floats | None:
    """The better construction's lots after a short annealing, which repeats exactly."""
    prepared = PreparedInstance(arrays)
    draft = best_construction(prepared, shipped_rule_for(arrays), builtin_rule("priced"))
    moves = min(moves_per_cell * arrays.demand.size, most_moves)
    if moves and max(arrays.demand.shape) <= MASK_BITS:
        prices = Surroundings(prepared.relaxation.price, prepared.relaxation.carry_price)
        budget, random = Budget(math.inf, moves), np.random.default_rng(0)
        found = anneal(prepared.plant, prices, draft, budget, random, target=-math.inf)
        draft = cheaper(arrays, draft, found)
    return None if draft is None else draft.lots


def in_whole_units(arrays: Arrays, period: int, lots: Floats) -> Floats:
    """A lot with random yield is rounded up where the period has room, and otherwise down."""
    has_losses = (arrays.risk_or_certainty.yield_ < 1) | (arrays.interruption_chance > 0)
    down = np.where(has_losses, np.floor(lots + 1e-12), lots)
    up = np.where(has_losses, np.ceil(lots - 1e-6), lots)
    load = down @ arrays.unit_time + (lots > 0) @ arrays.setup_time
    limit = arrays.capacity if load <= arrays.capacity[period] else arrays.most_capacity
    fits = np.cumsum((up - down) * arrays.unit_time) <= limit[period] - load
    return np.where(fits, up, down) + 0.0
