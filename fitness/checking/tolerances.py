"""How far the checker lets a plan miss a constraint.

Each constraint is measured by its own size, so that a huge one excuses no other.
"""

import numpy as np

from ...datasets.model.arrays import Floats

SERVICE_TOLERANCE = 1e-7
#: This share of a sum is rounding noise.
ROUNDING = 1e-12


def tolerance(size: Floats) -> Floats:
    """1e-6 on data of ordinary size; less on tiny data, and rounding error on huge data."""
    return np.asarray(np.maximum(1e-6 * np.minimum(size, 1.0), 1e-11 * size))


def without_noise(amount: Floats, size: Floats) -> Floats:
    """0 where the amount is rounding noise, which a prohibitive cost would make a fortune."""
    return np.where(np.abs(amount) > ROUNDING * size, amount, 0.0)
