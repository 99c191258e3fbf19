from functools import partial

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from own_functions import nothing_stays_declared  # noqa: F401

from lotsmith.datasets import InputError
from lotsmith.fitness.scoring.measures import Measure


@given(st.lists(st.floats(-0.1, 1), min_size=1, max_size=30), st.floats(0.01, 1))
def test_cvar_is_the_minimum_in_the_formula_of_rockafellar_and_uryasev(values, share):
    gaps = np.array(values)
    expected = min(level + np.maximum(gaps - level, 0).mean() / share for level in gaps)
    assert Measure(f"cvar(share={share!r})")(gaps) == pytest.approx(expected, abs=1e-9)


def test_the_bootstrap_finds_the_standard_error_of_a_mean():
    gaps, rival = np.random.default_rng(0).uniform(0, 0.1, (2, 200))
    assert Measure(np.mean).error(gaps, rival) == pytest.approx(Measure().error(gaps, rival), 0.25)


def test_the_instances_that_matter_to_a_fitness_weigh_most():
    gaps = np.array([0.01, 0.5, 0.02, 0.0])
    assert Measure("worst").weights(gaps).tolist() == [0.05, 1, 0.05, 0.05]
    assert Measure(np.mean).weights(gaps).tolist() == [1] * 4


def quantile(gaps, level=0.5):
    return np.quantile(gaps, level)


def test_functions_that_differ_get_different_names():
    given = [quantile, partial(quantile, level=1.0), partial(quantile, level=np.float64(0.25))]
    given += map(lambda level: lambda gaps: quantile(gaps, level), (0, 0.75))
    names = [Measure(function).name for function in given]
    assert names[:3] == ["quantile", "quantile(level=1.0)", "quantile(level=0.25)"]
    assert [Measure(name)(np.arange(5.0)) for name in names] == [2, 4, 1, 0, 3]


@pytest.mark.parametrize(
    ("fitness", "cause"),
    [
        ("wurst", "did you mean 'worst'"),
        ("cvar(0.2)", "arguments should be named numbers"),
        ("cvar(share=len('a'))", "arguments should be named numbers"),
        ("cvar(share=0.2", "arguments should be named numbers"),
        ("cvar(share=2)", "at most 1"),
        ("cvar(part=0.2)", "unexpected keyword argument 'part'"),
        (lambda gaps: gaps, "should return one finite number"),
        (lambda gaps: np.nan, "should return one finite number"),
        (lambda gaps: gaps[1000], r"failed with IndexError.*test_measures.py, line \d+"),
        (3, "should be a function or its name"),
    ],
)
def test_a_faulty_fitness_is_refused(fitness, cause):
    with pytest.raises(InputError, match=cause):
        Measure(fitness).tried()
