import json
import random
from functools import cache

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from plants import expressions

from lotsmith.datasets import InputError, generate, load_suite
from lotsmith.evolve import Settings, evolve
from lotsmith.evolve.genetic.breeding import Breeder
from lotsmith.evolve.genetic.own_random import seeded
from lotsmith.evolve.genetic.programming import GeneticProgramming, seed_genomes
from lotsmith.evolve.genetic.racing import Member, race
from lotsmith.evolve.genetic.terms import simplified
from lotsmith.evolve.rules.data import gather
from lotsmith.fitness.best_known import computing as referencing
from lotsmith.fitness.scoring.scoring import Scorer, Testbed
from lotsmith.heuristics import Rule, builtin_rule
from lotsmith.heuristics.rules.expression import MAX_DEPTH, depth, fold, parse, to_text
from lotsmith.heuristics.rules.interpreter import FEATURES, OPERATORS

SMALL = generate("trigeiro", count=10, seed=5, items=4, periods=8, load=0.9, setup_times=False)
BREEDER = cache(lambda: Breeder(Settings(features="all"), [SMALL[0].arrays]))
QUICK = Settings(population=20, generations=3)


@pytest.fixture(scope="module")
def scorer():
    instances = load_suite("standard").training[:80]
    return Scorer(Testbed.of(instances, [None] * 80), 1)


def test_a_run_on_the_suite_solves_no_mip_and_beats_its_best_seed(tmp_path, monkeypatch):
    monkeypatch.setattr(referencing, "solve", None)
    callers_state = random.getstate()
    run = evolve(out=tmp_path / "run", settings=QUICK, jobs=1)
    assert random.getstate() == callers_state
    gaps = {summary.name: summary.mean_gap for summary in run.comparison.summaries}
    assert gaps["evolved"] < min(gaps["dixon-silver"] / 2, gaps["abc"])
    # A hand-written seed beats the classics already, so only this shows that anything evolved.
    data = gather([], run.settings, jobs=1, cache=None, progress=None)
    testbed, training, _ = data.testbed(run.settings)
    seeds = seed_genomes(run.settings, testbed.arrays[0])
    scores = Scorer(testbed, 1).scores([run.rule.genome, *seeds], np.arange(training)).mean(axis=1)
    assert max(run.history[-1]["training_gap"], scores[0]) < 0.99 * min(scores[1:])
    assert [row["generation"] for row in run.history] == [0, 1, 2, 3]
    tested = {result.instance for result in run.comparison["evolved"].results}
    assert tested == {instance.name for instance in load_suite("standard").test}
    sizes, front_gaps = zip(
        *((entry.size, -entry.training_gap) for entry in run.front), strict=True
    )
    assert sorted(set(sizes)) == list(sizes) and sorted(set(front_gaps)) == list(front_gaps)


def test_a_run_on_local_features_beats_its_only_seed_on_unseen_instances(tmp_path):
    settings = QUICK.replace(features="local")
    assert seed_genomes(settings, SMALL[0].arrays) == [builtin_rule("dixon-silver").genome]
    comparison = evolve(out=tmp_path / "run", settings=settings, jobs=1).comparison
    evolved, classic = comparison["evolved"], comparison["dixon-silver"]
    assert evolved.feasible >= classic.feasible and evolved.mean_gap < 0.9 * classic.mean_gap


def test_jobs_change_no_byte_of_the_rule_but_the_seed_does(tmp_path):
    settings = QUICK.replace(features="local")
    for name, seed, jobs in [("one", 1, 1), ("two", 1, 2), ("other", 2, 1)]:
        evolve(SMALL, out=tmp_path / name, settings=settings.replace(seed=seed), jobs=jobs)
    one, two, other = (
        (tmp_path / name / "rule.json").read_bytes() for name in ("one", "two", "other")
    )
    assert one == two
    assert {**json.loads(one), "origin": 0} != {**json.loads(other), "origin": 0}


