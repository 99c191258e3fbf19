"""The shop floor's optimum by other means than lotsmith's models, with which it shares no code."""

import itertools
import math

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.stats import gamma

from lotsmith.datasets import Plan
from lotsmith.fitness import check


def overtime_tangents(shape, scale, points=400):
    """Slopes and intercepts in x of E max(x + G, 0), for a Gamma time G."""
    chances = np.linspace(0, 1, points + 1)[1:] ** 2
    return chances, shape * scale * gamma.sf(gamma.isf(chances, shape), shape + 1)


def optimum_by_stock_model(instance):
    """The textbook model in lots, stock and backlog, with big-M links.

    Each period chooses its set of setups from a list of all sets. That prices random setup times
    of equal scales from below, to within 1e-5 of a deviation or so.
    """
    a, extensions = instance.arrays, instance.arrays.extensions_or_plain
    items, periods = instance.shape
    costs, uppers, integers, rows = [], [], [], []

    def variable(cost=0.0, upper=math.inf, integer=False):
        costs.append(cost), uppers.append(upper), integers.append(integer)
        return len(costs) - 1

    def row(terms, lower=-math.inf, upper=math.inf):
        rows.append((terms, lower, upper))

    sets = list(itertools.product((0, 1), repeat=items))
    scales = a.setup_time * extensions.setup_time_cv**2
    most = a.demand.sum(axis=1)
    huge = a.unit_time @ most + a.setup_time.sum() + 1
    net, was_set_up = [[] for _ in range(items)], [[] for _ in range(items)]
    for t in range(periods):
        chosen = {s: variable(a.setup_cost[:, t] @ s, 1, True) for s in sets}
        row([(v, 1) for v in chosen.values()], 1, 1)
        carried = [variable(0, extensions.carry_over, True) for _ in range(items)]
        row([(v, 1) for v in carried], upper=1)
        making = []
        for i in range(items):
            lot = variable(a.unit_cost[i, t], extensions.max_lot[i, t])
            may_owe = extensions.backlog_cost[i].any() and t < periods - 1
            stock = variable(a.holding_cost[i, t])
            backlog = variable(extensions.backlog_cost[i, t], math.inf if may_owe else 0)
            due = a.demand[i, t] - (a.initial_inventory[i] if t == 0 else 0)
            row([(lot, 1), (stock, -1), (backlog, 1), *net[i]], due, due)
            net[i] = [(stock, 1), (backlog, -1)]
            row([(carried[i], 1), *((v, -1) for v in was_set_up[i])], upper=0)
            was_set_up[i] = [v for s, v in chosen.items() if s[i]]
            row([(lot, 1), *((v, -most[i]) for v in (carried[i], *was_set_up[i]))], upper=0)
            making.append((lot, a.unit_time[i]))
        load = making + [(v, a.setup_time @ s) for s, v in chosen.items()]
        row(load, upper=a.capacity[t] + extensions.overtime_limit[t])
        overtime = variable(extensions.overtime_cost[t])
        row([*load, (overtime, -1)], upper=a.capacity[t])
        for s, v in chosen.items():
            if mean := (a.setup_time * (scales > 0)) @ s:
                spare = a.capacity[t] - a.setup_time @ s + mean
                for slope, rise in zip(
                    *overtime_tangents(mean / scales.max(), scales.max()), strict=True
                ):
                    terms = [(lot, time * slope) for lot, time in making]
                    row([*terms, (overtime, -1), (v, huge)], upper=huge + slope * spare - rise)
    matrix = np.zeros((len(rows), len(costs)))
    for number, (terms, _, _) in enumerate(rows):
        for column, value in terms:
            matrix[number, column] += value
    found = milp(
        costs,
        integrality=integers,
        bounds=Bounds(0, np.array(uppers, dtype=float)),
        constraints=LinearConstraint(matrix, [r[1] for r in rows], [r[2] for r in rows]),
        options={"mip_rel_gap": 1e-9},
    )
    assert found.status in (0, 2)
    return found.fun if found.success else math.inf


def optimum_of_full_lots(instance):
    """The checker's cheapest plan among all ways to set up, carry over and fill periods."""
    a, best = instance.arrays, math.inf
    states = [(0, 0, 0), (1, 1, 0)]
    states += [(0, 1, 0), (1, 0, 1), (1, 1, 1)] if instance.carry_over else []
    for choice in itertools.product(states, repeat=instance.shape[1]):
        has_lot, setups, carried = np.array(choice).T
        if (carried > np.append(0, setups[:-1])).any():
            continue
        lots = has_lot * np.maximum(a.capacity - a.setup_time[0] * setups, 0) / a.unit_time[0]
        checked = check(
            instance, Plan(lots=lots[None], setups=setups[None], carry_over=carried[None])
        )
        best = min(best, checked.cost) if checked.feasible else best
    return best


def printed_a3(instance):
    """The value and the lots of Sharma's equation (9) under his constraints (4) to (6) alone."""
    a, periods = instance.arrays, instance.shape[1]
    late, made = a.extensions.backlog_cost[0], np.tril(np.ones((periods, periods))) * a.capacity
    due = np.cumsum(a.demand[0])
    found = milp(
        np.append(
            a.setup_cost[0] + a.unit_cost[0] * a.capacity - late @ made, a.holding_cost[0] + late
        ),
        integrality=np.repeat([1, 0], periods),
        bounds=Bounds(0, np.repeat([1, np.inf], periods)),
        constraints=LinearConstraint(np.append(made[-1], -np.eye(periods)[-1]), due[-1], due[-1]),
    )
    return found.fun + late @ due, np.round(found.x[:periods]) * a.capacity
