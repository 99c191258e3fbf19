import itertools
import math

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from plants import plants
from scipy.optimize import linprog
from shop_floor_plants import shop_floor_plants

from lotsmith.datasets import Instance, Item, NoPlanError, generate
from lotsmith.fitness import check
from lotsmith.heuristics import solve
from lotsmith.heuristics.direct.lagrangian import dp1, dp2, exactly_one_bound
from lotsmith.heuristics.direct.prepared import PreparedInstance


def schedules(periods):
    """Every choice of setups, and of carry-overs that follow a setup."""
    for setups in itertools.product((0, 1), repeat=periods):
        for carries in itertools.product(*(range(before + 1) for before in (0, *setups[:-1]))):
            yield np.array(setups), np.array(carries)


def enumerated(instance, price, carry_price):
    """One item's least priced cost: each demand comes from the cheapest period that is ready."""
    a, best = instance.arrays, math.inf
    (due,) = np.diff(np.maximum(np.cumsum(a.demand, 1) - a.initial_inventory, 0), prepend=0)
    unused = np.maximum(a.initial_inventory - np.cumsum(a.demand), 0) @ a.holding_cost[0]
    backlog = a.extensions.backlog_cost[0]

    def unit_cost(made, used):
        late = backlog[used:made].sum() if backlog.any() or made <= used else math.inf
        making = a.unit_cost[0, made] + price[made] * a.unit_time[0]
        return making + a.holding_cost[0, made:used].sum() + late

    table = np.array(
        [[unit_cost(made, used) for used in range(len(due))] for made in range(len(due))]
    )
    for setups, carries in schedules(len(due)):
        cost = setups @ (a.setup_cost[0] + price * a.setup_time[0]) + carries @ carry_price
        cheapest = table[setups + carries > 0].min(axis=0, initial=math.inf)
        best = min(best, cost + cheapest[due > 0] @ due[due > 0])
    return best + unused


#: Briskorn's demand, unit cost, price of a carry-over, holding cost and setup cost; the cost of
#: the schedule that he gives; and whether it needs a carry-over that earns money.
COUNTER_EXAMPLES = {
    "two periods after a setup": ([10, 10, 10], [1, 1, 10], [100] * 3, [100, 1, 1], 50, 140, False),
    "several after a carry-over": (
        [10] * 3,
        [1, 1, 100],
        [1, 1, 100],
        [100, 1, 100],
        100,
        141,
        False,
    ),
    "a useless carry-over": ([10, 10, 10], [1, 100, 100], [-1, -1, -1], [1, 1, 1], 100, 159, True),
    "a setup for it alone": ([10, 0, 0], [1, 1, 1], [1, 1, -101], [1, 1, 1], 100, 109, True),
}


@pytest.mark.parametrize("name", COUNTER_EXAMPLES)
def test_briskorns_counter_examples(name):
    demand, unit_cost, carry_price, holding, setup, cost, needs_dp1 = COUNTER_EXAMPLES[name]
    item = Item(demand=demand, unit_cost=unit_cost, holding_cost=holding, setup_cost=setup)
    instance = Instance(capacity=99, carry_over=True, items=[item])
    plant, price, carry_price = (
        PreparedInstance(instance.arrays).plant,
        np.zeros(3),
        np.array(carry_price),
    )
    assert dp1(plant, price, carry_price) == enumerated(instance, price, carry_price) == cost
    assert dp2(plant, price, np.maximum(carry_price, 0)) == cost + needs_dp1


def as_printed(instance, carry_price):
    """His DP1 word for word, which is his DP2 where no price is negative."""
    a, carry = instance.arrays, [*carry_price, 0]
    demand, setup, best = a.demand[0], a.setup_cost[0], [0]

    def lot(start, end):
        held = np.cumsum([0, *a.holding_cost[0, start : end - 1]])
        return (a.unit_cost[0, start] + held) @ demand[start:end]

    for end in range(1, len(demand) + 1):
        ways = []
        for start in range(end):
            useless = sum(min(0, setup[r - 1] + carry[r]) for r in range(start + 2, end))
            fixed = best[start] + setup[start] + useless
            ways.append(fixed + lot(start, end) + min(0, carry[start + 1]) * (start + 1 < end))
            if start + 1 < end:
                ways.append(fixed + lot(start, start + 1) + carry[start + 1] + lot(start + 1, end))
        best.append(min(ways))
    return best[-1]


@given(st.lists(st.tuples(*[st.integers(1, 30)] * 4), min_size=1, max_size=5), st.integers(0, 200))
def test_the_printed_dp2_is_exact_for_one_setup_cost_and_demand_in_every_period(rows, setup_cost):
    demand, unit_cost, holding, carry_price = np.array(rows).T
    item = Item(demand=demand, unit_cost=unit_cost, holding_cost=holding, setup_cost=setup_cost)
    instance = Instance(capacity=999, carry_over=True, items=[item])
    assert as_printed(instance, carry_price) == enumerated(instance, 0 * demand, carry_price)


