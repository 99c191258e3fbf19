"""Plants whose setups cost only time."""

import numpy as np
import pytest
from hypothesis import given, settings
from plants import assert_same_lots, in_other_units, plants, rules
from shop_floor_plants import shop_floor_plants

from lotsmith.datasets import Instance, Item, generate, load_suite
from lotsmith.datasets.designs.time_only import lot_for_lot_overload
from lotsmith.fitness.checking.checker import checked_costs
from lotsmith.heuristics import Rule, builtin_rule, solve
from lotsmith.heuristics.direct.prepared import PreparedInstance
from lotsmith.heuristics.rules.assembly import assemble

TIGHT = generate("time-only", count=6, seed=1, items=8, periods=12)
#: It makes all that fits, as early as it can.
GREEDY = Rule(rank="load", extend="1", repair="load", offers="wide")


def with_setup_cost(instance, cost):
    return instance.replace(items=[item.replace(setup_cost=cost) for item in instance.items])


def cost_by(rule, instance, **flags):
    """What the checker says of the rule's own plan, or infinity if it made none that fits."""
    prepared = PreparedInstance(instance.arrays)
    prepared.plant = prepared.plant._replace(**flags)
    lots, carried = prepared.construct(assemble([rule.genome]))
    return np.inf if np.isnan(lots).any() else checked_costs(instance.arrays, lots, carried)[0]


def test_what_was_made_too_soon_is_postponed():
    item = Item(demand=[10, 10, 10, 40], setup_cost=0, holding_cost=1, setup_time=5)
    plan = solve(Instance(capacity=[75, 15, 4, 35], items=[item]), rule=GREEDY)
    # Period 3 cannot hold a setup, and period 4 holds only 30 beside its own.
    assert plan.lots == ((30, 10, 0, 30),)


@given(plants(setup_times=True) | shop_floor_plants(), rules())
@settings(max_examples=200)
def test_postponing_keeps_a_plan_feasible_and_never_makes_it_dearer(instance, rule):
    instance = with_setup_cost(instance, 0.25)
    for each in (GREEDY, rule):
        before, after = cost_by(each, instance, postpones=False), cost_by(each, instance)
        assert np.isfinite(before) == np.isfinite(after)
        assert after <= before + 1e-9 * (1 + before)


def test_postponing_saves_much_where_lot_for_lot_overloads():
    assert min(map(lot_for_lot_overload, TIGHT)) > 0.75
    priced = builtin_rule("priced")
    shares = [cost_by(priced, each) / cost_by(priced, each, postpones=False) for each in TIGHT]
    assert np.mean(shares) < 0.95


def test_the_classics_do_not_postpone():
    item = Item(demand=[10, 10], setup_cost=0, holding_cost=1, setup_time=5)
    narrow = Rule(rank="load", extend="1", repair="load")
    assert solve(Instance(capacity=50, items=[item]), rule=narrow).lots == ((20, 0),)


def test_evolved_picks_the_time_only_team_which_beats_priced():
    team = builtin_rule("time-only")
    assert len(team.members) <= 8 and max(member.size for member in team.members) <= 40
    plans = [solve(each, method="evolved") for each in TIGHT]
    assert [plan.lots for plan in plans] == [solve(each, rule=team).lots for each in TIGHT]
    by_hand = [solve(each, method="priced").cost for each in TIGHT]
    assert np.mean(np.divide([plan.cost for plan in plans], by_hand)) < 0.98


@pytest.mark.parametrize("method", ["priced", "evolved"])
def test_a_tiny_setup_cost_plans_as_well_as_none(method):
    free, tiny = (
        sum(solve(with_setup_cost(each, cost), method=method).cost for each in TIGHT)
        for cost in (0, 0.01)
    )
    assert tiny == pytest.approx(free, rel=0.02)


@pytest.mark.parametrize("name", ["setup-times", "shop-floor", "stochastic"])
def test_ordinary_setup_costs_are_not_taken_for_cheap(name):
    prepared = (PreparedInstance(instance.arrays) for instance in load_suite(name).test)
    assert not any(each.plant.postpones or each.plant.is_time_only for each in prepared)


def test_one_free_setup_or_lots_that_do_not_fit_are_enough_to_postpone():
    first, *others = with_setup_cost(TIGHT[0], 900).items
    assert not PreparedInstance(TIGHT[0].replace(items=[first, *others]).arrays).plant.postpones
    one_free = TIGHT[0].replace(items=[first.replace(setup_cost=0), *others])
    steady = Item(demand=[10] * 8, setup_cost=10, holding_cost=1, setup_time=20)
    for instance in (one_free, Instance(capacity=[90] + [10] * 7, items=[steady])):
        plant = PreparedInstance(instance.arrays).plant
        assert plant.postpones and not plant.is_time_only


@pytest.mark.parametrize("instance", TIGHT + generate("time-only-mixed", count=3, seed=1))
def test_units_change_no_setup(instance):
    other = in_other_units(instance, 1 / 3, [7, 0.01], 60)
    first, second = (solve(each, method="evolved").array > 0 for each in (instance, other))
    assert (first == second).all()


def test_the_export_gives_the_same_lots():
    extend = "net_saving + 0.1 * (time_saved + shortage_relief * coming_shortage) - arrears_change"
    assert_same_lots(Rule(rank="load", extend=extend, offers="wide"), TIGHT[:2])
    assert_same_lots(builtin_rule("time-only"), TIGHT[:2])
