"""Expected overtime, as the methods and the checker each compute it."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad
from scipy.signal import fftconvolve
from scipy.stats import gamma

from lotsmith.datasets import Instance, Item
from lotsmith.fitness.checking import overtime as checker
from lotsmith.heuristics.plans import overtime as methods

#: Spare time, in deviations of the summed setup time.
SLACKS = np.linspace(-2, 3, 21)


def both(means, variations, slack):
    items = [
        Item(demand=[0] * len(slack), setup_cost=0, holding_cost=0, setup_time=m, setup_time_cv=v)
        for m, v in zip(means.tolist(), variations.tolist(), strict=True)
    ]
    arrays = Instance(capacity=1, overtime_cost=1, items=items).arrays
    setups = np.ones(arrays.demand.shape, dtype=bool)
    return (
        methods.expected_overtime(arrays, setups, slack),
        checker.expected_overtime(means, variations, setups[None], -slack[None])[0],
    )


def by_convolution(means, variations, slack, points=2**13):
    """From the expected idle time, for which a grid up to capacity suffices."""
    step, mass = (means.sum() + slack.max()) / points, np.ones(1)
    grid = np.maximum(np.arange(-1, points + 2) * step, 0.0)
    for mean, shape in zip(means, variations**-2.0, strict=True):
        scaled = grid * shape / mean
        idle = grid * gamma.cdf(scaled, shape) - mean * gamma.cdf(scaled, shape + 1)
        mass = fftconvolve(mass, np.diff(idle, 2) / step)[: points + 1]
    return np.maximum(means.sum() + slack[:, None] - grid[1:-1], 0.0) @ mass - slack


def errors(least, most, ratio, count):
    """Over random periods: the worst error in deviations, and relative up to 1 and 3 of slack."""
    random, worst = np.random.default_rng(0), np.zeros(3)
    for _ in range(count):
        size = random.integers(2, 7)
        means = ratio ** random.random(size)
        variations = least * (most / least) ** random.random(size)
        deviation = np.linalg.norm(means * variations)
        exact = by_convolution(means, variations, SLACKS * deviation)
        error = np.abs(np.array(both(means, variations, SLACKS * deviation)) - exact).max(axis=0)
        share = error / exact
        worst = np.maximum(worst, [error.max() / deviation, share[SLACKS <= 1].max(), share.max()])
    return worst


@given(
    st.lists(
        st.tuples(
            st.sampled_from([1e-6, 1.0, 7.0, 1e7]),
            st.sampled_from([0, 1e-100, 1e-9, 1e-5, 9e-4, 1.1e-3, 0.05, 0.5, 3, 10]),
        ),
        min_size=1,
        max_size=3,
    )
)
def test_the_methods_and_the_checker_agree_at_extremes(setups):
    means, variations = np.array(setups).T
    deviations = np.array([-1e6, -39, -3, -0.1, 0, 0.1, 3, 12, 39, 41, 439, 1e6])
    slack = np.append(deviations * np.linalg.norm(means * variations), [-means.sum(), means.sum()])
    ours, theirs = both(means, variations, slack)
    assert ours == pytest.approx(theirs, rel=1e-6, abs=1e-8 * means.sum())


@pytest.mark.parametrize("scale", [0.05, 2.0, 40.0])
def test_equal_scales_are_exact(scale):
    means = np.array([3.0, 10.0, 25.0])
    variations, slack = np.sqrt(scale / means), SLACKS * np.sqrt(scale * means.sum())
    for computed in both(means, variations, slack):
        assert computed == pytest.approx(by_convolution(means, variations, slack), rel=1e-3)


@pytest.mark.parametrize("variations", [[0.8, 0.4, 0.2], [0.5, 0.5, 0.5]])
def test_simulation_agrees(variations):
    means, variations = np.array([2.0, 8.0, 32.0]), np.array(variations)
    times = np.random.default_rng(1).gamma(variations**-2, means * variations**2, (400_000, 3))
    slack = np.array([-10.0, 0.0, 6.0])
    simulated = np.maximum(times.sum(axis=1, keepdims=True) - means.sum() - slack, 0).mean(axis=0)
    for computed in both(means, variations, slack):
        assert computed == pytest.approx(simulated, rel=0.015)


def test_unequal_scales_are_as_close_as_the_benchmarks_say():
    assert (errors(0.1, 1, ratio=10, count=25) < [0.012, 0.042, 0.25]).all()


@pytest.mark.parametrize("shape", [0.01, 0.7, 1, 11.1, 400, 1e6])
@pytest.mark.parametrize("deviations", [3.5, 8, 30])
def test_the_far_tail_keeps_its_digits(shape, deviations):
    slack = deviations * (shape**0.5 + 1)
    tail = gamma(shape).sf
    expected = quad(lambda x: tail(shape + slack + x), 0, 60 * (shape**0.5 + 1), epsabs=0)[0]
    assert methods.gamma_excess(slack, shape, 1.0) == pytest.approx(expected, rel=1e-5, abs=0)
