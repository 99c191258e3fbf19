"""Random demand with idle periods, tiny lots and long horizons."""

import numpy as np
import pytest
from plants import assert_same_lots
from seeded_plants import awkward_random_plant

from lotsmith.datasets import InfeasibleError, Instance, Item, NoPlanError, Plan
from lotsmith.datasets.model.fields import SERVICES
from lotsmith.fitness import check
from lotsmith.heuristics import METHODS, Rule, solve
from lotsmith.heuristics.direct.network import Network
from lotsmith.heuristics.direct.prepared import PreparedInstance
from lotsmith.heuristics.plant import cycle_table as cycles
from lotsmith.heuristics.search import search

FROM_THE_TABLE = (
    "evolved",
    "priced",
    "dixon-silver",
    "abc",
    "search",
    "shortest-path",
    "column-generation",
)


def one_item(demand, capacity=1000, service="cycle_fill_rate", **fields):
    fields = {"setup_cost": 150, "holding_cost": 1, "service_level": 0.9, **fields}
    return Instance(capacity=capacity, service=service, items=[Item(demand=demand, **fields)])


def least_single_lot(instance):
    """The least lot in the first period that the checker accepts, by bisection."""
    low, high, rest = 0.0, 1000.0, [0.0] * (instance.shape[1] - 1)
    for _ in range(45):
        middle = (low + high) / 2
        is_enough = check(instance.replace(capacity=1000), Plan(lots=[[middle, *rest]]))
        low, high = (low, middle) if is_enough else (middle, high)
    return high


@pytest.mark.parametrize("method", FROM_THE_TABLE)
@pytest.mark.parametrize("demand", [[60, 0], [60, 0, 0], [0, 20], [0, 0, 30, 0]])
def test_one_lot_covers_the_deviation_of_idle_periods(method, demand):
    instance = one_item(demand, demand_sd=12)
    first, *later = solve(instance, method=method).lots[0]
    assert first == pytest.approx(least_single_lot(instance), abs=1e-3) and not any(later)


def test_an_idle_cycle_deep_in_backlog_is_not_called_infeasible():
    # The second period's own cycle has next to no backorders, as its stock has long run out.
    instance = one_item([100, 0, 10], [41, 9, 60], demand_sd=[1, 6, 1], service_level=0.4)
    assert check(instance, Plan(lots=[[41, 9, 60]])).feasible
    Network(instance).require_capacity()
    assert not solve(instance.replace(capacity=1000), method="shortest-path").optimal


@pytest.mark.parametrize("seeds", [range(60), [115, 141, 215, 795]], ids=["first", "rare"])
def test_no_plan_is_rejected_and_no_claim_is_refuted(monkeypatch, seeds):
    def give_up(*_):
        raise NoPlanError

    monkeypatch.setattr(search, "_fall_back", give_up)
    planned = 0
    for instance in map(awkward_random_plant, seeds):
        costs, bounds = [np.inf], [0.0]
        for method in (name for name in FROM_THE_TABLE if not METHODS[name].unhonoured(instance)):
            try:
                plan = solve(
                    instance, method=method, iterations=1000 if method == "search" else None
                )
            except NoPlanError as error:
                bounds.append(np.inf if isinstance(error, InfeasibleError) else 0.0)
                continue
            checked = check(instance, plan)
            assert checked.feasible, (instance.name, method, checked.violations)
            costs.append(checked.cost)
            bounds.append(plan.cost if plan.optimal else plan.lower_bound or 0.0)
        assert max(bounds) <= min(costs) * (1 + 1e-6) + 1e-6, instance.name
        planned += len(costs) > 1
    assert planned >= 0.75 * len(seeds)


def test_a_lot_of_random_yield_is_never_too_small_for_its_own_risk():
    instance = one_item([0, 30], service="no_stockout", yield_=0.5, service_level=0.99)
    smallest = PreparedInstance(instance.arrays).plant.need[0, 0, 1]
    assert check(instance, Plan(lots=[[smallest, 100]])).feasible
    assert not check(instance, Plan(lots=[[0.99 * smallest, 100]])).feasible


@pytest.mark.parametrize("service", SERVICES)
@pytest.mark.parametrize("holding_cost", [1, 0.001])
def test_cycles_longer_than_the_table_meet_the_service(monkeypatch, service, holding_cost):
    monkeypatch.setattr(cycles, "EVALUATIONS", 0)
    demand = np.random.default_rng(1).choice([0, 10, 30], 140)
    instance = one_item(demand, 1e4, service, demand_sd=4, holding_cost=holding_cost, yield_=0.9)
    assert PreparedInstance(instance.arrays).plant.need.shape == (1, 140, cycles.LEAST_REACH + 1)
    for method in ("evolved", "dixon-silver", "search", "shortest-path"):
        plan = solve(instance, method=method)
        assert check(instance, plan).feasible

    lots = solve(instance, method="dixon-silver").array
    assert ((lots > 0).sum() < 140 / cycles.LEAST_REACH) == (holding_cost < 1)


def test_a_long_horizon_beyond_capacity_is_refused():
    with pytest.raises(InfeasibleError, match="cannot be met by period"):
        solve(one_item([10] * 700, 5, demand_sd=2), method="dixon-silver")


def test_the_export_agrees_on_idle_periods():
    assert_same_lots(Rule(), map(awkward_random_plant, (5, 115, 141, 215)))