def test_the_printed_dp1_misses_a_carry_over_into_a_period_that_sets_up_again():
    item = Item(demand=[10, 10, 10], holding_cost=100, setup_cost=5)
    instance = Instance(capacity=99, carry_over=True, items=[item])
    price, carry_price = np.zeros(3), np.array([0, -20, -20])
    exact = enumerated(instance, price, carry_price)
    assert dp1(PreparedInstance(instance.arrays).plant, price, carry_price) == exact == -30
    assert as_printed(instance, carry_price) == -10


def test_the_printed_dp2_misses_a_setup_that_is_only_carried():
    """Where setups differ in cost, as priced setup times make them, one may be had early."""
    item = Item(
        demand=[5, 5, 5], unit_cost=[0, 9, 0], holding_cost=[0, 9, 0], setup_cost=[1, 1, 30]
    )
    instance = Instance(capacity=99, carry_over=True, items=[item])
    assert dp2(PreparedInstance(instance.arrays).plant, np.zeros(3), np.zeros(3)) == 2
    assert as_printed(instance, np.zeros(3)) == 31
    plan = solve(instance, method="mip")
    assert (plan.lots, plan.setups, plan.carry_over) == (((10, 0, 5),), ((1, 1, 0),), ((0, 0, 1),))


@given(
    st.sampled_from([{"carry_over"}, {"carry_over", "backlog_cost"}]).flatmap(
        lambda fields: shop_floor_plants(fields, max_items=1, max_periods=5)
    ),
    st.lists(st.sampled_from([0, 0, 0.5, 4]), min_size=5, max_size=5),
    st.lists(st.sampled_from([0, 3, 25, 200, -3, -25, -200]), min_size=5, max_size=5),
)
@settings(max_examples=200)
def test_both_programs_equal_enumeration(instance, price, carry_price):
    # An item that is never made loses its setup time, which only a negative price could notice.
    assume(instance.arrays.demand.sum() > instance.arrays.initial_inventory.sum())
    plant = PreparedInstance(instance.arrays).plant
    price, signed = np.array(price[: plant.periods]), np.array(carry_price[: plant.periods])
    assert dp1(plant, price, signed) == pytest.approx(enumerated(instance, price, signed))
    assert dp2(plant, price, abs(signed)) == pytest.approx(enumerated(instance, price, abs(signed)))


def optimum_with_exactly_one(instance):
    a, (items, periods) = instance.arrays, instance.shape
    totals, best = np.kron(np.eye(items), np.tril(np.ones((periods, periods)))), math.inf
    wanted = (np.cumsum(a.demand, axis=1) - a.initial_inventory[:, None]).ravel()
    for choice in itertools.product(list(schedules(periods)), repeat=items):
        setups, carries = np.array(choice).transpose(1, 0, 2)
        if (carries.sum(axis=0)[1:] == 1).all():
            sized = linprog(
                a.unit_cost.ravel() + a.holding_cost.ravel() @ totals,
                A_ub=np.vstack([np.kron(a.unit_time, np.eye(periods)), -totals]),
                b_ub=np.append(a.capacity - a.setup_time @ setups, -wanted),
                bounds=[(0, None if ready else 0) for ready in (setups + carries).ravel()],
            )
            fixed = (setups * a.setup_cost).sum() - a.holding_cost.ravel() @ wanted
            best = min(best, fixed + sized.fun) if sized.success else best
    return best


@given(plants(max_items=2, max_periods=3))
@settings(max_examples=20)
def test_dp1_bounds_the_model_with_exactly_one_carry_over(instance):
    assert exactly_one_bound(instance) <= optimum_with_exactly_one(instance) + 1e-6


def test_dp1s_bound_can_exceed_our_optimum_and_is_not_shown():
    item = Item(demand=[10, 0, 0], setup_cost=100, holding_cost=1)
    instance = Instance(capacity=99, carry_over=True, items=[item])
    assert exactly_one_bound(instance) == pytest.approx(optimum_with_exactly_one(instance)) == 200
    assert solve(instance, method="lagrangian").lower_bound == pytest.approx(100)


@given(shop_floor_plants({"carry_over"}, max_periods=5))
def test_dp2s_bound_never_exceeds_the_optimum(instance):
    try:
        optimum = solve(instance, method="mip").cost
    except NoPlanError:
        assume(False)
    assert PreparedInstance(instance.arrays).lower_bound <= optimum + 1e-6


def test_the_lagrangian_heuristic_carries_setups_and_comes_near_its_bound():
    for instance in generate("carry-over", count=4, seed=3, items=12, periods=12, load=0.8):
        plan = solve(instance, method="lagrangian")
        assert check(instance, plan).feasible and plan.carry_over_array.sum() > 3
        assert plan.lower_bound < plan.cost < 1.08 * plan.lower_bound
