import pytest

from lotsmith.datasets import generate
from lotsmith.fitness import simulate_policy
from lotsmith.heuristics import policy

LEVELS = (0.9, 0.95, 0.98)


def plant_with(service, *, load=0.7, **fields):
    plant = generate("reactive", items=3, periods=8, seed=6, load=load)[0]
    items = [
        item.replace(**{"backlog_cost": 0, "service_level": level, **fields})
        for item, level in zip(plant.items, LEVELS, strict=True)
    ]
    return plant.replace(items=items, service=service)


@pytest.mark.parametrize(
    ("method", "service", "fields"),
    [
        ("evolved", "cycle_fill_rate", {}),
        ("evolved", "no_stockout", {}),
        ("priced", "delta", {"yield_": 0.9}),
        ("priced", "fill_rate", {"max_wait": 1}),
        ("priced", "fill_rate", {"interruption_chance": 0.001}),
    ],
)
def test_each_item_reaches_its_level_on_fresh_paths_and_not_far_more(method, service, fields):
    plant = plant_with(service, **fields)
    reached = simulate_policy(plant, policy(plant, method), paths=20_000, seed=1).service[service]
    for level, (mean, _) in zip(LEVELS, reached, strict=True):
        assert level - 0.005 < mean < level + 0.5 * (1 - level) + 0.005


def test_an_items_own_backlog_cost_is_never_lowered():
    plant = plant_with("fill_rate", backlog_cost=200)
    without = plant.replace(items=[item.replace(service_level=None) for item in plant.items])
    lots = policy(without, "priced").decide(2, [20, 50, 80])
    assert policy(plant, "priced").decide(2, [20, 50, 80]).tolist() == lots.tolist()


def test_a_level_that_capacity_cannot_give_is_reported(caplog):
    plant = plant_with("fill_rate", initial_inventory=0)
    policy(plant.replace(capacity=plant.capacity / 3), "reorder-point")
    assert "misses the service level of" in caplog.text
