import json

import numpy as np
import pytest
from hypothesis import given
from plants import TWO_ITEMS, plants

from lotsmith.datasets import (
    InputError,
    Instance,
    Plan,
    generate,
    load_suite,
    read,
    read_plan,
    write,
)
from lotsmith.datasets.designs.generator import DESIGNS
from lotsmith.fitness import check
from lotsmith.fitness.best_known.cache import bundled_reference
from lotsmith.heuristics.plans.requirements import require_capacity


def changed(item, **fields):
    items = [dict(each) for each in TWO_ITEMS["items"]]
    items[item].update(fields)
    return json.dumps({**TWO_ITEMS, "items": items})


def trigeiro_text(items, periods=2):
    """Item i has demand 100 * period + i."""
    lines = [f"{items} {periods}", "1", "9000", *["1.00 0.8 17. 54."] * items]
    for first in range(0, items, 15):
        block = range(first, min(first + 15, items))
        lines += [" ".join(str(100 * period + i) for i in block) for period in range(periods)]
    return "\r\n".join([*lines, "Bottleneck = 0.95"])


@given(plants(setup_times=True))
def test_an_instance_survives_its_file(tmp_path, instance):
    write(instance, tmp_path / "instance.json")
    assert read(tmp_path / "instance.json") == instance


def test_a_plan_survives_its_file(tmp_path):
    plan = Plan(name="x", lots=[[0.1 + 0.2, 0]], cost=1 / 3)
    write(plan, tmp_path / "plan.json")
    assert read_plan(tmp_path / "plan.json") == plan


def test_instances_cannot_be_changed():
    instance = Instance(**TWO_ITEMS)
    with pytest.raises(ValueError, match="frozen"):
        instance.capacity = 1
    with pytest.raises(ValueError, match="read-only"):
        instance.arrays.demand[0, 0] = 1


def test_the_fingerprint_follows_the_numbers_alone():
    instance = Instance(**TWO_ITEMS)
    assert instance.replace(name="x", capacity=[100] * 3).fingerprint == instance.fingerprint
    assert instance.replace(capacity=101).fingerprint != instance.fingerprint


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (changed(1, demand=[1, 2]), ["item 2 ('B'), demand", "2 values"]),
        (changed(0, demand=[1, -2, 3]), ["item 1 ('A'), demand, period 2", "-2"]),
        (changed(0, setup_cost=float("nan")), ["setup_cost", "nan"]),
        (changed(0, holding_cost=float("inf")), ["holding_cost", "inf"]),
        (changed(0, demand=[1, "2", 3]), ["period 2", "'2'"]),
        (changed(1, name="A"), ["items 1 and 2", "'A'"]),
        (changed(0, setup_tme=3), ["'setup_tme'", "did you mean 'setup_time'"]),
        (json.dumps(TWO_ITEMS)[:-30], ["line 1", "cut off"]),
        (json.dumps({**TWO_ITEMS, "version": 99}), ["version 99", "upgrade"]),
        (json.dumps({"capacity": 1}), ["items", "missing"]),
        ("", ["empty"]),
        (trigeiro_text(3)[:-30], ["line 7", "cut off"]),
        (trigeiro_text(3).replace("100 101 102", "100 101"), ["line 8", "expected 3"]),
        (trigeiro_text(3).replace("101", "-101"), ["line 8", "'-101'"]),
    ],
)
def test_a_bad_file_is_refused_with_place_and_cause(tmp_path, text, words):
    (tmp_path / "bad").write_text(text, newline="")
    with pytest.raises(InputError) as error:
        read(tmp_path / "bad")
    assert [word for word in ["bad", *words] if word not in str(error.value)] == []


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_marked_encodings_are_read(tmp_path, encoding):
    (tmp_path / "a.json").write_text(json.dumps(TWO_ITEMS), encoding=encoding)
    assert read(tmp_path / "a.json") == Instance(**TWO_ITEMS)


def test_trigeiro_demand_wraps_after_fifteen_items(tmp_path):
    (tmp_path / "X1").write_text(trigeiro_text(17), newline="")
    instance = read(tmp_path / "X1")
    assert instance.arrays.demand.tolist() == [[i, 100 + i] for i in range(17)]
    assert (instance.items[16].setup_time, instance.items[16].setup_cost) == (17, 54)


def test_all_public_files_load(trigeiro):
    assert len(trigeiro) == 577
    assert {i.shape for i in trigeiro.values()} >= {(10, 20), (30, 20), (6, 15), (24, 30)}


@pytest.mark.parametrize("design", DESIGNS)
def test_a_design_repeats_for_its_seed_and_has_capacity(design):
    instances = generate(design, count=5, seed=3)
    assert instances == generate(design, count=5, seed=3)
    assert not set(instances) & set(generate(design, count=5, seed=4))
    for instance in instances:
        if not instance.is_stochastic:
            require_capacity(instance)


@pytest.mark.parametrize("name", ["standard", "setup-times"])
def test_a_suite_is_disjoint_and_its_stored_plans_cost_what_they_say(name):
    instances = [instance for part in load_suite(name) for instance in part]
    assert len({instance.fingerprint for instance in instances}) == len(instances)
    references = [bundled_reference(instance) for instance in instances]
    assert np.mean([reference.lots is not None for reference in references]) > 0.9
    for instance, reference in zip(instances, references, strict=True):
        if reference.lots:
            checked = check(instance, Plan(lots=reference.lots))
            assert checked.feasible
            assert reference.lower_bound <= reference.cost == pytest.approx(checked.cost)
