"""The four approaches of Taş, Gendreau, Jabali and Jans (2015) to random setup times.

Each solves a model that stands in for expected overtime. Its plan is then priced as it is.
"""

import numpy as np
from scipy.special import gammaincinv

from ....datasets import Instance, NoPlanError
from ....datasets.model.arrays import Arrays, Floats
from ...plans.costs import Draft, cheaper
from ...plans.extremes import tamed
from ...request import Request, Solution
from ..random_capacity import RandomCapacity, likely_setups, setup_moments
from .facility import FacilityModel
from .result import Result

#: A lengthened setup time is this quantile of the random one, and at least its mean.
BUFFER_QUANTILE = 0.75
SCENARIOS = 50
#: No stand-in is exact, so none is solved more finely than this.
GAP = 1e-4


def _quantiles(arrays: Arrays, chances: Floats) -> Floats:
    """Setup times, for chances that broadcast against items × periods."""
    mean, scale = arrays.setup_time[:, None], setup_moments(arrays)[1][:, None]
    shape = np.where(scale > 0, mean, 1.0) / np.where(scale > 0, scale, 1.0)
    return np.where(scale > 0, scale * gammaincinv(shape, chances), mean)


def _buffered_plants(arrays: Arrays, has_overtime: bool) -> list[Arrays]:
    """With certain setup times: longer ones, less capacity, and the original numbers."""
    extensions, variance = arrays.extensions_or_plain, setup_moments(arrays)[0]
    limit = extensions.overtime_limit if has_overtime else np.zeros(arrays.capacity.shape)
    extensions = extensions._replace(
        setup_time_cv=0 * extensions.setup_time_cv, overtime_limit=limit
    )
    original = arrays._replace(extensions=extensions)
    if not variance.any():
        return [original]
    longer = np.maximum(_quantiles(arrays, np.array(BUFFER_QUANTILE))[:, 0], arrays.setup_time)
    reserve = np.minimum(np.sqrt(variance @ likely_setups(arrays)), arrays.capacity)
    smaller = arrays._replace(
        capacity=arrays.capacity - reserve,
        extensions=extensions._replace(overtime_limit=limit + reserve * has_overtime),
    )
    return [original._replace(setup_time=longer), smaller, original]


def _solution(draft: Draft, is_finished: bool) -> Solution:
    if not is_finished:
        return Solution(*draft, note="stopped at the time limit")
    return Solution(*draft, status="approximate")


def _solve_each(arrays: Arrays, plants: list[Arrays], request: Request) -> tuple[Result, bool]:
    """The last plant's result with the cheapest of all plans, and whether all were finished."""
    best: Draft | None = None
    is_finished = True
    for number, plant in enumerate(plants):
        model = FacilityModel(plant)
        found = model.solve(request.mip_seconds / (len(plants) - number), request.seed, best, GAP)
        best, is_finished = cheaper(arrays, best, found.draft), is_finished & found.outcome.proven
    return found._replace(draft=best), is_finished


def buffered(instance: Instance, request: Request) -> Solution:
    plants = _buffered_plants(tamed(instance.arrays), has_overtime=False)
    found, is_finished = _solve_each(instance.arrays, plants, request)
    if not found.draft and found.outcome.proven and instance.overtime_cost is not None:
        raise NoPlanError(
            f"{instance.name}: no plan fits without overtime, and the method buffered plans none; "
            "use planned-overtime or mip"
        )
    return _solution(found.require_plan(instance, request.time_limit), is_finished)


def planned_overtime(instance: Instance, request: Request) -> Solution:
    plants = _buffered_plants(tamed(instance.arrays), has_overtime=True)
    found, is_finished = _solve_each(instance.arrays, plants, request)
    return _solution(found.require_plan(instance, request.time_limit), is_finished)


def _solve(model: FacilityModel, instance: Instance, request: Request) -> Solution:
    found = model.solve(request.mip_seconds, request.seed, gap=GAP)
    return _solution(found.require_plan(instance, request.time_limit), found.outcome.proven)


def load_balancing(instance: Instance, request: Request) -> Solution:
    """Charge for load above an even share of capacity, up to a full period's expected overtime."""
    arrays = tamed(instance.arrays)
    model = FacilityModel(arrays)
    if isinstance(capacity := model.capacity, RandomCapacity):
        setups = likely_setups(arrays)
        load = (arrays.unit_time @ arrays.demand + arrays.setup_time @ setups).sum()
        spare = arrays.capacity * max(1 - load / max(arrays.capacity.sum(), 1e-200), 0.0)
        # A normal time of this deviation overruns its mean by 0.4 deviations on average.
        when_full = 0.4 * np.sqrt(capacity.variance @ setups)
        slope = when_full / np.maximum(np.maximum(spare, 2 * when_full), 1e-200)
        capacity.add_planes(np.array([slope, np.ones(slope.size)]), when_full)
    return _solve(model, instance, request)


def scenarios(instance: Instance, request: Request) -> Solution:
    """Overtime is the recourse in each of some sampled setup times, a Latin hypercube of them."""
    arrays = tamed(instance.arrays)
    model = FacilityModel(arrays)
    if isinstance(capacity := model.capacity, RandomCapacity):
        random, shape = np.random.default_rng(request.seed % 2**64), (SCENARIOS, *instance.shape)
        strata = random.random(shape).argsort(axis=0)
        times = _quantiles(arrays, (strata + random.random(shape)) / SCENARIOS)
        capacity.add_scenarios(times - arrays.setup_time[:, None])
    return _solve(model, instance, request)
