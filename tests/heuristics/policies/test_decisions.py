import numpy as np
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from policy_plants import EVERYTHING, odd_plant, odd_stocks

from lotsmith.datasets import InputError, Instance, Item, generate
from lotsmith.fitness import simulate_policy
from lotsmith.heuristics import PolicyRule, policy

ITEM = Item(demand=[100] * 6, demand_sd=20, setup_cost=200, holding_cost=1, backlog_cost=9)


@pytest.mark.filterwarnings("error")
@settings(max_examples=60, derandomize=True, deadline=None, phases=[Phase.generate])
@given(st.integers(0, 10**6), st.sampled_from(["evolved", "priced", "reorder-point"]))
def test_a_decision_exists_and_fits_whatever_the_stock(seed, method):
    plant = odd_plant(seed, overtime=method != "reorder-point")
    rule = policy(plant, method, rule=EVERYTHING if method == "evolved" and seed % 2 else None)
    arrays, stocks = plant.arrays, odd_stocks(plant, seed, 20)
    is_random = (arrays.risk_or_certainty.yield_ < 1) | (arrays.interruption_chance > 0)
    for period in range(plant.shape[1]):
        lots = rule.decide_many(period, stocks)
        load = lots @ arrays.unit_time + (lots > 0) @ arrays.setup_time
        assert np.isfinite(lots).all() and (lots >= 0).all()
        assert (load <= arrays.most_capacity[period] * (1 + 1e-11)).all()
        assert (lots <= arrays.extensions_or_plain.max_lot[:, period] * (1 + 1e-12)).all()
        assert (lots[:, is_random] % 1 == 0).all()
        assert rule.decide(period, stocks[-1]).tolist() == lots[-1].tolist()


@pytest.mark.parametrize("method", ["evolved", "priced", "reorder-point"])
@pytest.mark.parametrize("depth", [1e3, 1e6, 1e25])
def test_in_a_deep_backlog_the_line_works_flat_out_on_the_dearest_item(method, depth):
    items = [ITEM.replace(setup_time=10, backlog_cost=cost) for cost in (9, 40, 9)]
    lots = policy(Instance(capacity=380, items=items), method).decide(1, [-depth] * 3)
    assert lots == pytest.approx([0, 370, 0])


def test_the_knapsack_is_as_good_as_trying_all_lots():
    plant = generate("reactive", items=3, seed=2, load=0.95)[0]
    plant = plant.replace(items=[item.replace(setup_time=15) for item in plant.items])
    rule, capacity = policy(plant, "priced"), plant.arrays.capacity[5]
    line, trials = rule.line, np.arange(0, capacity, 5.0)
    tried = np.stack(np.meshgrid(trials, trials, trials), axis=-1).reshape(-1, 3)
    tried = tried[(tried + 15 * (tried > 0)).sum(axis=1) <= capacity]

    def cost(stock, lots):
        levels = line.lowest[:, None] + line.step[:, None] * np.arange(line.points)
        curves = zip(stock, lots.T, levels, rule.tables.value[5], strict=True)
        return (lots > 0) @ line.setup_cost[:, 5] + sum(
            np.interp(own + lot, grid, values) for own, lot, grid, values in curves
        )

    stocks = np.random.default_rng(0).uniform(-50, 250, (25, 3))
    losses = [cost(s, rule.decide(5, s)) - cost(s, tried).min() for s in stocks]
    assert np.mean(losses) < 0.003 * rule.tables.cost_unit


def test_decisions_do_not_depend_on_the_units():
    plant, packs = generate("reactive", items=4, seed=3)[0], np.array([1, 8, 1 / 16, 1024])
    items = [
        item.replace(
            demand=np.array(item.demand) * pack,
            demand_sd=np.array(item.demand_sd) * pack,
            initial_inventory=item.initial_inventory * pack,
            holding_cost=item.holding_cost * 64 / pack,
            backlog_cost=item.backlog_cost * 64 / pack,
            setup_cost=item.setup_cost * 64,
            unit_time=1 / 32 / pack,
            setup_time=item.setup_time / 32,
        )
        for item, pack in zip(plant.items, packs, strict=True)
    ]
    other = plant.replace(items=items, capacity=plant.capacity / 32)
    stocks = np.random.default_rng(1).uniform(0, 300, (50, 4))
    lots = policy(plant, rule=EVERYTHING).decide_many(4, stocks)
    assert policy(other, rule=EVERYTHING).decide_many(4, stocks * packs) / packs == pytest.approx(
        lots
    )


def test_the_rule_zero_is_priced_and_another_rule_is_not():
    plant = generate("reactive", items=3, seed=4)[0]
    stocks = np.random.default_rng(2).uniform(0, 300, (40, 3))
    priced = policy(plant, "priced").decide_many(3, stocks).tolist()
    assert policy(plant, rule=PolicyRule(correction="0")).decide_many(3, stocks).tolist() == priced
    assert policy(plant, rule="priced").decide_many(3, stocks).tolist() == priced
    assert policy(plant).decide_many(3, stocks).tolist() != priced


def test_overtime_is_used_where_it_is_cheaper_than_backlog_and_only_there():
    def made(**overtime):
        plant = Instance(capacity=150, items=[ITEM.replace(demand=[100])] * 2, **overtime)
        return policy(plant.replace(items=[i.replace(setup_cost=1) for i in plant.items])).decide(
            0, [0, 0]
        )

    # With half a unit of overtime cost, the critical ratio is 8.5 / 10.
    assert made(overtime_cost=0.5) == pytest.approx([120.7, 120.7], abs=3)
    assert made(overtime_cost=0.5, overtime_limit=30).sum() == pytest.approx(180)
    assert made(overtime_cost=10).sum() == pytest.approx(150)


def test_certain_demand_without_a_backlog_cost_is_met_on_time():
    items = [Item(demand=[30, 0, 80, 45, 10, 95], setup_cost=90, holding_cost=1)] * 3
    plant = Instance(capacity=200, items=items)
    assert simulate_policy(plant, policy(plant), paths=2).missed == ()


@pytest.mark.parametrize(
    ("fields", "method", "message"),
    [
        ({"carry_over": True}, "evolved", "cannot honour carry_over"),
        ({"overtime_cost": 3}, "reorder-point", "honour overtime_cost; use the method evolved"),
    ],
)
def test_a_field_that_a_method_cannot_honour_is_refused(fields, method, message):
    with pytest.raises(InputError, match=message):
        policy(Instance(capacity=300, items=[ITEM], **fields), method)
