"""Runs of every kind with the user's own features, fitness, seeds and genetic operators."""

import json
import math
import pickle
import random
import runpy
from contextlib import suppress
from functools import partial

import numpy as np
import pytest
from deap import gp, tools
from hypothesis import given, settings
from hypothesis import strategies as st
from long_runs import result_of, stop_after
from own_functions import nothing_stays_declared  # noqa: F401

from lotsmith.datasets import InputError, generate, load_suite, write
from lotsmith.evolve import (
    Generation,
    PolicySettings,
    Settings,
    evolve,
    evolve_policy,
    primitive_set,
    read_run,
    resume,
    status,
    study,
)
from lotsmith.evolve.genetic.breeding import Breeder
from lotsmith.evolve.genetic.deap_operators import DeapOperator
from lotsmith.evolve.genetic.own_random import seeded
from lotsmith.evolve.genetic.programming import GeneticProgramming, seed_genomes
from lotsmith.evolve.runs.settings_file import read_settings
from lotsmith.fitness.plugins.functions import BUILT_IN, FUNCTIONS
from lotsmith.fitness.scoring.scoring import Scorer, Testbed
from lotsmith.heuristics import PolicyRule, Rule, builtin_rule, feature, operator, solve, write_rule
from lotsmith.heuristics.rules.interpreter import FEATURES, OPERATORS

PLANTS = sorted(load_suite("standard").training[:40], key=lambda i: i.arrays.demand.size)[:10]
QUICK = Settings(population=12, generations=2, features="local")
KINDS = {"single": {}, "team": {"team": 2}, "islands": {"islands": 2}}


@pytest.fixture(scope="module")
def scorer():
    return Scorer(Testbed.of(load_suite("standard").training[:72], [None] * 72), 1)


def names_in(rule):
    tokens = (t for member in rule.members for part in member.genome.expressions for t in part)
    return {token for token in tokens if isinstance(token, str)}


def spread(gaps):
    return gaps.mean() + gaps.std()


def by_lot(individuals, k):
    return [individuals[np.random.randint(len(individuals))] for _ in range(k)]


def hoist(tree):
    return (type(tree)(tree[tree.searchSubtree(random.randrange(len(tree)))]),)


@pytest.mark.parametrize("kind", KINDS)
def test_a_run_honours_all_own_parts_and_resumes_to_the_same_bytes(kind, tmp_path):
    seed, rows = Rule(extend="unit_gain - 0.5 * cover"), []
    chosen = QUICK.replace(
        terminals=["period_gain", "unit_gain", "load", "cover"],
        operators=["+", "-", "*", "/"],
        seed_rules=[seed],
        fitness=spread,
        selection=by_lot,
        crossover=partial(gp.cxOnePointLeafBiased, termpb=0.3),
        mutation=hoist,
        **KINDS[kind],
    )
    callers = random.getstate(), np.random.get_state()[1].tolist()
    run = partial(evolve, PLANTS, settings=chosen, jobs=1)
    whole = run(out=tmp_path / "whole", watch=lambda row, _: rows.append(row))
    assert (random.getstate(), np.random.get_state()[1].tolist()) == callers
    assert rows == whole.history and Settings(**dict(whole.settings)).seed_rules == (seed,)
    for row in rows:
        rules = row.population
        assert [each.fitness for each in rules] == [spread(each.gaps) for each in rules]
        assert {each.island for each in rules} == set(range(chosen.islands))
        assert all(names_in(each.rule) <= {*chosen.terminals, *chosen.operators} for each in rules)
        if kind == "team":
            expected = spread(np.minimum(rules[0].gaps, rules[1].gaps))
        else:
            expected = min(each.fitness for each in rules)
        assert row["training_gap"] == expected
    random.random(), np.random.random()
    with suppress(KeyboardInterrupt):
        run(out=tmp_path / "paused", watch=stop_after(1))
    assert result_of(resume(tmp_path / "paused", jobs=1).folder) == result_of(whole.folder)


def test_evolution_follows_the_fitness_even_to_dearer_plans(scorer):
    def mean_after(fitness):
        algorithm = GeneticProgramming(QUICK.replace(fitness=fitness), scorer, 64, 8)
        for generation in range(2):
            algorithm.step(generation)
        return scorer.scores([algorithm.winner().genome], np.arange(64)).mean()

    classic = scorer.scores([Rule().genome], np.arange(64)).mean()
    assert mean_after(None) <= classic < 0.5 * mean_after(lambda gaps: -gaps.mean())