def test_evolving_rank_keeps_the_rest_of_dixon_silver(tmp_path):
    run = evolve(SMALL, out=tmp_path / "run", settings=QUICK.replace(evolve="rank"), jobs=1)
    for entry in run.front:
        assert entry.rule.replace(rank=Rule().rank) == Rule()
        assert not entry.rule.genome.reads_duals


def test_an_abc_run_gives_an_abc_rule(tmp_path):
    run = evolve(SMALL, out=tmp_path / "run", settings=QUICK.replace(heuristic="abc"), jobs=1)
    assert run.rule.heuristic == "abc" and run.rule.sweep


def test_a_used_folder_and_too_few_instances_are_refused(tmp_path):
    (tmp_path / "notes.txt").write_text("mine")
    with pytest.raises(InputError, match="never overwrites"):
        evolve(SMALL, out=tmp_path, settings=QUICK)
    with pytest.raises(InputError, match="needs 3"):
        evolve(SMALL[:2], out=tmp_path / "run", settings=QUICK)
    assert [file.name for file in tmp_path.iterdir()] == ["notes.txt"]


def test_evolution_learns_keeps_its_caps_and_scores_no_rule_twice(scorer, monkeypatch):
    scored, scores = [], scorer.scores

    def record(genomes, indices):
        scored.extend((genome, index) for genome in genomes for index in indices.tolist())
        return scores(genomes, indices)

    monkeypatch.setattr(scorer, "scores", record)
    settings = Settings(population=40, max_size=20, features="local")
    algorithm = GeneticProgramming(settings, scorer, 64, 16)
    gaps = [algorithm.step(generation)["training_gap"] for generation in range(8)]
    assert gaps[-1] < 0.9 * scores([Rule().genome], np.arange(64)).mean()
    training = [pair for pair in scored if pair[1] < 64]
    assert len(training) == len(set(training))
    assert max(genome.size for genome, _ in scored) <= 20
    assert max(depth(part) for genome, _ in scored for part in genome.expressions) <= MAX_DEPTH


def test_a_race_finds_a_planted_rule_and_drops_copies_and_nan(scorer):
    classic, planted = Rule().genome, builtin_rule("priced").genome
    nan = Rule(extend="1e300 * 1e300 - 1e300 * 1e300").genome
    copy = Rule(extend="2 * period_gain").genome
    others = [Rule(rank=name).genome for name in list(FEATURES)[:12]]
    elite = [Member(classic, scorer.scores([classic], np.arange(64))[0])]
    with seeded("race"):
        winners = race([nan, copy, *others, planted], elite, scorer, 64, 0.0)
    assert winners[0].genome == planted
    assert winners[0].scores.tolist() == scorer.scores([planted], np.arange(64))[0].tolist()
    assert not {nan, copy} & {winner.genome for winner in winners}


@given(st.integers(), st.sampled_from(["priced", "dixon-silver"]))
def test_every_child_prints_and_parses_as_it_is_scored(seed, name):
    breeder, genome = BREEDER(), builtin_rule(name).genome
    with seeded(str(seed)):
        for _ in range(15):
            genome = breeder.child(genome, breeder.newcomer(genome))
    assert Rule.from_genome(genome).genome == genome


@given(expressions(features=["load", "size"], constants=st.sampled_from([0.0, 1.0, -1.0, 2.0])))
def test_simplifying_keeps_the_value(expression):
    def value(terms):
        leaves = {"load": 0.7, "size": -1.9}
        return fold(terms, lambda t, a: OPERATORS[t].function(*a) if a else leaves.get(t, t))

    # Constants keep two digits.
    assert value(simplified(expression)) == pytest.approx(value(expression), rel=0.05, abs=0.05)


def test_simplifying_merges_like_terms():
    text = "2 * (load + size * cover) - load - cover * size + min(1, 3) * (free - free)"
    assert to_text(simplified(parse(text))) == "cover * size + load"
