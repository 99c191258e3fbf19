import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lotsmith.datasets import InputError, NoPlanError, generate
from lotsmith.fitness import check
from lotsmith.heuristics import Rule, builtin_rule, read_rule, solve, write_rule

PRICED, SMALL, CLASSIC = map(builtin_rule, ("priced", "small", "dixon-silver"))
SWEEPING = Rule(heuristic="abc", sweep="south")


def saved(tmp_path, content):
    (path := tmp_path / "team.json").write_text(json.dumps(content), encoding="utf-8")
    return path


@given(seed=st.integers(0, 10_000), members=st.permutations([PRICED, SMALL, CLASSIC, SWEEPING]))
@settings(max_examples=25)
def test_a_team_gives_the_cheapest_of_its_members_plans(seed, members):
    (plant,) = generate("trigeiro", seed=seed, count=1, items=5, periods=9, setup_times=False)
    plan = solve(plant, rule=Rule(team=members[:3]))
    alone = [check(plant, solve(plant, rule=member)).cost for member in members[:3]]
    assert check(plant, plan).cost == pytest.approx(min(alone))


def test_a_typed_team_reads_and_writes_back(tmp_path):
    team = read_rule(saved(tmp_path, {"team": [{"extend": "unit_gain"}, PRICED.to_dict()]}))
    assert team.members == (Rule(extend="unit_gain"), PRICED)
    write_rule(team, tmp_path / "again.json")
    assert read_rule(tmp_path / "again.json") == team == Rule(**team.to_dict())


def test_a_teams_formulas_are_its_first_members():
    team = Rule(team=[SMALL, PRICED])
    assert (team.extend, team.offers, team.size) == (SMALL.extend, "wide", SMALL.size + PRICED.size)
    assert team.replace(extend="saving").members == (SMALL.replace(extend="saving"), PRICED)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ({"team": []}, "team: is empty"),
        ({"team": [{}, {"team": [{}]}]}, "entry 2: is a team itself"),
        ({"team": [{}, {"extend": "savng"}]}, "entry 2.*savng"),
        ({"team": [{}], "extend": "saving"}, "extend: differs from the first member"),
        ({"team": [{}] * 101}, "team.*100"),
        ({"team": "priced"}, "team"),
    ],
)
def test_a_bad_team_is_refused_with_its_place(tmp_path, content, cause):
    with pytest.raises(InputError, match=f"team.json.*{cause}"):
        read_rule(saved(tmp_path, content))


@pytest.mark.parametrize(("name", "setup_times"), [("standard", False), ("setup-times", True)])
def test_a_shipped_team_is_short_and_beats_the_long_rule(name, setup_times):
    team, long_rule = builtin_rule(name), builtin_rule(f"{name}-long")
    assert 1 < len(team.members) <= 8 and max(member.size for member in team.members) <= 40
    plants = generate("trigeiro", count=40, seed=12, load=0.85, setup_times=setup_times)
    ratios = [solve(p, method="evolved").cost / solve(p, rule=long_rule).cost for p in plants]
    assert sum(ratios) / len(ratios) < 0.999


def test_evolved_still_plans_what_only_the_long_rule_can():
    (plant,) = generate("time-only", seed=609, count=1, items=6, periods=15)
    with pytest.raises(NoPlanError):
        solve(plant, rule="time-only")
    assert check(plant, solve(plant, method="evolved")).feasible
