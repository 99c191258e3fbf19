from typing import NamedTuple

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import ttest_rel

from lotsmith.evolve.genetic.population import Point, shortest_as_good


class Sized(NamedTuple):
    size: int


def chosen(scores_by_size):
    rows = [np.array(row, dtype=float) for row in scores_by_size.values()]
    points = [Point(Sized(size), 0.0, np.mean(row)) for size, row in scores_by_size.items()]
    return shortest_as_good(points, rows).genome.size


@pytest.mark.parametrize(
    ("short", "size"),
    [
        ([0.01, 0.01, 0.01, 0.01], 33),
        ([0.02, 0.02, 0.02, 0.02], 33),
        ([0.04, 0.01, 0.03, 0.01], 33),
        ([0.03, 0.03, 0.03, 0.02], 113),
        ([0.02, 0.02, 0.02, 0.30], 113),
        ([0.00, 0.00, 0.00, 1.00], 113),
    ],
    ids=["better", "equal", "within noise", "behind", "one loss", "a failure"],
)
def test_a_short_rule_wins_unless_validation_tells_it_from_the_best(short, size):
    assert chosen({113: [0.02] * 4, 33: short}) == size


@given(st.integers(0, 10_000))
def test_the_line_is_one_standard_error_of_a_paired_test(seed):
    long, short = np.random.default_rng(seed).uniform(0, 0.1, (2, 30))
    statistic = ttest_rel(short, long).statistic
    if abs(statistic - 1) > 0.01:
        assert chosen({50: long, 20: short}) == (20 if statistic < 1 else 50)
