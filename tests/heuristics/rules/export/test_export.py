import ast
import json
import os
import subprocess
import sys
from collections import Counter
from decimal import Decimal
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from plants import TWO_ITEMS, assert_same_lots, loaded, plants, rules

from lotsmith.datasets import Instance, Plan, generate, write
from lotsmith.fitness import check
from lotsmith.heuristics import Rule, builtin_rule, export, solve
from lotsmith.heuristics.rules.builtin import builtin_names
from lotsmith.heuristics.rules.interpreter import FEATURES

EXTREMES = st.sampled_from([0.0, -1.0, 1e-300, -1e-12, 1e300, -1e300, 0.5])


@given(plants(setup_times=True), rules() | rules(constants=EXTREMES))
def test_a_random_rule_exports_to_the_same_lots(instance, rule):
    assert_same_lots(rule, [instance])


@pytest.mark.parametrize("name", builtin_names())
def test_a_built_in_rule_exports_to_the_same_lots(name):
    assert_same_lots(builtin_rule(name), generate("mixed", count=4, seed=8, load=0.93, items=8))


@settings(max_examples=25)
@given(plants(setup_times=True), st.lists(rules(), min_size=2, max_size=8))
def test_a_random_team_exports_to_the_same_lots(instance, members):
    assert_same_lots(Rule(team=members), [instance])


def test_plants_without_setup_costs_export_to_the_same_lots():
    assert_same_lots(builtin_rule("small"), generate("time-only", count=2, items=6, periods=10))


def test_all_features_export_to_the_same_lots():
    everything = " + ".join(f"{0.01 * (-1) ** n} * {name}" for n, name in enumerate(FEATURES))
    rule = Rule(
        rank=everything, extend=f"net_saving + {everything}", repair=everything, offers="wide"
    )
    assert_same_lots(rule, generate("mixed", count=3, seed=1, load=0.9, items=6, periods=12))


def test_copied_definitions_do_not_shadow_each_other_or_the_rule():
    body = ast.parse(export(builtin_rule("priced"))).body
    names = Counter(node.name for node in body if isinstance(node, ast.FunctionDef | ast.ClassDef))
    targets = (node.targets[0] for node in body if isinstance(node, ast.Assign))
    names.update(n.id for target in targets for n in ast.walk(target) if isinstance(n, ast.Name))
    assert {"rank", "plan", "TEAM", "FIELDS", "construct", *FEATURES} <= names.keys()
    assert [name for name, count in names.items() if count > 1] == []


@pytest.fixture
def run_with_numpy_alone(tmp_path):
    """Python without site packages, but with NumPy."""
    (tmp_path / "packages").mkdir()
    for folder in Path(np.__file__).parent.parent.glob("numpy*"):
        (tmp_path / "packages" / folder.name).symlink_to(folder)
    environment = {**os.environ, "PYTHONPATH": str(tmp_path / "packages")}
    return lambda *arguments: subprocess.run(
        [sys.executable, "-S", *arguments],
        env=environment,
        cwd=tmp_path,
        capture_output=True,
        text=True,
    )


def test_the_script_needs_numpy_alone(tmp_path, run_with_numpy_alone):
    (instance,) = generate("trigeiro", seed=4)
    write(instance, tmp_path / "instance.json")
    export(builtin_rule("setup-times"), out=tmp_path / "rule.py")
    assert run_with_numpy_alone("-c", "import numba").returncode == 1
    printed = json.loads(run_with_numpy_alone("rule.py", "instance.json").stdout)
    assert printed["lots"] == solve(instance, method="evolved").array.tolist()


@pytest.mark.parametrize(
    ("change", "status", "message"),
    [
        ({"capacity": 10}, 1, "by period 1, capacity falls short by 50"),
        ({"capacity": [1, 2]}, 2, "capacity: has 2 values"),
        ({"capacity": -1}, 2, "not negative"),
        ({"capacty": 1}, 2, "unknown key 'capacty'"),
        ({"version": 2}, 2, "newer lotsmith"),
        ({"format": "lotsmith-plan"}, 2, "should be 'lotsmith-instance'"),
        ({"overtime_limit": 5}, 2, "need an overtime_cost"),
        ({"full_capacity_lots": True}, 2, "use lotsmith's mip"),
    ],
)
def test_the_script_refuses_what_it_cannot_plan(
    tmp_path, run_with_numpy_alone, change, status, message
):
    (tmp_path / "instance.json").write_text(json.dumps({**TWO_ITEMS, **change}))
    export(Rule(), out=tmp_path / "rule.py")
    ended = run_with_numpy_alone("rule.py", "instance.json")
    assert ended.returncode == status and message in ended.stderr
    assert json.loads(ended.stdout)["status"] == "infeasible" if status == 1 else not ended.stdout


def test_the_script_goes_on_after_an_instance_without_a_plan(tmp_path, run_with_numpy_alone):
    for name, capacity in (("short", 10), ("ample", 100)):
        fields = {"capacity": capacity, "items": TWO_ITEMS["items"]}
        (tmp_path / f"{name}.json").write_text(json.dumps(fields))
    export("dixon-silver", out=tmp_path / "rule.py")
    ended = run_with_numpy_alone("rule.py", "short.json", "ample.json")
    lines = [json.loads(line) for line in ended.stdout.splitlines()]
    assert [(line["name"], line["feasible"]) for line in lines] == [
        ("short", False),
        ("ample", True),
    ]
    assert ended.returncode == 1 and check(Instance(**TWO_ITEMS), Plan(**lines[1]))


def test_the_export_takes_a_databases_and_numpys_numbers():
    module = loaded(Rule())
    for capacity in (Decimal(100), np.array(100.0), np.full(3, 100)):
        assert module.plan({**TWO_ITEMS, "capacity": capacity}) == module.plan(TWO_ITEMS)


def edited(parameters, formula):
    source = export(Rule(extend="period_gain")).replace(
        "return period_gain\n", f"return {formula}\n"
    )
    names = {}
    exec(source.replace("def extend(period_gain: float)", f"def extend({parameters})"), names)
    return names["plan"]


def test_an_edited_formula_gets_its_features_by_name():
    (instance,), formula = generate("trigeiro", seed=4, items=6), "net_saving - 0.3 * load"
    expected = solve(instance, rule=Rule(extend=formula)).array.tolist()
    assert expected != solve(instance, rule=Rule()).array.tolist()
    for parameters in ("net_saving, load", "load, net_saving"):
        assert edited(parameters, formula)(instance.to_dict())["lots"] == expected
    with pytest.raises(ValueError, match="extend: no feature is named 'lod'"):
        edited("lod", "lod")
    with pytest.raises(ValueError, match="to use 'load', add it to the parameters"):
        edited("net_saving", formula)


def test_a_rules_origin_stays_text():
    text = '"""\nraise SystemExit\r\u2028# \\'
    module = loaded(Rule(origin={text: text}))
    assert module.plan(TWO_ITEMS)["cost"] == solve(Instance(**TWO_ITEMS), rule=Rule()).cost
