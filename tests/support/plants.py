"""Small instances for tests, and oracles that share no code with lotsmith."""

import itertools
import math
import types

import numpy as np
import pytest
from hypothesis import strategies as st
from scipy.optimize import linprog

from lotsmith.datasets import Instance, Item, NoPlanError
from lotsmith.datasets.model.fields import SERVICES
from lotsmith.heuristics import Rule, export, solve
from lotsmith.heuristics.rules.expression import to_text
from lotsmith.heuristics.rules.interpreter import FEATURES, OPERATORS

#: Worked by hand. Alone, A makes 60, 0, 40 and B makes 50, 0, 0, but period 1 holds only 100.
#: B then makes 20, 30, 0 for 100 + 10; A's plan costs 200 + 20.
TWO_ITEMS = {
    "name": "two-items",
    "periods": ["W1", "W2", "W3"],
    "capacity": 100,
    "items": [
        {"name": "A", "demand": [40, 20, 40], "setup_cost": 100, "holding_cost": [1, 4, 1]},
        {"name": "B", "demand": [20, 20, 10], "setup_cost": 50, "holding_cost": 1},
    ],
}
MODEST = st.floats(-4, 4)


@st.composite
def plants(draw, max_items=4, max_periods=7, setup_times=False):
    """Plants with enough cumulative capacity, and every awkward kind of zero."""
    periods = draw(st.integers(1, max_periods))

    def row(values):
        return st.lists(values, min_size=periods, max_size=periods)

    def cost(values):
        return values | row(values)

    item = st.builds(
        Item,
        demand=row(st.sampled_from([0, 0, 5, 10, 20, 35, 12.5])),
        setup_cost=cost(st.sampled_from([0, 10, 40, 150])),
        holding_cost=cost(st.sampled_from([0, 0.5, 1, 3])),
        unit_cost=cost(st.sampled_from([0, 0, 2])),
        unit_time=st.sampled_from([0, 0.5, 1, 1, 2]),
        setup_time=st.sampled_from([0, 2, 7] if setup_times else [0]),
        initial_inventory=st.sampled_from([0, 0, 12]),
    )
    items = draw(st.lists(item, min_size=1, max_size=max_items))
    load = np.sum([np.array(i.demand) * i.unit_time + i.setup_time for i in items], axis=0)
    capacity = np.array(draw(row(st.sampled_from([0, 0.6, 1, 1.3])))) * load.mean()
    for period in range(periods):
        capacity[period] += max(0, load[: period + 1].sum() - capacity[: period + 1].sum())
    return Instance(capacity=np.ceil(capacity), items=items)


def expressions(features=tuple(FEATURES), constants=MODEST):
    def branch(children):
        return st.sampled_from(list(OPERATORS.values())).flatmap(
            lambda op: st.tuples(*[children] * op.arity).map(lambda a: (op.name, *sum(a, ())))
        )

    leaves = (st.sampled_from(features) | st.sampled_from(features) | constants).map(lambda x: (x,))
    return st.recursive(leaves, branch, max_leaves=6)


@st.composite
def rules(draw, **options):
    formula = expressions(**options).map(to_text)
    sweep = draw(st.sampled_from([None, None, "east", "south", "south-east"]))
    return Rule(
        rank=draw(formula),
        extend=draw(formula),
        repair=draw(formula),
        heuristic="abc" if sweep else "dixon-silver",
        sweep=sweep,
        offers=draw(st.sampled_from(["next", "wide"])),
    )


def optimum_by_enumeration(instance):
    """Every pattern of setups, each sized by a linear program over lots and stock."""
    a = instance.arrays
    items, periods = instance.shape
    cells = items * periods
    carry = np.kron(np.eye(items), np.eye(periods, k=-1) - np.eye(periods))
    demand = a.demand - np.outer(a.initial_inventory, np.eye(periods)[0])
    use = np.hstack([np.kron(a.unit_time, np.eye(periods)), np.zeros((periods, cells))])
    best = math.inf
    for pattern in itertools.product((0, 1), repeat=cells):
        setups = np.reshape(pattern, (items, periods))
        fixed = (setups * a.setup_cost).sum()
        if fixed < best:
            sized = linprog(
                np.concatenate([a.unit_cost.ravel(), a.holding_cost.ravel()]),
                A_ub=use,
                b_ub=a.capacity - a.setup_time @ setups,
                A_eq=np.hstack([np.eye(cells), carry]),
                b_eq=demand.ravel(),
                bounds=[(0, None if is_on else 0) for is_on in pattern] + [(0, None)] * cells,
            )
            best = min(best, fixed + sized.fun) if sized.success else best
    return best


def in_other_units(instance, money, quantities, time):
    """The same plant, with each item counted in a unit of its own."""

    def converted(record, **factors):
        given = {field: getattr(record, field) for field in factors}
        scaled = {f: np.multiply(v, factors[f]).tolist() for f, v in given.items() if v is not None}
        return record.replace(**scaled)

    items = [
        converted(
            item,
            **dict.fromkeys(("demand", "initial_inventory", "max_lot"), quantity),
            **dict.fromkeys(("holding_cost", "unit_cost", "backlog_cost"), money / quantity),
            setup_cost=money,
            unit_time=time / quantity,
            setup_time=time,
        )
        for item, quantity in zip(instance.items, itertools.cycle(quantities))
    ]
    instance = converted(instance, capacity=time, overtime_limit=time, overtime_cost=money / time)
    return instance.replace(items=items)


#: The example of Tempelmeier and Kirste (2017), with inputs inferred from their costs.
PAPER = Instance(
    capacity=10_000,
    items=[
        Item(
            demand=[20, 80, 160, 85, 120, 100],
            demand_sd=[6, 24, 48, 25.5, 36, 30],
            setup_cost=500,
            holding_cost=1,
            service_level=0.989,
        )
    ],
)


@st.composite
def random_plants(draw, services=SERVICES, backlog_costs=(0, 0, 4), **options):
    """Awkward plants with random demand and yield. Their capacity may not suffice."""
    plant, items = draw(plants(setup_times=True, **options)), []
    for item in plant.items:
        variation = draw(st.sampled_from([0, 0.1, 0.3]))
        changes = {
            "demand_sd": [variation * mean for mean in item.demand],
            "yield_": draw(st.sampled_from([1.0, 0.8])),
            "service_level": draw(st.sampled_from([0.8, 0.95, 0.99])),
            "backlog_cost": draw(st.sampled_from(backlog_costs)),
        }
        if changes["backlog_cost"] and changes["yield_"] < 1 and draw(st.booleans()):
            changes["service_level"] = None
        is_certain = items and draw(st.integers(0, 4)) == 0
        items.append(item if is_certain else item.replace(**changes))
    capacity = plant.arrays.capacity * draw(st.sampled_from([1.5, 2.5])) + 30
    return plant.replace(items=items, capacity=capacity, service=draw(st.sampled_from(services)))


def loaded(rule, plant=None):
    """The export as a module, in plain Python so that every index is checked."""
    module = types.ModuleType("rule")
    exec(export(rule, plant=plant), module.__dict__)
    module.ENGINE["numba"] = "off"
    return module


def assert_same_lots(rule, instances, module=None):
    module = module or loaded(rule)
    for instance in instances:
        try:
            expected = solve(instance, rule=rule).to_dict()
        except NoPlanError:
            with pytest.raises(module.NoPlanError):
                module.plan(instance.to_dict())
        else:
            exported = module.plan(instance.to_dict())
            for key in ("lots", "setups", "carry_over", "cost"):
                assert exported.get(key) == expected.get(key)
