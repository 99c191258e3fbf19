import math

import numpy as np
import pytest
from cyclic_cases import Program, changed, machine, three_items, timed_cases
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import minimize

from lotsmith.datasets import InputError, Schedule, generate_cyclic
from lotsmith.datasets.designs.drawing import Draw
from lotsmith.fitness import check_schedule
from lotsmith.fitness.cyclic.walk import walk
from lotsmith.heuristics.cyclic.bounds import lower_bound, setup_time_price
from lotsmith.heuristics.cyclic.moves import Space
from lotsmith.heuristics.cyclic.seeds import Seeder
from lotsmith.heuristics.cyclic.timing import time_lots

# Worked by hand: A rises to 8 and B to 6, so stock costs 4 + 6 and setups (30 + 20) / 10.
TWO_ITEMS = machine(("A", 1, 5, 1, 30, 1), ("B", 1, 2.5, 2, 20, 2))
BY_HAND = Schedule(
    sequence=["A", "B"],
    run_times=[2, 4],
    idle_times=[0, 1],
    initial_inventory={"A": 1, "B": 5},
    cycle_time=0,
    cost=0,
)


def as_point(instance, timing):
    days = timing.initial_inventory / instance.rates().demand_rate
    return np.r_[timing.run_times, timing.idle_times, days]


def test_the_walk_prices_a_schedule_worked_by_hand():
    found = check_schedule(TWO_ITEMS, BY_HAND)
    assert found.feasible and not found.violations
    assert (found.cycle_time, found.setup_cost, found.holding_cost) == pytest.approx((10, 5, 10))


def test_the_walk_prices_backlog():
    # A swings between -4 and 4, so each triangle averages 1 over the cycle.
    instance = changed(TWO_ITEMS, backlog_cost=[7, None])
    found = check_schedule(instance, BY_HAND.replace(initial_inventory={"A": -3, "B": 5}))
    assert found.feasible
    assert (found.holding_cost, found.backlog_cost, found.cost) == pytest.approx((7, 7, 19))


@pytest.mark.parametrize(
    ("fields", "changes", "violation"),
    [
        ({}, {"initial_inventory": {"A": 1, "B": 4.5}}, "'B' is short by 0.5 at time 5"),
        ({}, {"run_times": [2.5, 4], "idle_times": [0, 0.5]}, "'A' ends with 3.5, not 1"),
        ({}, {"idle_times": [-1, 2]}, "negative"),
        ({"initial_inventory": [2, None]}, {}, "'A' starts with 1, not 2"),
        ({"initial_inventory": [1, 5], "final_inventory": [1, 6]}, {}, "'B' ends with 5, not 6"),
    ],
)
def test_the_walk_names_what_is_broken(fields, changes, violation):
    found = check_schedule(changed(TWO_ITEMS, **fields), BY_HAND.replace(**changes))
    assert not found.feasible
    assert any(violation in line for line in found.violations)


def test_the_walk_refuses_an_unknown_item():
    with pytest.raises(InputError, match="unknown item 'Z'"):
        check_schedule(TWO_ITEMS, BY_HAND.replace(sequence=["A", "Z"]))


@pytest.mark.parametrize(("backlog_cost", "rate"), [(None, 0.5), (1.5, 0.5 * 1.5 / 2)])
def test_one_item_gets_its_economic_production_quantity(backlog_cost, rate):
    timing = time_lots(machine(("A", 40, 100, 0, 30, 0.5), backlog_cost=backlog_cost).rates(), (0,))
    assert timing.cycle_time == pytest.approx(math.sqrt(2 * 30 / (rate * 40 * 0.6)))
    assert timing.cost == pytest.approx(math.sqrt(2 * 30 * rate * 40 * 0.6))


@settings(max_examples=300)
@given(timed_cases(), st.sampled_from([0.1, 0.8, 1.0, 2.0]))
def test_times_exist_when_a_linear_program_finds_some_and_pass_the_walk(case, stretch):
    instance, lots = case
    timing, program = time_lots(instance.rates(), lots, stretch=stretch), Program(instance, lots)
    if timing.shortfall:
        assert program.feasible_point() is None
        return
    path = walk(instance.rates(), lots, *timing[:3])
    assert path.feasible
    assert path.cycle_time == pytest.approx(timing.cycle_time)
    assert path.cost == pytest.approx(timing.cost)
    assert program.cost(as_point(instance, timing)) == pytest.approx(timing.cost)


