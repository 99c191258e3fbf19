import json
import runpy
import subprocess
import sys

import pytest
from manual_reader import ROOT, blocks
from policy_plants import EVERYTHING, odd_plant, odd_stocks

from lotsmith.datasets import InputError, generate
from lotsmith.heuristics import (
    Policy,
    PolicyRule,
    Rule,
    export,
    policy,
    read_policy_rule,
    solve,
    write_policy_rule,
    write_rule,
)
from lotsmith.heuristics.policies.rules.rule import shipped_rule

PLANT = generate("reactive", items=3, periods=6, seed=1)[0]
MANUAL = (ROOT / "docs" / "policy-rules.md").read_text(encoding="utf-8")


def test_a_rule_comes_back_from_its_file(tmp_path):
    write_policy_rule(EVERYTHING, file := tmp_path / "rule.json")
    stored = json.loads(file.read_text())
    assert (stored["format"], stored["version"]) == ("lotsmith-policy-rule", 1)
    assert read_policy_rule(file) == PolicyRule(**stored) == policy(PLANT, rule=file).rule
    assert read_policy_rule(file) == EVERYTHING


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("overload_nxt", "did you mean 'overload_next'"),
        ("period_gain", "unknown feature 'period_gain'"),
        ("soften(noise, 1)", "unknown function 'soften'"),
        ("noise +", "column 8"),
    ],
)
def test_a_faulty_expression_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        PolicyRule(correction=text)


def test_rules_for_plans_and_for_policies_are_not_mixed_up(tmp_path):
    write_rule(Rule(), tmp_path / "plan.json")
    write_policy_rule(EVERYTHING, tmp_path / "policy.json")
    with pytest.raises(InputError, match="needs a PolicyRule"):
        policy(PLANT, rule=Rule())
    with pytest.raises(InputError, match="'lotsmith-policy-rule' is needed"):
        policy(PLANT, rule=tmp_path / "plan.json")
    with pytest.raises(InputError, match="'lotsmith-rule' is needed"):
        solve(PLANT, rule=tmp_path / "policy.json")
    with pytest.raises(InputError, match="takes no rule"):
        policy(PLANT, "priced", rule=EVERYTHING)
    for source in (EVERYTHING, tmp_path / "policy.json"):
        with pytest.raises(InputError, match="exported together with a plant"):
            export(source)


def test_the_shipped_rule_is_short_and_the_manual_prints_it():
    assert shipped_rule().size <= 60
    assert shipped_rule().correction in " ".join(MANUAL.split())
    ((_, example),) = blocks("json", MANUAL)
    assert PolicyRule(**json.loads(example)).size == 7


@pytest.mark.parametrize("seed", range(24))
def test_an_export_decides_bit_for_bit_alike_with_every_index_checked(seed, tmp_path):
    method = ("evolved", "evolved", "priced", "reorder-point")[seed % 4]
    plant = odd_plant(seed, overtime=method != "reorder-point")
    rule = policy(plant, method, rule=EVERYTHING if seed % 4 == 0 else None)
    export(rule, out=tmp_path / "policy.py")
    decide = runpy.run_path(tmp_path / "policy.py")["decide"]
    for number, stock in enumerate(odd_stocks(plant, seed, 6)):
        period = number % plant.shape[1]
        assert decide(period, stock).tolist() == rule.decide(period, stock).tolist()


def test_an_export_runs_without_lotsmith_and_keeps_names_as_text(tmp_path):
    name = '"""\nraise SystemExit(7)\r#\u2028'
    rule = policy(
        PLANT.replace(name=name, items=[*PLANT.items[:2], PLANT.items[2].replace(name=name)])
    )
    assert export(rule, out=tmp_path / "policy.py") == export(rule)
    hidden = "sys.modules.update(lotsmith=None, numba=None, scipy=None)"
    script = f"import runpy, sys; {hidden}; runpy.run_path('policy.py', run_name='__main__')"

    def run(*arguments):
        command = [sys.executable, "-c", script, *arguments]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)

    assert (
        json.loads(run("2", "10", "-30", "250").stdout) == rule.decide(2, [10, -30, 250]).tolist()
    )
    assert "from 0 to 5" in run("6", "0", "0", "0").stderr
    assert "each of the 3 items" in run("0", "0").stderr


def test_a_policy_without_tables_cannot_be_exported():
    class Idle(Policy):
        def _decide(self, period, stocks):
            return 0 * stocks

    with pytest.raises(InputError, match="idle cannot be exported"):
        export(Idle(PLANT, "idle"))
