"""What a notebook needs: NumPy's numbers go in, and short reprs and flat tables come out."""

import json

import numpy as np
import pytest
from cyclic_cases import three_items
from long_runs import PLANTS, TINY, lab_in, result_of

from lotsmith.datasets import InputError, Instance, generate, generate_cyclic, load_suite
from lotsmith.evolve import PolicySettings, ScheduleSettings, Settings, schedule, status, study
from lotsmith.evolve.policies.final_test import PolicyTest
from lotsmith.fitness import check, compare_policies, simulate
from lotsmith.heuristics import Rule, builtin_rule, policy, solve

LARGE = generate("trigeiro", items=60, periods=30, setup_times=False)[0]


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    lab, folder = lab_in(tmp_path_factory.getbasetemp()), tmp_path_factory.mktemp("notebook")
    plant, short = generate("reactive", items=2, periods=4)[0], TINY.replace(generations=0)
    vary = {"evolve": ["rank", "all"]}
    one = {"name": "a", "items": 2, "bound": None, "costs": {"evolved": 1.0, "priced": 2.0}}
    one |= {"margins": {"priced": 0.5}, "missed": {"evolved": 0, "priced": 0}}
    return {
        "run": (run := lab.evolve(folder / "run", generations=np.int32(6), seed=np.uint8(3))),
        "comparison": run.comparison,
        "study": study(
            PLANTS, out=folder / "b", settings=short, vary=vary, jobs=1, cache=lab.cache
        ),
        "front": schedule(three_items(), settings=ScheduleSettings(generations=1), jobs=1),
        "policies": compare_policies(
            plant, {name: policy(plant, name) for name in ("priced", "reorder-point")}, paths=4
        ),
        "policy test": PolicyTest(plants=[one]),
    }


@pytest.mark.parametrize("kind", [Settings, PolicySettings, ScheduleSettings])
def test_numpy_numbers_are_stored_as_plain_settings(kind):
    given = kind(population=np.arange(50)[40], seed=np.uint8(3), time_limit=np.float32(1.5))
    expected = kind(population=40, seed=3, time_limit=1.5)
    assert json.dumps(given.model_dump()) == json.dumps(expected.model_dump())
    for wrong in (np.float64(40.5), np.True_, np.array([40, 50]), np.timedelta64(40, "ns")):
        with pytest.raises(InputError, match="population"):
            kind(population=wrong)


def test_numpy_numbers_give_the_same_results(results, tmp_path_factory):
    assert result_of(results["run"].folder) == lab_in(tmp_path_factory.getbasetemp()).undisturbed()
    for draw in (lambda **sizes: generate("trigeiro", **sizes), generate_cyclic):
        given = draw(items=np.int64(3), seed=np.int64(7), load=np.float64(0.5))
        assert given == draw(items=3, seed=7, load=0.5)
    plant = PLANTS[0]
    given = solve(plant, seed=np.int64(2), iterations=np.int16(5))
    assert given.lots == solve(plant, seed=2, iterations=5).lots
    items = [item | {"demand": np.array(item["demand"])} for item in plant.to_dict()["items"]]
    assert Instance(**plant.to_dict() | {"items": items}) == plant


def test_no_repr_fills_a_screen(results):
    plan, random = solve(LARGE, method="abc"), generate("tempelmeier-kirste", items=3, periods=4)[0]
    values = [
        *(LARGE, LARGE.items[0], plan, check(LARGE, plan), load_suite("standard")),
        *(builtin_rule("standard"), Rule(team=[builtin_rule("small")] * 8)),
        simulate(random, solve(random, iterations=1), runs=np.int64(20)),
        *(generate_cyclic(items=50)[0], status(results["run"].folder), *results.values()),
    ]
    assert [repr(value) for value in values if max(len(repr(value)), len(str(value))) > 800] == []


def test_every_table_loads_into_pandas_with_flat_columns(results):
    pandas = pytest.importorskip("pandas")
    tables = {
        f"{name}.{method}": getattr(value, method)()
        for name, value in results.items()
        for method in dir(value)
        if method.endswith("_rows")
    } | {"run.history": results["run"].history}
    assert len(tables) == 13
    for name, rows in tables.items():
        kinds = {type(value) for row in rows for value in row.values()}
        assert rows and kinds <= {bool, int, float, str, type(None)}, name
        assert list(pandas.DataFrame(rows)) == list(pandas.json_normalize(rows)), name
    means = pandas.DataFrame(tables["comparison.result_rows"]).groupby("method").gap.mean()
    expected = {each.name: each.mean_gap for each in results["comparison"].summaries}
    assert means.to_dict() == pytest.approx(expected)
    lots = pandas.DataFrame(tables["front.lot_rows"]).groupby("schedule").size()
    assert list(lots) == [row["lots"] for row in tables["front.front_rows"]]