def test_children_come_from_the_users_selection_crossover_and_mutation(scorer):
    def last(individuals, k):
        return tools.selWorst(individuals, 1) * k

    def always(name):
        return lambda *trees: (type(trees[0])([gp.Terminal(name, True, object)]),)

    seeds = [Rule(), Rule(rank="load", extend="-1", repair="load")]
    own = {"selection": last, "crossover": always("cover"), "mutation": always("free")}
    algorithm = GeneticProgramming(QUICK.replace(seed_rules=seeds, **own), scorer, 8, 2)
    assert algorithm.seeds == [seed.genome for seed in seeds]
    algorithm._admit(algorithm._scored(algorithm.seeds))
    with seeded("children"):
        children = set(algorithm._children())
    worse = algorithm.elite[1].genome
    parts = ("rank", "extend", "repair")
    assert children == {worse._replace(**{p: (n,)}) for p in parts for n in ("cover", "free")}


@pytest.mark.parametrize(
    ("setting", "name"), [(setting, name) for setting in BUILT_IN for name in BUILT_IN[setting]]
)
def test_each_built_in_name_breeds(setting, name, scorer):
    name += "(epsilon=0.01)" if name == "selEpsilonLexicase" else ""
    algorithm = GeneticProgramming(QUICK.replace(population=30, **{setting: name}), scorer, 8, 2)
    assert [algorithm.step(generation)["rules"] for generation in range(2)] == [30, 30]


@settings(max_examples=25)
@given(
    st.sets(st.sampled_from(["load", "cover", "saving", "price"]), min_size=1),
    st.sets(st.sampled_from(list(OPERATORS)), min_size=1),
    st.sampled_from([set(), {"+", "-", "*"}]),
)
def test_seeds_and_children_keep_to_the_listed_names(terminals, operators, sums):
    chosen = Settings(
        terminals=sorted(terminals), operators=sorted(operators | sums), features="all"
    )
    breeder = Breeder(chosen, [PLANTS[0].arrays])
    with seeded("names"):
        for genome in seed_genomes(chosen, PLANTS[0].arrays):
            for _ in range(20):
                assert names_in(Rule.from_genome(genome)) <= terminals | operators | sums
                genome = breeder.child(genome, breeder.newcomer(genome))


@pytest.mark.parametrize("kind", KINDS)
def test_without_sums_no_tuner_adds_any(kind, tmp_path):
    rules, chosen = [], QUICK.replace(operators=["/", "max"], **KINDS[kind])
    watch = lambda row, _: rules.extend(each.rule for each in row.population)  # noqa: E731
    evolve(PLANTS, out=tmp_path, settings=chosen, jobs=1, watch=watch)
    assert set().union(*map(names_in, rules)) & set(OPERATORS) in ({"/"}, {"/", "max"})


def test_an_own_feature_and_operator_evolve_alike_on_two_jobs_and_are_exported(tmp_path):
    @feature
    def gain(plant, duals, state, offer):
        return 0.5 - offer.load / plant.load_unit

    @operator
    def logarithm(value):
        return math.log(value) if value > 1.0 else value - 1.0

    seed = Rule(rank="gain", extend="logarithm(gain + 2)", repair="gain")
    chosen = QUICK.replace(terminals=[gain], operators="default,logarithm", seed_rules=seed)
    chosen = chosen.replace(islands=2, fitness=lambda gaps: gaps.max() + gaps.mean())
    one, two = (evolve(PLANTS, out=tmp_path / str(n), settings=chosen, jobs=n) for n in (1, 2))
    assert result_of(one.folder) == result_of(two.folder) and "gain" in names_in(two.rule)
    exported = runpy.run_path(str(two.folder / "rule.py"))["plan"](PLANTS[0].to_dict())
    assert np.array_equal(exported["lots"], solve(PLANTS[0], rule=two.rule).lots)


def test_a_feature_that_reads_outside_the_training_plants_is_named():
    @feature
    def late(plant, duals, state, offer):
        return plant.capacity[offer.last + 99] if plant.periods > 5 else 0.0

    with pytest.raises(InputError, match="feature: late failed with IndexError"):
        Breeder(Settings(terminals=[late]), [PLANTS[0].arrays])


PLUGIN = """
from lotsmith.evolve import plugin

@plugin
def mixed(gaps, weight=0.5):
    return gaps.mean() + weight * gaps.max()

if __name__ == "__main__":
    raise SystemExit
"""


