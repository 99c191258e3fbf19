"""The random numbers of a simulation, drawn before any decision so that all policies share them."""

from numbers import Integral
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ...datasets import InputError, Instance
from ...datasets.model.arrays import Arrays, Floats

DEFAULT_PATHS = 1000
#: The most paths × items × periods. A simulation holds about ten arrays of this size.
MAX_CELLS = 12_000_000
#: Above this lot, a binomial count is drawn as a normal one.
LARGE_LOT = 1e9


class Paths(NamedTuple):
    """Each is paths × items × periods."""

    demand: Floats
    #: Between 0 and 1: the share of outcomes in which a lot would yield less.
    luck: Floats
    #: A setup's time as a multiple of its mean.
    setup_pace: Floats


def default_paths(instance: Instance) -> int:
    return max(1, min(DEFAULT_PATHS, MAX_CELLS // instance.arrays.demand.size))


def draw_paths(
    instance: Instance, paths: int | None, seed: int, demands: ArrayLike | None = None
) -> Paths:
    """Each kind of draw has its own stream, so more paths only add to those of fewer."""
    if not _is_whole(seed):
        raise InputError(f"seed: should be a whole number, got {seed!r}", field="seed")
    given = None if demands is None else _checked_demands(instance, demands)
    if paths is None:
        paths = default_paths(instance) if given is None else len(given)
    require_paths(instance, paths)
    if given is not None and len(given) not in (1, paths):
        raise InputError(f"paths: is {paths}, but demands holds {len(given)}", field="paths")
    arrays, shape = instance.arrays, (int(paths), *instance.shape)
    of_demand, of_yield, of_setups = np.random.default_rng(int(seed) % 2**64).spawn(3)
    if given is None:
        drawn = of_demand.normal(arrays.demand, arrays.risk_or_certainty.demand_sd, shape)
        given = np.maximum(drawn, 0.0)
    luck = of_yield.uniform(1e-16, 1.0, shape) if has_losses(arrays).any() else 0.5
    variation = arrays.extensions_or_plain.setup_time_cv[:, None]
    pace = np.ones(1)
    if (varies := variation > 1e-9).any():
        order = np.where(varies, variation, 1.0) ** -2.0
        pace = np.where(varies, of_setups.gamma(order, 1 / order, shape), 1.0)
    return Paths(*(np.broadcast_to(part, shape) for part in (given, luck, pace)))


def require_paths(instance: Instance, paths: int) -> None:
    most = MAX_CELLS // instance.arrays.demand.size
    if not _is_whole(paths) or not 1 <= paths <= most:
        raise InputError(
            f"paths: should be a whole number from 1 to {most} for a plant of the size of "
            f"{instance.name}, got {paths!r}",
            field="paths",
        )


def has_losses(arrays: Arrays) -> np.ndarray:
    """Which items have a random yield."""
    return np.asarray((arrays.risk_or_certainty.yield_ < 1) | (arrays.interruption_chance > 0))


def good_units(arrays: Arrays, lots: Floats, luck: Floats) -> Floats:
    """What lots yield, as paths × items. Where yield is random, only whole units count."""
    good, units = lots.copy(), np.floor(lots + 1e-9)
    if (cut := arrays.interruption_chance > 0).any():
        run = np.log1p(-luck[:, cut]) / np.log1p(-arrays.interruption_chance[cut])
        good[:, cut] = np.minimum(units[:, cut], np.floor(run))
    chance = np.broadcast_to(arrays.risk_or_certainty.yield_, lots.shape)
    if (drawn := (chance < 1) & (lots > 0)).any():
        good[drawn] = _binomial_quantile(luck[drawn], units[drawn], chance[drawn])
    return good


def _binomial_quantile(luck: Floats, units: Floats, chance: Floats) -> Floats:
    from scipy.stats import binom, norm  # which takes a second to load

    counts = binom.ppf(luck, np.minimum(units, LARGE_LOT), chance)
    if (units > LARGE_LOT).any():
        normal = units * chance + norm.ppf(luck) * np.sqrt(units * chance * (1 - chance))
        counts = np.where(units > LARGE_LOT, np.clip(normal.round(), 0.0, units), counts)
    return np.asarray(counts)


def _is_whole(number: object) -> bool:
    return isinstance(number, Integral) and not isinstance(number, bool)


def _checked_demands(instance: Instance, demands: ArrayLike) -> Floats:
    wanted = "demands: should be numbers, as paths × {} items × {} periods".format(*instance.shape)
    try:
        given = np.asarray(demands)
    except ValueError:
        raise InputError(wanted, field="demands") from None
    if given.dtype.kind not in "iuf" or given.shape[1:] != instance.shape or not len(given):
        raise InputError(f"{wanted}, got {given.dtype} in the shape {given.shape}", field="demands")
    if not (is_sound := (given >= 0) & (given <= 1e30)).all():
        path, item, period = np.argwhere(~is_sound)[0]
        raise InputError(
            f"demands, path {path + 1}, item {instance.item_names[item]!r}, period "
            f"{instance.period_names[period]}: should be from 0 to 1e30, "
            f"got {given[path, item, period]}",
            field="demands",
        )
    return np.asarray(given, dtype=np.float64)
