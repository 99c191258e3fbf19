import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from plants import expressions, plants, rules

from lotsmith.datasets import InputError, NoPlanError, generate
from lotsmith.fitness import check
from lotsmith.heuristics import Rule, read_rule, solve, write_rule
from lotsmith.heuristics.rules.expression import parse, to_text
from lotsmith.heuristics.rules.interpreter import FEATURES


@given(expressions(constants=st.floats(allow_nan=False, allow_infinity=False)))
def test_printing_then_parsing_is_exact(expression):
    assert parse(to_text(expression)) == expression


def test_operators_bind_as_in_arithmetic():
    assert parse("1 - load - 2 * -size") == ("-", "-", 1, "load", "*", 2, "*", -1, "size")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("load + savng", "column 8: unknown feature 'savng'; did you mean 'saving'"),
        ("min(load)", "min takes 2 arguments, got 1"),
        ("load +", "found the end"),
        ("(load", r"expected '\)'"),
        ("load size", "column 6"),
        ("1e999", "too large"),
        ("print('x')", "unknown function 'print'"),
        ("(" * 500 + "1" + ")" * 500, "nested"),
        ("+".join(["load"] * 5000), "longer than"),
    ],
)
def test_a_bad_formula_is_refused_with_its_place(tmp_path, text, message):
    (tmp_path / "rule.json").write_text(json.dumps({"extend": text}))
    with pytest.raises(InputError, match=f"rule.json: extend: .*{message}"):
        read_rule(tmp_path / "rule.json")


@given(rules())
def test_a_rule_survives_its_file(tmp_path, rule):
    write_rule(rule, tmp_path / "rule.json")
    assert read_rule(tmp_path / "rule.json") == rule


@given(plants(), rules())
def test_without_setup_times_every_rule_plans_every_feasible_plant(instance, rule):
    plan = solve(instance, rule=rule)
    checked = check(instance, plan)
    assert checked.feasible
    assert plan.cost == pytest.approx(checked.cost)


@given(plants(setup_times=True), rules())
def test_with_setup_times_a_rule_gives_a_feasible_plan_or_says_that_it_failed(instance, rule):
    try:
        plan = solve(instance, rule=rule)
    except NoPlanError as error:
        assert "try the method search" in str(error)
    else:
        assert check(instance, plan).feasible


def test_every_feature_can_change_a_plan():
    instances = generate("mixed", count=12, seed=2, load=0.9) + generate("uncertain", count=3)
    instances += generate("shop-floor", count=20, seed=2, items=6, periods=10)

    def plans(rank, extend):
        rule = Rule(rank=rank, extend=extend, repair=rank, offers="wide")
        for instance in instances:
            try:
                yield solve(instance, rule=rule).array
            except NoPlanError:
                yield None

    plain = list(plans("0", "net_saving"))
    for name in FEATURES:
        tries = (plans(name, f"net_saving {sign} 0.3 * {name}") for sign in "-+")
        assert not all(all(map(np.array_equal, plain, varied)) for varied in tries), name
    assert len(FEATURES) >= 40
