"""From a sequence of items to its run times, idle times, starting stock and cost."""

import math
from typing import Any

from ...jit.basics import HUGE, Buffer, kernel, positive, views
from .active_set import Newton, minimise
from .sequence_model import Cycle, Goal, objective, state_equations
from .tableau import Tableau, make_feasible


@kernel
def _describe(rates: Any, sequence: Buffer, lots: int, cycle: Cycle) -> tuple[float, float, float]:
    """Fill in `cycle`. Returns its load, its steepness, and the cost of a change in stock."""
    load = steepness = change = 0.0
    for lot in range(lots):
        item, count = sequence[lot], 0
        for other in range(lot + lots, lot, -1):
            place = other - lots if other >= lots else other
            if sequence[place] == item:
                cycle.successor[lot] = place
                count += 1
        demand, holding, backlog = (
            rates.demand_rate[item],
            rates.holding_cost[item],
            rates.backlog_cost[item],
        )
        share = demand / rates.production_rate[item]
        cycle.load[lot], cycle.setup_time[lot] = share, rates.setup_time[item]
        cycle.holding[lot] = holding * demand / (1.0 - share)
        cycle.backlog[lot] = backlog * demand / (1.0 - share)
        cycle.initial[lot] = cycle.final[lot] = math.nan
        if cycle.successor[lot] <= lot:
            blend = holding * backlog / (holding + backlog) if backlog > 0.0 else holding
            load += share
            steepness += 0.5 * blend * demand * (1.0 - share) / count
            initial, final = rates.initial_inventory[item], rates.final_inventory[item]
            if initial >= 0.0:
                cycle.initial[lot], cycle.final[lot] = initial / demand, final / demand
                change += 0.5 * holding * (initial - final) * (initial + final) / demand
    return load, steepness, change


@kernel
def _read_times(
    rates: Any, sequence: Buffer, lots: int, cycle: Cycle, value: Buffer, times: Buffer
) -> None:
    clock, noise = 0.0, 1e-13 * value[3 * lots]
    for lot in range(lots):
        times[lot] = cycle.load[lot] * positive(value[2 * lots + lot])
        times[lots + lot] = value[lot] if value[lot] > noise else 0.0
        clock += cycle.setup_time[lot]
        item = sequence[lot]
        if math.isnan(times[2 * lots + item]):
            times[2 * lots + item] = (value[lots + lot] + clock) * rates.demand_rate[item]
        clock += times[lot] + times[lots + lot]


def time_sequence(
    rates: Any,
    sequence: Buffer,
    stretch: float,
    cutoff: float,
    work: tuple[Cycle, Tableau, Newton],
    times: Buffer,
) -> tuple[float, float, float]:
    """Returns cycle time, cost and shortfall. `times` gets runs, idle times and initial stock.

    The cost is HUGE if the given stock cannot be met, or if equal lots evenly spaced would
    already cost more than `cutoff`.
    """
    cycle, tableau, newton, lots = views(work[0]), views(work[1]), views(work[2]), len(sequence)
    load, steepness, change = _describe(rates, sequence, lots, cycle)
    setup_cost = setup_time = 0.0
    for item in sequence:
        setup_cost += rates.setup_cost[item]
        setup_time += rates.setup_time[item]
    natural = max(math.sqrt(setup_cost / steepness), setup_time / (1.0 - load))
    if setup_cost / natural + steepness * natural > cutoff:
        return natural, HUGE, 0.0
    state_equations(cycle, tableau, lots, 1e-3 * natural)
    shortfall = make_feasible(tableau, 1e-11 * natural)
    if shortfall > 0.0:
        return natural, HUGE, shortfall
    # Either term changes the cycle time alone: for that cycle time, the cost is still the least.
    bonus = positive(stretch * stretch - 1.0) * steepness * natural * natural
    time_price = positive(1.0 / (stretch * stretch) - 1.0) * steepness
    minimise(cycle, tableau, newton, Goal(lots, setup_cost + change + bonus, time_price, steepness))
    for item in range(len(rates.demand_rate)):
        times[2 * lots + item] = rates.initial_inventory[item]
    _read_times(rates, sequence, lots, cycle, tableau.value, times)
    cost = objective(cycle, tableau.value, Goal(lots, setup_cost + change, 0.0, steepness))
    return tableau.value[3 * lots], cost, 0.0
