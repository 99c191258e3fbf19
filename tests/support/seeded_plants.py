"""Seeded plants on which methods are apt to fail, and a test of feasibility of its own."""

import highspy
import numpy as np

from lotsmith.datasets import Instance, Item
from lotsmith.datasets.model.fields import SERVICES


def tight_plant(seed, most_periods=30):
    """Some or all items may be late, and capacity holds about one or two setups a period."""
    random = np.random.default_rng(seed)
    count, periods = int(random.choice([2, 2, 3, 4, 5])), int(random.integers(3, most_periods + 1))
    has_setup_times, all_wait = random.random() < 0.85, random.random() < 0.35
    has_overtime, has_ceilings, carry_over = (random.random(3) < 0.25).tolist()
    items = []
    for number in range(count):
        demand = random.integers(20, 100, periods) * (random.random(periods) > 0.1)
        may_wait = all_wait or number == 0 or random.random() < 0.3
        is_capped = has_ceilings and random.random() < 0.7
        item = Item(
            demand=demand,
            setup_cost=int(random.integers(1, 9)) * 50,
            holding_cost=int(random.integers(1, 5)),
            unit_time=float(random.choice([1, 1, 0.5, 2])),
            setup_time=int(random.integers(4, 30)) * has_setup_times,
            backlog_cost=int(random.integers(2, 14)) * may_wait,
            max_lot=int(random.integers(70, 160)) if is_capped else None,
            initial_inventory=int(random.choice([0, 0, 60])),
        )
        items.append(item)
    load = sum(i.unit_time * max(sum(i.demand) - i.initial_inventory, 0) for i in items) / periods
    setups = np.mean([item.setup_time for item in items]) * random.uniform(1, 0.5 + 0.6 * count)
    capacity = np.ceil(load + setups * (0.7 if carry_over else 1))
    if random.random() < 0.25:
        shares = random.uniform(0.6, 1.4, periods)
        capacity = np.ceil(capacity * shares / shares.mean())
    overtime = {"overtime_cost": int(random.integers(1, 20)), "overtime_limit": 10}
    return Instance(
        name=f"tight-{seed}",
        capacity=np.maximum(capacity - 10 * has_overtime, 0),
        carry_over=carry_over,
        items=items,
        **(overtime if has_overtime else {}),
    )


def has_plan(instance, seconds=10.0):
    """Whether certain demand can be met, by a textbook MIP. None where its time runs out."""
    arrays, extensions = instance.arrays, instance.arrays.extensions_or_plain
    (items, periods), model = instance.shape, highspy.Highs()
    model.silent()
    model.setOptionValue("time_limit", seconds)
    lots = model.addVariables(items, periods)
    setups, carried = model.addBinaries(items, periods), model.addBinaries(items, periods)
    due = np.cumsum(arrays.demand, axis=1) - arrays.initial_inventory[:, None]
    for item, period in np.ndindex(items, periods):
        time = arrays.unit_time[item]
        fitting = arrays.most_capacity[period] / time if time else np.inf
        most = max(min(extensions.max_lot[item, period], fitting, due[item, -1]), 0)
        is_ready = setups[item, period] + carried[item, period]
        model.addConstr(lots[item, period] <= most * is_ready)
        was_set_up = setups[item, period - 1] if period and extensions.carry_over else 0
        model.addConstr(carried[item, period] <= was_set_up)
        if period == periods - 1 or not extensions.backlog_cost[item].any():
            model.addConstr(lots[item, : period + 1].sum() >= due[item, period])
    for period in range(periods):
        load = lots[:, period] * arrays.unit_time + setups[:, period] * arrays.setup_time
        model.addConstr(load.sum() <= arrays.most_capacity[period])
        model.addConstr(carried[:, period].sum() <= 1)
    model.run()
    status = highspy.HighsModelStatus
    return {status.kOptimal: True, status.kInfeasible: False}.get(model.getModelStatus())


def backlog_only_plant(seed, most_periods=30):
    """Random demand with a backlog cost and no service level. Making nothing is a plan."""
    plant, share = tight_plant(seed, most_periods), (0.6, 0.9, 1.0, 1.1)[seed % 4]
    items = [
        item.replace(
            demand_sd=[0.2 * mean + 1 for mean in item.demand],
            backlog_cost=item.backlog_cost or 8,
            max_lot=None,
        )
        for item in plant.items
    ]
    return plant.replace(items=items, carry_over=False, capacity=plant.arrays.capacity * share)


def _awkward_item(random, periods, is_certain):
    demand = random.choice([0, 0, 0.01, 5, 20, 40, 85, 85], periods)
    demand[: random.choice([0, 0, 1, 2])] = 0
    demand[periods - random.choice([0, 0, 1, 2]) :] = 0
    fields = {
        "demand": demand,
        "setup_cost": float(random.choice([0, 20, 180, 500])),
        "holding_cost": float(random.choice([0, 0.2, 1, 1, 4])),
        "unit_cost": random.choice([0, 2, 6], periods if random.random() < 0.2 else None),
        "unit_time": float(random.choice([1, 1, 1, 0.5, 0])),
        "setup_time": float(random.choice([0, 0, 5, 20])),
        "initial_inventory": float(random.choice([0, 0, 0, 30, 150])),
        "backlog_cost": float(random.choice([0, 0, 0, 0.5, 9])),
    }
    if is_certain:
        return Item(**fields)
    deviations = [0.3 * demand, 10.0, random.choice([0.0, 2.0, 25.0], periods), 0.0]
    level = float(random.choice([0.3, 0.6, 0.9, 0.95, 0.999]))
    return Item(
        demand_sd=deviations[random.integers(4)],
        yield_=float(random.choice([1, 1, 0.9, 0.4])),
        service_level=None if fields["backlog_cost"] and random.random() < 0.5 else level,
        **fields,
    )


def awkward_random_plant(seed):
    """Idle periods with and without deviation, and any mix of the other fields."""
    random = np.random.default_rng(seed)
    periods = int(random.integers(2, 9))
    items = [
        _awkward_item(random, periods, number > 0 and random.random() < 0.25)
        for number in range(random.integers(1, 4))
    ]
    load = sum(i.unit_time * np.mean(i.demand) / i.yield_ + i.setup_time for i in items) + 10
    fields = {}
    if random.random() < 0.2:
        fields = {"overtime_cost": 3, "overtime_limit": [None, 20][random.integers(2)]}
    return Instance(
        name=f"awkward-{seed}",
        capacity=np.ceil(load * random.choice([1, 1.3, 2, 4, 30])),
        service=SERVICES[random.choice([0, 0, 1, 2, 3])],
        items=items,
        **fields,
    )
