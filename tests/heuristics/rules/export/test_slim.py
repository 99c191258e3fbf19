"""Slim exports against `solve`. Cutting one down takes seconds, so tests share their files."""

import json
import re
from functools import cache

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from plants import PAPER, TWO_ITEMS, assert_same_lots, loaded, plants, random_plants
from shop_floor_plants import shop_floor_plants

from lotsmith.datasets import InputError, Instance, generate
from lotsmith.datasets.model.fields import FIELDS
from lotsmith.heuristics import Rule, builtin_rule, export, policy, solve
from lotsmith.heuristics.rules.export.own_code import undefined_names
from lotsmith.heuristics.rules.interpreter import FEATURES

SMALL = builtin_rule("small")
(TRIGEIRO,) = generate("trigeiro", items=4, periods=6, setup_times=True)
EVERYTHING = " + ".join(f"{0.01 * (-1) ** n} * {name}" for n, name in enumerate(FEATURES))
TEAM = Rule(
    team=[
        Rule(),
        Rule(heuristic="abc", sweep="south", extend="period_gain + 0.1"),
        Rule(extend=f"net_saving + {EVERYTHING}", offers="wide"),
        SMALL,
    ]
)


def with_fields(**fields):
    """Two items, which use these fields."""
    own = {key: fields.pop(key) for key in list(fields) if FIELDS[key].owner == "item"}
    return {**TWO_ITEMS, **fields, "items": [item | own for item in TWO_ITEMS["items"]]}


PLAIN = {"unit_cost": 1, "unit_time": 0.5, "setup_time": 2, "initial_inventory": 3}
OVERTIME = {"overtime_cost": 2, "overtime_limit": 9, "setup_time_cv": 0.2}
SHOP_FLOOR = PLAIN | OVERTIME | {"carry_over": True, "backlog_cost": 2, "max_lot": 70}
RANDOM = PLAIN | {"demand_sd": 2, "yield": 0.9, "service_level": 0.9, "backlog_cost": 2}
PROHIBITIVE = Instance(**with_fields(setup_cost=[10, 1e12, 10]))
#: A rule, the plants that its file is for, and plants that have some of their fields.
KINDS = {
    "plain": (TEAM, [PROHIBITIVE, Instance(**with_fields(**PLAIN))], plants()),
    "shop floor": (TEAM, Instance(**with_fields(**SHOP_FLOOR)), shop_floor_plants()),
    "random": (
        builtin_rule("stochastic"),
        Instance(**with_fields(**RANDOM)),
        random_plants(services=["cycle_fill_rate"]),
    ),
}


@cache
def slim(kind):
    return loaded(*KINDS[kind][:2])


@pytest.mark.parametrize("kind", KINDS)
@settings(max_examples=30)
@given(data=st.data())
def test_a_slim_export_gives_the_same_lots_for_any_plant_with_some_of_its_fields(kind, data):
    rule, _, instances = KINDS[kind]
    assert_same_lots(rule, [data.draw(instances | plants(setup_times=True))], slim(kind))


@pytest.mark.parametrize("kind", KINDS)
def test_no_branch_reads_a_name_that_was_cut(kind):
    source = export(KINDS[kind][0], plant=KINDS[kind][1])
    assert undefined_names(source) == set()
    assert undefined_names(source.replace("def snap(", "def cut(")) == {"snap"}


def test_the_cheapest_member_wins_whichever_it_is():
    instances, winners = generate("mixed", count=4, seed=3, items=4, periods=8, load=0.7), set()
    assert_same_lots(TEAM, instances, slim("plain"))
    for instance in instances:
        costs = [solve(instance, rule=member).cost for member in TEAM.members]
        assert slim("plain").plan(instance.to_dict())["cost"] == pytest.approx(min(costs))
        winners.add(costs.index(min(costs)))
    assert len(winners) > 1


def test_small_takes_under_a_thousand_lines_and_holds_only_what_it_needs():
    source = export(SMALL, plant=TRIGEIRO)
    lines = source.splitlines()
    assert len(lines) < 1000 and max(map(len, lines)) <= 120
    defined = set(re.findall(r"^def (\w+)", source, flags=re.M))
    assert defined & FEATURES.keys() >= set(SMALL.genome.features)
    assert len(defined & FEATURES.keys()) < 12
    code = source[source.index("def plan_with") :]
    assert not re.findall("overtime|backlog|carry_|max_lot|demand_sd", code)


def test_a_file_for_one_plant_plans_cheap_setups_long_horizons_and_tight_capacity():
    instances = generate("time-only", count=2, items=5, periods=9)
    instances += generate("trigeiro", items=3, periods=34, setup_times=True)
    instances += generate("trigeiro", count=3, items=6, periods=10, load=1.0, setup_times=True)
    assert_same_lots(SMALL, instances, loaded(SMALL, TRIGEIRO))


def test_the_file_for_a_trigeiro_file_is_short_and_gives_the_same_lots(trigeiro):
    assert export(SMALL, plant=trigeiro["X32429D"]) == export(SMALL, plant=TRIGEIRO)
    assert_same_lots(SMALL, list(trigeiro.values())[::190], loaded(SMALL, TRIGEIRO))


@pytest.mark.parametrize("key", sorted((SHOP_FLOOR | RANDOM).keys() - {"setup_time"}))
def test_any_other_field_is_refused_unless_it_has_its_default(key):
    module = loaded(SMALL, TRIGEIRO)
    with pytest.raises(ValueError, match=f"no code for {key}; export the rule for this plant"):
        module.plan(with_fields(**{key: (SHOP_FLOOR | RANDOM)[key]}))
    stated = json.loads(json.dumps(with_fields(**{key: FIELDS[key].default})))
    assert module.plan(stated) == module.plan(TWO_ITEMS)


def test_a_prohibitive_cost_is_refused_where_the_plant_had_none():
    with pytest.raises(ValueError, match="no code for costs that dwarf the others"):
        loaded(SMALL, TRIGEIRO).plan(PROHIBITIVE.to_dict())


def test_a_prohibitive_cost_is_planned_where_one_of_the_plants_had_it():
    assert_same_lots(TEAM, [PROHIBITIVE], slim("plain"))


@pytest.mark.parametrize(
    ("plant", "cause"),
    [
        ([], "at least one instance"),
        (TWO_ITEMS, "Instance"),
        (Instance(capacity=100, items=TWO_ITEMS["items"][:1], full_capacity_lots=True), "honour"),
    ],
)
def test_a_plant_that_no_rule_can_plan_is_refused(plant, cause, tmp_path):
    with pytest.raises(InputError, match=cause):
        export(SMALL, plant=plant, out=tmp_path / "rule.py")
    assert not any(tmp_path.iterdir())


def test_a_policy_takes_no_second_plant():
    plant = PAPER.replace(items=[PAPER.items[0].replace(service_level=None, backlog_cost=9)])
    with pytest.raises(InputError, match="has its plant already"):
        export(policy(plant, "reorder-point"), plant=plant)
