import json
from pathlib import Path

import numpy as np
import pytest

from lotsmith.datasets import (
    CyclicInstance,
    InputError,
    Instance,
    Item,
    generate,
    generate_cyclic,
    limits,
    read,
)
from lotsmith.datasets.designs import generator
from lotsmith.evolve import ScheduleSettings

ITEM = {"demand": 5, "setup_cost": 10, "holding_cost": 1}
RANDOM = {"demand_sd": 1, "service_level": 0.9}


def plant(items, periods, **more):
    return {"capacity": [1e9] * periods, "items": [{**ITEM, **more}] * items}


@pytest.mark.parametrize("more", [{}, RANDOM])
@pytest.mark.parametrize("shape", [(2_000, 52), (10_000, 104), (1, 3_660), (1, 4_000)])
def test_what_users_bring_is_within_the_limits(shape, more):
    assert Instance(**plant(*shape, **more)).shape == shape


@pytest.mark.parametrize(
    ("shape", "more", "message"),
    [
        ((1, 4_001), {}, "periods: 4,001 is above the limit of 4,000"),
        ((50_001, 1), {}, "items: 50,001 is above the limit of 50,000"),
        ((50_000, 201), {}, "items × periods: 10,050,000 is above"),
        ((100, 3_650), {}, "items × periods²: 1,332,250,000 is above"),
        ((10, 3_650), RANDOM, "under random demand: 133,225,000 is above"),
        ((10, 3_650), {"yield": 0.9, "backlog_cost": 2}, "under random demand"),
    ],
)
def test_a_larger_file_is_refused(tmp_path, command, shape, more, message):
    (file := tmp_path / "large.json").write_text(json.dumps(plant(*shape, **more)))
    code, _, error = command("solve", file)
    assert code == 2 and f"{file}: " in error and message in error


@pytest.mark.parametrize(
    "fields",
    [
        {"capacity": np.ones(20_000), "items": [ITEM]},
        {"capacity": 9, "periods": list(range(20_000)), "items": [ITEM]},
        {"capacity": 9, "items": [Item(**{**ITEM, "demand": np.ones(20_000)})]},
        {"capacity": 9, "items": [ITEM, {**ITEM, "unit_cost": [1] * 20_000}]},
        {"capacity": 9, "items": iter([{**ITEM, "demand": [1] * 20_000}])},
    ],
)
def test_the_periods_count_wherever_they_are_given(fields):
    with pytest.raises(InputError, match="periods: 20,000 is above"):
        Instance(**fields)


def test_a_larger_file_of_an_earlier_release_can_still_be_opened(tmp_path, monkeypatch):
    (file := tmp_path / "hours.json").write_text(json.dumps(plant(1, 8_760)))
    with pytest.raises(InputError, match="LOTSMITH_NO_LIMITS=1"):
        read(file)
    monkeypatch.setenv("LOTSMITH_NO_LIMITS", "1")
    assert read(file).shape == (1, 8_760)


def test_the_size_is_refused_before_any_item_is_read(tmp_path):
    with pytest.raises(InputError, match="items: 1,000,000 is above"):
        Instance(capacity=[1], items=["no item"] * 1_000_000)
    (tmp_path / "large.dat").write_text("3 20000\n1\n")
    with pytest.raises(InputError, match=r"large\.dat, line 1: periods: 20,000 is above"):
        read(tmp_path / "large.dat")


@pytest.mark.parametrize(
    "size", [{"items": 10**12}, {"periods": 10**12}, {"items": 9000, "periods": 3000}]
)
@pytest.mark.parametrize("design", ["trigeiro", "uncertain", "shop-floor"])
def test_generate_refuses_before_it_draws(design, size, monkeypatch):
    monkeypatch.setitem(generator.DESIGNS, design, None)
    with pytest.raises(InputError, match="above the limit"):
        generate(design, **size)


def test_generate_knows_which_designs_have_random_demand():
    found = {name for name in generator.DESIGNS if generate(name, periods=4)[0].is_stochastic}
    assert found == set(generator._WITH_RANDOM_DEMAND)


@pytest.mark.parametrize(
    "flags",
    [
        ["trigeiro", "--count", 10**10],
        ["trigeiro", "--count", 900_000, "--periods", 200],
        ["cyclic", "--count", 10**10],
        ["cyclic", "--items", 10**10],
    ],
)
def test_too_much_to_generate_is_refused(command, flags):
    code, _, error = command("generate", *flags)
    assert code == 2 and "above the limit" in error


def test_a_cyclic_instance_has_a_limit_that_its_settings_can_hold():
    (largest,) = generate_cyclic(items=1_000)
    assert ScheduleSettings().resolved(largest).max_lots == 1_000
    with pytest.raises(InputError, match="items: 1,001 is above the limit of 1,000"):
        CyclicInstance(items=[*largest.items, largest.items[0].replace(name="more")])


def test_the_manual_states_every_limit():
    page = (Path(__file__).parents[2] / "docs" / "limits.md").read_text(encoding="utf-8")
    values = [value for name, value in vars(limits).items() if name.startswith("MOST_")]
    assert values and all(f" {value:,} " in page for value in values)
