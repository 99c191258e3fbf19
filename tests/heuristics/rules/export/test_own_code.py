"""Exports of rules with a user's own features and operators."""

import json
import linecache
import os
import subprocess
import sys
import types

import numba
import numpy as np
import pytest
from own_functions import nothing_stays_declared  # noqa: F401
from plants import assert_same_lots, loaded

from lotsmith.datasets import InputError, generate, write
from lotsmith.heuristics import Rule, export, feature, operator, solve
from lotsmith.heuristics.rules.export.sources import names_in

PLANTS = generate("trigeiro", count=2, items=5, periods=8, load=0.7, setup_times=False)
HELPERS = "SHIFT = 0.05\ndef snap(value):\n    return value + SHIFT\n"
#: The names `snap`, `HUGE`, `score`, `plan` and `if` mean something else in an export.
CELL = '''
from math import sqrt
from lotsmith.heuristics.jit.basics import positive

WEIGHTS, TABLE, HUGE = [0.5, 2], np.array([[0.25, 1.0]]), 3

@numba.njit
def score(value, power=HUGE - 2):
    return WEIGHTS[0] * value**power * TABLE[0, 1]

def declare(scale):
    @feature
    def plan(plant: Unknown, duals, state, offer) -> Unknown:
        """Text with \\"\\"\\" and a \\\\ in it."""
        length = offer[3] - offer[1]  # by their places
        return scale * score(offer.load / plant.load_unit) + helpers.snap(sqrt(length)) / HUGE

declare(0.4)

@operator("if")
def choose(test, first, second):
    return positive(first) if test > 0 else second
'''
RULE = {"extend": "period_gain - if(plan - 0.5, plan, 0.1)"}


def run_cell(source, **names):
    """As in a notebook, whose source is in no file."""
    name = f"<cell-{hash(source)}>"
    linecache.cache[name] = (len(source), None, source.splitlines(keepends=True), name)
    module = types.ModuleType("cell")
    vars(module).update(feature=feature, operator=operator, np=np, numba=numba, **names)
    exec(compile(source, name, "exec"), vars(module))
    return module


@pytest.fixture
def rule():
    run_cell(CELL, helpers=run_cell(HELPERS), Unknown=object)
    return Rule(team=[Rule(extend="0 - 1"), Rule(**RULE)])


def test_all_that_own_functions_read_comes_along(rule):
    assert solve(PLANTS[0], rule=rule).lots != solve(PLANTS[0], rule=Rule()).lots
    assert_same_lots(rule, PLANTS)
    assert "# by their places" in export(rule)
    assert "own_plan" not in export(Rule())


def test_a_slim_script_compiles_own_functions_and_keeps_its_machine_code(rule, tmp_path):
    export(rule, plant=PLANTS, out=tmp_path / "rule.py")
    write(PLANTS[0], tmp_path / "plant.json")
    for use in ("off", "on", "on"):  # the last run would add a file if it compiled again
        ended = subprocess.run(
            [sys.executable, "rule.py", "plant.json"],
            env={**os.environ, "LOTSMITH_NUMBA": use, "NUMBA_CACHE_DIR": ""},
            cwd=tmp_path,
            capture_output=True,
            text=True,
        )
        assert ended.stderr == ""
        assert json.loads(ended.stdout)["lots"] == solve(PLANTS[0], rule=rule).array.tolist()
        assert len(list(tmp_path.glob("__pycache__/*.nbc"))) == (use == "on")


def test_long_work_turns_to_numba_and_goes_on_without_it(monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "numba", None)
    monkeypatch.delenv("LOTSMITH_NUMBA", raising=False)
    module, fields = loaded(Rule()), PLANTS[0].to_dict()
    module.ENGINE["numba"] = "auto"
    expected = module.plan(fields)
    assert module.ENGINE["numba"] == "auto"
    module.expect_work(60)
    assert module.ENGINE["numba"] == "on"
    assert module.plan(fields) == expected and module.ENGINE["numba"] == "off"
    assert capsys.readouterr().err == ""
    module.ENGINE["numba"] = "yes"
    with pytest.raises(ValueError, match="LOTSMITH_NUMBA: should be auto, on or off"):
        module.plan(fields)


def test_a_part_of_lotsmith_that_needs_more_than_numpy_is_refused():
    run_cell("@operator\ndef odd(value): return value * len(names_in([]))", names_in=names_in)
    with pytest.raises(InputError, match="needs ast, which an export lacks"):
        export(Rule(extend="odd(load)"))


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("return missing", "reads missing, which is not defined"),
        ("return TABLE[1]", "reads TABLE, which is a dict"),
        ("return half(1.0)", "has no def of its own"),
        ("return helpers.absent", "reads helpers.absent, which is not defined"),
        ("return sum(missing for missing in (1, 2)) + missing", "reads missing"),
    ],
)
def test_what_cannot_be_copied_is_refused_before_a_file_is_written(body, cause, tmp_path):
    cell = f"half = lambda x: x / 2\n@feature\ndef odd(plant, duals, state, offer): {body}"
    run_cell(cell, TABLE={1: 2.0}, helpers=run_cell(HELPERS))
    with pytest.raises(InputError, match=f"the feature 'odd' cannot be exported: .*{cause}"):
        export(Rule(extend="odd"), out=tmp_path / "rule.py")
    assert not any(tmp_path.iterdir())