@pytest.mark.parametrize("more", [[], ["--seeds", 1]], ids=["run", "study"])
def test_resuming_names_what_is_missing_or_changed_and_runs_no_file(more, tmp_path, command):
    for plant in PLANTS:
        write(plant, tmp_path / "plants" / f"{plant.name}.json")
    out, file = tmp_path / "run", tmp_path / "mine.py"
    file.write_text(PLUGIN)
    flags = ["--features", "local", "--population", 4, "--generations", 0, "--jobs", 1, *more]
    flags += ["--fitness", "mixed(weight=0.1)", "--out", out]
    assert "unknown function 'mixed'" in command("evolve", tmp_path / "plants", *flags)[2]
    assert command("evolve", tmp_path / "plants", *flags, "--plugin", file)[0] == 0
    FUNCTIONS.clear()
    for name in ("mine.py", "mixed.py", "rule.py"):
        (out / name).write_text(PLUGIN)
    before, further = (out / "config.toml").read_text(), ["--generations", 1, "--jobs", 1]
    assert "needs your fitness mixed" in command("resume", out, *further)[2]
    file.write_text(PLUGIN.replace("gaps.max()", "gaps.min()"))
    assert "fitness mixed changed" in command("resume", out, *further, "--plugin", file)[2]
    assert (out / "config.toml").read_text() == before and status(out).state == "finished"
    file.write_text(PLUGIN.replace("    return", "    # A remark.\n    return"))
    assert command("resume", out, *further, "--plugin", file)[0] == 0
    assert status(out).limits == {"generations": 1}


def test_a_paused_run_names_its_missing_feature_and_one_without_source_still_ends(tmp_path, caplog):
    source = "def flat(plant, duals, state, offer): return 1.0"
    exec(source, space := {"__name__": "__main__"})
    feature(space["flat"])
    with suppress(KeyboardInterrupt):
        chosen = QUICK.replace(terminals="flat", operators="max")
        evolve(PLANTS, out=tmp_path, settings=chosen, jobs=1, watch=stop_after(0))
    entry = FEATURES.pop("flat")
    for opening in (resume, read_run):
        with pytest.raises(InputError, match="needs your feature flat"):
            opening(tmp_path)
    FEATURES["flat"] = entry
    assert "flat" in names_in(resume(tmp_path, jobs=1).rule)
    assert "has no rule.py" in caplog.text and not (tmp_path / "rule.py").exists()


def test_a_study_varies_functions_and_seed_rules(tmp_path):
    vary = {"fitness": [None, spread], "seed_rules": ["dixon-silver", [Rule(extend="unit_gain")]]}
    chosen = QUICK.replace(generations=0, population=4)
    names = [
        c.name for c in study(PLANTS, out=tmp_path, settings=chosen, vary=vary, jobs=1).combinations
    ]
    assert names[0] == "fitness=default,seed_rules=dixon-silver"
    used = [read_run(tmp_path / name / "seed-0").settings for name in names]
    assert [(each.fitness, each.seed_rules[0].extend) for each in used] == [
        (fitness, extend) for fitness in (None, "spread") for extend in ("period_gain", "unit_gain")
    ]


def test_a_decorated_operator_of_deap_keeps_its_decorator():
    def grown(limit):
        name = Settings(mutation=gp.staticLimit(len, limit)(gp.mutInsert)).mutation
        return name, DeapOperator("mutation", name, primitive_set())

    (name, held), (other, free) = grown(1), grown(9)
    with seeded("any"):
        assert held.change(("load",), ()) == ("load",) != free.change(("load",), ())
    assert len({name, other, Settings(mutation=gp.mutInsert).mutation}) == 3


def test_an_optional_pset_receives_the_primitive_set():
    def first_terminal(tree, pset=None):
        return (type(tree)(pset.terminals[object][:1]),)

    name = Settings(mutation=first_terminal).mutation
    mutation = DeapOperator("mutation", name, primitive_set(["cover"]))
    assert mutation.change(("load",), ()) == ("cover",)


def test_flags_add_up_their_lists_and_vary_values_that_hold_commas(tmp_path, command):
    for plant in PLANTS:
        write(plant, tmp_path / "plants" / f"{plant.name}.json")
    tournament = "selDoubleTournament(fitness_size=3,parsimony_size=1.2)"
    flags = ["--features", "local", "--population", 4, "--generations", 0, "--jobs", 1]
    flags += ["--terminals", "load,cover", "--terminals", "free", "--out", tmp_path / "study"]
    flags += ["--vary", "operators=[+, *],default", "--vary", f"selection={tournament}"]
    assert command("evolve", tmp_path / "plants", *flags)[0] == 0
    used = [read_run(run).settings for run in (tmp_path / "study").glob("*/seed-0")]
    assert {(each.terminals, each.operators, each.selection) for each in used} == {
        (("load", "cover", "free"), operators, tournament) for operators in (("+", "*"), None)
    }


