from itertools import pairwise, product
from types import SimpleNamespace

import numpy as np
import pytest
from scipy import stats

from lotsmith.datasets import InputError, Instance, Item, generate
from lotsmith.fitness import simulate_policy
from lotsmith.heuristics import lagrangian_bound, policy
from lotsmith.heuristics.policies.programs.grid import Grid
from lotsmith.heuristics.policies.programs.line import OUTCOMES, list_outcomes
from lotsmith.heuristics.policies.programs.model import Model
from lotsmith.heuristics.policies.programs.prices import find_prices

ITEM = Item(demand=[100], demand_sd=20, setup_cost=30, holding_cost=1, backlog_cost=9)


@pytest.mark.parametrize("method", ["evolved", "priced", "reorder-point"])
def test_a_single_period_is_the_newsvendor(method):
    plant, z = Instance(capacity=1000, items=[ITEM]), stats.norm.ppf(0.9)
    rule = policy(plant, method)
    assert rule.decide(0, [40])[0] == pytest.approx(100 + 20 * z - 40, abs=2)
    assert rule.decide(0, [120])[0] == 0  # the setup costs more than it saves
    assert lagrangian_bound(plant) == pytest.approx(30 + 10 * 20 * stats.norm.pdf(z), rel=2e-3)


def test_nearly_certain_demand_costs_what_the_best_setups_do():
    demand = [60, 100, 140, 20, 90, 120]
    item = ITEM.replace(demand=demand, demand_sd=1e-3, setup_cost=400, backlog_cost=3)

    def cost(setups):
        starts = [period for period, is_setup in enumerate(setups) if is_setup]
        if not starts:
            return np.inf
        waits = [[t - s if s <= t else 3 * (s - t) for s in starts] for t in range(6)]
        return 400 * len(starts) + np.dot(demand, np.min(waits, axis=1))

    best = min(map(cost, product([0, 1], repeat=6)))
    assert lagrangian_bound(Instance(capacity=1e4, items=[item])) == pytest.approx(best, rel=0.01)


@pytest.mark.parametrize(
    "fields", [{}, {"yield_": 0.7}, {"interruption_chance": 0.004}, {"max_lot": 130}]
)
def test_one_item_without_a_limit_costs_in_simulation_what_its_program_expects(fields):
    item = ITEM.replace(demand=[100, 60, 140, 90] * 2, setup_cost=250, unit_cost=0.5, **fields)
    plant = Instance(capacity=5000, items=[item])
    cost = simulate_policy(plant, policy(plant), paths=6000).cost
    assert cost.mean == pytest.approx(lagrangian_bound(plant), abs=cost.margin + 0.005 * cost.mean)


@pytest.mark.parametrize(("share", "chance"), [(0.8, 0.0), (1.0, 0.01), (1.0, 1e-12)])
def test_a_lots_outcomes_have_the_mean_and_nearly_the_spread_of_its_law(share, chance):
    line = SimpleNamespace(good_share=[share], failure_rate=[-np.log1p(-chance)])
    work = SimpleNamespace(good=np.zeros(OUTCOMES), chance=np.zeros(OUTCOMES))
    count, units = list_outcomes(line, work, 0, 120.0), np.arange(121)
    law = stats.binom.pmf(units, 120, share)
    if chance:
        law = (1 - chance) ** units * np.where(units < 120, chance, 1)
    good, weights, mean = work.good[:count], work.chance[:count], law @ units
    assert (weights.sum(), weights @ good) == pytest.approx((1, mean))
    assert weights @ (good - mean) ** 2 == pytest.approx(law @ (units - mean) ** 2, 0.05, 1e-3)


def test_prices_rise_towards_a_peak_and_make_the_load_fit_on_average():
    season = [40, 40, 40, 60, 160, 190, 160, 60, 40, 40]
    items = [
        ITEM.replace(demand=season, setup_cost=cost, initial_inventory=80)
        for cost in (100, 150, 200, 260, 330, 400)
    ]
    model = Model.of(Instance(capacity=700, items=items))
    prices, grid = find_prices(model), Grid(model, 128)
    (free_bound, free), (bound, relaxed) = grid.relax(0 * prices[None]), grid.relax(prices[None])
    assert free.load.max() > 1400 and bound > 1.05 * free_bound
    assert all(earlier < later for earlier, later in pairwise(prices[1:6]))
    assert np.cumsum(relaxed.load - 700).max() < 70


def test_no_policy_beats_the_bound_and_each_step_towards_evolved_saves():
    gaps = []
    for plant in generate("reactive", items=3, count=6, seed=11):
        methods = ("evolved", "priced", "reorder-point")
        costs = [simulate_policy(plant, policy(plant, m), paths=300).cost.mean for m in methods]
        gaps.append(np.array(costs) / lagrangian_bound(plant) - 1)
    evolved, priced, reorder_point = np.mean(gaps, axis=0)
    assert np.min(gaps) > 0 and evolved + 0.015 < priced < reorder_point - 0.05


def test_there_is_no_bound_without_backlog_costs_or_with_a_carried_setup():
    assert lagrangian_bound(Instance(capacity=200, items=[ITEM], carry_over=True)) is None
    item = ITEM.replace(backlog_cost=0, service_level=0.9)
    assert lagrangian_bound(Instance(capacity=200, items=[item])) is None


def test_a_plant_past_the_limit_of_size_is_refused():
    plant = Instance(capacity=1e6, items=[ITEM.replace(demand=[100] * 101)] * 1000)
    with pytest.raises(InputError, match="a policy can have 100,000 items times periods"):
        policy(plant)
