"""Tuning a rule to a single plant."""

import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from spreadsheets import files

from lotsmith.cli.summaries.verdict import verdict
from lotsmith.datasets import Instance, Item
from lotsmith.evolve.rules.plant_variants import variant_of
from lotsmith.fitness.scoring.results import Result

PLANT = (
    "item,setup_cost,holding_cost,W1,W2,W3,W4,W5,W6"
    "|A,100,1,40,20,40,0,50,30|B,150,1,20,20,10,40,0,60|C,80,2,0,30,30,20,10,20"
)


@given(number=st.integers(1, 10_000))
def test_a_variant_keeps_the_costs_the_season_and_about_the_load(number):
    season = np.array([0] * 6 + [100, 120, 80, 100])
    shared = {"setup_cost": 90, "holding_cost": 1}
    items = [
        Item(demand=season, demand_sd=season / 4, service_level=0.9, unit_time=2, **shared),
        Item(demand=50, **shared),
    ]
    plant = Instance(capacity=400, items=items)
    variant = variant_of(plant, number)
    arrays = variant.arrays
    assert variant == variant_of(plant, number) != variant_of(plant, number + 1)
    assert variant.replace(name="instance", items=items) == plant
    assert not arrays.demand[0, :4].any() and (arrays.setup_cost == 90).all()
    assert arrays.risk.demand_sd[0] == pytest.approx(arrays.demand[0] / 4, rel=2e-3)
    assert 1300 / 1.101 <= arrays.unit_time @ arrays.demand.sum(axis=1) <= 1300 * 1.101


@pytest.mark.parametrize(
    ("costs", "words"),
    [
        ([98, 97, 99, 96, 98, 99, 97, 96], "rule beats"),
        ([102, 103, 101, 104, 102, 101, 103, 104], "does not beat"),
        ([98, 103, 99, 101, 97, 102, 100, 98], "not clearly better"),
        ([100] * 8, "not clearly better"),
        ([98, 97, 99, 96, 98, 99, 97, None], "does not beat"),
    ],
)
def test_only_a_clear_saving_without_new_failures_is_called_a_win(costs, words):
    new, shipped = (
        [Result(instance="x", cost=cost) for cost in each] for each in ([7, *costs], [100] * 9)
    )
    lines = verdict(new, shipped)
    assert words in lines[0] and "itself it gives 7, and the shipped rule 100" in lines[-1]


def test_a_loss_on_the_plant_itself_is_in_the_first_sentence():
    new = [Result(instance="x", cost=cost) for cost in (101, 98, 97, 99, 96, 98, 99, 97, 96)]
    assert "but not on the plant itself" in verdict(new, [Result(instance="x", cost=100)] * 9)[0]


def test_a_single_file_is_tuned_to_and_judged_on_unseen_variants(command, tmp_path):
    plant, run = files(tmp_path, plant=PLANT), tmp_path / "run"
    effort = ["--variants", 10, "--population", 8, "--generations", 1, "--jobs", 1]
    status, out, _ = command("evolve", plant, "--capacity", 110, "--out", run, *effort)
    assert status == 0 and "On 2 unseen variants" in out
    cases = [json.loads(line) for line in (run / "instances.jsonl").read_text().splitlines()]
    assert [case["part"] for case in cases] == ["training"] * 6 + ["validation"] * 2 + ["test"] * 3
    assert len({case["reference"]["key"] for case in cases}) == 11
    solve = ["solve", plant, "--capacity", 110, "--method", "evolved", "--json"]
    new, shipped = (json.loads(command(*solve, *rule)[1])["cost"] for rule in (["--rule", run], []))
    sentence = f"itself it gives {new:g}, and the shipped rule {shipped:g}."
    assert sentence in out and sentence in (run / "report.html").read_text()
    command("evolve", "--config", run / "config.toml", "--out", tmp_path / "again", "--jobs", 1)
    assert (tmp_path / "again" / "rule.json").read_text() == (run / "rule.json").read_text()


def test_a_plant_without_a_plan_is_not_tuned_to(command, tmp_path):
    plant = files(tmp_path, plant=PLANT)
    status, _, err = command("evolve", plant, "--capacity", 20, "--out", tmp_path / "run")
    assert status == 1 and "not enough capacity" in err and not (tmp_path / "run").exists()
