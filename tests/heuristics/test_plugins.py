"""A user's own features and operators, against formulas that say the same with built-in ones."""

import re
import runpy

import numba
import numpy as np
import pytest
from manual_reader import as_cell
from own_functions import nothing_stays_declared  # noqa: F401

from lotsmith.datasets import InputError, generate
from lotsmith.heuristics import PolicyRule, Rule, export, feature, operator, solve
from lotsmith.heuristics.jit import basics
from lotsmith.heuristics.rules import compiled
from lotsmith.heuristics.rules.features.feature import feature as built_in_feature
from lotsmith.heuristics.rules.interpreter import FEATURES
from lotsmith.heuristics.rules.operators import operator as built_in_operator

(PLANT,) = generate("trigeiro", items=5, periods=8, load=0.7, setup_times=False)
CELL = """
@feature
def weighted_load(plant, duals, state, offer):
    return scaled(offer.load / plant.load_unit)

def scaled(value):
    return WEIGHTS[0] * value
"""


def lots(extend):
    return solve(PLANT, rule=Rule(extend=extend)).lots


def run_cell(source, space):
    space |= {"__name__": "__main__", "feature": feature, "operator": operator, "np": np}
    exec(as_cell(source), space)


def test_a_feature_follows_its_cell_and_its_constants():
    shorter, longer = lots("period_gain - 0.5 * load"), lots("period_gain + 0.5 * load")
    assert shorter != longer
    run_cell(CELL, space := {"WEIGHTS": [0.5]})
    assert lots("period_gain - weighted_load") == shorter
    space["WEIGHTS"][0] = -0.5
    assert lots("period_gain - weighted_load") == longer
    run_cell(CELL.replace("return scaled", "return -scaled"), space)
    assert lots("period_gain - weighted_load") == shorter
    assert len(compiled._construct_all.signatures) == 1


def test_operators_get_their_arguments_in_order():
    @operator("less")
    @numba.njit
    def difference(left, right):
        return left - right

    @operator
    def blend(first, second, third):
        return first - 0.25 * second * third

    expected = lots("period_gain - 0.25 * load * 2")
    assert lots("less(period_gain, 0.5 * load)") == lots("blend(period_gain, load, 2)") == expected
    assert expected != lots("0.5 * load - period_gain")
    with pytest.raises(InputError, match="less is an own operator, which policy rules lack"):
        PolicyRule(correction="less(1, 2)")
    rule = Rule(extend="less(1, 2)")
    assert rule.size == 9

    @operator
    def less(value):
        return value

    with pytest.raises(InputError, match="other parameters than when the rule was made"):
        solve(PLANT, rule=rule)


def test_a_feature_that_mentions_prices_gets_them():
    head = "@feature\ndef dear(plant, duals, state, offer): return "
    run_cell(head + "offer.load", {})
    assert not FEATURES["dear"].reads_duals
    for body in ("duals.price[offer.period]", "state.booked[offer.period]"):
        run_cell(head + body, {})
        assert FEATURES["dear"].reads_duals


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("return plant.capacity[-1]", "plant.capacity[-1] lies outside"),
        ("return plant.due[offer.item, offer.last + 1]", "lies outside"),
        ("return plant.due[offer.item][0]", "2 whole numbers in one pair of brackets"),
        ("state.free[0] = 1.0", "state.free may only be read"),
        ("return np.mean(plant.capacity)", "loop over a range"),
        ("return missing", "name 'missing' is not defined"),
        ("return 'high'", "should return a number"),
        ("assert offer.load < 1e9; return 1.0", "has a raise or an assert"),
        ("import random; return random.random()", "for the same input"),
        ("return TABLE[1]", "numba cannot compile it: Untyped global name 'TABLE'"),
    ],
)
def test_a_faulty_feature_is_named_with_its_cause_and_harms_no_other_rule(body, cause):
    before = lots("period_gain")
    run_cell(f"@feature\ndef faulty(plant, duals, state, offer): {body}", {"TABLE": {1: 2.0}})
    with pytest.raises(InputError, match=f"^feature faulty: .*{re.escape(cause)}"):
        lots("faulty")
    assert lots("period_gain") == before


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ("@feature\ndef load(plant, duals, state, offer): ...", "lotsmith itself uses that name"),
        ("@operator('sqrt')\ndef root(value): ...", "lotsmith itself uses that name"),
        ("@operator('%')\ndef rest(left, right): ...", "only the letters"),
        ("@operator\ndef soften(value): ...", "policy rules use that name"),
        ("@operator\ndef total(*values): ...", "should take one to three numbers"),
        ("@feature('item')\ndef half(offer): ...", "should take plant, duals, state and offer"),
        ("@feature('slack')\ndef idle(plant, duals, state, offer): ...", "unknown group 'slack'"),
        ("feature(lambda plant, duals, state, offer: 1)", "written with def"),
    ],
)
def test_a_wrong_declaration_is_refused(source, cause):
    with pytest.raises(InputError, match=cause):
        run_cell(source, {})


def test_the_decorators_for_built_in_ones_also_give_a_working_export(tmp_path, monkeypatch):
    monkeypatch.setattr(basics, "KERNELS", type(basics.KERNELS)())

    @built_in_feature("offer")
    def room(plant, duals, state, offer):
        return 0.5 - basics.positive(offer.load / plant.load_unit)

    @built_in_operator("halve")
    def half(value):
        return value / 2

    export(Rule(extend="halve(room)"), out=tmp_path / "rule.py")
    exported = runpy.run_path(str(tmp_path / "rule.py"))["plan"](PLANT.to_dict())
    assert np.array_equal(exported["lots"], lots("0.5 - load"))
    assert lots("halve(room)") == lots("0.5 - load") != lots("period_gain")
