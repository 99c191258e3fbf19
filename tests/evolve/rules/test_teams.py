from contextlib import suppress

import numpy as np
import pytest

from lotsmith.datasets import InputError, generate
from lotsmith.evolve import Settings, evolve, resume
from lotsmith.evolve.rules.teams import TeamProgramming
from lotsmith.fitness.scoring.scoring import Scorer, Testbed

TIGHT = generate("trigeiro", count=50, seed=5, items=5, periods=10, load=0.95, setup_times=False)
QUICK = Settings(team=3, population=12, generations=3)


def test_a_team_scores_its_best_member_and_never_gets_worse():
    scorer = Scorer(Testbed.of(TIGHT, [None] * 50), 1)
    settings = QUICK.replace(parsimony=0.0).resolved(has_instances=True)
    algorithm = TeamProgramming(settings, scorer, 40, 10)
    gaps = [algorithm.step(generation)["training_gap"] for generation in range(6)]
    assert gaps == sorted(gaps, reverse=True) and gaps[-1] < gaps[0]
    alone = scorer.scores(algorithm.members, np.arange(40))
    assert gaps[-1] == pytest.approx(alone.min(axis=0).mean())
    assert gaps[-1] < 0.9 * alone.mean(axis=1).min()
    assert len(algorithm.members) == 3 and max(m.size for m in algorithm.members) <= 40


def test_a_paused_team_resumes_to_the_same_bytes(tmp_path, private_cache):
    def pause(row, _):
        if row["generation"] == 1:
            raise KeyboardInterrupt

    plants, shared = TIGHT[:15], {"settings": QUICK, "jobs": 1, "cache": private_cache}
    whole = evolve(plants, out=tmp_path / "whole", **shared)
    with suppress(KeyboardInterrupt):
        evolve(plants, out=tmp_path / "paused", watch=pause, **shared)
    resumed = resume(tmp_path / "paused", jobs=1)
    for name in ("rule.json", "front.json"):
        assert (whole.folder / name).read_bytes() == (resumed.folder / name).read_bytes()
    assert [row["plans"] for row in resumed.history] == [row["plans"] for row in whole.history]
    assert [len(entry.rule.members) for entry in whole.front] == [1, 2, 3]


def test_a_team_on_islands_is_refused():
    with pytest.raises(InputError, match="either team or islands"):
        Settings(team=2, islands=2)
