from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from lotsmith.datasets import generate
from lotsmith.evolve import Settings
from lotsmith.evolve.genetic.breeding import Breeder
from lotsmith.evolve.genetic.own_random import seeded
from lotsmith.evolve.rules.team_tuning import TeamTuner, expected_best
from lotsmith.fitness.scoring.scoring import Scorer, Testbed
from lotsmith.heuristics import builtin_rule


@given(arrays(float, st.tuples(st.integers(1, 3), st.integers(1, 4)), elements=st.integers(-2, 6)))
def test_a_plans_worth_is_the_mean_over_all_teams_that_hold_it(gaps):
    for (version, member), found in np.ndenumerate(expected_best(gaps)):
        teams = product(*np.delete(gaps, member, axis=1).T)
        assert found == pytest.approx(np.mean([min([gaps[version, member], *t]) for t in teams]))


def test_copies_of_one_rule_drift_apart_and_gain_on_unseen_plants():
    plants = generate("trigeiro", count=240, seed=3, items=6, periods=12, setup_times=False)
    scorer, unseen = Scorer(Testbed.of(plants, [None] * 240), 1), np.arange(160, 240)
    breeder = Breeder(Settings(team=3).resolved(has_instances=True), scorer.testbed.arrays[:160])
    start = [builtin_rule("priced").genome]
    tuner, team = TeamTuner(breeder, scorer, start), start
    with seeded("drift"):
        for _ in range(3):
            team = tuner.advance(team, np.ones(160))
    assert len(set(team)) == 3 and max(member.size for member in team) <= 40
    before, after = (scorer.scores(rules, unseen).min(axis=0).mean() for rules in (start, team))
    assert after < 0.92 * before
