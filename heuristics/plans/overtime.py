"""Expected overtime under Gamma-distributed setup times, with NumPy alone so that it exports.

A period's setups are taken as one shifted Gamma variable with their first three moments. That is
their exact sum where all have the same scale, which is `setup_time` times the squared variation.
"""

import math

import numpy as np

from ...datasets.model.arrays import Arrays, Flags, Floats

#: From this shape on, the series is long and a normal curve with one correction is as exact.
NEARLY_NORMAL = 1e6


def far_excess(shape: float, point: float) -> float:
    """The expected excess of a Gamma variable of scale 1 over a point well above its mean.

    The chance of the tail comes from Legendre's continued fraction. One minus the rest would lose
    its digits, and a prohibitive overtime cost is charged on them.
    """
    denominator = point + 1.0 - shape
    upper, lower = math.inf, 1.0 / denominator
    fraction = lower
    for count in range(1, 1000):
        numerator, denominator = count * (shape - count), denominator + 2.0
        upper, lower = denominator + numerator / upper, 1.0 / (denominator + numerator * lower)
        fraction *= upper * lower
        if abs(upper * lower - 1.0) < 4e-16:
            break
    weight = math.exp(shape * math.log(point) - point - math.lgamma(shape))
    return weight * max(1.0 - (point - shape) * fraction, 0.0)


def gamma_excess(slack: float, variance: float, scale: float) -> float:
    """The expected amount by which a Gamma variable exceeds its mean by more than `slack`."""
    deviation = math.sqrt(variance)
    if slack >= 200.0 * (deviation + scale) or slack * scale <= -variance:
        return max(-slack, 0.0)
    if slack > 3.0 * (deviation + scale) and variance < 100.0 * NEARLY_NORMAL * scale * scale:
        shape = variance / (scale * scale)
        return scale * far_excess(shape, shape + slack / scale)
    if variance > NEARLY_NORMAL * scale * scale:
        z = slack / deviation
        density = math.exp(-0.5 * z * z) / math.sqrt(2.0 * math.pi)
        chance = 0.5 * math.erfc(z / math.sqrt(2.0))
        return max((deviation + scale * z / 3.0) * density - slack * chance, 0.0)
    shape = variance / (scale * scale)
    point = shape + slack / scale
    if point <= 0.0:
        return -slack
    weight = math.exp(shape * math.log(point) - point - math.lgamma(shape))
    below, term, count = 0.0, weight / shape, 1.0
    while term > 1e-17 * below:
        below, term, count = below + term, term * point / (shape + count), count + 1.0
    return max(scale * weight - slack * (1.0 - below), 0.0) if below or slack < 0.0 else 0.0


def expected_overtime(arrays: Arrays, setups: Flags, slack: Floats) -> Floats:
    """Per period, where `slack` is the capacity left if every setup takes its mean time."""
    variation = arrays.extensions_or_plain.setup_time_cv
    scale = arrays.setup_time * variation * variation
    variance = (arrays.setup_time * scale) @ setups
    mean_scale = (arrays.setup_time * scale * scale) @ setups / np.maximum(variance, 1e-300)
    periods = zip(slack.tolist(), variance.tolist(), mean_scale.tolist(), strict=True)
    return np.array([gamma_excess(*period) for period in periods])