def test_a_plugin_that_exits_does_not_pass_for_a_finished_command(tmp_path, command):
    (tmp_path / "mine.py").write_text("import sys\nsys.exit(0)")
    code, _, error = command("export", "small", "--plugin", tmp_path / "mine.py")
    assert code == 2 and "mine.py, line 2: SystemExit" in error


def test_seed_rules_are_found_beside_a_settings_file_and_teams_give_their_members(tmp_path):
    members = (Rule(extend="unit_gain"), Rule(rank="load"))
    write_rule(Rule(team=members, origin={"note": None}), tmp_path / "team.json")
    (tmp_path / "run.toml").write_text('seed_rules = ["team.json", "priced", {extend = "1"}]')
    found = read_settings(tmp_path / "run.toml", {}, has_instances=False).settings
    assert found.seed_rules == (*members, builtin_rule("priced"), Rule(extend="1"))


def worst(gaps):
    return 0.0


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"terminals": ["lod"]}, "terminals: unknown name 'lod'; did you mean 'load'"),
        ({"terminals": []}, "terminals: is empty"),
        ({"terminals": ["price"]}, "price needs prices"),
        ({"operators": ["**"]}, "operators: unknown name"),
        ({"seed_rules": ["priced"]}, "seed_rules, entry 1: needs prices"),
        ({"seed_rules": ["nowhere.json"]}, "seed_rules: nowhere.json"),
        ({"seed_rules": [Rule()], "terminals": ["load"]}, "repair has 'period_gain', which is not"),
        ({"seed_rules": []}, "seed_rules: is empty"),
        ({"seed_rules": [Rule()], "heuristic": "abc"}, "steers dixon-silver"),
        ({"seed_rules": [Rule(extend="1 + load")], "max_size": 7}, "has size 9"),
        ({"fitness": worst}, "lotsmith itself uses the name worst"),
        ({"selection": tools.selRoulette}, "cannot minimise"),
        ({"selection": "selEpsilonLexicase"}, "missing a required argument: 'epsilon'"),
        ({"selection": lambda individuals, k: None}, "should return a list of the individuals"),
        ({"selection": "selTournament(size=3)"}, "unexpected keyword argument 'size'"),
        ({"crossover": tools.cxOnePoint}, "changes lists of genes; use one of deap.gp"),
        ({"crossover": "mutShrink"}, "crossover: unknown function"),
        ({"crossover": lambda one, two: one}, "should return a tuple of whole trees"),
        ({"mutation": lambda tree: 1 / 0}, "failed with ZeroDivisionError"),
    ],
)
def test_what_cannot_work_is_refused_before_a_folder_is_made(changes, cause, tmp_path):
    with pytest.raises(InputError, match=cause):
        evolve(PLANTS, out=tmp_path / "run", settings=QUICK.replace(**changes), jobs=1)
    assert not (tmp_path / "run").exists()


def test_a_policy_refuses_own_parts(command, tmp_path):
    with pytest.raises(InputError, match="fitness: does not apply to a policy"):
        PolicySettings(fitness="worst")
    error = command("evolve", "--policy", "--out", tmp_path, "--seed-rules", "priced")[2]
    assert "--seed-rules: does not apply to a policy" in error


def test_the_callback_sees_the_rules_of_a_policy_and_none_of_schedules(tmp_path):
    rows, plants = [], generate("reactive", items=2, periods=4, seed=5)

    def watch(row, _):
        rows.append(row)
        raise KeyboardInterrupt

    with suppress(KeyboardInterrupt):
        chosen = PolicySettings(population=4, paths=2)
        evolve_policy(plants, out=tmp_path, settings=chosen, jobs=1, watch=watch)
    best = rows[0].population[0]
    assert isinstance(best.rule, PolicyRule) and best.fitness == pytest.approx(best.gaps.mean())
    assert pickle.loads(pickle.dumps(rows[0])) == json.loads(json.dumps(rows[0])) == rows[0]
    with pytest.raises(InputError, match="a run of schedules has none"):
        _ = Generation(rows[0]).population