@settings(max_examples=40)
@given(timed_cases())
def test_a_general_solver_cannot_improve_the_times(case):
    instance, lots = case
    if not (timing := time_lots(instance.rates(), lots)).shortfall:
        polished = Program(instance, lots).least_cost(as_point(instance, timing))
        assert timing.cost <= polished * (1 + 1e-6)


@settings(max_examples=40)
@given(timed_cases(backlog=False, given_stock=False))
def test_cost_lies_between_the_bounds_and_the_zero_switch_optimum(case):
    instance, lots = case
    cost = time_lots(instance.rates(), lots).cost
    bounds = lower_bound(instance, 0), lower_bound(instance, setup_time_price(instance))
    assert bounds[0] <= bounds[1] * (1 + 1e-9) and bounds[1] <= cost * (1 + 1e-9)
    assert cost <= Program(instance, lots).least_cost(zero_switch=True) * (1 + 1e-6)


def test_starting_a_run_early_can_beat_the_zero_switch_rule():
    instance = changed(three_items(), holding_cost=[0.5, 0.001, 0.1], demand_rate=[60, 16, 5])
    lots = (0, 1, 0, 2, 1)
    best = Program(instance, lots).least_cost()
    assert time_lots(instance.rates(), lots).cost == pytest.approx(best)
    assert best < 0.999 * Program(instance, lots).least_cost(zero_switch=True)


@given(timed_cases(given_stock=False))
def test_the_cutoff_spares_every_sequence_that_is_cheap_enough(case):
    rates, lots = case[0].rates(), case[1]
    cost = time_lots(rates, lots).cost
    assert time_lots(rates, lots, cutoff=cost * (1 + 1e-9)).cost == cost
    assert time_lots(rates, lots, cutoff=0.0).cost == math.inf


def test_stretch_scales_the_cycle_as_far_as_setups_allow():
    rates = three_items().rates()
    cycles = [time_lots(rates, (0, 1, 2), stretch=s).cycle_time for s in (1.0, 2.0, 0.5, 0.1)]
    assert cycles[1:] == pytest.approx([2 * cycles[0], cycles[0] / 2, 1 / (1 - 0.625)])


@pytest.mark.parametrize(("time", "money", "unit"), [(86400, 1, 1), (1e-3, 1e6, 1), (1, 1e-5, 1e7)])
def test_units_change_nothing(time, money, unit):
    instance, lots = three_items(backlog_cost=0.9), (0, 1, 0, 2, 0, 1)
    factors = {"demand_rate": unit / time, "production_rate": unit / time, "setup_time": time}
    factors |= {"setup_cost": money, "holding_cost": money / unit / time}
    factors["backlog_cost"] = factors["holding_cost"]
    rates = instance.rates()
    scaled = rates._replace(**{name: getattr(rates, name) * f for name, f in factors.items()})
    assert time_lots(scaled, lots).cost * time / money == pytest.approx(time_lots(rates, lots).cost)


def test_the_setup_time_bound_is_the_optimum_of_its_relaxation():
    (instance,) = generate_cyclic(items=4, load=0.95)
    rates = instance.rates()
    slopes = rates.holding_cost * rates.demand_rate * (1 - rates[0] / rates[1]) / 2
    relaxed = minimize(
        lambda cycles: (rates.setup_cost / cycles + slopes * cycles).sum(),
        np.full(4, 30.0),
        constraints={"type": "ineq", "fun": lambda c: 0.05 - (rates.setup_time / c).sum()},
        tol=1e-12,
    )
    assert lower_bound(instance, setup_time_price(instance)) == pytest.approx(relaxed.fun)
    assert relaxed.fun > 1.1 * lower_bound(instance, 0)


@given(timed_cases(), st.integers(0, 12), st.integers(0, 99))
def test_seeds_and_moves_keep_every_item_and_the_cap(case, spare, seed):
    instance, draw = case[0], Draw(str(seed))
    space = Space(len(instance.items), len(instance.items) + spare, not instance.has_given_stock)
    lots = space.repair(Seeder(instance, space.max_lots).draw(draw), draw)
    for _ in range(30):
        assert set(lots) == set(range(space.items)) and len(lots) <= space.max_lots
        lots = space.neighbour(lots, draw)


def test_rotations_and_repetitions_have_one_spelling():
    space, draw = Space(3, 12, rotates=True), Draw("")
    spellings = [(0, 2, 0, 1), (1, 0, 2, 0), (2, 0, 1, 0) * 3]
    assert {space.repair(lots, draw) for lots in spellings} == {(0, 1, 0, 2)}
