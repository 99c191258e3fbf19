"""The checker's expected overtime where setup times are Gamma distributed."""

import numpy as np
from scipy.special import gammaincc

from ...datasets.model.arrays import Flags, Floats


def expected_overtime(mean_time: Floats, variation: Floats, setups: Flags, over: Floats) -> Floats:
    """Plans × periods, where `over` is the mean load beyond capacity.

    Gamma times of one scale sum to a Gamma time. Any other sum is replaced by the shifted Gamma
    time with the same mean, variance and skewness.
    """
    variances = (mean_time * variation) ** 2
    variance, third_moment = variances @ setups, (2 * variances * mean_time * variation**2) @ setups
    is_random = variance > 1e-20 * (mean_time @ setups) ** 2
    variance, third_moment = np.where(is_random, (variance, third_moment), 1.0)
    scale = third_moment / (2 * variance)
    shape = variance / scale**2
    threshold = shape - over / scale
    start = np.maximum(threshold, 0.0)
    excess = scale * (shape * gammaincc(shape + 1, start) - threshold * gammaincc(shape, start))
    return np.asarray(np.maximum(np.where(is_random, excess, over), 0.0))
