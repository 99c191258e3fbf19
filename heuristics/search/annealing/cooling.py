"""One run of the compiled annealing, cooled over a budget of seconds or of moves."""

import math
import time
from typing import NamedTuple

import numpy as np

from ....datasets.model.arrays import Floats
from ...plans.costs import Draft, carried_by, setups_of
from ...plant.plant import Plant
from ...relaxation.single_item_dp import new_paths
from .. import compiled
from .metropolis import BEST_COST, BEST_OVERLOAD, PENALTY, Annealing
from .patterns import new_patterns

#: Temperatures for ten items, in mean setup costs. More items share capacity in finer steps, and
#: have more ways to be slightly wrong at once, so they are cooled further.
HOT, COLD = 0.19, 0.045
#: The penalty adapts after each round of moves, and the temperature after each call.
MOVES_PER_ROUND, MOST_ROUNDS, FEWEST_CALLS = 256, 64, 40
#: Where lots may fall short, priced costs mislead by about this many mean setup costs.
MAX_SHORT_SAVING = 2.0
#: About what a move takes. It only sets how often the clock is read.
SECONDS_PER_MOVE = 2e-7
#: Penalties on overload, in mean setup costs per mean demand. From the first on, a plant with
#: backlog is sized by augmenting paths. At the second its walk is stuck, and is shaken loose.
DESPERATE, STUCK = 5.0, 1e4


class Budget(NamedTuple):
    """Where `moves` is given it alone sets the cooling, so that the run can be repeated."""

    seconds: float
    moves: int | None


class Surroundings(NamedTuple):
    """Per period: the prices of capacity and of a carry-over, and other items' setup variance."""

    price: Floats
    carry_price: Floats
    other_variance: Floats | float = 0.0


def _every_period(plant: Plant) -> Draft:
    return Draft(np.ones(plant.due.shape) if plant.has_lot_constraints else plant.due)


def _capped(plant: Plant, price: Floats) -> Floats:
    """The relaxation never falls short, so its prices can far exceed what falling short costs."""
    is_soft = (plant.least < plant.own_need).any(axis=(1, 2)) & (plant.unit_time > 0)
    if not is_soft.any():
        return price
    backlog_cost = plant.shortage_weight + np.diff(plant.holding_to_end)
    cheapest = (backlog_cost[is_soft] / plant.unit_time[is_soft, None]).min(axis=0)
    # A unit made later is taken to stay short for half of the periods that remain.
    return np.asarray(np.minimum(price, 0.5 * np.cumsum(cheapest[::-1])[::-1]))


def anneal(
    plant: Plant,
    surroundings: Surroundings,
    start: Draft | None,
    budget: Budget,
    random: np.random.Generator,
    *,
    heat: float = 1.0,
    target: float = -math.inf,
) -> Draft | None:
    """The cheapest feasible lots met on a walk from the setups of `start`, if there were any."""
    started = time.perf_counter()
    holding = float(plant.mean_holding.mean()) / plant.load_unit
    price, patterns, paths = surroundings.price, new_patterns(plant), new_paths(plant)
    if plant.may_fall_short:
        price = _capped(plant, price)
    start = start or _every_period(plant)
    is_open = (start.lots > 0) | setups_of(*start)
    patterns.pattern[:] = is_open @ (1 << np.arange(plant.periods)) | 1 << plant.periods
    patterns.cost_within[:] = 0.1 * price
    patterns.cost_beyond[:] = 1.4 * price + 2.0 * holding
    if plant.has_extensions:
        overtime = np.where(plant.overtime_limit > 0, plant.overtime_cost, math.inf)
        patterns.cost_beyond[0] += 10.0 * holding  # nothing comes before the first period
        patterns.cost_beyond[:] = np.minimum(patterns.cost_beyond, overtime)
    unit = plant.cost_unit / plant.load_unit
    work = Annealing(
        price=np.ascontiguousarray(price),
        holding=holding,
        least_saving=MAX_SHORT_SAVING * plant.cost_unit if plant.may_fall_short else -math.inf,
        item_cost=np.zeros(plant.items),
        generator=random.integers(2**63, size=1, dtype=np.uint64),
        to_go=np.zeros(plant.periods + 1),
        successor=np.zeros(plant.periods + 1, dtype=np.int64),
        best_lots=np.zeros(plant.due.shape),
        record=np.array([math.inf, math.inf, unit, DESPERATE * unit]),
        carry_price=np.ascontiguousarray(surroundings.carry_price),
        perturbed_price=np.zeros(plant.periods),
        perturbed_carry_price=np.zeros(plant.periods + 1),
        other_variance=np.zeros(plant.periods) + surroundings.other_variance,
        best_carrier=np.full(plant.periods, -1, dtype=np.int64),
    )
    if patterns.has_backlog:  # or a start that fits might not be seen to
        work.record[PENALTY] = DESPERATE * unit
    expected = budget.seconds / SECONDS_PER_MOVE if budget.moves is None else budget.moves
    rounds = max(1, min(int(expected / FEWEST_CALLS / MOVES_PER_ROUND), MOST_ROUNDS))
    hot, cold = heat * HOT * (10 / plant.items) ** 0.3, heat * COLD * (10 / plant.items) ** 0.6
    made, elapsed, last_call = 0, time.perf_counter() - started, 0.0
    while elapsed + last_call < budget.seconds and (budget.moves is None or made < budget.moves):
        progress = elapsed / budget.seconds if budget.moves is None else made / budget.moves
        temperature = plant.cost_unit * hot * (cold / hot) ** progress
        moves = MOVES_PER_ROUND
        if budget.moves is not None and budget.moves - made < moves * rounds:
            moves, rounds = min(moves, budget.moves - made), 1
        compiled.anneal(plant, patterns, work, paths, temperature, moves, rounds)
        made += moves * rounds
        if patterns.has_backlog and work.record[PENALTY] > STUCK * unit:
            work.record[PENALTY] = DESPERATE * unit
        last_call = time.perf_counter() - started - elapsed
        elapsed += last_call
        if work.record[BEST_OVERLOAD] == 0.0 and work.record[BEST_COST] <= target:
            break
    if work.record[BEST_OVERLOAD] > 0.0:
        return None
    carried = carried_by(work.best_lots, work.best_carrier) if patterns.carries_over else None
    return Draft(work.best_lots, carried)
