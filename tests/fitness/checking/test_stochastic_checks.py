import json
import math

import numpy as np
import pytest
from plants import PAPER, TWO_ITEMS
from scipy.integrate import quad
from scipy.stats import norm

from lotsmith.datasets import InputError, Instance, Item, Plan, generate, write
from lotsmith.datasets.model.fields import SERVICES
from lotsmith.fitness import check, simulate
from lotsmith.fitness.checking.service import expected_shortage
from lotsmith.heuristics import solve


@pytest.mark.parametrize(
    ("lots", "cost"),
    [
        ([28.40, 106.65, 203.52, 111.73, 132.29, 118.47], 3487.18),
        ([132.46, 0, 290.51, 0, 253.26, 0], 2214.59),
        ([641.64, 0, 0, 0, 0, 0], 2601.19),
        ([326.39, 0, 0, 338.52, 0, 0], 2225.15),
    ],
)
def test_the_plans_of_tempelmeier_and_kirste(lots, cost):
    checked = check(PAPER, Plan(lots=[lots]))
    assert checked.cost == pytest.approx(cost, abs=0.1)
    assert checked.service == (pytest.approx(0.989, abs=0.001),)


@pytest.mark.parametrize("z", [-50, -3, 0, 0.7, 6, 20, 35])
def test_the_loss_function_keeps_its_digits_in_the_tails(z):
    def integrand(shortage):
        return shortage * norm.pdf(-shortage, 2 * z, 2)

    exact = quad(integrand, 0, max(-2 * z, 0) + 30, epsabs=0, epsrel=1e-12, points=[0.2, 1])[0]
    assert expected_shortage(np.array(2.0 * z), np.array(2.0)) == pytest.approx(
        float(exact), rel=1e-9, abs=0
    )


def test_the_loss_function_without_variance():
    assert expected_shortage(np.array([-3.0, 0, 3]), np.zeros(3)).tolist() == [3, 0, 0]


@pytest.mark.parametrize(
    ("service", "achieved", "period"),
    [
        # Backlog is 10, 0, 5, 15, and backorders are 10, 0, 5, 10.
        ("cycle_fill_rate", 0.0, "1"),
        ("fill_rate", 1 - 25 / 50, "4"),
        ("delta", 1 - 30 / (10 + 30 + 40 + 50), "4"),
        ("no_stockout", 0.0, "1"),
    ],
)
def test_each_measure_worked_by_hand(service, achieved, period):
    item = Item(
        demand=[10, 20, 10, 10], setup_cost=7, holding_cost=1, service_level=0.8, backlog_cost=2
    )
    checked = check(
        Instance(capacity=99, items=[item], service=service), Plan(lots=[[0, 35, 0, 0]])
    )
    # Period 2 ends with 5 in stock, so period 3 is short of 5.
    assert (checked.holding_cost, checked.backlog_cost) == (5, 60)
    assert checked.service == (pytest.approx(achieved),)
    assert (checked.violations[0].kind, checked.violations[0].period) == ("service", period)


def test_a_certain_item_beside_random_ones_must_not_run_short():
    certain = Item(name="sure", demand=[5] * 6, setup_cost=1, holding_cost=1)
    instance = PAPER.replace(items=[*PAPER.items, certain])
    checked = check(instance, Plan(lots=[[700, 0, 0, 0, 0, 0], [29, 0, 0, 0, 0, 0]]))
    assert [(v.kind, v.item, v.period) for v in checked.violations] == [("demand", "sure", "6")]


@pytest.mark.parametrize("service", SERVICES)
def test_the_formulas_agree_with_simulated_normal_demand(service):
    (drawn,) = generate("tempelmeier-kirste", seed=3, items=3, periods=8, load=0.6)
    items = [item.replace(yield_=1.0, backlog_cost=3.0) for item in drawn.items]
    instance = drawn.replace(items=items, service=service)
    plan = solve(instance, method="priced")
    checked, drawn = check(instance, plan), simulate(instance, plan, runs=40_000)
    # Sixteen intervals are tested, so each is widened from 95% to 99.8%.
    for value, (mean, margin) in zip(
        [checked.cost, *checked.service], [drawn.cost, *drawn.service], strict=True
    ):
        assert abs(value - mean) <= 1.6 * margin < 0.02 * value


@pytest.mark.parametrize("service", SERVICES)
def test_the_formulas_are_close_to_true_binomial_yield(service):
    (instance,) = generate("tempelmeier-kirste", seed=4, items=10, periods=10, load=0.6)
    instance = instance.replace(service=service)
    plan = Plan(lots=np.ceil(solve(instance, method="priced").array))
    checked, drawn = check(instance, plan), simulate(instance, plan, runs=20_000)
    assert drawn.cost.mean == pytest.approx(checked.cost, rel=0.003)
    assert [each.mean for each in drawn.service] == pytest.approx(checked.service, abs=0.01)


def test_simulation_warns_of_small_lots_and_large_variation():
    item = Item(
        demand=[2, 2],
        demand_sd=[0.2, 3],
        yield_=0.9,
        service_level=0.9,
        setup_cost=1,
        holding_cost=1,
    )
    warnings = simulate(Instance(capacity=99, items=[item]), Plan(lots=[[3, 9]]), runs=9).warnings
    assert "period 2" in warnings[0] and "first lot of 3" in warnings[1]
    assert simulate(PAPER, solve(PAPER), runs=9).warnings == ()


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"service_level": 95}, "service_level: .*write 0.95"),
        ({"service_level": 1}, "below 1, got 1; .*0.999"),
        ({"service_level": 0}, "above 0.*such as 0.95"),
        ({"service_level": math.nan}, "such as 0.95"),
        ({"service_level": 0.9, "yield": 0}, "yield: should be above 0 and at most 1"),
        ({"service_level": 0.9, "yield": 90}, "write 0.9"),
        (
            {"service_level": 0.9, "demand_sd": [1, -1, 1]},
            "demand_sd, period 2: .*zero or a positive",
        ),
        ({"demand_sd": 3}, "give a service_level .* or a backlog_cost"),
        ({"yield": 0.9}, "give a service_level"),
    ],
)
def test_bad_uncertainty_is_refused_with_a_remedy(fields, message):
    with pytest.raises(InputError, match=rf"item 1 \('A'\).*{message}"):
        Instance(**{**TWO_ITEMS, "items": [{**TWO_ITEMS["items"][0], **fields}]})


def test_check_simulates_from_the_command_line(command, tmp_path):
    write(PAPER, tmp_path / "i.json")
    assert command("solve", tmp_path / "i.json", "--out", tmp_path / "p.json")[0] == 0
    files = ["check", tmp_path / "i.json", tmp_path / "p.json", "--simulate", 2000]
    printed = json.loads(command(*files, "--json")[1])
    assert printed["simulation"]["cost"]["mean"] == pytest.approx(printed["cost"], rel=0.02)
    assert "cycle fill rate" in command(*files)[1]
